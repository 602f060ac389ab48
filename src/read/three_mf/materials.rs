//! The base materials and colour groups of a model file.

use rustc_hash::FxHashMap;

use crate::model::mesh::Part;
use crate::read::xml::Element;

/// A larger group of colours is a painting, whose every triangle would be a part.
const MOST_COLORS: usize = 32;

/// One entry of a group.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Property {
    pub group: usize,
    pub index: usize,
}

#[derive(Default)]
pub(super) struct Materials {
    /// For each entry, an unnamed part that has it.
    groups: FxHashMap<usize, Group>,
}

struct Group {
    parts: Vec<Part>,
    divides_objects: bool,
}

impl Materials {
    /// Takes `basematerials` or a `colorgroup`. A fault in one stops nothing.
    pub fn add(&mut self, group: &Element) {
        let Ok(Some(id)) = group.tag.index("id") else {
            return;
        };
        let parts: Vec<Part> = group.children.iter().map(part_of).collect();
        let divides_objects = group.tag.name() == "basematerials" || parts.len() <= MOST_COLORS;
        self.groups.insert(
            id,
            Group {
                parts,
                divides_objects,
            },
        );
    }

    /// Whether triangles that have this are a part of their own.
    pub fn divides_objects(&self, property: Property) -> bool {
        let group = self.groups.get(&property.group);
        group.is_some_and(|group| group.divides_objects && property.index < group.parts.len())
    }

    /// An unnamed part. Textures and mixtures give it no material.
    pub fn part(&self, property: Option<Property>) -> Part {
        let found = property.and_then(|it| self.groups.get(&it.group)?.parts.get(it.index));
        found.cloned().unwrap_or_else(|| Part::named(""))
    }
}

fn part_of(entry: &Element) -> Part {
    let tag = &entry.tag;
    let color = tag
        .get("displaycolor")
        .or_else(|| tag.get("color"))
        .unwrap_or_default();
    let channel =
        |index: usize| u8::from_str_radix(color.get(1 + 2 * index..3 + 2 * index)?, 16).ok();
    let name = tag.get("name").unwrap_or_else(|| color.clone());
    let mut part = Part::named("");
    part.material = Some(Part::shorten(&name).to_owned());
    if let [Some(red), Some(green), Some(blue)] = [0, 1, 2].map(channel) {
        part.color = Some([red, green, blue]);
    }
    // SolidWorks writes an alpha of 0 for what is opaque.
    if let Some(alpha @ 1..) = channel(3) {
        part.opacity = f32::from(alpha) / 255.0;
    }
    part
}
