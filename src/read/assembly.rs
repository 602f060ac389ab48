//! A scene whose nodes may each be used many times, as in 3MF and COLLADA.
//!
//! In: shapes, and nodes that hold them and one another. Out: one soup with every instance.

use glam::DMat4;

use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::mesh::{FileCamera, FileLens, Part, Soup};
use crate::model::printable::quote;

#[derive(Default)]
pub(super) struct Assembly {
    pub shapes: Vec<Soup>,
    pub nodes: Vec<Node>,
}

#[derive(Default)]
pub(super) struct Node {
    /// If it is empty, the node takes its parent's.
    pub name: String,
    pub shapes: Vec<ShapeUse>,
    pub children: Vec<Child>,
    pub cameras: Vec<Camera>,
}

pub(super) struct ShapeUse {
    pub shape: usize,
    pub transform: DMat4,
    /// One for each part that the shape's faces and lines name. One that has no name takes the
    /// node's, or else the shape's. Those of one object have the same `object`, counted from 0.
    pub parts: Vec<Part>,
    /// Whether it stays where it is, wherever the node is.
    pub ignores_node: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Child {
    pub node: usize,
    pub transform: DMat4,
}

pub(super) struct Camera {
    pub name: String,
    pub lens: FileLens,
}

/// Of a node with all below it.
#[derive(Clone, Copy, Default)]
struct Size {
    instances: u64,
    vertices: u64,
    elements: u64,
}

impl Size {
    fn add(&mut self, other: Self) {
        self.instances = self.instances.saturating_add(other.instances);
        self.vertices = self.vertices.saturating_add(other.vertices);
        self.elements = self.elements.saturating_add(other.elements);
    }
}

#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    Started,
    Finished(Size),
}

impl Assembly {
    pub fn add_node(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Everything under `root`, depth first.
    pub fn flatten(&self, root: usize) -> Result<Soup, Fault> {
        let size = self.size(root)?;
        Fault::check_limit(size.elements, limits::TRIANGLES, "triangles")?;
        Fault::check_limit(size.vertices, limits::VERTICES, "vertices")?;
        Fault::check_limit(size.instances, limits::INSTANCES, "instances")?;

        let mut soup = Soup::default();
        let mut pending = vec![(root, DMat4::IDENTITY, "")];
        while let Some((index, transform, inherited)) = pending.pop() {
            let node = &self.nodes[index];
            let name = if node.name.is_empty() {
                inherited
            } else {
                &node.name
            };
            for used in &node.shapes {
                self.add_shape(used, transform, name, &mut soup);
            }
            for camera in &node.cameras {
                let placed = FileCamera::placed(
                    camera.name.clone(),
                    Some(name.into()),
                    camera.lens,
                    transform,
                );
                soup.cameras.extend(placed);
            }
            for child in node.children.iter().rev() {
                pending.push((child.node, transform * child.transform, name));
            }
        }
        soup.check_positions()?;
        Ok(soup)
    }

    fn add_shape(&self, used: &ShapeUse, of_node: DMat4, name: &str, soup: &mut Soup) {
        let shape = &self.shapes[used.shape];
        let name = if name.is_empty() { &shape.name } else { name };
        let first_part = soup.parts.len() as u32;
        for (part, material) in used.parts.iter().zip(0..) {
            let mut part = part.clone();
            if part.name.is_empty() {
                part.name = Part::shorten(name).to_owned();
            }
            // No shape has more objects than parts.
            part.object += first_part;
            part.region.object = part.object;
            part.region.material = material;
            soup.add_part(part);
        }
        let transform = if used.ignores_node {
            used.transform
        } else {
            of_node * used.transform
        };
        soup.add_instance(shape, transform, first_part);
    }

    /// Visits each node once, so a few nodes that stand for billions are refused at once.
    fn size(&self, root: usize) -> Result<Size, Fault> {
        let mut visits = vec![Visit::Unseen; self.nodes.len()];
        // Each node on the way down, with the children that are yet to be looked at.
        let mut path = vec![(root, self.nodes[root].children.iter())];
        visits[root] = Visit::Started;
        let mut size = Size::default();
        while let Some((index, children)) = path.last_mut() {
            let Some(child) = children.next() else {
                size = self.size_from_children(*index, &visits);
                visits[*index] = Visit::Finished(size);
                path.pop();
                continue;
            };
            match visits[child.node] {
                Visit::Finished(_) => {}
                Visit::Started => {
                    let name = quote(&self.nodes[child.node].name);
                    return Err(Fault::new(format!("the object {name} holds itself")));
                }
                Visit::Unseen => {
                    visits[child.node] = Visit::Started;
                    path.push((child.node, self.nodes[child.node].children.iter()));
                }
            }
        }
        Ok(size)
    }

    fn size_from_children(&self, index: usize, visits: &[Visit]) -> Size {
        let node = &self.nodes[index];
        let mut size = Size {
            instances: 1 + node.cameras.len() as u64,
            ..Size::default()
        };
        for used in &node.shapes {
            let shape = &self.shapes[used.shape];
            size.add(Size {
                instances: used.parts.len() as u64,
                vertices: shape.positions.len() as u64,
                elements: (shape.faces.len() + shape.lines.len()) as u64,
            });
        }
        for child in &node.children {
            if let Visit::Finished(of_child) = visits[child.node] {
                size.add(of_child);
            }
        }
        size
    }
}
