//! One model file of a 3MF package. It is read as a stream, since each vertex is an element.

use glam::{DAffine3, DMat4, DVec3};
use rustc_hash::FxHashMap;

use super::materials::{Materials, Property};
use super::slicers::{ObjectSettings, Settings};
use crate::model::fault::Fault;
use crate::model::mesh::{Part, Soup};
use crate::read::archive;
use crate::read::text::{self, Words, quote};
use crate::read::xml::{Stream, Tag};

/// Words in the namespaces of required extensions that are read, or that leave the meshes whole.
const EXTENSIONS: &[&str] = &[
    "/core/",
    "/material/",
    "/production/",
    "/slice/",
    "/trianglesets/",
];

/// In millimetres.
const UNITS: &[(&str, f64)] = &[
    ("micron", 0.001),
    ("millimeter", 1.0),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("meter", 1000.0),
];

pub(super) struct Model {
    /// In millimetres.
    pub unit: f64,
    /// Each with its number.
    pub objects: Vec<(usize, Object)>,
    pub items: Vec<Reference>,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    pub shape: Option<Soup>,
    pub components: Vec<Reference>,
    /// Whether triangles were left out that only steer a slicer.
    pub has_aids: bool,
}

/// An item of the build, or a component.
pub(super) struct Reference {
    pub object: usize,
    /// The key of the member that holds it, if that is another.
    pub file: Option<String>,
    pub transform: DMat4,
}

pub(super) fn read(text: &str, settings: &Settings) -> Result<Model, Fault> {
    let mut stream = Stream::new(text);
    let root = match stream.next_child()? {
        Some(root) if root.name() == "model" => root,
        _ => return Err(Fault::new("is no 3MF model")),
    };
    check_extensions(&root)?;
    let mut model = Model {
        unit: unit(&root)?,
        objects: Vec::new(),
        items: Vec::new(),
    };
    while let Some(section) = stream.next_child()? {
        match section.name() {
            "resources" => model.objects = read_resources(&mut stream, settings)?,
            "build" => model.items = read_references(&mut stream, "item")?,
            _ => stream.skip()?,
        }
    }
    Ok(model)
}

fn check_extensions(root: &Tag) -> Result<(), Fault> {
    for prefix in root.string("requiredextensions").split_whitespace() {
        let namespace = root.string(prefix);
        if !EXTENSIONS.iter().any(|word| namespace.contains(word)) {
            let mut words = namespace.rsplit('/');
            let name = words.find(|word| word.starts_with(char::is_alphabetic));
            return Err(Fault::new(format!(
                "needs the 3MF extension {}, which inkcap does not read; export it as plain meshes",
                quote(name.unwrap_or(prefix))
            )));
        }
    }
    Ok(())
}

fn unit(root: &Tag) -> Result<f64, Fault> {
    let Some(name) = root.get("unit") else {
        return Ok(1.0);
    };
    match UNITS
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(&name))
    {
        Some(&(_, unit)) => Ok(unit),
        None => Err(root.fault(format!("has the unknown unit {}", quote(&name)))),
    }
}

fn read_resources(stream: &mut Stream, settings: &Settings) -> Result<Vec<(usize, Object)>, Fault> {
    let mut materials = Materials::default();
    let mut objects = Vec::new();
    let no_settings = ObjectSettings::default();
    while let Some(tag) = stream.next_child()? {
        match tag.name() {
            "basematerials" | "colorgroup" => materials.add(&stream.element(tag)?),
            "object" => {
                let id = tag.required_index("id")?;
                let settings = settings.object(id).unwrap_or(&no_settings);
                objects.push((id, read_object(stream, &tag, &materials, settings)?));
            }
            _ => stream.skip()?,
        }
    }
    Ok(objects)
}

fn read_object(
    stream: &mut Stream,
    tag: &Tag,
    materials: &Materials,
    settings: &ObjectSettings,
) -> Result<Object, Fault> {
    let mut object = Object {
        name: tag
            .get("name")
            .map_or_else(|| settings.name.clone(), String::from),
        ..Object::default()
    };
    while let Some(child) = stream.next_child()? {
        match child.name() {
            "mesh" => {
                let mut mesh = MeshReader {
                    materials,
                    settings,
                    usual: property(tag, "pindex", None),
                    parts: FxHashMap::default(),
                    objects: FxHashMap::default(),
                    soup: Soup::default(),
                    has_aids: false,
                };
                mesh.read(stream)?;
                object.shape = Some(mesh.soup);
                object.has_aids = mesh.has_aids;
            }
            "components" => object.components = read_references(stream, "component")?,
            _ => stream.skip()?,
        }
    }
    Ok(object)
}

