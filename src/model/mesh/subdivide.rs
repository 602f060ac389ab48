//! Loop subdivision with sharp features (Hoppe et al., "Piecewise smooth surface reconstruction", 1994).
//!
//! Triangle `t` becomes `4t + c` at each corner `c`, and `4t + 3` in the middle. With that numbering the twins and
//! flags of a level follow from those of the last, and nothing is matched again.

use std::f64::consts::TAU;

use glam::DVec3;
use rayon::prelude::*;

use super::edge_flags::{DIAGONAL, LISTED};
use super::{Mesh, NO_TWIN, Terms};
use crate::base::error::{Error, Result};
use crate::base::limits;

/// A flag that lives only during subdivision: the edge is a crease or a boundary of the original mesh.
const SHARP: u8 = 128;

/// Items that one task takes at least.
const GRAIN: usize = 1 << 12;

/// What a vertex gathers from its edges.
#[derive(Clone, Copy, Default)]
struct Ring {
    /// The sum of the offsets to all neighbours.
    offsets: DVec3,
    /// The same along sharp edges only.
    sharp_offsets: DVec3,
    edges: u32,
    sharp_edges: u32,
}

impl Mesh {
    /// The mesh after `levels` of Loop subdivision, each of which makes four triangles of one.
    ///
    /// Boundaries, and edges whose faces differ by more than `crease_angle_degrees`, stay sharp. A vertex stays where
    /// it is if three of those meet at it, or two that turn by more than the same angle. Marked edges and material
    /// borders follow the surface. The vertices of faces keep their indices.
    ///
    /// # Errors
    /// [`Error::Limit`] if the result would have too many triangles.
    pub fn subdivided(&self, levels: u32, crease_angle_degrees: f32) -> Result<Mesh> {
        self.subdivided_with(levels, crease_angle_degrees, None)
            .map(|(mesh, _)| mesh)
    }

    /// Also subdivides the `terms` of the vertices, if there is any level.
    pub(crate) fn subdivided_with(
        &self,
        levels: u32,
        crease_angle_degrees: f32,
        terms: Option<&Terms>,
    ) -> Result<(Mesh, Option<Terms>)> {
        if !(0.0..=180.0).contains(&crease_angle_degrees) {
            return Err(Error::Settings(format!(
                "the crease angle is {crease_angle_degrees}; give 0 to 180 degrees"
            )));
        }
        let fits =
            |&level: &u32| (self.triangles.len() as u64) << (2 * level) <= limits::TRIANGLES as u64;
        let most = (0..=limits::SUBDIVISION_LEVELS)
            .take_while(fits)
            .last()
            .unwrap_or(0);
        if levels > most {
            return Err(Error::Limit(format!(
                "subdividing {} triangles {levels} times is past the limit of {} triangles; use at most {most} levels",
                self.triangles.len(),
                limits::TRIANGLES
            )));
        }
        let (mut mesh, mut new_terms) = (self.clone(), None);
        if levels == 0 {
            return Ok((mesh, None));
        }
        // At 180 degrees rounding must not make a crease of a fold.
        let least_cosine = f64::from(crease_angle_degrees).to_radians().cos() - 1e-12;
        mesh.flags = self.flags_with_sharpness(least_cosine);
        let corners = mesh.corners(least_cosine);
        for level in 0..levels {
            let listed: Vec<u32> = (0..mesh.flags.len() as u32)
                .filter(|&h| mesh.flags[h as usize] & LISTED != 0)
                .collect();
            if let Some(terms) = new_terms.as_ref().or(terms) {
                let expected = (terms.all().len() as u64) << (2 * (levels - level));
                Terms::check_count(expected)
                    .map_err(|fault| fault.of("the subdivided animation"))?;
                new_terms = Some(mesh.next_terms(terms, &listed, &corners));
            }
            mesh = mesh.split_in_four(&listed, &corners);
        }
        mesh.flags.iter_mut().for_each(|flags| *flags &= !SHARP);
        mesh.sources.truncate(self.face_vertices);
        Ok((mesh, new_terms))
    }

    fn position(&self, half_edge: usize, step: usize) -> DVec3 {
        self.positions[self.corner(half_edge, step) as usize]
    }

    fn flags_with_sharpness(&self, least_cosine: f64) -> Vec<u8> {
        let normal = |face: usize| {
            let [a, b, c] = [0, 1, 2].map(|step| self.position(3 * face, step));
            (b - a).cross(c - a).normalize_or_zero()
        };
        let normals: Vec<_> = (0..self.triangles.len())
            .into_par_iter()
            .with_min_len(GRAIN)
            .map(normal)
            .collect();
        let with_sharpness = |(half_edge, (&flags, &twin)): (usize, (&u8, &u32))| {
            let is_sharp = twin == NO_TWIN
                || flags & DIAGONAL == 0
                    && normals[half_edge / 3].dot(normals[twin as usize / 3]) < least_cosine;
            if is_sharp { flags | SHARP } else { flags }
        };
        self.flags
            .par_iter()
            .zip(&self.twins)
            .enumerate()
            .with_min_len(GRAIN)
            .map(with_sharpness)
            .collect()
    }

