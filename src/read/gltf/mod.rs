//! glTF 2.0 and GLB.
//!
//! The soup's vertices come node by node in the order of the file, then primitive by primitive,
//! then instance by instance. Primitives of a mesh that name the same accessors share their
//! vertices.

mod accessors;
mod buffers;
mod clips;
mod compression;
mod container;
mod nodes;
mod pose;
mod primitive;
mod relief;
mod rig;
mod schema;

use std::path::Path;

use glam::{DMat4, DVec3};
use rustc_hash::FxHashMap;

use self::buffers::Store;
use self::nodes::Hierarchy;
use self::primitive::{Elements, Reader};
pub(super) use self::relief::read_relief;
use self::schema::{Attributes, Node, Primitive, entry};
use crate::base::limits;
use crate::model::animation::Moves;
use crate::model::mesh::{Fault, Label, Soup};

/// `folder` is where the buffers that the file names are looked for. With `None`, no file is
/// opened. The animations are read only if `moving`.
pub(super) fn read(
    bytes: &[u8],
    folder: Option<&Path>,
    moving: bool,
) -> Result<(Soup, Option<Moves>), Fault> {
    let (mut document, binary_chunk) = container::open(bytes)?;
    if document.nodes.is_empty() {
        // A library of meshes with no scene is still worth drawing.
        document.scenes.clear();
        document.nodes = (0..document.meshes.len())
            .map(|mesh| Node {
                mesh: Some(mesh),
                ..Node::default()
            })
            .collect();
    }
    let store = Store::new(&document, binary_chunk, folder);
    let hierarchy = Hierarchy::new(&document)?;
    check_size(&store, &hierarchy)?;

    let soup = Soup {
        cameras: hierarchy.cameras(&document),
        ..Soup::default()
    };
    let mut scene = Scene {
        store: &store,
        hierarchy: &hierarchy,
        soup,
        objects: 0,
    };
    for &node in &hierarchy.shown {
        if let Some(mesh) = document.nodes[node].mesh {
            scene
                .add_node(node, mesh)
                .map_err(|fault| fault.within(format_args!("mesh {mesh}")))?;
        }
    }
    if scene.soup.faces.triangles.is_empty() && scene.soup.lines.is_empty() {
        return Err(Fault::new("the glTF scene holds no faces and no lines"));
    }
    scene.soup.check_positions()?;
    let mut soup = scene.soup;
    if !moving || document.animations.as_array().is_none_or(Vec::is_empty) {
        return Ok((soup, None));
    }
    let moves = rig::read(&store, &hierarchy, &mut soup.warnings).and_then(|moves| {
        soup.drifts = moves.as_ref().map_or(Ok(Vec::new()), Moves::drifts)?;
        Ok(moves)
    });
    let moves = moves.unwrap_or_else(|fault| {
        soup.warnings
            .push(format!("the animation was skipped: {}", fault.cause()));
        None
    });
    Ok((soup, moves))
}

/// What decides the vertices of a primitive.
type VertexKey<'a> = (&'a Attributes, &'a [Attributes], Option<usize>);

fn vertex_key(primitive: &Primitive) -> VertexKey<'_> {
    (
        &primitive.attributes,
        &primitive.targets,
        primitive
            .extensions
            .draco
            .as_ref()
            .map(|draco| draco.buffer_view),
    )
}

/// Refuses a scene that instancing makes too large, before any of it is built.
fn check_size(store: &Store, hierarchy: &Hierarchy) -> Result<(), Fault> {
    let document = store.document;
    let (mut primitives, mut vertices, mut elements) = (0u64, 0u64, 0u64);
    for node in hierarchy.shown.iter().map(|&node| &document.nodes[node]) {
        let Some(mesh) = node.mesh else { continue };
        let mesh = entry(&document.meshes, mesh, "mesh")?;
        // Even a node without instances has its mesh decoded.
        let copies = node.instance_count(store)?.max(1) as u64;
        let add = |total: &mut u64, count: usize| {
            *total = total.saturating_add(copies.saturating_mul(count as u64))
        };
        add(&mut primitives, mesh.primitives.len().max(1));
        Fault::check_limit(primitives, limits::INSTANCES, "instances of primitives")?;
        let mut seen = FxHashMap::default();
        for primitive in mesh
            .primitives
            .iter()
            .filter(|primitive| primitive.is_drawn())
        {
            let size = primitive.size(store)?;
            add(&mut elements, size.elements);
            seen.entry(vertex_key(primitive))
                .or_insert_with(|| add(&mut vertices, size.vertices));
        }
    }
    Fault::check_limit(elements, limits::TRIANGLES, "triangles")?;
    Fault::check_limit(vertices, limits::VERTICES, "vertices")
}

