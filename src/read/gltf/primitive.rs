//! The vertices and elements of one primitive, plain or packed with Draco.

use glam::DVec3;

use super::buffers::Store;
use super::compression;
use super::schema::Primitive;
use crate::model::mesh::{Fault, Soup};

const LINES: u32 = 1;
const LINE_LOOP: u32 = 2;
const LINE_STRIP: u32 = 3;
const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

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
pub(super) struct Reader<'a> {
    pub store: &'a Store<'a>,
    pub primitive: &'a Primitive,
    draco: Option<draco_core::Mesh>,
}

impl Primitive {
    /// Whether it has lines or faces.
    pub fn is_drawn(&self) -> bool {
        self.attributes.contains_key("POSITION") && self.mode != Some(0)
    }

    pub fn size(&self, store: &Store) -> Result<Size, Fault> {
        let count = |accessor: usize| store.accessor(accessor).map(|accessor| accessor.count);
        let vertices = self
            .attributes
            .get("POSITION")
            .copied()
            .map_or(Ok(0), count)?;
        let indices = self.indices.map_or(Ok(vertices), count)?;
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
}

impl<'a> Reader<'a> {
    pub fn new(store: &'a Store<'a>, primitive: &'a Primitive) -> Result<Self, Fault> {
        let draco = match &primitive.extensions.draco {
            Some(packed) => {
                let size = primitive.size(store)?;
                // Without an index accessor only the vertices hint at the size, and each has about
                // six corners.
                let corners = if primitive.indices.is_some() {
                    size.indices
                } else {
                    size.vertices.saturating_mul(6)
                };
                Some(compression::unpack_draco(
                    store.view(packed.buffer_view)?.0,
                    corners,
                )?)
            }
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
        Ok(self
            .attribute::<3>("POSITION", None)?
            .unwrap_or_default()
            .into_iter()
            .map(DVec3::from)
            .collect())
    }

    /// The diagonal of a cell of the grid that this primitive alone was rounded to, or zero.
    pub fn quantisation_cell(&self, positions: &[DVec3]) -> DVec3 {
        if self.draco.is_some() {
            compression::draco_cell(positions)
        } else {
            DVec3::ZERO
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
        let packed = self
            .primitive
            .extensions
            .draco
            .as_ref()
            .and_then(|draco| draco.attributes.get(name));
        let Some((mesh, &id)) = self.draco.as_ref().zip(packed) else {
            return self.store.read(accessor, expected).map(Some);
        };
        let attribute = mesh.attribute_by_unique_id(id);
        let attribute =
            attribute.filter(|_| expected.is_none_or(|count| count == mesh.num_points()));
        let attribute = attribute
            .ok_or_else(|| Fault::new(format!("the Draco data has no {name} for its vertices")))?;
        let values = attribute.read_f32s(mesh.num_points(), N);
        let mut values: Vec<[f64; N]> = values
            .as_chunks()
            .0
            .iter()
            .map(|value| value.map(f64::from))
            .collect();
        if attribute.data_type().is_integral() {
            self.store
                .accessor(accessor)?
                .normalise(values.as_flattened_mut())?;
        }
        Ok(Some(values))
    }

    pub fn elements(&self, vertex_count: usize) -> Result<Elements, Fault> {
        let (mode, indices): (_, Vec<u32>) = match (&self.draco, self.primitive.indices) {
            (Some(mesh), _) => (
                None,
                mesh.faces()
                    .as_flattened()
                    .iter()
                    .map(|point| point.0)
                    .collect(),
            ),
            (None, Some(accessor)) => (
                self.primitive.mode,
                self.store
                    .read(accessor, None)?
                    .into_iter()
                    .map(|[index]| index as u32)
                    .collect(),
            ),
            (None, None) => (self.primitive.mode, (0..vertex_count as u32).collect()),
        };
        if let Some(index) = indices
            .iter()
            .find(|&&index| index as usize >= vertex_count)
        {
            return Err(Fault::new(format!(
                "names vertex {index}, but there are only {vertex_count} (counted from 0)"
            )));
        }
        let pairs = || indices.windows(2).map(|pair| [pair[0], pair[1]]);
        let mut elements = Elements::default();
        match mode.unwrap_or(TRIANGLES) {
            LINES => elements.lines = indices.as_chunks().0.to_vec(),
            LINE_STRIP => elements.lines = pairs().collect(),
            LINE_LOOP => {
                let closing = indices
                    .last()
                    .zip(indices.first())
                    .map(|(&last, &first)| [last, first]);
                elements.lines = pairs().chain(closing).collect();
            }
            TRIANGLES => elements.triangles = indices.as_chunks().0.to_vec(),
            TRIANGLE_STRIP => elements.triangles = Soup::strip_triangles(&indices).collect(),
            TRIANGLE_FAN => {
                elements.triangles = pairs().skip(1).map(|[a, b]| [a, b, indices[0]]).collect()
            }
            mode => return Err(Fault::new(format!("{mode} is not a primitive mode"))),
        }
        Ok(elements)
    }
}
