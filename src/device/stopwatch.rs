//! Times the stages of a frame.

use std::cell::RefCell;
use std::time::Instant;

use crate::base::error::Result;

/// Milliseconds by stage, while it runs.
#[derive(Default)]
pub(crate) struct Stopwatch(RefCell<Option<Vec<(&'static str, f64)>>>);

impl Stopwatch {
    /// Starts afresh, or stops.
    pub fn restart(&self, running: bool) {
        self.0.replace(running.then(Vec::new));
    }

    pub fn times(&self) -> Vec<(&'static str, f64)> {
        self.0.borrow().clone().unwrap_or_default()
    }

    /// Adds the time of `work` to a stage. `finish` waits for the device, which only a running stopwatch has to do.
    pub fn time<T>(
        &self,
        stage: &'static str,
        finish: impl Fn() -> Result<()>,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        if self.0.borrow().is_none() {
            return work();
        }
        finish()?;
        let start = Instant::now();
        let value = work()?;
        finish()?;
        let milliseconds = 1e3 * start.elapsed().as_secs_f64();
        if let Some(times) = self.0.borrow_mut().as_mut() {
            match times.iter_mut().find(|(name, _)| *name == stage) {
                Some((_, total)) => *total += milliseconds,
                None => times.push((stage, milliseconds)),
            }
        }
        Ok(value)
    }
}
