//! How short a chain has to be for despeckling to fade it.

use crate::base::error::Result;
use crate::device::{Buffer, Compute};
use crate::surface::Surface;

/// The shortest chain that has its full strength, as a share of the radius.
const SHORTEST_CHAIN: f32 = 0.05;

/// On a rough shell a drawing's curvature lines need this many times as much, since noise makes
/// short ones everywhere.
const ROUGH_FACTOR: f32 = 1.8;

/// As `kernels/lines/specks.cl` takes it.
pub(super) struct SpeckScale {
    pub shortest: f32,
    pub rough_factor: f32,
    /// Only if there are several shells, each with its own scale.
    pub radii: Option<Buffer<f32>>,
}

impl SpeckScale {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        let mut scale = Self {
            shortest: SHORTEST_CHAIN,
            rough_factor: 1.0,
            radii: None,
        };
        let Some(shells) = surface.shells() else {
            return Ok(scale);
        };
        if shells.is_rough.contains(&true) {
            scale.rough_factor = ROUGH_FACTOR;
        }
        let radius = |shell: usize| (shells.radii[shell] / surface.space.radius) as f32;
        match shells.radii.len() {
            0 => {}
            1 => scale.shortest *= radius(0),
            _ => {
                let signed = |&shell: &u32| {
                    let sign = if shells.is_rough[shell as usize] {
                        1.0
                    } else {
                        -1.0
                    };
                    sign * radius(shell as usize)
                };
                let radii: Vec<f32> = shells.of_record.iter().map(signed).collect();
                scale.radii = Some(cl.buffer_from(&radii)?);
            }
        }
        Ok(scale)
    }
}