struct Scene<'a> {
    store: &'a Store<'a>,
    hierarchy: &'a Hierarchy,
    soup: Soup,
    objects: u32,
}

/// Where the vertices of a primitive are in the soup: `count` for each instance, from `first` on.
#[derive(Clone, Copy)]
struct Placed {
    first: usize,
    count: usize,
}

impl Scene<'_> {
    /// Adds every instance of the node's mesh as an object of its own.
    fn add_node(&mut self, index: usize, mesh: usize) -> Result<(), Fault> {
        let document = self.store.document;
        let (node, mesh) = (&document.nodes[index], &document.meshes[mesh]);
        let skin = node
            .skin
            .map(|skin| entry(&document.skins, skin, "skin"))
            .transpose()?;
        let joints = skin
            .map(|skin| pose::joint_transforms(self.store, skin, &self.hierarchy.transforms))
            .transpose()?;
        let transform = self.hierarchy.transforms[index];
        let instances = node.instances(self.store)?;

        let mut known = FxHashMap::default();
        for primitive in mesh
            .primitives
            .iter()
            .filter(|primitive| primitive.is_drawn())
        {
            let reader = Reader::new(self.store, primitive)?;
            let placed = match known.get(&vertex_key(primitive)) {
                Some(&placed) => placed,
                None => {
                    let mut positions = reader.positions()?;
                    let cell = reader.quantisation_cell(&positions);
                    reader.morph(
                        &mut positions,
                        node.weights.as_ref().unwrap_or(&mesh.weights),
                    )?;
                    let is_skinned = joints
                        .as_ref()
                        .map_or(Ok(false), |joints| reader.skin(&mut positions, joints))?;
                    // Joints carry a skinned mesh all the way into the scene, and its own node is
                    // ignored.
                    let outer = if is_skinned {
                        DMat4::IDENTITY
                    } else {
                        transform
                    };
                    self.add_vertices(
                        &positions,
                        cell,
                        instances.iter().map(|&instance| outer * instance),
                    )?
                }
            };
            known.insert(vertex_key(primitive), placed);
            let elements = reader.elements(placed.count)?;
            let material = primitive
                .material
                .map_or(0, |material| (material as u32).wrapping_add(1));
            for (copy, &instance) in instances.iter().enumerate() {
                let part = Label {
                    object: self.objects + copy as u32,
                    material,
                };
                let is_mirrored = (transform * instance).determinant() < 0.0;
                self.add_elements(
                    &elements,
                    (placed.first + copy * placed.count) as u32,
                    part,
                    is_mirrored,
                )?;
            }
        }
        self.objects += instances.len() as u32;
        Ok(())
    }

    fn add_vertices(
        &mut self,
        positions: &[DVec3],
        cell: DVec3,
        transforms: impl Iterator<Item = DMat4>,
    ) -> Result<Placed, Fault> {
        let soup = &mut self.soup;
        let first = soup.positions.len();
        let reach = positions
            .iter()
            .fold(DVec3::ZERO, |reach, position| reach.max(position.abs()));
        for transform in transforms {
            Fault::check_limit(
                (soup.positions.len() + positions.len()) as u64,
                limits::VERTICES,
                "vertices",
            )?;
            soup.positions.extend(
                positions
                    .iter()
                    .map(|&position| transform.transform_point3(position)),
            );
            // A node can carry a model far from the origin without making its coordinates any
            // coarser.
            soup.single_precision_range = soup
                .single_precision_range
                .max(transform.transform_vector3(reach).length());
            soup.quantisation = soup
                .quantisation
                .max(transform.transform_vector3(cell).length());
        }
        Ok(Placed {
            first,
            count: positions.len(),
        })
    }

    fn add_elements(
        &mut self,
        elements: &Elements,
        first: u32,
        part: Label,
        is_mirrored: bool,
    ) -> Result<(), Fault> {
        for &[a, b, c] in &elements.triangles {
            let triangle = if is_mirrored { [a, c, b] } else { [a, b, c] };
            self.soup
                .add_polygon(&triangle.map(|vertex| first + vertex), part)?;
        }
        self.soup.lines.extend(
            elements
                .lines
                .iter()
                .map(|line| line.map(|vertex| first + vertex)),
        );
        Ok(())
    }
}
