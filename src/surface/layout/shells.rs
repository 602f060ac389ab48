//! The separate shells of a packed mesh, whose own sizes a drawing's smoothing, thresholds and
//! despeckling follow.

use rayon::prelude::*;

use crate::features::{Features, Finish, Shells};
use crate::surface::Record;

/// What is known of a mesh beside its triangles, before it is laid out.
#[derive(Default)]
pub(super) struct Findings {
    /// With the radius of each, in the units of the file.
    pub shells: Option<(Shells, Vec<f64>)>,
    pub features: Option<Features>,
}

pub(crate) struct ShellTable {
    /// The shell of each record.
    pub of_record: Vec<u32>,
    /// In the units of the file.
    pub radii: Vec<f64>,
    /// Whether each has specks, as a scan does.
    pub is_rough: Vec<bool>,
    /// For each packed face; empty if all are shaped.
    finishes: Vec<Finish>,
}

impl ShellTable {
    /// `corners` are the mesh's triangles as records, `order` is that in which they are packed, and
    /// `specks` are half-edges.
    pub(super) fn new(
        findings: &Findings,
        corners: &[[u32; 3]],
        order: &[u32],
        positions: &[Record],
        specks: &[u32],
    ) -> Option<Self> {
        let (shells, radii) = findings.shells.as_ref()?;
        if radii.is_empty() {
            // Loose lines alone.
            return None;
        }
        let mut table = Self {
            of_record: vec![0; positions.len()],
            radii: radii.clone(),
            is_rough: vec![false; shells.len()],
            finishes: Vec::new(),
        };
        for shell in 1..shells.len() {
            for &face in shells.faces(shell) {
                for record in corners[face as usize] {
                    let joint = positions[record as usize][3].to_bits();
                    table.of_record[record as usize] = shell as u32;
                    table.of_record[joint as usize] = shell as u32;
                }
            }
        }
        if let Some(features) = &findings.features {
            table.is_rough.clone_from(&features.is_rough);
            if features
                .finishes
                .iter()
                .any(|&finish| finish != Finish::Shaped)
            {
                let finish = |&face: &u32| features.finishes[face as usize];
                table.finishes = order.par_iter().map(finish).collect();
            }
        } else {
            for &half_edge in specks {
                let record = corners.as_flattened()[half_edge as usize];
                table.is_rough[table.of_record[record as usize] as usize] = true;
            }
        }
        Some(table)
    }

    pub fn finish(&self, face: usize) -> Finish {
        self.finishes.get(face).copied().unwrap_or_default()
    }
}
