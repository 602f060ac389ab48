//! Keeps the environment still while it is read.
//!
//! OpenCL drivers set variables when they are first called, which Rust's own lock does not see. A
//! program that another thread starts at that moment is handed a list that has been freed.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Held while drivers set themselves up, and while a program is started.
pub(crate) fn lock() -> MutexGuard<'static, ()> {
    static ENVIRONMENT: Mutex<()> = Mutex::new(());
    ENVIRONMENT.lock().unwrap_or_else(PoisonError::into_inner)
}
