//! The level surface of a volume, with its rings and edges, made on the device.
//!
//! Each step counts what it will write, scans the counts, and then writes. The order is therefore
//! the same on every run.

use std::rc::Rc;

use bytemuck::Pod;
use glam::DVec3;

use super::kernels::{
    ClassifySamples, CountCrossings, CountRingRows, GradientNormals, JoinTriangles, ListRingEdges,
    PadPositions, PlaceVertices, WriteRings,
};
use super::layout::{Counts, EDGE_DIAGONAL, EdgeRecord};
use super::{Origin, Record, Rings, Surface};
use crate::base::cache::Revision;
use crate::base::declarations::shared_struct;
use crate::base::error::Result;
use crate::base::limits;
use crate::device::compaction::{CLUSTER, Counter, Counters};
use crate::device::launch::{Out, SLICE};
use crate::device::{Buffer, Compute, SharedBuffer};
use crate::model::mesh::Fault;
use crate::model::volume::{Case, Volume, cases};

/// Samples become one bit each. Rows are padded to whole words of this many.
const WORD_SAMPLES: usize = u32::BITS as usize;

shared_struct! {
    /// A volume and a level of it, in unit space.
    pub(crate) struct Lattice {
        origin: [f32; 4],
        steps: [[f32; 4]; 3],
        /// What turns a gradient along the axes into an outward normal.
        gradient_steps: [[f32; 4]; 3],
        /// Samples along each axis, and words in a row.
        sizes: [u32; 4],
        level: f32,
        /// 1 if the inside is above the level, else -1.
        sign: f32,
        unused: [u32; 2],
    }
}

impl Lattice {
    fn new(volume: &Volume, level: f64) -> Self {
        let space = volume.space();
        let sign = volume.inward_sign(level);
        let [x, y, z] = volume.sizes;
        let steps = volume.steps / space.radius;
        let gradient_steps = steps.inverse().transpose() * -f64::from(sign);
        let record = |vector: DVec3| vector.as_vec3().extend(0.0).to_array();
        Self {
            origin: record(space.to_unit(volume.origin)),
            steps: [0, 1, 2].map(|axis| record(steps.col(axis))),
            gradient_steps: [0, 1, 2].map(|axis| record(gradient_steps.col(axis))),
            sizes: [x, y, z, x.div_ceil(WORD_SAMPLES)].map(|size| size as u32),
            level: level as f32,
            sign,
            unused: [0; 2],
        }
    }
}

/// A volume on the device, with the room that extracting a surface takes.
pub(crate) struct DeviceVolume {
    samples: Buffer<f32>,
    cases: Buffer<Case>,
    inside: Buffer<u32>,
    crossings: Buffer<[u32; 4]>,
    first_triangles: Buffer<u32>,
    /// The first vertex and the first triangle of each row.
    row_vertices: Buffer<u32>,
    row_triangles: Buffer<u32>,
    counters: Counters,
}

/// Where a surface's vertices lie in their volume.
pub(crate) struct Level {
    volume: Rc<DeviceVolume>,
    lattice: Lattice,
    sites: Buffer<u32>,
}

/// The buffers of an earlier surface.
#[derive(Default)]
struct Spares {
    positions: Option<SharedBuffer<Record>>,
    triangles: Option<SharedBuffer<[u32; 3]>>,
    edges: Option<SharedBuffer<EdgeRecord>>,
}

/// What marching cubes gives.
struct Triangulation {
    level: Level,
    positions: SharedBuffer<Record>,
    triangles: SharedBuffer<[u32; 3]>,
    triangle_count: usize,
}

/// `spare` if it has room for `len` and not far more. Fresh memory costs more to touch than the
/// kernels do to fill it.
fn reused<T: Pod>(
    cl: &Compute,
    spare: Option<SharedBuffer<T>>,
    len: usize,
) -> Result<SharedBuffer<T>> {
    match spare {
        Some(spare) if (len..=2 * len).contains(&spare.len()) => Ok(spare),
        _ => cl.shared(len + len / 8),
    }
}

fn upload_samples(cl: &Compute, volume: &Volume) -> Result<Buffer<f32>> {
    let length = volume.sizes[0];
    if length.is_multiple_of(WORD_SAMPLES) {
        return cl.buffer_from(&volume.samples);
    }
    let padded_length = length.next_multiple_of(WORD_SAMPLES);
    let mut padded = vec![0.0; volume.samples.len() / length * padded_length];
    for (row, from) in padded
        .chunks_exact_mut(padded_length)
        .zip(volume.samples.chunks_exact(length))
    {
        row[..length].copy_from_slice(from);
    }
    cl.buffer_from(&padded)
}

impl DeviceVolume {
    pub fn new(cl: &Compute, volume: &Volume) -> Result<Self> {
        let rows = volume.sizes[1] * volume.sizes[2];
        let words = rows * volume.sizes[0].div_ceil(WORD_SAMPLES);
        let what = "samples, with each row padded to a multiple of 32";
        Fault::check_limit((WORD_SAMPLES * words) as u64, limits::VOLUME_SAMPLES, what)
            .map_err(|fault| fault.of("the volume"))?;
        Ok(Self {
            samples: upload_samples(cl, volume)?,
            cases: cl.buffer_from(&cases())?,
            inside: cl.buffer_from(&vec![0; words + 1])?,
            crossings: cl.buffer(words)?,
            first_triangles: cl.buffer(words)?,
            row_vertices: cl.buffer(rows)?,
            row_triangles: cl.buffer(rows)?,
            counters: Counters::new(cl)?,
        })
    }

    /// Turns counts into offsets, and waits for their total.
    fn scan(&self, cl: &Compute, counts: &Buffer<u32>) -> Result<usize> {
        self.counters.scan(cl, counts, None, Counter::Segments)?;
        Ok(self.counters.read(cl)?[Counter::Segments])
    }

