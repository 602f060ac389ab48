//! Finds lines inside faces: samples a field at the vertices, then traces its zeros.

use super::SegmentList;
use super::field::{FieldSearch, Trace};
use super::kernels::{
    EmitCurves, EmitTicks, MarkCurves, MarkTicks, SampleField, SampleSlope, field_kernel,
};
use crate::base::cache::Lazy;
use crate::base::error::Result;
use crate::curvature::{Estimate, ProxyFields};
use crate::device::compaction::{Counter, Marks};
use crate::device::launch::In;
use crate::device::{Buffer, Compute};
use crate::settings::kind_row::{FieldLine, Tracing};
use crate::settings::{CurvatureOrder, LineKind};
use crate::surface::{Record, Surface};

/// About how many ticks show a direction on a fine mesh.
const TICKS: usize = 6000;

/// Half a tick's length, as a share of the distance between ticks, and at most in unit space.
const TICK_SHARE: f32 = 0.45;
const LONGEST_HALF_TICK: f32 = 0.04;

pub(super) struct Curves {
    /// Of faces or of vertices.
    marks: Marks,
    samples: Buffer<Record>,
    directions: Lazy<Buffer<Record>>,
    /// What the first pass of [`Tracing::SlopeMaxima`] gives.
    quantities: Lazy<Buffer<Record>>,
}

/// A surface with its curvature.
#[derive(Clone, Copy)]
pub(super) struct Ground<'a> {
    pub surface: &'a Surface,
    pub estimate: &'a Estimate,
    /// These two are a proxy's.
    pub sizes: Option<In<'a, Record>>,
    pub sources: Option<In<'a, u32>>,
}

impl<'a> From<ProxyFields<'a>> for Ground<'a> {
    fn from(proxy: ProxyFields<'a>) -> Self {
        Self {
            surface: proxy.surface,
            estimate: proxy.estimate,
            sizes: Some(proxy.sizes),
            sources: Some(proxy.sources),
        }
    }
}

/// What tracing reads beside the samples.
#[derive(Clone, Copy)]
struct Sampled<'a> {
    normals: In<'a, Record>,
    directions: Option<In<'a, Record>>,
}

impl Curves {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        Ok(Self {
            marks: Marks::new(cl, surface.counts.triangles.max(surface.counts.vertices))?,
            samples: cl.buffer(surface.records())?,
            directions: Lazy::default(),
            quantities: Lazy::default(),
        })
    }

    pub fn find(
        &self,
        cl: &Compute,
        ground: Ground,
        search: &FieldSearch,
        list: &SegmentList,
    ) -> Result<()> {
        let Some(row) = search.kind.field() else {
            return Ok(());
        };
        let sampled = self.sample(cl, ground, row, search)?;
        if row.tracing == Tracing::Ticks {
            return self.tick(cl, ground.surface, search.kind, sampled.normals, list);
        }
        for &trace in &search.traces {
            self.trace(cl, ground, trace, sampled, list)?;
        }
        Ok(())
    }

    fn sample<'a>(
        &'a self,
        cl: &Compute,
        ground: Ground<'a>,
        row: &FieldLine,
        search: &FieldSearch,
    ) -> Result<Sampled<'a>> {
        let Ground {
            surface,
            estimate,
            sizes,
            ..
        } = ground;
        let records = surface.records();
        let normals = match row.reads {
            CurvatureOrder::Normals => estimate.normals()?,
            _ => estimate.frame_normals()?,
        };
        let mut launch = SampleField {
            settings: search.settings,
            sizes,
            positions: &surface.positions,
            normals,
            tensors: None,
            derivatives: None,
            directions: None,
            samples: &self.samples,
        };
        if row.reads >= CurvatureOrder::Tensors {
            launch.tensors = Some(estimate.tensors()?);
        }
        if row.reads >= CurvatureOrder::Derivatives {
            launch.derivatives = Some(estimate.derivatives()?);
        }
        let kernel = field_kernel(row);
        if !row.tracing.is_directed() {
            cl.launch_as(&kernel, records, launch)?;
            return Ok(Sampled {
                normals,
                directions: None,
            });
        }

        let directions = self.directions.get(|| cl.buffer(records))?;
        launch.directions = Some(directions);
        if row.tracing == Tracing::SlopeMaxima {
            let quantities = self.quantities.get(|| cl.buffer(records))?;
            launch.samples = quantities;
            cl.launch_as(&kernel, records, launch)?;
            let rings = surface.rings(cl)?;
            let slope = SampleSlope {
                settings: search.settings,
                sizes,
                ring_starts: &rings.starts,
                ring_entries: &rings.entries,
                normals,
                tensors: estimate.tensors()?,
                quantities,
                directions,
                samples: &self.samples,
            };
            cl.launch(records, slope)?;
        } else {
            cl.launch_as(&kernel, records, launch)?;
        }
        Ok(Sampled {
            normals,
            directions: Some(directions),
        })
    }

    fn trace(
        &self,
        cl: &Compute,
        ground: Ground,
        trace: Trace,
        sampled: Sampled,
        list: &SegmentList,
    ) -> Result<()> {
        let Marks { masks, offsets } = &self.marks;
        let Ground {
            surface,
            sizes,
            sources,
            ..
        } = ground;
        let Surface {
            triangles,
            positions,
            ..
        } = surface;
        let Sampled {
            normals,
            directions,
        } = sampled;
        let samples = &self.samples;
        let faces = surface.counts.triangles;
        cl.launch(
            self.marks.columns(),
            MarkCurves {
                trace,
                faces,
                triangles,
                positions,
                samples,
                directions,
                sizes,
                masks,
            },
        )?;
        self.place_marked(cl, list)?;
        let emit = EmitCurves {
            trace,
            masks,
            offsets,
            triangles,
            positions,
            normals,
            samples,
            directions,
            sizes,
            sources,
            capacity: list.capacity(),
            segments: &list.segments,
        };
        cl.launch(self.marks.columns(), emit)
    }

    fn tick(
        &self,
        cl: &Compute,
        surface: &Surface,
        kind: LineKind,
        normals: In<Record>,
        list: &SegmentList,
    ) -> Result<()> {
        let Marks { masks, offsets } = &self.marks;
        let samples = &self.samples;
        // Vertices lie along a space-filling curve, so every nth of them spreads evenly.
        let vertices = surface.counts.vertices;
        let stride = vertices.div_ceil(TICKS);
        cl.launch(
            self.marks.columns(),
            MarkTicks {
                vertices,
                stride,
                samples,
                masks,
            },
        )?;
        self.place_marked(cl, list)?;
        let half_length = TICK_SHARE * surface.spacing * (stride as f32).sqrt();
        let emit = EmitTicks {
            kind: kind as u32,
            half_length: half_length.min(LONGEST_HALF_TICK),
            masks,
            offsets,
            positions: &surface.positions,
            normals,
            samples,
            capacity: list.capacity(),
            segments: &list.segments,
        };
        cl.launch(self.marks.columns(), emit)
    }

    /// Puts what is marked after the segments found so far.
    fn place_marked(&self, cl: &Compute, list: &SegmentList) -> Result<()> {
        self.marks.scan(
            cl,
            &list.counters,
            Some(Counter::Segments),
            Counter::Segments,
        )
    }

    pub fn bytes(&self) -> u64 {
        let fields = [
            Some(&self.samples),
            self.directions.made(),
            self.quantities.made(),
        ];
        self.marks.bytes() + fields.into_iter().flatten().map(Buffer::bytes).sum::<u64>()
    }
}
