//! Quads and caps in clip space, written into buffers that OpenGL draws; and exact visibility, for chains.

mod compact;
mod slots;
mod visibility;

pub(crate) use self::compact::Compact;
pub(crate) use self::slots::{Slots, check_room};
pub(crate) use self::visibility::{Question, Sifted, Stretch, Visibility};
use crate::base::error::Result;
use crate::device::{Buffer, Compute, SharedBuffer};
use crate::surface::Record;

/// The four corners of each quad or cap.
pub(crate) type Shapes = SharedBuffer<[Record; 4]>;

/// What to draw: each buffer with how many of its shapes.
#[derive(Clone, Copy)]
pub(crate) struct Strokes<'a> {
    pub quads: (&'a Shapes, usize),
    pub caps: (&'a Shapes, usize),
}

/// The width of each kind of line, on the device.
struct Pens {
    widths: [f32; 32],
    buffer: Buffer<f32>,
}

impl Pens {
    fn new(cl: &Compute, widths: [f32; 32]) -> Result<Self> {
        Ok(Self {
            widths,
            buffer: cl.buffer_from(&widths)?,
        })
    }

    fn set(&mut self, cl: &Compute, widths: [f32; 32]) -> Result<()> {
        if widths != self.widths {
            *self = Self::new(cl, widths)?;
        }
        Ok(())
    }
}

#[cfg(test)]
pub(crate) const MIRRORED_SIZES: [usize; 3] = [
    size_of::<compact::Tip>(),
    size_of::<visibility::Sieve>(),
    size_of::<visibility::Flat>(),
];
