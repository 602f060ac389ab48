//! Encodes long lists on all threads.

use std::io::{self, Write};

use rayon::prelude::*;

/// The items that one thread encodes at a time.
const ITEMS_IN_TASK: usize = 1 << 12;

/// The items whose bytes are held in memory at once.
const ITEMS_IN_ROUND: usize = 64 * ITEMS_IN_TASK;

/// Writes what `encode` makes of each item, in order.
pub(super) fn write_rows<T: Sync>(
    out: &mut dyn Write,
    items: &[T],
    encode: impl Fn(&mut Vec<u8>, &T) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let encode_task = |task: &[T]| {
        let mut bytes = Vec::new();
        for item in task {
            encode(&mut bytes, item)?;
        }
        Ok(bytes)
    };
    for round in items.chunks(ITEMS_IN_ROUND) {
        let tasks = round.par_chunks(ITEMS_IN_TASK);
        let encoded: io::Result<Vec<_>> = tasks.map(encode_task).collect();
        for bytes in encoded? {
            out.write_all(&bytes)?;
        }
    }
    Ok(())
}
