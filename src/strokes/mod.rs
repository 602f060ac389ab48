//! Makes lines thick.
//!
//! In: segments, or for the paper's layouts the mesh's edges. Out: a quad for each and a cap for
//! each joint, as corners in clip space, in buffers that OpenGL draws through a pass-through
//! shader. Caps need to know which segments meet, which a kernel can look up and a vertex shader
//! cannot.

mod compact;
pub(crate) mod kernels;
mod slots;

pub(crate) use self::compact::Compact;
pub(crate) use self::slots::{Slots, check_room};
use crate::base::cache::Cache;
use crate::base::error::Result;
use crate::device::{Buffer, Compute, SharedBuffer};
use crate::settings::{PENS, Plan};
use crate::surface::Record;

/// A quad or a cap.
pub(crate) type Corners = [Record; 4];

/// The first `count` of a buffer's quads or caps.
#[derive(Clone, Copy)]
pub(crate) struct CornerList<'a> {
    pub buffer: &'a SharedBuffer<Corners>,
    pub count: usize,
}

/// What to draw.
#[derive(Clone, Copy)]
pub(crate) struct Strokes<'a> {
    pub quads: CornerList<'a>,
    pub caps: CornerList<'a>,
}

/// The width of each kind of line, on the device.
#[derive(Default)]
struct PenWidths(Cache<[f32; PENS], Buffer<f32>>);

impl PenWidths {
    fn of(&mut self, cl: &Compute, plan: &Plan) -> Result<&Buffer<f32>> {
        let widths = plan.widths();
        Ok(self.0.get(widths, || cl.buffer_from(&widths))?)
    }
}
