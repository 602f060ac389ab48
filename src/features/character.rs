//! What kind of thing a shell is, from a sample of its faces. The same bend is an edge of a machined
//! part and a mere facet of a coarse animal.

use super::shell::{Sample, Shell, sides_of};
use super::true_faces;

/// A shell with no more faces than this is taken as it is: a box, a pyramid, a gem.
const MOST_SIMPLE_FACES: usize = 40;

/// In radians: bends below the first are none, and those between the others are typical of a round
/// thing with few faces.
const NO_BEND: f64 = 5e-4;
const MIDDLING_BENDS: std::ops::Range<f64> = 0.2..1.48;

/// A face is thin if its longest edge, squared, is more than this many times its area.
const THIN: f64 = 12.0;

/// Shares of the area. A machined shell is made of polygons, or of thin strips.
const LEAST_POLYGONS: f64 = 0.25;
const LEAST_STRIPS: f64 = 0.5;

/// A coarse shell has edges longer than this share of its radius, of which at least this share have
/// middling bends, and less than this share of its area in polygons.
const COARSE_SPACING: f64 = 0.06;
const COARSE_BENDS: f64 = 0.35;
const COARSE_POLYGONS: f64 = 0.5;

/// A shell of more faces than this is machined only if this share of it lies in true planes, or in
/// faces of this many times the mean area. Otherwise it is a grid over a curved shape.
const MOST_EVEN_FACES: usize = 8000;
const LEAST_UNEVEN: f64 = 0.15;
const LARGE_FACE: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Character {
    /// Made of planes and curved faces, by a CAD program or a modeller.
    Machined,
    /// A round thing with so few faces that most edges bend a good deal.
    Coarse,
    /// Sculpted, scanned or subdivided.
    Freeform,
}

impl Character {
    pub fn of(shell: &Shell) -> Self {
        if shell.mesh.subdivision_levels > 0 {
            return Self::Freeform;
        }
        if shell.faces.len() <= MOST_SIMPLE_FACES || true_faces::are_known(shell) {
            return Self::Machined;
        }
        let Survey {
            in_polygons,
            in_strips,
            uneven,
        } = Survey::of(shell);
        let is_coarse =
            shell.spacing > COARSE_SPACING * shell.radius && middling_share(shell) > COARSE_BENDS;
        let is_ruled = in_polygons > LEAST_POLYGONS || in_strips > LEAST_STRIPS;
        let is_grid = shell.faces.len() > MOST_EVEN_FACES && uneven < LEAST_UNEVEN;
        if is_coarse && in_polygons < COARSE_POLYGONS && in_strips < LEAST_STRIPS {
            Self::Coarse
        } else if is_ruled && !is_grid {
            Self::Machined
        } else {
            Self::Freeform
        }
    }
}

/// Shares of a shell's area.
#[derive(Default)]
struct Survey {
    in_polygons: f64,
    in_strips: f64,
    uneven: f64,
}

impl Survey {
    fn of(shell: &Shell) -> Self {
        let mean_area = shell.area / shell.faces.len() as f64;
        let is_flat = |side: &u32| shell.is_flat(*side) && shell.bend(*side).abs() < NO_BEND;
        let mut survey = Self::default();
        for &Sample { face, share } in &shell.samples {
            let area = shell.area(face);
            let sides = sides_of(face);
            let flat_sides = sides.into_iter().filter(is_flat).count();
            let longest = shell.longest_side(face);
            if flat_sides > 0 {
                survey.in_polygons += share;
            }
            if longest * longest > THIN * area {
                survey.in_strips += share;
            }
            if flat_sides == sides.len() || area > LARGE_FACE * mean_area {
                survey.uneven += share;
            }
        }
        survey
    }
}

/// Of the length of the edges.
fn middling_share(shell: &Shell) -> f64 {
    let mut length = 0.0;
    let mut middling = 0.0;
    for side in shell.sampled_faces().flat_map(sides_of) {
        length += shell.length(side);
        if MIDDLING_BENDS.contains(&shell.bend(side).abs()) {
            middling += shell.length(side);
        }
    }
    middling / length
}
