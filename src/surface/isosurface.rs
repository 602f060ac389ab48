//! The level surface of a volume, with its rings and edges, made on the device.

use std::rc::Rc;

use bytemuck::{Pod, Zeroable};
use glam::DVec3;

use super::{Record, Rings, Surface};
use crate::base::error::Result;
use crate::base::lazy::Lazy;
use crate::base::limits;
use crate::device::marks::{Counter, Counters};
use crate::device::{Argument, Buffer, Compute, SharedBuffer, Value};
use crate::model::mesh::Fault;
use crate::model::volume::{Case, Volume, cases};
use crate::surface::layout::{CLUSTER, Counts, PackedMesh, SLICE};

/// Mirrors `Lattice` in kernels/isosurface.cl, which explains the fields.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Lattice {
    origin: Record,
    steps: [Record; 3],
    gradient_steps: [Record; 3],
    sizes: [u32; 4],
    level: f32,
    sign: f32,
    unused: [u32; 2],
}

/// The flag that makes an edge no crease; mirrors `EDGE_DIAGONAL` in kernels/common/edge_kind.h.
const NEVER_A_CREASE: u32 = 1 << 30;

/// A volume on the device, with the room that extracting a surface takes.
pub(crate) struct DeviceVolume {
    samples: Buffer<f32>,
    cases: Buffer<Case>,
    inside: Buffer<u32>,
    crossings: Buffer<[u32; 4]>,
    first_triangles: Buffer<u32>,
    /// The first vertex and the first triangle of each row.
    row_starts: [Buffer<u32>; 2],
    counters: Counters,
}

/// Where a surface's vertices lie in their volume.
pub(crate) struct Level {
    volume: Rc<DeviceVolume>,
    lattice: Lattice,
    sites: Buffer<u32>,
}

impl Level {
    pub fn sharpen_normals(
        &self,
        cl: &Compute,
        vertices: usize,
        normals: &dyn Argument,
    ) -> Result<()> {
        cl.launch(
            "gradient_normals",
            vertices,
            &[
                &Value(self.lattice),
                &self.volume.samples,
                &self.sites,
                normals,
            ],
        )
    }
}

impl Lattice {
    fn new(volume: &Volume, level: f64) -> Self {
        let (space, sign, [x, y, z]) = (
            volume.space(),
            volume.inward_sign(level),
            volume.sizes.map(|size| size as u32),
        );
        let (steps, record) = (volume.steps / space.radius, |vector: DVec3| {
            vector.as_vec3().extend(0.0).to_array()
        });
        let across = steps.inverse().transpose() * -f64::from(sign);
        Self {
            origin: record(space.to_unit(volume.origin)),
            steps: [0, 1, 2].map(|axis| record(steps.col(axis))),
            gradient_steps: [0, 1, 2].map(|axis| record(across.col(axis))),
            sizes: [x, y, z, x.div_ceil(32)],
            level: level as f32,
            sign,
            unused: [0; 2],
        }
    }
}

/// `old` if it has room for `len` and not far more. Fresh memory costs more to touch than the kernels do to fill it.
fn reused<T: Pod>(
    cl: &Compute,
    old: Option<SharedBuffer<T>>,
    len: usize,
) -> Result<SharedBuffer<T>> {
    old.filter(|old| (len..=2 * len).contains(&old.len()))
        .map_or_else(|| cl.shared(len + len / 8), Ok)
}

impl DeviceVolume {
    pub fn new(cl: &Compute, volume: &Volume) -> Result<Self> {
        let ([length, ..], rows) = (volume.sizes, volume.sizes[1] * volume.sizes[2]);
        let words = rows * length.div_ceil(32);
        Fault::check_limit(
            32 * words as u64,
            limits::VOLUME_SAMPLES,
            "samples, with each row padded to a multiple of 32",
        )
        .map_err(|fault| fault.of("the volume"))?;
        let padded = || {
            let mut padded = vec![0.0; 32 * words];
            let rows = padded
                .chunks_exact_mut(length.next_multiple_of(32))
                .zip(volume.samples.chunks_exact(length));
            rows.for_each(|(row, from)| row[..length].copy_from_slice(from));
            padded
        };
        Ok(Self {
            samples: if length.is_multiple_of(32) {
                cl.buffer_from(&volume.samples)
            } else {
                cl.buffer_from(&padded())
            }?,
            cases: cl.buffer_from(&cases())?,
            inside: cl.buffer_from(&vec![0; words + 1])?,
            crossings: cl.buffer(words)?,
            first_triangles: cl.buffer(words)?,
            row_starts: [cl.buffer(rows)?, cl.buffer(rows)?],
            counters: Counters::new(cl)?,
        })
    }

