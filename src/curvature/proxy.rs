//! Curvature for the lines of a drawing, estimated on a proxy of the surface. Each shell has the
//! smoothing and the thresholds that suit its own size.

use std::rc::Rc;

use super::estimate::{Estimate, Recipe};
use super::kernels::{FlagMovingCreases, GatherCells};
use super::scales::feature_size;
use super::smoothing::Guides;
use crate::base::buckets::Buckets;
use crate::base::cache::{Cache, Lazy, Revision};
use crate::base::declarations::shared_struct;
use crate::base::error::{Error, Result};
use crate::device::{Buffer, Compute};
use crate::settings::CurvatureOrder;
use crate::surface::layout::{ProxyMesh, ProxyVertex, ShellScale};
use crate::surface::{Record, Surface};

/// How far a line on cells may lie under the fine surface, towards the eye, in lengths of the edge
/// that it crosses.
const CELL_LIFT: f32 = 1.0;

shared_struct! {
    /// Where a vertex of the proxy comes from.
    pub(crate) struct ProxyCell {
        seed: u32,
        first_face: u32,
        faces: u32,
        uncertainty: f32,
    }
}

pub(super) struct Proxy {
    surface: Surface,
    /// For each face, one of the fine surface.
    sources: Buffer<u32>,
    cells: Buffer<ProxyCell>,
    cell_faces: Buffer<u32>,
    /// For each fine record; only if creases come and go.
    cell_of: Option<Buffer<u32>>,
    guides: Rc<Guides>,
    recipe: Recipe,
    vertices: Vec<ProxyVertex>,
    scales: Vec<Option<ShellScale>>,
    /// For each vertex: its shell's feature size and radius, and its lift.
    sizes: Lazy<Buffer<Record>>,
    /// By the revision of the fine surface.
    estimate: Cache<Revision, Estimate>,
}

/// The proxy in one frame.
#[derive(Clone, Copy)]
pub(crate) struct ProxyFields<'a> {
    pub surface: &'a Surface,
    pub estimate: &'a Estimate,
    pub sizes: &'a Buffer<Record>,
    pub sources: &'a Buffer<u32>,
}

impl Proxy {
    /// `None` if no shell has a shape to show.
    pub(super) fn of(cl: &Compute, fine: &Surface, shows_roundings: bool) -> Result<Option<Self>> {
        match fine.packed()?.proxy(shows_roundings) {
            Some(mesh) => Ok(Some(Self::new(cl, fine, mesh)?)),
            None => Ok(None),
        }
    }

    fn new(cl: &Compute, fine: &Surface, mesh: ProxyMesh) -> Result<Self> {
        let ProxyMesh {
            packed,
            vertices,
            cell_faces,
            cell_of,
            sources,
            scales,
        } = mesh;
        let surface = Surface::unplaced(cl, packed)?;
        let records = surface.records();
        let mut cells = cells_of(&vertices, &cell_faces);
        cells.resize(records, ProxyCell::default());
        let per_record = |value: fn(ShellScale) -> f32| {
            let of_vertex = |vertex: &ProxyVertex| scales[vertex.shell as usize].map_or(0.0, value);
            let mut values: Vec<f32> = vertices.iter().map(of_vertex).collect();
            values.resize(records, 1.0);
            cl.buffer_from(&values)
        };
        let guides = Guides {
            normals: cl.buffer(records)?,
            squared_spacings: per_record(|scale| scale.spacing.powi(2))?,
            steps: per_record(|scale| scale.steps as f32)?,
        };
        let most_steps = scales.iter().flatten().map(|scale| scale.steps).max();
        let mut faces = cell_faces.values;
        // No buffer may be empty.
        faces.push(0);
        Ok(Self {
            sources: cl.buffer_from(&sources)?,
            cells: cl.buffer_from(&cells)?,
            cell_faces: cl.buffer_from(&faces)?,
            cell_of: match moving_crease_cosine(fine) {
                Some(_) => Some(cl.buffer_from(&cell_of)?),
                None => None,
            },
            guides: guides.into(),
            recipe: Recipe::of_steps(most_steps.unwrap_or(0)),
            surface,
            vertices,
            scales,
            sizes: Lazy::default(),
            estimate: Cache::default(),
        })
    }