    /// The buffers of the `old` surface are used again. The triangles of cubes make creases only if
    /// they are `creased`.
    pub fn extract(
        self: &Rc<Self>,
        cl: &Compute,
        volume: &Volume,
        level: f64,
        creased: bool,
        old: Option<Surface>,
    ) -> Result<Surface> {
        let mut spares = Spares::default();
        if let Some(old) = old {
            spares.positions = Some(old.positions);
            spares.triangles = Some(old.triangles);
            spares.edges = Some(old.edges);
        }
        let lattice = Lattice::new(volume, level);
        let made = cl.timed("isosurface", || self.march(cl, lattice, &mut spares))?;
        let rings = cl.timed("topology", || made.level.rings(cl))?;
        let flags = if creased { 0 } else { EDGE_DIAGONAL };
        let (edges, edge_count) = cl.timed("topology", || {
            self.list_edges(cl, &rings, flags, spares.edges)
        })?;
        let space = volume.space();
        Ok(Surface {
            space,
            counts: Counts {
                vertices: made.level.sites.len(),
                triangles: made.triangle_count,
                edges: edge_count,
            },
            positions: made.positions,
            triangles: made.triangles,
            edges,
            spacing: (volume.steps.determinant().cbrt() / space.radius) as f32,
            origin: Origin::Extracted(made.level),
            revision: Revision::next(),
            has_moved: false,
            rings: rings.into(),
        })
    }

    fn march(
        self: &Rc<Self>,
        cl: &Compute,
        lattice: Lattice,
        spares: &mut Spares,
    ) -> Result<Triangulation> {
        let Self {
            samples,
            cases,
            inside,
            crossings,
            first_triangles,
            row_vertices,
            row_triangles,
            ..
        } = &**self;
        let words = crossings.len();
        cl.launch(
            words,
            ClassifySamples {
                lattice,
                samples,
                inside,
            },
        )?;
        let count = CountCrossings {
            lattice,
            inside,
            cases,
            crossings,
            first_triangles,
            row_vertices,
            row_triangles,
        };
        cl.launch(row_vertices.len(), count)?;
        let vertex_count = self.scan(cl, row_vertices)?;
        let triangle_count = self.scan(cl, row_triangles)?;
        Fault::check_limit(triangle_count as u64, limits::TRIANGLES, "triangles")
            .map_err(|fault| fault.of("the level surface"))?;

        let records = vertex_count.next_multiple_of(SLICE);
        let positions = reused(cl, spares.positions.take(), records)?;
        let sites = cl.buffer(vertex_count)?;
        let place = PlaceVertices {
            lattice,
            samples,
            row_vertices,
            crossings,
            positions: &positions,
            sites: &sites,
        };
        cl.launch(words, place)?;
        cl.launch(
            records - vertex_count,
            PadPositions {
                first: vertex_count,
                positions: &positions,
            },
        )?;

        let padded = triangle_count.next_multiple_of(CLUSTER);
        let triangles = reused(cl, spares.triangles.take(), padded)?;
        let join = JoinTriangles {
            lattice,
            inside,
            cases,
            crossings,
            first_triangles,
            row_triangles,
            triangles: &triangles,
        };
        cl.launch(words, join)?;
        cl.fill(&triangles, triangle_count..padded, 0)?;
        let level = Level {
            volume: Rc::clone(self),
            lattice,
            sites,
        };
        Ok(Triangulation {
            level,
            positions,
            triangles,
            triangle_count,
        })
    }

    /// The edges, and how many there are without their padding.
    fn list_edges(
        &self,
        cl: &Compute,
        rings: &Rings,
        flags: u32,
        spare: Option<SharedBuffer<EdgeRecord>>,
    ) -> Result<(SharedBuffer<EdgeRecord>, usize)> {
        let offsets = cl.buffer(rings.starts.len() - 1)?;
        let list = |edges: Option<Out<EdgeRecord>>| {
            let launch = ListRingEdges {
                ring_starts: &rings.starts,
                ring_entries: &rings.entries,
                flags,
                offsets: &offsets,
                edges,
            };
            cl.launch(offsets.len(), launch)
        };
        list(None)?;
        let count = self.scan(cl, &offsets)?;
        let padded = count.next_multiple_of(CLUSTER);
        let edges = reused(cl, spare, padded)?;
        list(Some(&edges))?;
        cl.fill(&edges, count..padded, 0)?;
        Ok((edges, count))
    }
}

impl Level {
    fn rings(&self, cl: &Compute) -> Result<Rings> {
        let DeviceVolume {
            inside,
            cases,
            crossings,
            ..
        } = &*self.volume;
        let lattice = self.lattice;
        let sites = &self.sites;
        let vertices = sites.len();
        let slices = vertices.div_ceil(SLICE);
        let starts = cl.buffer(slices + 1)?;
        cl.launch(
            slices + 1,
            CountRingRows {
                lattice,
                vertices,
                sites,
                inside,
                cases,
                rows: &starts,
            },
        )?;
        let entries = cl.buffer(self.volume.scan(cl, &starts)?)?;
        let write = WriteRings {
            lattice,
            vertices,
            sites,
            inside,
            cases,
            crossings,
            ring_starts: &starts,
            ring_entries: &entries,
        };
        cl.launch(SLICE * slices, write)?;
        Ok(Rings { starts, entries })
    }

    pub fn sharpen_normals(&self, cl: &Compute, normals: Out<Record>) -> Result<()> {
        let launch = GradientNormals {
            lattice: self.lattice,
            samples: &self.volume.samples,
            sites: &self.sites,
            normals,
        };
        cl.launch(self.sites.len(), launch)
    }
}
