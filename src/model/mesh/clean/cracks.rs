//! Zips up the hairline cracks that CAD exports have where two patches divide one curve differently.
//!
//! Such a crack is far wider than rounding, so it is known by its shape: it opens at one shared vertex, closes at
//! another, and is much narrower than the faces beside it. A slot with square ends, or a gap between two parts, is not.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::Surface;
use super::stitch::{self, OpenEdges, Split};
use crate::model::mesh::NO_TWIN;

/// The widest crack, as a share of the model's diagonal. That is under a pixel of a usual picture.
pub(super) const WIDEST: f64 = 1e-3;

/// The widest crack, as a share of the length of an edge beside it.
const SHARE_OF_EDGE: f64 = 0.1;

/// The widest crack, as a share of the height of a face that is bent to close it. More could make a crease.
const SHARE_OF_HEIGHT: f64 = 0.5;

/// What closes some cracks.
#[derive(Default)]
pub(super) struct Zip {
    pub splits: Vec<Split>,
    pub merges: Vec<[u32; 2]>,
}

/// An open half-edge, in the direction in which its crack is followed.
#[derive(Clone, Copy)]
struct Lip {
    half_edge: u32,
    from: u32,
    to: u32,
}

struct Zipper<'a> {
    surface: &'a Surface,
    open: OpenEdges,
    /// Half-edges that a walk has passed. None is passed twice, which keeps the work linear.
    passed: FxHashSet<u32>,
}

pub(super) fn find(surface: &Surface) -> Zip {
    let mut zipper = Zipper {
        surface,
        open: OpenEdges::new(surface),
        passed: FxHashSet::default(),
    };
    let mut zip = Zip::default();
    for &half_edge in &surface.links.open {
        let [a, b] = surface.faces.ends(half_edge);
        for lip in [
            Lip {
                half_edge,
                from: a,
                to: b,
            },
            Lip {
                half_edge,
                from: b,
                to: a,
            },
        ] {
            let before = (zip.splits.len(), zip.merges.len());
            if zipper.follow(lip, &mut zip).is_none() {
                zip.splits.truncate(before.0);
                zip.merges.truncate(before.1);
            }
        }
    }
    stitch::sort(&mut zip.splits);
    Zip {
        merges: unchained(zip.merges),
        ..zip
    }
}

/// The ends of open edges that are hardly longer than rounding, in faces that are far longer. Merging them brings
/// the crack that starts there to a point.
pub(super) fn blunt_tips(surface: &Surface) -> Vec<[u32; 2]> {
    let is_tip = |&&half_edge: &&u32| {
        let face = half_edge as usize / 3;
        let corner = |step| {
            surface.positions
                [surface.faces.triangles[face][(half_edge as usize + step) % 3] as usize]
        };
        // The end of a thin ribbon has a second open edge.
        corner(0).distance(corner(1))
            < (4.0 * surface.tolerance).min(0.01 * corner(0).distance(corner(2)))
            && surface.links.twins[3 * face..][..3]
                .iter()
                .filter(|&&twin| twin == NO_TWIN)
                .count()
                == 1
    };
    let tips = surface
        .links
        .open
        .iter()
        .filter(is_tip)
        .map(|&half_edge| surface.faces.ends(half_edge));
    let tips = tips.filter(|&[a, b]| surface.move_together(a, b));
    unchained(tips.map(|[a, b]| [a.max(b), a.min(b)]).collect())
}

/// Keeps one merge for each vertex, so that none is merged into a vertex that is merged away itself.
fn unchained(mut merges: Vec<[u32; 2]>) -> Vec<[u32; 2]> {
    let mut touched = FxHashSet::default();
    merges.retain(|&[from, to]| touched.insert(from) & touched.insert(to));
    merges
}

impl Zipper<'_> {
    fn position(&self, vertex: u32) -> DVec3 {
        self.surface.positions[vertex as usize]
    }

    /// The unpassed open edge from `vertex`, other than `last`, that points most nearly along `direction`.
    fn onward(&self, vertex: u32, last: u32, direction: DVec3) -> Option<Lip> {
        let alignment = |lip: &Lip| {
            (self.position(lip.to) - self.position(vertex))
                .normalize()
                .dot(direction)
        };
        let lips = self.open.at(vertex).map(|(to, half_edge)| Lip {
            half_edge,
            from: vertex,
            to,
        });
        let free =
            lips.filter(|lip| lip.half_edge != last && !self.passed.contains(&lip.half_edge));
        free.max_by(|a, b| alignment(a).total_cmp(&alignment(b)))
            .filter(|lip| alignment(lip) > 0.0)
    }

    fn span(&self, lip: Lip) -> DVec3 {
        self.position(lip.to) - self.position(lip.from)
    }

    /// How far the face of `lip` may be bent.
    fn slack(&self, lip: Lip) -> f64 {
        let [a, b, c] = self.surface.faces.triangles[lip.half_edge as usize / 3]
            .map(|vertex| self.position(vertex));
        let length = self.span(lip).length();
        let height = (b - a).cross(c - a).length() / length;
        self.surface
            .widest_crack
            .min(SHARE_OF_EDGE * length)
            .min(SHARE_OF_HEIGHT * height)
    }

    /// Walks along both lips from the start of `first`, adding to `zip`. Returns `None` unless they meet again.
    fn follow(&mut self, first: Lip, zip: &mut Zip) -> Option<()> {
        if self.passed.contains(&first.half_edge) {
            return None;
        }
        let (mut near, mut far) = (
            first,
            self.onward(first.from, first.half_edge, self.span(first))?,
        );
        let mut tip = self.position(first.from);
        while near.to != far.to {
            if tip.distance(self.position(near.to)) > tip.distance(self.position(far.to)) {
                std::mem::swap(&mut near, &mut far);
            }
            tip = self.position(near.to);
            let [start, end] = self
                .surface
                .faces
                .ends(far.half_edge)
                .map(|vertex| self.position(vertex));
            let along =
                ((tip - start).dot(end - start) / start.distance_squared(end)).clamp(0.0, 1.0);
            let gap = tip.distance(start.lerp(end, along));
            if gap > self.slack(far)
                || self.surface.faces.triangles[far.half_edge as usize / 3].contains(&near.to)
            {
                return None;
            }
            self.passed.insert(near.half_edge);
            // Splitting so near the end would leave a stub that points across the crack.
            if tip.distance(self.position(far.to)) <= (4.0 * gap).min(self.slack(far)) {
                zip.merges.push([near.to.max(far.to), near.to.min(far.to)]);
                self.passed.insert(far.half_edge);
                far = self.onward(far.to, far.half_edge, self.span(far))?;
            } else {
                zip.splits.push(Split {
                    half_edge: far.half_edge,
                    along,
                    vertex: near.to,
                });
            }
            near = self.onward(near.to, far.half_edge, self.span(far))?;
        }
        self.passed.extend([near.half_edge, far.half_edge]);
        Some(())
    }
}
