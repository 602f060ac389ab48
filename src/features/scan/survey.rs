//! Tells the scan of a made thing from a sculpture, at a cost that does not grow with the mesh: round
//! each of a few samples it fits a quadric, and counts those that are straight one way.

use glam::DVec3;

use crate::features::least_squares::LeastSquares;
use crate::features::section::Section;
use crate::features::shell::{Shell, sides_of};

/// A surveyed shell has this many faces, and edges shorter than this share of its radius.
const LEAST_FACES: usize = 5000;
const COARSEST: f64 = 0.035;

const SAMPLES: usize = 96;

/// A sample reaches this share of the shell's radius, and at least so many edges.
const REACH: f64 = 0.04;
const LEAST_REACH: f64 = 2.5;

/// A walk goes over at most this many faces.
const MOST_FACES: usize = 200;

/// A plane, cylinder or cone curves by less than this one way, over the shell's radius, beside what
/// noise explains.
const STRAIGHT: f64 = 0.35;

/// It leaves its quadric by less than this many times the noise, and this share of the reach.
const NOISE_FACTOR: f64 = 1.6;
const SMOOTH_RESIDUE: f64 = 0.003;

/// The share of the samples that must be plain. A small mesh needs less, since samples there
/// often straddle an edge, and a closer look costs little.
const LEAST_PLAIN: f64 = 0.2;
const LEAST_PLAIN_IF_SMALL: f64 = 0.05;
const SMALL_MESH_FACES: usize = 40_000;

pub(in crate::features) struct Survey {
    plain_share: f64,
    /// How far noise moves a typical vertex along its normal.
    pub noise: f64,
}

/// The surface round one sample.
struct Fit {
    /// The size of the lesser principal curvature.
    least_curvature: f64,
    residue: f64,
    noise: f64,
}

impl Survey {
    /// `None` for a sculpture, and for a shell so coarse that its rounded edges cannot be told from
    /// its faces.
    pub fn of_made_thing(shell: &Shell) -> Option<Self> {
        if shell.faces.len() < LEAST_FACES || shell.spacing > COARSEST * shell.radius {
            return None;
        }
        let survey = Self::of(shell);
        let least_plain = if shell.faces.len() < SMALL_MESH_FACES {
            LEAST_PLAIN_IF_SMALL
        } else {
            LEAST_PLAIN
        };
        (survey.plain_share >= least_plain).then_some(survey)
    }

    fn of(shell: &Shell) -> Self {
        let reach = (REACH * shell.radius).max(LEAST_REACH * shell.spacing);
        let step = shell.samples.len().div_ceil(SAMPLES).max(1);
        let samples = shell.samples.iter().step_by(step);
        let count = samples.len();
        let fits: Vec<Fit> = samples
            .filter_map(|sample| Fit::round(shell, sample.face, reach))
            .collect();
        let mut noises: Vec<f64> = fits.iter().map(|fit| fit.noise).collect();
        noises.sort_unstable_by(f64::total_cmp);
        // Edges and fine detail raise the estimate wherever they are.
        let noise = noises.get(noises.len() / 4).copied().unwrap_or(0.0);
        let is_plain = |fit: &&Fit| {
            fit.least_curvature < STRAIGHT / shell.radius + 2.0 * noise / (reach * reach)
                && fit.residue < NOISE_FACTOR * noise + SMOOTH_RESIDUE * reach
        };
        Self {
            plain_share: fits.iter().filter(is_plain).count() as f64 / count as f64,
            noise,
        }
    }
}

impl Fit {
    fn round(shell: &Shell, face: u32, reach: f64) -> Option<Self> {
        let centre = shell.centre(face);
        let mut walks: Vec<Vec<DVec3>> = Vec::new();
        let mut normal = DVec3::ZERO;
        for side in sides_of(face) {
            for start in [side, shell.twin(side)?] {
                let mut walk = Vec::new();
                for crossing in Section::from(shell, start).take(MOST_FACES) {
                    let corner = shell.point(shell.start(crossing.half_edge)) - centre;
                    if crossing.point.distance(centre) > reach {
                        break;
                    }
                    normal += crossing.width * shell.normal(crossing.half_edge / 3);
                    if walk.last() != Some(&corner) {
                        walk.push(corner);
                    }
                }
                walks.push(walk);
            }
        }
        let normal = normal.try_normalize()?;
        let (first, second) = normal.any_orthonormal_pair();
        let terms = |point: DVec3| {
            let [x, y] = [first, second].map(|axis| point.dot(axis) / reach);
            [0.5 * x * x, x * y, 0.5 * y * y, x, y, 1.0]
        };
        let mut system = LeastSquares::new();
        for &point in walks.iter().flatten() {
            system.add(terms(point), point.dot(normal));
        }
        let quadric = system.solve()?;

        let residue = |&point: &DVec3| {
            let height: f64 = terms(point).iter().zip(quadric).map(|(a, b)| a * b).sum();
            point.dot(normal) - height
        };
        let mut squares = 0.0;
        let mut jumps = 0.0;
        let mut count = 0.0;
        for pair in walks.iter().flat_map(|walk| walk.windows(2)) {
            squares += residue(&pair[1]).powi(2);
            jumps += (residue(&pair[1]) - residue(&pair[0])).powi(2);
            count += 1.0;
        }
        let [xx, xy, yy, ..] = quadric;
        let least = (0.5 * (xx + yy)).abs() - (0.5 * (xx - yy)).hypot(xy);
        (count >= 2.0 * quadric.len() as f64).then_some(Self {
            least_curvature: least.abs() / (reach * reach),
            residue: (squares / count).sqrt(),
            noise: (0.5 * jumps / count).sqrt(),
        })
    }
}
