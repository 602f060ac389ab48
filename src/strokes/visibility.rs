//! Which stretches of segments the surface hides, from the geometry and at no particular resolution.

use bytemuck::{Pod, Zeroable};
use glam::{BVec3, DVec2, Vec3};

use crate::base::error::Result;
use crate::curvature::Curvature;
use crate::device::marks::capacity_for;
use crate::device::{Argument, Buffer, Compute, Value};
use crate::lines::DeviceSegment;
use crate::settings::view::View;
use crate::settings::{LineKind, Plan, WidthFrom};
use crate::surface::{Record, Surface};

/// Mirrors `Sieve` in kernels/visibility.cl, which explains the fields.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Sieve {
    corner: [f32; 2],
    per_cell: f32,
    cells: [u32; 2],
    slack: f32,
    outline: u32,
    unused: u32,
}

/// Mirrors `Flat` in kernels/visibility.cl, which explains the fields.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Flat {
    screen: [f32; 4],
    ends: [Record; 2],
    pub range: [f32; 2],
    pub extra: [f32; 2],
    contour: [u32; 4],
}

/// A segment is hidden between two shares of its length on the screen.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Stretch {
    pub segment: u32,
    pub shares: [f32; 2],
    unused: u32,
}

/// Segments with what hides them. The last flat is the probe at the picture's corner, and has no segment.
pub(crate) struct Sifted {
    pub segments: Vec<DeviceSegment>,
    pub flats: Vec<Flat>,
    /// By segment, then by where they start.
    pub stretches: Vec<Stretch>,
}

/// What is asked of each segment.
#[derive(Clone, Copy)]
pub(crate) enum Question<'a> {
    /// Whether something lies in front of it.
    Hidden(&'a Curvature, &'a Plan<'a>),
    /// Whether anything lies just outside it.
    Outline,
}

pub(crate) struct Visibility {
    vertices: Buffer<Record>,
    nodes: Buffer<[u32; 2]>,
    stretches: Buffer<Stretch>,
}

impl Visibility {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        Ok(Self {
            vertices: cl.buffer(surface.records())?,
            nodes: cl.buffer(0)?,
            stretches: cl.buffer(0)?,
        })
    }

    pub fn sift(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        view: &View,
        (segments, count): (&Buffer<DeviceSegment>, usize),
        question: Question,
    ) -> Result<Sifted> {
        let layout = Sieve::new(surface, view, count, matches!(question, Question::Outline));
        let (sieve, view, flats) = (Value(layout), Value(*view), cl.buffer::<Flat>(count + 1)?);
        let (triangles, positions) = (&surface.triangles, &surface.positions);
        let (normals, tensors): (&dyn Argument, _) = match question {
            Question::Hidden(curvature, plan) if plan.style.width_from == WidthFrom::Curvature => {
                (curvature.frame_normals(), curvature.tensors.as_ref())
            }
            _ => (&None::<&Buffer<Record>>, None),
        };
        let curved = LineKind::all()
            .iter()
            .filter(|kind| kind.follows_view())
            .fold(0, |bits, &kind| bits | 1_u32 << kind as u32);
        let arguments: [&dyn Argument; _] = [
            &view,
            &sieve,
            &curved,
            segments,
            &surface.edges,
            triangles,
            positions,
            normals,
            &tensors,
            &flats,
        ];
        cl.launch("flatten_segments", count + 1, &arguments)?;
        cl.launch_wide(
            "flatten_vertices",
            surface.records(),
            &[&view, positions, &self.vertices],
        )?;

        let heads =
            cl.buffer::<[u32; 4]>((layout.cells[0] * layout.cells[1]).div_ceil(4) as usize)?;
        let (mut nodes, mut stretches) = (
            self.nodes.len().max(6 * count),
            self.stretches.len().max(12 * count),
        );
        loop {
            if nodes > self.nodes.len() {
                self.nodes = cl.buffer(capacity_for(nodes, 0))?;
            }
            if stretches > self.stretches.len() {
                self.stretches = cl.buffer(capacity_for(stretches, 0))?;
            }
            let (tallies, room) = (
                cl.buffer_from(&[0_u32; 2])?,
                [self.nodes.len() as u32, self.stretches.len() as u32],
            );
            cl.launch("clear_joints", heads.len(), &[&heads])?;
            cl.launch(
                "file_segments",
                count + 1,
                &[&sieve, &flats, &heads, &room[0], &self.nodes, &tallies],
            )?;
            let arguments: [&dyn Argument; _] = [
                &view,
                &sieve,
                triangles,
                positions,
                &self.vertices,
                &flats,
                &heads,
                &self.nodes,
                &room[1],
                &self.stretches,
                &tallies,
            ];
            cl.launch("hide_segments", surface.counts.triangles, &arguments)?;
            let tallies = cl.read(&tallies, 2)?;
            (nodes, stretches) = (tallies[0] as usize, tallies[1] as usize);
            if nodes <= self.nodes.len() && stretches <= self.stretches.len() {
                break;
            }
        }
        let mut stretches = cl.read(&self.stretches, stretches)?;
        let key = |stretch: &Stretch| {
            u64::from(stretch.segment) << 32 | u64::from(stretch.shares[0].abs().to_bits())
        };
        rayon::slice::ParallelSliceMut::par_sort_unstable_by_key(&mut stretches[..], key);
        Ok(Sifted {
            segments: cl.read(segments, count)?,
            flats: cl.read(&flats, count + 1)?,
            stretches,
        })
    }
}

impl Sieve {
    /// A grid over the part of the picture that the model's box covers, with cells about as long as a segment.
    fn new(surface: &Surface, view: &View, segments: usize, outline: bool) -> Self {
        let half_size = DVec2::from(view.half_size.map(f64::from));
        let (mut low, mut high, mut nearest) = (half_size, -half_size, f64::MAX);
        for corner in 0..8 {
            let half = surface.space.half_extent;
            let (at, w) = view.project(Vec3::select(
                BVec3::new(corner & 1 > 0, corner & 2 > 0, corner & 4 > 0),
                half,
                -half,
            ));
            (low, high) = if w > 0.0 {
                (low.min(at), high.max(at))
            } else {
                (-half_size, half_size)
            };
            nearest = nearest.min(w);
        }
        let (low, high) = (low.max(-half_size), high.min(half_size));
        let extent = (high - low).max(DVec2::ONE);
        let per_cell = (3.0 * (segments as f64).sqrt()).clamp(16.0, 2048.0) / extent.max_element();
        // Rounding a position moves it on the screen by more the more the model is magnified.
        let middle = f64::from(view.clip[3][3]).abs();
        let magnified = f64::from(Vec3::from_slice(&view.clip[1]).length()) * half_size.y
            / nearest.max(0.5 * middle).max(0.1);
        Self {
            corner: low.as_vec2().into(),
            per_cell: per_cell as f32,
            cells: (extent * per_cell).ceil().as_uvec2().into(),
            slack: (1e-6 * magnified.max(half_size.max_element())) as f32,
            outline: outline.into(),
            unused: 0,
        }
    }
}
