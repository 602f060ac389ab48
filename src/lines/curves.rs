//! Finds lines inside faces: samples a field at the vertices, then traces its zeros.

use super::Output;
use super::recipes::Recipe;
use crate::base::error::Result;
use crate::base::lazy::Lazy;
use crate::curvature::Curvature;
use crate::device::marks::{Counter, Marks};
use crate::device::{Argument, Buffer, Compute, Value};
use crate::settings::LineKind;
use crate::surface::{Record, Surface};

/// About how many strokes show the principal directions of a fine mesh.
const HATCHES: usize = 6000;

pub(super) struct Curves {
    /// Of faces or of vertices.
    marks: Marks,
    samples: Buffer<Record>,
    directions: Lazy<Buffer<Record>>,
    apparent: Lazy<Buffer<Record>>,
}

impl Curves {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        let marks = Marks::new(cl, surface.counts.triangles.max(surface.counts.vertices))?;
        Ok(Self {
            marks,
            samples: cl.buffer(surface.records())?,
            directions: Lazy::default(),
            apparent: Lazy::default(),
        })
    }

    pub fn find(
        &self,
        cl: &Compute,
        surface: &Surface,
        curvature: &Curvature,
        recipe: &Recipe,
        out: Output,
    ) -> Result<()> {
        use LineKind::{
            ApparentRidge, FirstDirection, Level, PrincipalHighlight, Ridge, SecondDirection,
            SmoothContour, Valley,
        };
        let (records, field, positions) =
            (surface.records(), Value(recipe.field), &surface.positions);
        let normals = if matches!(recipe.kind, SmoothContour | Level) {
            &curvature.normals
        } else {
            curvature.frame_normals()
        };
        let (tensors, derivatives) = (curvature.tensors.as_ref(), curvature.derivatives.as_ref());
        let directed = matches!(
            recipe.kind,
            PrincipalHighlight | Ridge | Valley | ApparentRidge
        );
        let directions = directed
            .then(|| self.directions.get(|| cl.buffer(records)))
            .transpose()?;
        let sample = |into: &Buffer<Record>| {
            cl.launch_wide(
                recipe.kernel,
                records,
                &[
                    &field,
                    positions,
                    normals,
                    &tensors,
                    &derivatives,
                    &directions,
                    into,
                ],
            )
        };
        if recipe.kind == ApparentRidge {
            let (apparent, rings) = (
                self.apparent.get(|| cl.buffer(records))?,
                surface.rings(cl)?,
            );
            sample(apparent)?;
            let arguments: [&dyn Argument; _] = [
                &field,
                &rings.starts,
                &rings.rows,
                normals,
                &tensors,
                apparent,
                &directions,
                &self.samples,
            ];
            cl.launch_wide("apparent_slope", records, &arguments)?;
        } else {
            sample(&self.samples)?;
        }
        if matches!(recipe.kind, FirstDirection | SecondDirection) {
            return self.hatch(cl, surface, recipe.kind, normals, out);
        }

        let (Marks { masks, offsets }, columns) = (&self.marks, self.marks.columns());
        let (faces, triangles, samples) = (
            surface.counts.triangles as u32,
            &surface.triangles,
            &self.samples,
        );
        for trace in recipe.traces.iter().copied().map(Value) {
            cl.launch_wide(
                "mark_curves",
                columns,
                &[
                    &trace,
                    &faces,
                    triangles,
                    positions,
                    samples,
                    &directions,
                    masks,
                ],
            )?;
            self.marks
                .scan(cl, out.counters, Some(Counter::Segments), Counter::Segments)?;
            let arguments: [&dyn Argument; _] = [
                &trace,
                masks,
                offsets,
                triangles,
                positions,
                normals,
                samples,
                &directions,
                &out.capacity(),
                out.segments,
            ];
            cl.launch_columns("emit_curves", columns, &arguments)?;
        }
        Ok(())
    }

    fn hatch(
        &self,
        cl: &Compute,
        surface: &Surface,
        kind: LineKind,
        normals: &dyn Argument,
        out: Output,
    ) -> Result<()> {
        let (Marks { masks, offsets }, columns) = (&self.marks, self.marks.columns());
        // Vertices lie along a space-filling curve, so every nth of them spreads evenly.
        let (vertices, stride) = (
            surface.counts.vertices as u32,
            surface.counts.vertices.div_ceil(HATCHES) as u32,
        );
        let half_length = (0.45 * surface.spacing * (stride as f32).sqrt()).min(0.04);
        cl.launch(
            "mark_hatches",
            columns,
            &[&vertices, &stride, &self.samples, masks],
        )?;
        self.marks
            .scan(cl, out.counters, Some(Counter::Segments), Counter::Segments)?;
        let (kind, positions) = (kind as u32, &surface.positions);
        let arguments: [&dyn Argument; _] = [
            &kind,
            &half_length,
            masks,
            offsets,
            positions,
            normals,
            &self.samples,
            &out.capacity(),
            out.segments,
        ];
        cl.launch_columns("emit_hatches", columns, &arguments)
    }

    pub fn bytes(&self) -> u64 {
        let fields = [
            Some(&self.samples),
            self.directions.made(),
            self.apparent.made(),
        ];
        self.marks.bytes() + fields.into_iter().flatten().map(Buffer::bytes).sum::<u64>()
    }
}
