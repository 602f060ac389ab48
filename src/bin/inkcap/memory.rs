//! Ends the program with a message when memory runs out, where Rust would abort.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

#[global_allocator]
static ALLOCATOR: Watchful = Watchful;

static EXITS: AtomicBool = AtomicBool::new(false);

/// From now on a refused allocation ends the program. The viewer does not ask for this, since it
/// can go on after a file that the library finds too large.
pub fn exit_when_exhausted() {
    EXITS.store(true, Ordering::Relaxed);
}

struct Watchful;

// SAFETY: every call goes on to the system's allocator unchanged, and nothing here unwinds.
unsafe impl GlobalAlloc for Watchful {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the ones that this needs.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() && EXITS.load(Ordering::Relaxed) {
        exit(size);
    }
    block
}

/// Allocates nothing.
#[cold]
fn exit(size: usize) -> ! {
    // The lock is kept, so that a second thread that runs out waits here for the end.
    let mut stderr = std::io::stderr().lock();
    let _ = writeln!(
        stderr,
        "inkcap: error: out of memory, as the system refused a block of {} MiB; use a smaller \
         model or picture, or allow more memory",
        size.div_ceil(1 << 20)
    );
    std::process::exit(1)
}