    /// For each vertex, whether a sharp line turns a corner there.
    fn corners(&self, least_cosine: f64) -> Vec<bool> {
        let mut first_direction = rustc_hash::FxHashMap::default();
        let mut corners = vec![false; self.face_vertices];
        for half_edge in
            (0..self.flags.len()).filter(|&h| self.flags[h] & (SHARP | LISTED) == SHARP | LISTED)
        {
            let [start, end] = self.ends(half_edge);
            let along =
                (self.position(half_edge, 1) - self.position(half_edge, 0)).normalize_or_zero();
            for (vertex, direction) in [(start, along), (end, -along)] {
                if let Some(first) = first_direction.insert(vertex, direction) {
                    corners[vertex as usize] |= -direction.dot(first) < least_cosine;
                }
            }
        }
        corners
    }

    fn split_in_four(self, listed: &[u32], corners: &[bool]) -> Mesh {
        let (positions, (triangles, (twins, flags))) = rayon::join(
            || self.next_positions(listed, corners),
            || {
                (
                    self.next_triangles(listed),
                    (self.next_twins(), self.next_flags()),
                )
            },
        );
        let shift = |vertex: u32| {
            vertex
                + if (vertex as usize) < self.face_vertices {
                    0
                } else {
                    listed.len() as u32
                }
        };
        let mut next = Mesh {
            positions,
            face_vertices: self.face_vertices + listed.len(),
            triangles,
            twins,
            flags,
            loose_lines: self
                .loose_lines
                .iter()
                .map(|line| line.map(shift))
                .collect(),
            ..self
        };
        if !next.partners.is_empty() {
            next.list_irregular_edges();
        }
        next
    }

    /// The old vertices of faces moved, then one for each edge, then those of loose lines.
    fn next_positions(&self, listed: &[u32], corners: &[bool]) -> Vec<DVec3> {
        let mut rings = vec![Ring::default(); self.face_vertices];
        for &half_edge in listed {
            let [start, end] = self.ends(half_edge as usize).map(|vertex| vertex as usize);
            let offset = self.positions[end] - self.positions[start];
            let is_sharp = self.flags[half_edge as usize] & SHARP != 0;
            rings[start].add(offset, is_sharp);
            rings[end].add(-offset, is_sharp);
        }
        let moved =
            rings
                .par_iter()
                .zip(&self.positions)
                .enumerate()
                .map(|(vertex, (ring, &position))| {
                    if corners.get(vertex) == Some(&true) {
                        position
                    } else {
                        position + ring.movement()
                    }
                });
        let on_edges = listed.par_iter().map(|&half_edge| {
            let half_edge = half_edge as usize;
            let middle = self
                .position(half_edge, 0)
                .midpoint(self.position(half_edge, 1));
            if self.flags[half_edge] & SHARP != 0 {
                return middle;
            }
            let across = self
                .position(half_edge, 2)
                .midpoint(self.position(self.twins[half_edge] as usize, 2));
            middle + 0.25 * (across - middle)
        });
        let loose = self.positions[self.face_vertices..].par_iter().copied();
        moved
            .chain(on_edges)
            .chain(loose)
            .with_min_len(GRAIN)
            .collect()
    }

    /// The rules of [`Self::next_positions`], for terms.
    fn next_terms(&self, terms: &Terms, listed: &[u32], corners: &[bool]) -> Terms {
        let both_ways = |&half_edge: &u32| {
            let ([start, end], is_sharp) = (
                self.ends(half_edge as usize),
                self.flags[half_edge as usize] & SHARP != 0,
            );
            [(start, end, is_sharp), (end, start, is_sharp)]
        };
        let mut spokes: Vec<_> = listed.iter().flat_map(both_ways).collect();
        spokes.par_sort_unstable();
        terms.mixed(self.positions.len() + listed.len(), |vertex, shares| {
            let Some(edge) = vertex.checked_sub(self.face_vertices) else {
                let own = &spokes[spokes.partition_point(|spoke| (spoke.0 as usize) < vertex)..];
                let own = own.iter().take_while(|spoke| spoke.0 as usize == vertex);
                let mut ring = Ring::default();
                own.clone().for_each(|spoke| ring.add(DVec3::ZERO, spoke.2));
                let (any, sharp) = if corners.get(vertex) == Some(&true) {
                    (0.0, 0.0)
                } else {
                    ring.shares()
                };
                shares.extend(own.map(|&(_, other, is_sharp)| {
                    (other, if is_sharp { any + sharp } else { any })
                }));
                return shares.push((
                    vertex as u32,
                    1.0 - shares.iter().map(|share| share.1).sum::<f64>(),
                ));
            };
            match listed.get(edge).map(|&half_edge| half_edge as usize) {
                None => shares.push(((vertex - listed.len()) as u32, 1.0)),
                Some(half_edge) if self.flags[half_edge] & SHARP != 0 => {
                    shares.extend(self.ends(half_edge).map(|end| (end, 0.5)));
                }
                Some(half_edge) => {
                    shares.extend(self.ends(half_edge).map(|end| (end, 0.375)));
                    shares.extend(
                        [half_edge, self.twins[half_edge] as usize]
                            .map(|side| (self.corner(side, 2), 0.125)),
                    );
                }
            }
        })
    }