/// A fault in one stops nothing.
fn property(tag: &Tag, index: &str, usual: Option<Property>) -> Option<Property> {
    let index = tag.index(index).ok()??;
    let group = tag.index("pid").ok()?.or(usual.map(|it| it.group))?;
    Some(Property { group, index })
}

fn read_references(stream: &mut Stream, name: &str) -> Result<Vec<Reference>, Fault> {
    let mut references = Vec::new();
    while let Some(tag) = stream.next_child()? {
        if tag.name() == name {
            references.push(Reference {
                object: tag.required_index("objectid")?,
                file: tag.get("path").map(|path| archive::key(path.as_bytes())),
                transform: transform(&tag)?,
            });
        }
        stream.skip()?;
    }
    Ok(references)
}

/// The format's rows are the images of the axes, and then of the origin.
fn transform(tag: &Tag) -> Result<DMat4, Fault> {
    let text = tag.string("transform");
    let numbers: Result<Vec<f64>, Fault> = Words::new(&text).map(text::coordinate).collect();
    let numbers = numbers.map_err(|fault| fault.at(tag.line))?;
    match numbers.len() {
        0 => Ok(DMat4::IDENTITY),
        12 => Ok(DAffine3::from_cols_slice(&numbers).into()),
        count => Err(tag.fault(format!("has a transform of {count} numbers, and not 12"))),
    }
}

struct MeshReader<'a> {
    materials: &'a Materials,
    settings: &'a ObjectSettings,
    /// The object's own.
    usual: Option<Property>,
    /// By the slicer's range of triangles, and the material.
    parts: FxHashMap<(Option<usize>, Option<Property>), u32>,
    /// Each range is an object, which is known by its first part.
    objects: FxHashMap<Option<usize>, u32>,
    soup: Soup,
    has_aids: bool,
}

impl MeshReader<'_> {
    fn read(&mut self, stream: &mut Stream) -> Result<(), Fault> {
        while stream.next_child()?.is_some() {
            let mut number = 0;
            while let Some(tag) = stream.next_child()? {
                match tag.name() {
                    "vertex" => self.add_vertex(&tag)?,
                    "triangle" => self.add_triangle(&tag, number)?,
                    _ => {}
                }
                number += 1;
                stream.skip()?;
            }
        }
        Ok(())
    }

    fn add_vertex(&mut self, tag: &Tag) -> Result<(), Fault> {
        let mut position = DVec3::ZERO;
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let coordinate = text::coordinate(tag.required(name)?.trim());
            position[axis] = coordinate.map_err(|fault| fault.at(tag.line))?;
        }
        self.soup.positions.push(position);
        Ok(())
    }

    fn add_triangle(&mut self, tag: &Tag, number: usize) -> Result<(), Fault> {
        let count = self.soup.positions.len();
        let mut corners = [0; 3];
        for (corner, name) in corners.iter_mut().zip(["v1", "v2", "v3"]) {
            let vertex = tag.required_index(name)?;
            if vertex >= count {
                return Err(Fault::missing_vertex(number, vertex as i64, count).at(tag.line));
            }
            *corner = vertex as u32;
        }
        let range = self.settings.range_of(number);
        if range.is_some_and(|range| self.settings.ranges[range].note.is_aid) {
            self.has_aids = true;
            return Ok(());
        }
        let part = self.part(range, self.material_of(tag));
        self.soup.add_polygon(&corners, part)
    }

    /// A triangle whose corners differ in colour keeps its object's.
    fn material_of(&self, triangle: &Tag) -> Option<Property> {
        let Some(own) = property(triangle, "p1", self.usual) else {
            return self.usual;
        };
        let agrees = |name| property(triangle, name, self.usual).is_none_or(|it| it == own);
        if self.materials.divides_objects(own) && agrees("p2") && agrees("p3") {
            return Some(own);
        }
        self.usual
    }

    fn part(&mut self, range: Option<usize>, material: Option<Property>) -> u32 {
        if let Some(&part) = self.parts.get(&(range, material)) {
            return part;
        }
        let mut part = self.materials.part(material);
        let next = self.soup.parts.len() as u32;
        part.object = *self.objects.entry(range).or_insert(next);
        if let Some(range) = range
            && self.settings.ranges.len() > 1
        {
            part.name = Part::shorten(&self.settings.ranges[range].note.name).to_owned();
        }
        self.parts.insert((range, material), next);
        self.soup.add_part(part)
    }
}
