//! The marks of a layer as entities, which take their line type and width from it.

use glam::DVec2;

use super::arcs::{self, Circle, Shape};
use super::groups::{Groups, escaped};
use super::space::Space;
use super::structure::{MODEL_SPACE, color_index};
use crate::settings::Color;
use crate::write::page::{Layer, Mark, Paint, Polyline, Subpath};
use crate::write::sheet::Text;

/// Flags of a polyline. With the second, its dashes run on through its corners.
const CLOSED: u8 = 1;
const ONE_PATTERN: u8 = 128;

/// The kind of a hatch's boundary.
const POLYLINE_BOUNDARY: u8 = 2;

pub(super) fn add_layer(out: &mut Groups, layer: &Layer, space: &Space) {
    let mut writer = EntityWriter { out, layer, space };
    for mark in &layer.marks {
        match (mark, layer.paint) {
            (Mark::Path(subpaths), Paint::Stroke { .. }) => {
                for subpath in subpaths {
                    writer.add_stroke(&subpath.flattened());
                }
            }
            (Mark::Path(outlines), _) => writer.add_solid(outlines, layer.color),
            (
                Mark::Region {
                    outlines, color, ..
                },
                _,
            ) => writer.add_solid(outlines, *color),
            (Mark::Text(text), _) => writer.add_text(text),
        }
    }
}

struct EntityWriter<'a> {
    out: &'a mut Groups,
    layer: &'a Layer,
    space: &'a Space,
}

impl EntityWriter<'_> {
    fn begin(&mut self, kind: &str) -> &mut Groups {
        let handle = self.out.new_handle();
        self.out.begin_object(kind, handle, MODEL_SPACE);
        self.out.add(100, "AcDbEntity").add(8, &self.layer.name)
    }

    fn add_stroke(&mut self, line: &Polyline) {
        let space = self.space;
        for shape in arcs::shapes(line) {
            match shape {
                Shape::Line([start, end]) => {
                    let out = self.begin("LINE").add(100, "AcDbLine");
                    out.point_3d(10, space.point(start));
                    out.point_3d(11, space.point(end));
                }
                Shape::Circle(Circle { centre, radius }) => {
                    let out = self.begin("CIRCLE").add(100, "AcDbCircle");
                    out.point_3d(10, space.point(centre));
                    out.add(40, space.length(radius));
                }
                // Turning y upwards turns it round.
                Shape::Arc {
                    centre,
                    ends: [end, start],
                } => self.add_arc([centre, start, end].map(|it| space.point(it))),
                Shape::Curve(curve) => self.add_curve(&curve),
            }
        }
    }

    /// Anticlockwise. The centre gives way, so that the arc meets its neighbours exactly.
    fn add_arc(&mut self, [centre, start, end]: [DVec2; 3]) {
        let along = (end - start).normalize_or_zero();
        let centre = centre - along * along.dot(centre - start.midpoint(end));
        let angle = |point: DVec2| (point - centre).to_angle().to_degrees().rem_euclid(360.0);
        let out = self.begin("ARC").add(100, "AcDbCircle");
        out.point_3d(10, centre).add(40, centre.distance(start));
        out.add(100, "AcDbArc")
            .add(50, angle(start))
            .add(51, angle(end));
    }

    fn add_curve(&mut self, curve: &Polyline) {
        let corners = &curve.points[usize::from(curve.closed)..];
        let flags = if curve.closed {
            CLOSED | ONE_PATTERN
        } else {
            ONE_PATTERN
        };
        let out = self.begin("LWPOLYLINE").add(100, "AcDbPolyline");
        out.add(90, corners.len()).add(70, flags);
        self.add_corners(corners);
    }

    fn add_corners(&mut self, corners: &[DVec2]) {
        for &corner in corners {
            self.out.point(10, self.space.point(corner));
        }
    }

    /// A solid hatch, by the even-odd rule.
    fn add_solid(&mut self, outlines: &[Subpath], color: Color) {
        let has_own_color = color != self.layer.color;
        let out = self.begin("HATCH");
        if has_own_color {
            out.add(62, color_index(color));
        }
        out.add(100, "AcDbHatch").point_3d(10, DVec2::ZERO);
        out.point(210, DVec2::ZERO).add(230, 1);
        out.add(2, "SOLID").add(70, 1).add(71, 0);
        out.add(91, outlines.len());
        for outline in outlines {
            let corners = &outline.flattened().points[1..];
            self.out
                .add(92, POLYLINE_BOUNDARY)
                .add(72, 0)
                .add(73, CLOSED);
            self.out.add(93, corners.len());
            self.add_corners(corners);
            self.out.add(97, 0);
        }
        self.out.add(75, 0).add(76, 1).add(98, 0);
    }

    fn add_text(&mut self, text: &Text) {
        let at = self.space.point(text.at.into());
        let height = self.space.length(text.height);
        let out = self.begin("TEXT").add(100, "AcDbText");
        out.point_3d(10, at).add(40, height);
        out.add(1, escaped(&text.text)).add(50, text.angle);
        if text.centred {
            out.add(72, 1).point_3d(11, at);
        }
        out.add(100, "AcDbText");
    }
}
