//! Numbers that stand for the names of objects, groups and materials.
//!
//! obj-rs takes one word without a `#` as a name, and keeps only the last object's. So it gets
//! numbers, and each object is a group to it.

use rustc_hash::FxHashMap;

use crate::model::mesh::Part;

/// What exporters call the group of faces that are in none.
const NO_GROUP: &[&str] = &["default", "(null)", "off"];

/// An object, or a group within one.
#[derive(Default)]
pub(super) struct Group {
    /// `object/group`, or the one of them that there is.
    pub name: String,
    /// The number of the group that is the whole of its object, or 0 before the first `o`.
    pub object: u32,
}

/// Number 0 stands for no group and for no material.
pub(super) struct Names {
    pub groups: Vec<Group>,
    pub materials: Vec<String>,
    /// The present object's number, and those of its groups.
    object: u32,
    group_numbers: FxHashMap<String, u32>,
    material_numbers: FxHashMap<String, u32>,
}

impl Names {
    pub fn new() -> Self {
        Self {
            groups: vec![Group::default()],
            materials: vec![String::new()],
            object: 0,
            group_numbers: FxHashMap::default(),
            material_numbers: FxHashMap::default(),
        }
    }

    /// Starts an object, and returns its number as a group. Two of one name are still two.
    pub fn object(&mut self, name: &str) -> u32 {
        self.object = self.groups.len() as u32;
        self.group_numbers = FxHashMap::default();
        self.groups.push(Group {
            name: Part::shorten(name).to_owned(),
            object: self.object,
        });
        self.object
    }

    /// The number of a group of the present object.
    pub fn group(&mut self, name: &str) -> u32 {
        let name_of_object = &self.groups[self.object as usize].name;
        if name.is_empty() || name == name_of_object || NO_GROUP.contains(&name) {
            return self.object;
        }
        if let Some(&number) = self.group_numbers.get(name) {
            return number;
        }
        let group = Group {
            name: match name_of_object.as_str() {
                "" => name.to_owned(),
                _ => format!("{name_of_object}/{name}"),
            },
            object: self.object,
        };
        let number = self.groups.len() as u32;
        self.groups.push(group);
        self.group_numbers.insert(name.to_owned(), number);
        number
    }

    pub fn material(&mut self, name: String) -> u32 {
        *self
            .material_numbers
            .entry(name)
            .or_insert_with_key(|name| {
                self.materials.push(name.clone());
                self.materials.len() as u32 - 1
            })
    }
}
