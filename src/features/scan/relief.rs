//! A scanned shell with its noise smoothed out of the normals, and no finer than its edges need.

use glam::{DVec3, Vec3, Vec4};
use rayon::prelude::*;

use crate::base::buckets::Buckets;
use crate::features::cells::{Cells, NO_CELL, neighbours};
use crate::features::shell::Shell;

/// A mesh finer than the first share of its radius is gathered into cells of the second.
const FINEST: f64 = 0.0045;
const CELL: f32 = 0.0075;

/// Normals are smoothed until their noise is about this many radians, but at most so often.
const CALM: f64 = 0.02;
const MOST_PASSES: usize = 6;

/// In radians.
const SAME_WAY: f32 = 0.12;

/// The nodes that a thread takes at a time.
const TASK_NODES: usize = 1 << 12;

/// Lengths are shares of the shell's radius. A node is a vertex or a cell.
pub(super) struct Relief {
    pub origin: DVec3,
    pub points: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// How fast the normal turns, whichever way.
    pub curvedness: Vec<f32>,
    pub triangles: Vec<[u32; 3]>,
    pub neighbours: Buckets<u32>,
    /// For each node, a vertex of the mesh.
    pub vertices: Vec<u32>,
    /// For each place of the shell, the node of one of its corners.
    pub nodes: Vec<u32>,
    pub spacing: f32,
    /// How often the normals were smoothed.
    pub passes: usize,
    /// The noise that is left in them, in radians.
    pub wobble: f64,
}

impl Relief {
    pub fn of(shell: &Shell, noise: f64) -> Self {
        let mut relief = Self::of_vertices(shell);
        let mut wobble = noise / shell.spacing;
        if shell.spacing < FINEST * shell.radius {
            wobble *= f64::from(relief.spacing / CELL).powi(2);
            relief = relief.coarsened();
        }
        relief.passes = ((wobble / CALM).round() as usize).clamp(1, MOST_PASSES);
        relief.wobble = 0.5 * wobble / relief.passes as f64;
        // Until now they are as long as their areas, so slivers count for little.
        for _ in 0..relief.passes {
            relief.normals = relief.at_each_node(|node| {
                let own = relief.normals[node];
                relief
                    .beside(node)
                    .fold(2.0 * own, |sum, other| sum + relief.normals[other])
                    / 8.0
            });
        }
        for normal in &mut relief.normals {
            *normal = normal.normalize_or_zero();
        }
        relief.curvedness = relief.at_each_node(|node| relief.curvedness_at(node));
        relief.curvedness = relief.at_each_node(|node| relief.smoothed_along_crest(node));
        relief
    }

    fn of_vertices(shell: &Shell) -> Self {
        let corners = || {
            shell
                .faces
                .iter()
                .map(|&face| shell.mesh.triangles[face as usize])
        };
        let lowest = corners().flatten().min().unwrap_or(0);
        let highest = corners().flatten().max().unwrap_or(0);
        let mut node_of = vec![NO_CELL; (highest - lowest) as usize + 1];
        let mut vertices = Vec::new();
        let mut number = |vertex: u32| {
            let node = &mut node_of[(vertex - lowest) as usize];
            if *node == NO_CELL {
                *node = vertices.len() as u32;
                vertices.push(vertex);
            }
            *node
        };
        let triangles: Vec<[u32; 3]> = corners().map(|corners| corners.map(&mut number)).collect();
        let origin = shell.point(lowest);
        let in_radii = |&vertex: &u32| ((shell.point(vertex) - origin) / shell.radius).as_vec3();
        let points: Vec<Vec3> = vertices.iter().map(in_radii).collect();
        let area_normals = || {
            let mut normals = vec![Vec3::ZERO; points.len()];
            for triangle in &triangles {
                let [a, b, c] = triangle.map(|node| points[node as usize]);
                for &node in triangle {
                    normals[node as usize] += (b - a).cross(c - a);
                }
            }
            normals
        };
        let (normals, neighbours) =
            rayon::join(area_normals, || neighbours(points.len(), &triangles));
        Self {
            nodes: triangles.iter().map(|triangle| triangle[0]).collect(),
            origin,
            points,
            normals,
            curvedness: Vec::new(),
            triangles,
            neighbours,
            vertices,
            spacing: (shell.spacing / shell.radius) as f32,
            passes: 0,
            wobble: 0.0,
        }
    }

    fn coarsened(self) -> Self {
        let point = |node: u32| self.points[node as usize];
        let cells = Cells::sow(&self.neighbours, point, |_| Some(CELL));
        let count = cells.seeds.len();
        let mut sums = vec![Vec4::ZERO; count];
        let mut normals = vec![Vec3::ZERO; count];
        for (node, &cell) in cells.cell_of.iter().enumerate() {
            let area = self.normals[node].length().max(f32::MIN_POSITIVE);
            sums[cell as usize] += area * self.points[node].extend(1.0);
            normals[cell as usize] += self.normals[node];
        }
        let (triangles, _) = cells.triangles(&self.triangles);
        Self {
            origin: self.origin,
            points: sums.iter().map(|sum| sum.truncate() / sum.w).collect(),
            normals,
            curvedness: Vec::new(),
            neighbours: neighbours(count, &triangles),
            triangles,
            vertices: cells
                .seeds
                .iter()
                .map(|&seed| self.vertices[seed as usize])
                .collect(),
            nodes: self
                .nodes
                .iter()
                .map(|&node| cells.cell_of[node as usize])
                .collect(),
            spacing: CELL,
            passes: 0,
            wobble: 0.0,
        }
    }

    pub fn at_each_node<T: Send>(&self, value: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        let nodes = (0..self.points.len()).into_par_iter();
        nodes.with_min_len(TASK_NODES).map(value).collect()
    }

    /// Extends a set of nodes by some `rings` of neighbours.
    pub fn spread(&self, mut is_in: Vec<bool>, rings: usize) -> Vec<bool> {
        for _ in 0..rings {
            is_in = self
                .at_each_node(|node| is_in[node] || self.beside(node).any(|other| is_in[other]));
        }
        is_in
    }

    pub fn beside(&self, node: usize) -> impl Iterator<Item = usize> {
        self.neighbours
            .get(node)
            .iter()
            .map(|&other| other as usize)
    }

    /// Curvedness, averaged with that of the neighbours which face the same way. Those lie along an
    /// edge, so two edges that are close stay apart.
    fn smoothed_along_crest(&self, node: usize) -> f32 {
        let mut sum = self.curvedness[node];
        let mut total = 1.0;
        for other in self.beside(node) {
            let turn = self.normals[other].distance_squared(self.normals[node]);
            let weight = 1.0 / (1.0 + turn / SAME_WAY.powi(2));
            sum += weight * self.curvedness[other];
            total += weight;
        }
        sum / total
    }

    fn curvedness_at(&self, node: usize) -> f32 {
        let mut turns = 0.0;
        let mut lengths = f32::MIN_POSITIVE;
        for other in self.beside(node) {
            turns += self.normals[other].distance_squared(self.normals[node]);
            lengths += self.points[other].distance_squared(self.points[node]);
        }
        // On a cylinder this is one over the radius.
        (2.0 * turns / lengths).sqrt()
    }
}
