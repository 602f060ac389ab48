//! The scene in its stored pose, as a soup.

use std::num::NonZeroU32;

use glam::{DMat3, DMat4, DVec3};
use rustc_hash::FxHashMap;

use super::buffers::Store;
use super::hierarchy::{Hierarchy, ShownMesh};
use super::pose::NodePose;
use super::primitive::{Elements, PrimitiveReader};
use super::schema::Primitive;
use super::{cameras, materials};
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::mesh::{Facts, PackedNormal, Part, Region, Soup, normal_matrix};

/// What the division of a mesh into primitives means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Primitives {
    Arbitrary,
    TrueFaces,
}

pub(super) fn read(
    store: &Store,
    hierarchy: &Hierarchy,
    primitives: Primitives,
) -> Result<Soup, Fault> {
    let mut builder = SoupBuilder {
        store,
        hierarchy,
        soup: Soup::default(),
        objects: 0,
        primitives,
        true_faces: 0,
    };
    for shown in hierarchy.meshes(store.document) {
        builder
            .add_node(shown)
            .map_err(|fault| shown.blame(fault))?;
    }
    let mut soup = builder.soup;
    if soup.faces.triangles.is_empty() && soup.lines.is_empty() {
        return Err(Fault::new("the glTF scene holds no faces and no lines"));
    }
    soup.check_positions()?;
    soup.cameras = cameras::read(store.document, hierarchy);
    Ok(soup)
}

struct SoupBuilder<'a> {
    store: &'a Store<'a>,
    hierarchy: &'a Hierarchy,
    soup: Soup,
    /// How many there are so far.
    objects: u32,
    primitives: Primitives,
    /// Likewise.
    true_faces: u32,
}

/// Where the vertices of a primitive are in the soup: `count` for each instance, from `first` on.
#[derive(Clone, Copy)]
struct VertexRange {
    first: usize,
    count: usize,
}

impl SoupBuilder<'_> {
    /// Adds every instance of the node's mesh as an object of its own.
    fn add_node(&mut self, shown: ShownMesh) -> Result<(), Fault> {
        let document = self.store.document;
        let pose = NodePose::new(self.store, self.hierarchy, shown)?;
        let instances = document.nodes[shown.node].instances(self.store)?;
        let mut added = FxHashMap::default();
        let mut first_parts = FxHashMap::default();
        for primitive in document.meshes[shown.mesh].drawn_primitives() {
            let reader = PrimitiveReader::new(self.store, primitive)?;
            let vertices = match added.get(&primitive.vertex_key()) {
                Some(&vertices) => vertices,
                None => self.add_vertices(&reader, &pose, &instances)?,
            };
            added.insert(primitive.vertex_key(), vertices);
            let elements = reader.elements(vertices.count)?;
            let first_part = *first_parts
                .entry(primitive.material)
                .or_insert_with(|| self.add_parts(shown, primitive, instances.len()));
            for (copy, &instance) in instances.iter().enumerate() {
                let part = first_part + copy as u32;
                let first = (vertices.first + copy * vertices.count) as u32;
                let is_mirrored = (pose.transform * instance).determinant() < 0.0;
                self.add_elements(&elements, first, part, is_mirrored)?;
            }
        }
        self.objects += instances.len() as u32;
        Ok(())
    }

    /// Adds a part with the primitive's material for each instance, and returns the first's index.
    fn add_parts(&mut self, shown: ShownMesh, primitive: &Primitive, instances: usize) -> u32 {
        let first = self.soup.parts.len() as u32;
        let mut part = materials::part_with_material(self.store.document, primitive);
        part.name = self.name_of(shown);
        let material = primitive
            .material
            .map_or(0, |index| (index as u32).wrapping_add(1));
        for object in self.objects..self.objects + instances as u32 {
            self.soup.add_part(Part {
                object,
                region: Region { object, material },
                ..part.clone()
            });
        }
        first
    }

    /// The name of the node, or of its mesh, or of a parent that holds nothing else, or `nodeN`.
    fn name_of(&self, shown: ShownMesh) -> String {
        let document = self.store.document;
        let of_node = |node: usize| document.nodes[node].name.as_deref();
        let names = [
            of_node(shown.node),
            document.meshes[shown.mesh].name.as_str(),
            self.hierarchy.wrappers[shown.node].and_then(of_node),
        ];
        match names.into_iter().flatten().find(|name| !name.is_empty()) {
            Some(name) => Part::shorten(name).to_owned(),
            None => format!("node{}", shown.node),
        }
    }

    fn add_vertices(
        &mut self,
        reader: &PrimitiveReader,
        pose: &NodePose,
        instances: &[DMat4],
    ) -> Result<VertexRange, Fault> {
        let stored = reader.positions()?;
        let cell = reader.quantisation_cell(&stored);
        let posed = pose.apply(reader, stored)?;
        let normals = pose.normals(reader, &posed);
        let positions = posed.positions;
        let magnitude = positions
            .iter()
            .fold(DVec3::ZERO, |most, position| most.max(position.abs()));
        let soup = &mut self.soup;
        let range = VertexRange {
            first: soup.positions.len(),
            count: positions.len(),
        };
        for &instance in instances {
            let total = soup.positions.len() + positions.len();
            Fault::check_limit(total as u64, limits::VERTICES, "vertices")?;
            let to_scene = posed.transform * instance;
            if let Some(normals) = &normals {
                let matrix = normal_matrix(DMat3::from_mat4(to_scene));
                let packed = normals
                    .iter()
                    .map(|&normal| PackedNormal::new(matrix * normal));
                soup.vertex_normals
                    .resize(soup.positions.len(), PackedNormal::NONE);
                soup.vertex_normals.extend(packed);
            }
            let placed = positions
                .iter()
                .map(|&position| to_scene.transform_point3(position));
            soup.positions.extend(placed);
            // A node can carry a model far from the origin without making its coordinates any
            // coarser.
            let length_of = |vector: DVec3| to_scene.transform_vector3(vector).length();
            soup.single_precision_range = soup.single_precision_range.max(length_of(magnitude));
            soup.quantisation = soup.quantisation.max(length_of(cell));
        }
        Ok(range)
    }

    /// `first` is the soup's number for the primitive's vertex 0.
    fn add_elements(
        &mut self,
        elements: &Elements,
        first: u32,
        part: u32,
        is_mirrored: bool,
    ) -> Result<(), Fault> {
        let mut facts = Facts::of_part(part);
        if self.primitives == Primitives::TrueFaces {
            self.true_faces += 1;
            facts.true_face = NonZeroU32::new(self.true_faces);
        }
        for &[a, b, c] in &elements.triangles {
            let triangle = if is_mirrored { [a, c, b] } else { [a, b, c] };
            self.soup.add_polygon_with_normals(
                &triangle.map(|vertex| first + vertex),
                &[],
                facts,
            )?;
        }
        for line in &elements.lines {
            self.soup
                .add_polyline(&line.map(|vertex| first + vertex), part);
        }
        Ok(())
    }
}
