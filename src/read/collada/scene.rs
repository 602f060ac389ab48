//! The nodes of the visual scene, as an assembly.

use glam::DMat4;
use rustc_hash::FxHashMap;

use super::document::{Document, name_of};
use super::{cameras, geometry, materials, transforms};
use crate::model::fault::Fault;
use crate::model::mesh::Soup;
use crate::read::assembly::{Assembly, Child, Node, ShapeUse};
use crate::read::xml::Element;

/// A skin may lie on a morph, which lies on a geometry.
const MOST_CONTROLLERS: usize = 8;

pub(super) fn read<'a>(document: &'a Document<'a>) -> Result<Soup, Fault> {
    let root = document.root;
    let named = root.find(&["scene", "instance_visual_scene"]);
    let named = named.and_then(|instance| document.find("visual_scene", &instance.tag, "url"));
    let mut builder = Builder {
        document,
        assembly: Assembly::default(),
        nodes: FxHashMap::default(),
        shapes: FxHashMap::default(),
        pending: Vec::new(),
        has_other_geometry: false,
    };
    let mut top = Node::default();
    match named.or_else(|| root.find(&["library_visual_scenes", "visual_scene"])) {
        Some(scene) => builder.fill(&mut top, scene)?,
        // A library of geometries with no scene is still worth drawing.
        None => {
            for geometry in root
                .all("library_geometries")
                .flat_map(|it| it.all("geometry"))
            {
                top.shapes.extend(builder.shape_use(geometry, geometry)?);
            }
        }
    }
    let top = builder.assembly.add_node(top);
    while let Some((index, element)) = builder.pending.pop() {
        let mut node = Node {
            name: element.tag.string("name"),
            ..Node::default()
        };
        builder.fill(&mut node, element)?;
        builder.assembly.nodes[index] = node;
    }
    let mut soup = builder.assembly.flatten(top)?;
    if builder.has_other_geometry {
        let warning = "skipped its splines and boundary representations; only meshes are read";
        soup.warnings.push(warning.to_owned());
    }
    Ok(soup)
}

/// Tells one element from another.
type Identity<'a> = *const Element<'a>;

struct Shape {
    index: usize,
    /// Of each of its parts, the material's.
    symbols: Vec<String>,
}

struct Builder<'a> {
    document: &'a Document<'a>,
    assembly: Assembly,
    nodes: FxHashMap<Identity<'a>, Child>,
    shapes: FxHashMap<Identity<'a>, Shape>,
    /// Nodes that are yet to be filled.
    pending: Vec<(usize, &'a Element<'a>)>,
    has_other_geometry: bool,
}

impl<'a> Builder<'a> {
    fn fill(&mut self, node: &mut Node, element: &'a Element<'a>) -> Result<(), Fault> {
        let document = self.document;
        for child in &element.children {
            let tag = &child.tag;
            match tag.name() {
                "node" => node.children.push(self.child(child)?),
                "instance_node" => node
                    .children
                    .push(self.child(document.require("node", tag, "url")?)?),
                "instance_geometry" => {
                    let geometry = document.require("geometry", tag, "url")?;
                    node.shapes.extend(self.shape_use(geometry, child)?);
                }
                "instance_controller" => node.shapes.extend(self.controlled(child)?),
                "instance_camera" => {
                    let camera = document.find("camera", tag, "url");
                    node.cameras.extend(camera.and_then(cameras::read));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn child(&mut self, element: &'a Element<'a>) -> Result<Child, Fault> {
        if let Some(&child) = self.nodes.get(&std::ptr::from_ref(element)) {
            return Ok(child);
        }
        let child = Child {
            node: self.assembly.add_node(Node::default()),
            transform: transforms::of_node(element)?,
        };
        self.nodes.insert(element, child);
        self.pending.push((child.node, element));
        Ok(child)
    }

    /// A skin is in its bind pose, and a morph has no target applied.
    fn controlled(&mut self, instance: &Element) -> Result<Option<ShapeUse>, Fault> {
        let document = self.document;
        let mut controller = document.require("controller", &instance.tag, "url")?;
        let mut bind_shape = None;
        for _ in 0..MOST_CONTROLLERS {
            let Some(deformer) = controller.find(&["skin"]).or(controller.find(&["morph"])) else {
                return Err(controller.tag.fault("has neither a skin nor a morph"));
            };
            if deformer.tag.name() == "skin" {
                bind_shape = Some(match deformer.find(&["bind_shape_matrix"]) {
                    Some(matrix) => transforms::matrix(matrix)?,
                    None => DMat4::IDENTITY,
                });
            }
            if let Some(inner) = document.find("controller", &deformer.tag, "source") {
                controller = inner;
                continue;
            }
            let geometry = document.require("geometry", &deformer.tag, "source")?;
            let mut used = self.shape_use(geometry, instance)?;
            if let (Some(used), Some(bind_shape)) = (&mut used, bind_shape) {
                used.transform = bind_shape;
                used.ignores_node = true;
            }
            return Ok(used);
        }
        Err(controller.tag.fault("holds itself"))
    }

    /// `instance` binds the materials. `None` for a geometry that is no mesh.
    fn shape_use(
        &mut self,
        geometry: &'a Element<'a>,
        instance: &Element,
    ) -> Result<Option<ShapeUse>, Fault> {
        let Some(mesh) = geometry.find(&["mesh"]) else {
            self.has_other_geometry = true;
            return Ok(None);
        };
        let identity = std::ptr::from_ref(geometry);
        if !self.shapes.contains_key(&identity) {
            let (mut soup, symbols) = geometry::read(self.document, mesh)?;
            soup.name = name_of(geometry);
            let index = self.assembly.shapes.len();
            self.assembly.shapes.push(soup);
            self.shapes.insert(identity, Shape { index, symbols });
        }
        let shape = &self.shapes[&identity];
        let part = |symbol: &String| materials::part(self.document, instance, symbol);
        Ok(Some(ShapeUse {
            shape: shape.index,
            transform: DMat4::IDENTITY,
            parts: shape.symbols.iter().map(part).collect(),
            ignores_node: false,
        }))
    }
}
