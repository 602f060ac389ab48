//! What a file's normals and smoothing groups say of an edge.
//!
//! Many exporters make every face flat, or every edge smooth. So the file is believed only in a
//! shell where it tells one edge from another.

use super::shell::{Shell, next, sides_of};

/// Cosines. Normals are the same within 2 degrees, and differ beyond 8.
const SAME: f32 = 0.9994;
const DIFFERENT: f32 = 0.99;

/// An edge that bends by less than 5 degrees is no test of the file.
const TELLING_COSINE: f64 = 0.996;

/// An edge that bends by 80 degrees or more cannot be meant to look round.
pub(super) const SQUARE_COSINE: f64 = 0.174;

/// Shares of the length of the edges that bend. A file is believed if it makes at least the first
/// smooth, unless more than the second are square and smooth.
const LEAST_SMOOTH: f64 = 0.02;
const MOST_SQUARE_AND_SMOOTH: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Statement {
    None,
    Smooth,
    Sharp,
}

#[derive(Clone, Copy)]
pub(super) struct Stated<'a> {
    shell: &'a Shell<'a>,
    is_believed: bool,
}

impl<'a> Stated<'a> {
    pub fn of(shell: &'a Shell<'a>) -> Self {
        let mut stated = Self {
            shell,
            is_believed: false,
        };
        // Subdivision has its own creases, and moves the surface.
        if shell.mesh.subdivision_levels > 0 {
            return stated;
        }
        let mut bent = 0.0;
        let mut smooth = 0.0;
        let mut square_and_smooth = 0.0;
        for side in shell.sampled_faces().flat_map(sides_of) {
            let cosine = shell.bend_cosine(side);
            if cosine > TELLING_COSINE || shell.is_diagonal(side) {
                continue;
            }
            let length = shell.length(side);
            bent += length;
            if stated.read(side) == Statement::Smooth {
                smooth += length;
                if cosine < SQUARE_COSINE {
                    square_and_smooth += length;
                }
            }
        }
        stated.is_believed =
            smooth > LEAST_SMOOTH * bent && square_and_smooth < MOST_SQUARE_AND_SMOOTH * bent;
        stated
    }

    pub fn is_believed(&self) -> bool {
        self.is_believed
    }

    pub fn at(&self, half_edge: u32) -> Statement {
        if !self.is_believed {
            return Statement::None;
        }
        match self.read(half_edge) {
            Statement::Smooth if self.shell.bend_cosine(half_edge) < SQUARE_COSINE => {
                Statement::None
            }
            statement => statement,
        }
    }

    fn read(&self, half_edge: u32) -> Statement {
        let Some(twin) = self.shell.twin(half_edge) else {
            return Statement::None;
        };
        self.by_normals(half_edge, twin)
            .unwrap_or_else(|| self.by_groups(half_edge / 3, twin / 3))
    }

    fn by_normals(&self, half_edge: u32, twin: u32) -> Option<Statement> {
        let normal = |corner: u32| self.shell.mesh.corner_normal(corner as usize);
        let own = [normal(half_edge)?, normal(next(half_edge))?];
        let other = [normal(next(twin))?, normal(twin)?];
        let at_start = own[0].dot(other[0]);
        let at_end = own[1].dot(other[1]);
        if at_start > SAME && at_end > SAME {
            // The two triangles of a warped, flat-shaded quad share a normal too.
            return Some(Statement::Smooth);
        }
        let is_flat_shaded = |face: u32| {
            let own = self.shell.normal(face).as_vec3();
            let is_own = |corner| normal(corner).is_some_and(|normal| normal.dot(own) > SAME);
            sides_of(face).into_iter().all(is_own)
        };
        // Flat faces differ whether or not they are meant to.
        let is_telling = !(is_flat_shaded(half_edge / 3) && is_flat_shaded(twin / 3));
        if is_telling && at_start < DIFFERENT && at_end < DIFFERENT {
            return Some(Statement::Sharp);
        }
        Some(Statement::None)
    }

    fn by_groups(&self, face: u32, other: u32) -> Statement {
        let group = |face: u32| self.shell.mesh.smoothing_group(face as usize);
        match (group(face), group(other)) {
            (None, _) | (_, None) | (Some(0), Some(0)) => Statement::None,
            (own, other) if own == other => Statement::Smooth,
            _ => Statement::Sharp,
        }
    }
}
