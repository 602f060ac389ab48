//! Writes the values of pixels in version 1.0 of NumPy's format.

use std::io::{self, Write};

use super::rows::write_rows;

const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";

/// Where the numbers start. The format wants a multiple of 64.
const DATA_OFFSET: usize = 128;

/// The header lies between its own length and the numbers, and ends in a line break.
const HEADER_BYTES: usize = DATA_OFFSET - MAGIC_AND_VERSION.len() - size_of::<u16>();

pub(super) fn write_pixels(
    out: &mut dyn Write,
    [width, height]: [u32; 2],
    pixels: &[[f32; 4]],
) -> io::Result<()> {
    let header =
        format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({height}, {width}, 4), }}");
    out.write_all(MAGIC_AND_VERSION)?;
    out.write_all(&(HEADER_BYTES as u16).to_le_bytes())?;
    writeln!(out, "{header:padded$}", padded = HEADER_BYTES - 1)?;
    write_rows(out, pixels, |row, pixel| {
        row.write_all(pixel.map(f32::to_le_bytes).as_flattened())
    })
}