    /// Turns counts into offsets, and waits for their total.
    fn scan(&self, cl: &Compute, counts: &Buffer<u32>) -> Result<usize> {
        self.counters.scan(cl, counts, None, Counter::Caps)?;
        Ok(self.counters.read(cl)?[Counter::Caps as usize])
    }

    /// The buffers of the `old` surface are used again. The triangles of cubes make creases only if they are `creased`.
    pub fn extract(
        self: &Rc<Self>,
        cl: &Compute,
        volume: &Volume,
        level: f64,
        creased: bool,
        old: Option<Surface>,
    ) -> Result<Surface> {
        let (old_positions, old_triangles, old_edges) = old
            .map(|old| (Some(old.positions), Some(old.triangles), Some(old.edges)))
            .unwrap_or_default();
        let layout = Lattice::new(volume, level);
        let Self {
            samples,
            cases,
            inside,
            crossings,
            first_triangles,
            row_starts: [row_vertices, row_triangles],
            ..
        } = &**self;
        let (lattice, words) = (&Value(layout), crossings.len());
        let (mut counts, positions, triangles, sites) = cl.timed("isosurface", || {
            cl.launch("classify_samples", words, &[lattice, samples, inside])?;
            let arguments: [&dyn Argument; _] = [
                lattice,
                inside,
                cases,
                crossings,
                first_triangles,
                row_vertices,
                row_triangles,
            ];
            cl.launch("count_crossings", row_vertices.len(), &arguments)?;
            let (vertices, faces) = (self.scan(cl, row_vertices)?, self.scan(cl, row_triangles)?);
            Fault::check_limit(faces as u64, limits::TRIANGLES, "triangles")
                .map_err(|fault| fault.of("the level surface"))?;
            let (records, padded) = (
                vertices.next_multiple_of(SLICE),
                faces.next_multiple_of(CLUSTER),
            );
            let (positions, triangles, sites) = (
                reused(cl, old_positions, records)?,
                reused(cl, old_triangles, padded)?,
                cl.buffer(vertices)?,
            );
            cl.launch(
                "place_vertices",
                words,
                &[
                    lattice,
                    samples,
                    row_vertices,
                    crossings,
                    &positions.written(),
                    &sites,
                ],
            )?;
            cl.launch(
                "pad_positions",
                records - vertices,
                &[&(vertices as u32), &positions.written()],
            )?;
            let arguments: [&dyn Argument; _] = [
                lattice,
                inside,
                cases,
                crossings,
                first_triangles,
                row_triangles,
                &triangles.written(),
            ];
            cl.launch("join_triangles", words, &arguments)?;
            cl.launch(
                "pad_indices",
                3 * (padded - faces),
                &[&(3 * faces as u32), &triangles.written()],
            )?;
            Ok((
                Counts {
                    vertices,
                    triangles: faces,
                    edges: 0,
                },
                positions,
                triangles,
                sites,
            ))
        })?;

        let (rings, edges) = cl.timed("topology", || {
            let (slices, flags) = (
                counts.vertices.div_ceil(SLICE),
                if creased { 0 } else { NEVER_A_CREASE },
            );
            let (starts, offsets) = (cl.buffer(slices + 1)?, cl.buffer(slices)?);
            let surface: &[&dyn Argument] =
                &[lattice, &(counts.vertices as u32), &sites, inside, cases];
            cl.launch(
                "count_ring_rows",
                slices + 1,
                &[surface, &[&starts]].concat(),
            )?;
            let rows = cl.buffer(self.scan(cl, &starts)?)?;
            cl.launch(
                "write_rings",
                SLICE * slices,
                &[surface, &[crossings, &starts, &rows]].concat(),
            )?;
            cl.launch(
                "list_ring_edges",
                slices,
                &[&starts, &rows, &flags, &offsets, &None::<&Buffer<u32>>],
            )?;
            counts.edges = self.scan(cl, &offsets)?;
            let padded = counts.edges.next_multiple_of(CLUSTER);
            let edges = reused(cl, old_edges, padded)?;
            cl.launch(
                "list_ring_edges",
                slices,
                &[&starts, &rows, &flags, &offsets, &edges.written()],
            )?;
            cl.launch(
                "pad_indices",
                4 * (padded - counts.edges),
                &[&(4 * counts.edges as u32), &edges.written()],
            )?;
            Ok((Lazy::from(Rings { starts, rows }), edges))
        })?;
        let space = volume.space();
        let spacing = (volume.steps.determinant().cbrt() / space.radius) as f32;
        let (packed, level) = (
            PackedMesh {
                rough: true,
                ..PackedMesh::default()
            },
            Level {
                volume: Rc::clone(self),
                lattice: layout,
                sites,
            },
        );
        Ok(Surface {
            space,
            counts,
            positions,
            triangles,
            edges,
            spacing,
            version: 0,
            packed,
            motion: None,
            level: Some(level),
            rings,
        })
    }
}