    /// Follows the `fine` surface, and estimates as far as `order`.
    pub(super) fn update(
        &mut self,
        cl: &Compute,
        fine: &Surface,
        order: CurvatureOrder,
    ) -> Result<ProxyFields<'_>> {
        if self.sizes.made().is_none() {
            self.sizes = self.measure(cl, fine)?.into();
        }
        self.advance(cl, fine, order)?;
        let missing = || Error::Settings("the proxy was not estimated".into());
        Ok(ProxyFields {
            surface: &self.surface,
            estimate: self.estimate.latest().ok_or_else(missing)?,
            sizes: self.sizes.made().ok_or_else(missing)?,
            sources: &self.sources,
        })
    }

    fn advance(
        &mut self,
        cl: &Compute,
        fine: &Surface,
        order: CurvatureOrder,
    ) -> Result<&Estimate> {
        if self.estimate.key() != Some(&fine.revision()) {
            cl.timed("curvature", || self.gather(cl, fine))?;
        }
        let guided = |stale| Ok(Estimate::new(self.recipe, stale).guided_by(&self.guides));
        let estimate = self.estimate.get_reusing(fine.revision(), guided)?;
        estimate.advance(cl, &self.surface, order)?;
        Ok(estimate)
    }

    fn gather(&self, cl: &Compute, fine: &Surface) -> Result<()> {
        let launch = GatherCells {
            cells: &self.cells,
            cell_faces: &self.cell_faces,
            fine_triangles: &fine.triangles,
            fine_positions: &fine.positions,
            positions: &self.surface.positions,
            normals: &self.guides.normals,
        };
        cl.launch(self.cells.len(), launch)?;
        if let (Some(crease_cosine), Some(cell_of)) = (moving_crease_cosine(fine), &self.cell_of) {
            let launch = FlagMovingCreases {
                crease_cosine,
                edges: &fine.edges,
                positions: &fine.positions,
                cell_of: Some(cell_of),
                normals: &self.guides.normals,
            };
            cl.launch(fine.edges.len(), launch)?;
        }
        Ok(())
    }

    /// A surface that moves is measured in its anchor pose, so that thresholds hold still.
    fn measure(&mut self, cl: &Compute, fine: &Surface) -> Result<Buffer<Record>> {
        let count = self.vertices.len();
        let mut read_tensors = || {
            let estimate = self.advance(cl, fine, CurvatureOrder::Tensors)?;
            cl.read(estimate.tensors()?, count)
        };
        let tensors = match fine.motion() {
            Some(motion) => {
                let tensors = motion.in_anchor_pose(cl, &fine.positions, read_tensors);
                self.estimate.clear();
                tensors?
            }
            None => read_tensors()?,
        };
        cl.timed("prepare", || {
            let shells = self.vertices.iter().map(|vertex| vertex.shell);
            let by_shell = Buckets::new(self.scales.len(), shells.zip(tensors.iter().copied()));
            let of_shell = |(shell, scale): (usize, &Option<ShellScale>)| match scale {
                Some(scale) => {
                    let lift = if scale.cell_size.is_some() {
                        CELL_LIFT
                    } else {
                        0.0
                    };
                    let size = feature_size(by_shell.get(shell), scale.radius);
                    [size, scale.radius, lift, 0.0]
                }
                None => Record::default(),
            };
            let of_shells: Vec<Record> = self.scales.iter().enumerate().map(of_shell).collect();
            let of_vertex = |vertex: &ProxyVertex| of_shells[vertex.shell as usize];
            let mut sizes: Vec<Record> = self.vertices.iter().map(of_vertex).collect();
            sizes.resize(self.surface.records(), [1.0; 4]);
            cl.buffer_from(&sizes)
        })
    }

    pub(super) fn bytes(&self) -> u64 {
        self.surface.bytes()
            + self.sources.bytes()
            + self.cells.bytes()
            + self.cell_faces.bytes()
            + self.cell_of.as_ref().map_or(0, Buffer::bytes)
            + self.guides.bytes()
            + self.sizes.made().map_or(0, Buffer::bytes)
            + self.estimate.latest().map_or(0, Estimate::bytes)
    }
}

fn moving_crease_cosine(surface: &Surface) -> Option<f32> {
    surface.motion()?.crease_cosine
}

fn cells_of(vertices: &[ProxyVertex], cell_faces: &Buckets<u32>) -> Vec<ProxyCell> {
    let mut cells = Vec::with_capacity(vertices.len());
    let mut first_face = 0;
    for (index, vertex) in vertices.iter().enumerate() {
        let faces = cell_faces.get(index).len() as u32;
        cells.push(ProxyCell {
            seed: vertex.seed,
            first_face,
            faces,
            uncertainty: f32::from(vertex.is_masked),
        });
        first_face += faces;
    }
    cells
}
