//! Encodes long lists on all threads.

use std::io::{self, Write};

use rayon::prelude::*;

/// Writes what `encode` makes of each item, in order, encoding on all threads.
pub(super) fn write_rows<T: Sync>(
    out: &mut dyn Write,
    items: &[T],
    encode: impl Fn(&mut Vec<u8>, &T) -> io::Result<()> + Sync,
) -> io::Result<()> {
    const TASK: usize = 1 << 12;
    let encode_all = |items: &[T]| {
        let mut bytes = Vec::new();
        items
            .iter()
            .try_for_each(|item| encode(&mut bytes, item))
            .map(|()| bytes)
    };
    for round in items.chunks(64 * TASK) {
        let pieces: Vec<_> = round
            .par_chunks(TASK)
            .map(encode_all)
            .collect::<io::Result<_>>()?;
        pieces.iter().try_for_each(|piece| out.write_all(piece))?;
    }
    Ok(())
}