    fn next_triangles(&self, listed: &[u32]) -> Vec<[u32; 3]> {
        let mut middles = vec![0; self.twins.len()];
        for (&half_edge, vertex) in listed.iter().zip(self.face_vertices as u32..) {
            middles[half_edge as usize] = vertex;
            if let Some(twin) = middles.get_mut(self.twins[half_edge as usize] as usize) {
                *twin = vertex;
            }
        }
        if !self.partners.is_empty() {
            for edge in self.irregular_half_edges().chunk_by(|a, b| a.0 == b.0) {
                let vertex = edge
                    .iter()
                    .map(|&(_, half_edge)| middles[half_edge as usize])
                    .max()
                    .unwrap_or(0);
                edge.iter()
                    .for_each(|&(_, half_edge)| middles[half_edge as usize] = vertex);
            }
        }
        let faces = self
            .triangles
            .par_iter()
            .zip(middles.as_chunks::<3>().0)
            .with_min_len(GRAIN);
        let pieces = faces.map(|(&[a, b, c], &[ab, bc, ca])| {
            [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
        });
        pieces.collect::<Vec<_>>().into_flattened()
    }

    fn next_twins(&self) -> Vec<u32> {
        // The halves of an old half-edge: one leaves its start, and one arrives at its end.
        let leaving = |h: u32| {
            if h == NO_TWIN {
                h
            } else {
                h / 3 * 12 + h % 3 * 3
            }
        };
        let arriving = |h: u32| {
            if h == NO_TWIN {
                h
            } else {
                h / 3 * 12 + (h + 1) % 3 * 3 + 2
            }
        };
        let faces = self
            .twins
            .as_chunks::<3>()
            .0
            .par_iter()
            .enumerate()
            .with_min_len(GRAIN);
        let pieces = faces.map(|(face, &[ab, bc, ca])| {
            let first = 12 * face as u32;
            [
                [arriving(ab), first + 11, leaving(ca)],
                [arriving(bc), first + 9, leaving(ab)],
                [arriving(ca), first + 10, leaving(bc)],
                [first + 4, first + 7, first + 1],
            ]
        });
        pieces.collect::<Vec<_>>().into_flattened().into_flattened()
    }

    fn next_flags(&self) -> Vec<u8> {
        let faces = self.flags.as_chunks::<3>().0.par_iter().with_min_len(GRAIN);
        let pieces =
            faces.map(|&[ab, bc, ca]| [[ab, 0, ca], [bc, 0, ab], [ca, 0, bc], [LISTED; 3]]);
        pieces.collect::<Vec<_>>().into_flattened().into_flattened()
    }
}

impl Ring {
    fn add(&mut self, offset: DVec3, is_sharp: bool) {
        self.offsets += offset;
        self.edges += 1;
        if is_sharp {
            self.sharp_offsets += offset;
            self.sharp_edges += 1;
        }
    }

    fn movement(&self) -> DVec3 {
        let (any, sharp) = self.shares();
        self.offsets * any + self.sharp_offsets * sharp
    }

    /// How far the vertex moves along each of its edges, and along each sharp one.
    ///
    /// Where one sharp edge ends, the crease fades into the surface and the vertex moves like a smooth one.
    fn shares(&self) -> (f64, f64) {
        match (self.sharp_edges, self.edges) {
            (0 | 1, 6) => (1.0 / 16.0, 0.0),
            (0 | 1, edges) => {
                let edges = f64::from(edges);
                (
                    (0.625 - (0.375 + 0.25 * (TAU / edges).cos()).powi(2)) / edges,
                    0.0,
                )
            }
            (2, _) => (0.0, 1.0 / 8.0),
            _ => (0.0, 0.0),
        }
    }
}
