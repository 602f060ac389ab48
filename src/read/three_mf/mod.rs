//! The 3D Manufacturing Format, with its materials and production extensions.
//!
//! In: an archive, or a bare model file. Out: a soup with every item of the build.

mod materials;
mod model;
mod slicers;

use glam::{DMat4, DVec3};
use rustc_hash::FxHashMap;

use self::model::{Model, Object, Reference};
use self::slicers::{Note, Settings};
use super::archive::{self, Archive};
use super::assembly::{Assembly, Child, Node, ShapeUse};
use super::text::{self, quote};
use super::xml::Element;
use crate::model::fault::Fault;
use crate::model::mesh::{Conventions, Soup};

const RELATIONSHIPS: &str = "_rels/.rels";
const USUAL_ROOT: &str = "3d/3dmodel.model";

/// The key of the model that has the build. `None` if the archive is no 3MF package.
pub(super) fn find_root(archive: &mut Archive) -> Result<Option<String>, Fault> {
    if let Some(bytes) = archive.read(RELATIONSHIPS)?
        && let Ok(relationships) = Element::parse(&text::decode_verbatim(&bytes))
        && let Some(found) = relationships
            .all("Relationship")
            .find(|it| it.tag.string("Type").ends_with("/3dmodel"))
    {
        return Ok(Some(archive::key(found.tag.string("Target").as_bytes())));
    }
    Ok(archive
        .keys()
        .find(|&key| key == USUAL_ROOT)
        .map(str::to_owned))
}

pub(super) fn read(mut archive: Archive, root: &str) -> Result<Soup, Fault> {
    let settings = Settings::read(&mut archive)?;
    let model = read_member(&mut archive, root, &settings)?;
    Builder::new(Some(archive), settings).build(root, model)
}

/// A model file out of its archive.
pub(super) fn read_bare(bytes: &[u8]) -> Result<Soup, Fault> {
    let settings = Settings::default();
    let model = model::read(&text::decode_verbatim(bytes), &settings)?;
    Builder::new(None, settings).build(USUAL_ROOT, model)
}

fn read_member(archive: &mut Archive, key: &str, settings: &Settings) -> Result<Model, Fault> {
    let bytes = archive.read(key)?.ok_or_else(|| missing_member(key))?;
    model::read(&text::decode_verbatim(&bytes), settings).map_err(|fault| fault.within(quote(key)))
}

fn missing_member(key: &str) -> Fault {
    Fault::new(format!(
        "names the model {}, which is not in its archive",
        quote(key)
    ))
}

/// An object of one of the model files.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ObjectKey {
    file: String,
    id: usize,
}

struct Builder<'a> {
    archive: Option<Archive<'a>>,
    settings: Settings,
    assembly: Assembly,
    /// Of each file that has been read, the unit in millimetres.
    units: FxHashMap<String, f64>,
    /// The objects that nothing has used yet.
    unused: FxHashMap<ObjectKey, Object>,
    nodes: FxHashMap<ObjectKey, usize>,
    /// Nodes that are yet to be filled.
    pending: Vec<(usize, ObjectKey, Object)>,
    /// Whether something is left out that is not printed.
    has_aids: bool,
}

impl<'a> Builder<'a> {
    fn new(archive: Option<Archive<'a>>, settings: Settings) -> Self {
        Self {
            archive,
            settings,
            assembly: Assembly::default(),
            units: FxHashMap::default(),
            unused: FxHashMap::default(),
            nodes: FxHashMap::default(),
            pending: Vec::new(),
            has_aids: false,
        }
    }

    fn build(mut self, root: &str, mut model: Model) -> Result<Soup, Fault> {
        let items = std::mem::take(&mut model.items);
        if items.is_empty() {
            return Err(Fault::new(
                "its build holds no item, so there is nothing to draw",
            ));
        }
        let unit = model.unit;
        self.add_file(root, model);
        let mut scene = Node::default();
        for item in &items {
            scene.children.push(self.child(item, root)?);
        }
        let scene = self.assembly.add_node(scene);
        while let Some((node, key, object)) = self.pending.pop() {
            self.assembly.nodes[node] = self.node(&key, object, root)?;
        }
        let mut soup = self.assembly.flatten(scene)?;
        soup.conventions = Conventions {
            unit: Some(unit),
            ..Conventions::Z_UP
        };
        if self.has_aids {
            let warning = "left out the slicer's modifiers, blockers and negative parts";
            soup.warnings.push(warning.to_owned());
        }
        Ok(soup)
    }

    fn add_file(&mut self, file: &str, model: Model) {
        self.units.insert(file.to_owned(), model.unit);
        for (id, object) in model.objects {
            let file = file.to_owned();
            self.unused.insert(ObjectKey { file, id }, object);
        }
    }

    /// `from` is the file that holds the reference.
    fn child(&mut self, reference: &Reference, from: &str) -> Result<Child, Fault> {
        let file = reference.file.as_deref().unwrap_or(from).to_owned();
        if !self.units.contains_key(&file) {
            let archive = self.archive.as_mut().ok_or_else(|| missing_member(&file))?;
            let model = read_member(archive, &file, &Settings::default())?;
            self.add_file(&file, model);
        }
        let scale = DVec3::splat(self.units[&file] / self.units[from]);
        let key = ObjectKey {
            file,
            id: reference.object,
        };
        if let Some(object) = self.unused.remove(&key) {
            let node = self.assembly.add_node(Node::default());
            self.nodes.insert(key.clone(), node);
            self.pending.push((node, key.clone(), object));
        }
        let Some(&node) = self.nodes.get(&key) else {
            return Err(Fault::new(format!(
                "names the object {}, which is not in {}",
                key.id,
                quote(&key.file)
            )));
        };
        Ok(Child {
            node,
            transform: reference.transform * DMat4::from_scale(scale),
        })
    }

    fn node(&mut self, key: &ObjectKey, object: Object, root: &str) -> Result<Node, Fault> {
        let mut node = Node {
            name: object.name,
            ..Node::default()
        };
        self.has_aids |= object.has_aids;
        if let Some(mut shape) = object.shape {
            node.shapes.push(ShapeUse {
                shape: self.assembly.shapes.len(),
                transform: DMat4::IDENTITY,
                parts: std::mem::take(&mut shape.parts),
                ignores_node: false,
            });
            self.assembly.shapes.push(shape);
        }
        for component in &object.components {
            let note = match self.settings.component(key.id, component.object) {
                Some(note) if key.file == root => note.clone(),
                _ => Note::default(),
            };
            if note.is_aid {
                self.has_aids = true;
                continue;
            }
            // A node in between gives the slicer's name to this use of the object.
            let named = Node {
                name: note.name,
                children: vec![self.child(component, &key.file)?],
                ..Node::default()
            };
            node.children.push(Child {
                node: self.assembly.add_node(named),
                transform: DMat4::IDENTITY,
            });
        }
        Ok(node)
    }
}
