//! The edges that are drawn beside their vertices; `kernels/lines/shifts.cl` says how.

use crate::base::declarations::{Declarations, shared_struct};
use crate::features::{Role, Shift};
use crate::settings::view::Viewpoint;
use crate::settings::{LineKind, Plan};

pub(super) fn declare(declarations: &mut Declarations) {
    declarations.constant("SHIFT_RAIL", Role::Rail as u32);
    declarations.constant("SHIFT_FADING", Role::Fading as u32);
    declarations.constant("SHIFT_CREST", Role::Crest as u32);
    declarations.structure::<DeviceShift>();
    declarations.structure::<Narrowing>();
}

shared_struct! {
    /// A [`Shift`], for the edge of the same number.
    pub(crate) struct DeviceShift as Shift {
        offsets: [[f32; 3]; 2],
        bows: [[f32; 3]; 2],
        sides: [[f32; 3]; 2],
        end_widths: [f32; 2],
        width: f32,
        role: u32,
    }
}

impl From<&Shift> for DeviceShift {
    fn from(shift: &Shift) -> Self {
        Self {
            offsets: shift.offsets.map(Into::into),
            bows: shift.bows.map(Into::into),
            sides: shift.sides.map(Into::into),
            end_widths: shift.end_widths,
            width: shift.width,
            role: shift.role as u32,
        }
    }
}

shared_struct! {
    /// What decides whether a band is drawn as one edge.
    pub(crate) struct Narrowing {
        /// The crease's width in pixels; 0 if no band is.
        pen: f32,
        /// The tangent's width over that; 0 if tangents are not drawn.
        tangent_share: f32,
    }
}

impl Narrowing {
    pub fn new(plan: &Plan, viewpoint: &Viewpoint) -> Self {
        let widths = plan.pixel_widths();
        let pen = widths[LineKind::Crease as usize];
        if !viewpoint.has_pixels || pen == 0.0 {
            return Self::default();
        }
        Self {
            pen,
            tangent_share: (widths[LineKind::Tangent as usize] / pen).min(1.0),
        }
    }
}
