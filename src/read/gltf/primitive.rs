//! The vertices and elements of one primitive, plain or packed with Draco.

use glam::DVec3;

use super::buffers::Store;
use super::compression;
use super::schema::{Attributes, Draco, Mesh, Primitive};
use crate::model::fault::Fault;
use crate::model::mesh::Soup;

const POINTS: u32 = 0;
const LINES: u32 = 1;
const LINE_LOOP: u32 = 2;
const LINE_STRIP: u32 = 3;
const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

/// About how many corners of triangles meet at a vertex.
const CORNERS_PER_VERTEX: usize = 6;

/// What decides the vertices of a primitive.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct VertexKey<'a> {
    attributes: &'a Attributes,
    targets: &'a [Attributes],
    draco_view: Option<usize>,
}

/// What a primitive's accessors promise, known before any data is read.
pub(super) struct Size {
    pub vertices: usize,
    pub indices: usize,
    /// Triangles or segments, at most.
    pub elements: usize,
}

/// Triangles and segments, as indices into a primitive's vertices.
#[derive(Default)]
pub(super) struct Elements {
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<[u32; 2]>,
}

/// A primitive that is ready to be read.
pub(super) struct PrimitiveReader<'a> {
    pub store: &'a Store<'a>,
    pub primitive: &'a Primitive,
    draco: Option<draco_core::Mesh>,
}

impl Mesh {
    /// Those that have lines or faces.
    pub fn drawn_primitives(&self) -> impl Iterator<Item = &Primitive> {
        self.primitives.iter().filter(|primitive| {
            primitive.attributes.contains_key("POSITION") && primitive.mode != Some(POINTS)
        })
    }
}

impl Primitive {
    pub fn vertex_key(&self) -> VertexKey<'_> {
        VertexKey {
            attributes: &self.attributes,
            targets: &self.targets,
            draco_view: self
                .extensions
                .draco
                .as_ref()
                .map(|draco| draco.buffer_view),
        }
    }

    pub fn size(&self, store: &Store) -> Result<Size, Fault> {
        let vertices = match self.attributes.get("POSITION") {
            Some(&accessor) => store.accessor(accessor)?.count,
            None => 0,
        };
        let indices = match self.indices {
            Some(accessor) => store.accessor(accessor)?.count,
            None => vertices,
        };
        let elements = match self.mode.unwrap_or(TRIANGLES) {
            TRIANGLES => indices / 3,
            LINES => indices / 2,
            _ => indices,
        };
        Ok(Size {
            vertices,
            indices,
            elements,
        })
    }

    fn unpack(&self, packed: &Draco, store: &Store) -> Result<draco_core::Mesh, Fault> {
        let size = self.size(store)?;
        // Without an index accessor only the vertices hint at the size.
        let corners = match self.indices {
            Some(_) => size.indices,
            None => size.vertices.saturating_mul(CORNERS_PER_VERTEX),
        };
        compression::unpack_draco(store.view(packed.buffer_view)?.bytes, corners)
    }
}

impl<'a> PrimitiveReader<'a> {
    pub fn new(store: &'a Store<'a>, primitive: &'a Primitive) -> Result<Self, Fault> {
        let draco = match &primitive.extensions.draco {
            Some(packed) => Some(primitive.unpack(packed, store)?),
            None => None,
        };
        Ok(Self {
            store,
            primitive,
            draco,
        })
    }

    /// The positions before any morphing or skinning.
    pub fn positions(&self) -> Result<Vec<DVec3>, Fault> {
        let positions = self.attribute::<3>("POSITION", None)?.unwrap_or_default();
        Ok(positions.into_iter().map(DVec3::from).collect())
    }

    /// The diagonal of a cell of the grid that this primitive alone was rounded to, or zero.
    pub fn quantisation_cell(&self, positions: &[DVec3]) -> DVec3 {
        match self.draco {
            Some(_) => compression::draco_cell(positions),
            None => DVec3::ZERO,
        }
    }

    /// The values of a vertex attribute, if the primitive has it. If `expected` is given, there
    /// must be that many.
    pub fn attribute<const N: usize>(
        &self,
        name: &str,
        expected: Option<usize>,
    ) -> Result<Option<Vec<[f64; N]>>, Fault> {
        let Some(&accessor) = self.primitive.attributes.get(name) else {
            return Ok(None);
        };
        let packed = self.primitive.extensions.draco.as_ref();
        let id = packed.and_then(|packed| packed.attributes.get(name));
        let (Some(mesh), Some(&id)) = (&self.draco, id) else {
            return Ok(Some(self.store.read(accessor, expected)?));
        };
        let count = mesh.num_points();
        let attribute = match mesh.attribute_by_unique_id(id) {
            Some(attribute) if expected.is_none_or(|expected| expected == count) => attribute,
            _ => {
                return Err(Fault::new(format!(
                    "the Draco data has no {name} for its vertices"
                )));
            }
        };
        let numbers = attribute.read_f32s(count, N);
        let (elements, _) = numbers.as_chunks::<N>();
        let mut values: Vec<_> = elements
            .iter()
            .map(|element| element.map(f64::from))
            .collect();
        if attribute.data_type().is_integral() {
            self.store
                .accessor(accessor)?
                .normalise(values.as_flattened_mut())?;
        }
        Ok(Some(values))
    }

    pub fn elements(&self, vertex_count: usize) -> Result<Elements, Fault> {
        let indices = self.indices(vertex_count)?;
        if let Some(index) = indices
            .iter()
            .find(|&&index| index as usize >= vertex_count)
        {
            return Err(Fault::new(format!(
                "names vertex {index}, but there are only {vertex_count} (counted from 0)"
            )));
        }
        let mode = match self.draco {
            Some(_) => TRIANGLES,
            None => self.primitive.mode.unwrap_or(TRIANGLES),
        };
        Elements::new(mode, &indices)
    }

    fn indices(&self, vertex_count: usize) -> Result<Vec<u32>, Fault> {
        if let Some(mesh) = &self.draco {
            let corners = mesh.faces().as_flattened();
            return Ok(corners.iter().map(|point| point.0).collect());
        }
        let Some(accessor) = self.primitive.indices else {
            return Ok((0..vertex_count as u32).collect());
        };
        let indices = self.store.read(accessor, None)?;
        Ok(indices.into_iter().map(|[index]| index as u32).collect())
    }
}

impl Elements {
    fn new(mode: u32, indices: &[u32]) -> Result<Self, Fault> {
        let neighbours = indices.windows(2).map(|pair| [pair[0], pair[1]]);
        let mut elements = Self::default();
        match mode {
            LINES => elements.lines = whole_chunks(indices),
            LINE_STRIP => elements.lines = neighbours.collect(),
            LINE_LOOP => {
                elements.lines = neighbours.collect();
                if let (Some(&last), Some(&first)) = (indices.last(), indices.first()) {
                    elements.lines.push([last, first]);
                }
            }
            TRIANGLES => elements.triangles = whole_chunks(indices),
            TRIANGLE_STRIP => elements.triangles = Soup::strip_triangles(indices).collect(),
            TRIANGLE_FAN => {
                elements.triangles = neighbours
                    .skip(1)
                    .map(|[a, b]| [a, b, indices[0]])
                    .collect()
            }
            _ => return Err(Fault::new(format!("{mode} is not a primitive mode"))),
        }
        Ok(elements)
    }
}

fn whole_chunks<const N: usize>(indices: &[u32]) -> Vec<[u32; N]> {
    let (chunks, _) = indices.as_chunks();
    chunks.to_vec()
}
