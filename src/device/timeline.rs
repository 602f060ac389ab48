//! Times the stages of a frame without waiting for any of them.
//!
//! Each stage leaves a marker in the device's queue: the event of its last kernel, or an OpenGL
//! timer query. A stage ends when both the host and the device are through with it, and begins
//! when the host takes it up or the stage before has ended, whichever is later. So the stages do
//! not overlap, and the host's share of a stage counts as well as the device's.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use opencl3::event::Event;

use super::gl_timestamp::Timestamp;
use crate::base::error::Result;

#[derive(Default)]
pub(crate) struct Timeline(RefCell<Option<Recording>>);

struct Recording {
    /// The stages that have begun and not ended. Time goes to the innermost.
    open_stages: Vec<&'static str>,
    /// When the span that is under way began, and its latest marker.
    since: Instant,
    marker: Option<Marker>,
    spans: Vec<Span>,
}

/// A stretch of the host's time that belongs to one stage, or to none.
struct Span {
    stage: Option<&'static str>,
    started: Instant,
    ended: Instant,
    marker: Option<Marker>,
}

/// A place in a device's queue. Devices have clocks of their own, so only the time from `queued`
/// to when it was reached is taken from them.
struct Marker {
    queued: Instant,
    command: Command,
}

enum Command {
    Kernel(Event),
    Drawing(Timestamp),
}

impl Marker {
    /// Waits if the device has not got there yet.
    fn reached(&self) -> Option<Instant> {
        let nanoseconds = match &self.command {
            Command::Kernel(event) => {
                let queued = event.profiling_command_queued().ok()?;
                event.profiling_command_end().ok()?.checked_sub(queued)?
            }
            Command::Drawing(timestamp) => timestamp.nanoseconds_taken()?,
        };
        self.queued.checked_add(Duration::from_nanos(nanoseconds))
    }
}

impl Recording {
    fn close_span(&mut self) {
        let now = Instant::now();
        self.spans.push(Span {
            stage: self.open_stages.last().copied(),
            started: self.since,
            ended: now,
            marker: self.marker.take(),
        });
        self.since = now;
    }
}

impl Timeline {
    /// Starts afresh, or stops.
    pub fn restart(&self, running: bool) {
        self.0.replace(running.then(|| Recording {
            open_stages: Vec::new(),
            since: Instant::now(),
            marker: None,
            spans: Vec::new(),
        }));
    }

    pub fn is_running(&self) -> bool {
        self.0.borrow().is_some()
    }

    /// Counts `work`, and whatever it gives a device to do, towards a stage.
    pub fn time<T>(&self, stage: &'static str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if let Some(recording) = self.0.borrow_mut().as_mut() {
            recording.close_span();
            recording.open_stages.push(stage);
        }
        let result = work();
        if let Some(recording) = self.0.borrow_mut().as_mut() {
            recording.close_span();
            recording.open_stages.pop();
        }
        result
    }

    pub(super) fn note_kernel(&self, event: Event) {
        self.note(Command::Kernel(event));
    }

    pub(super) fn note_drawing(&self, timestamp: Timestamp) {
        self.note(Command::Drawing(timestamp));
    }

    fn note(&self, command: Command) {
        if let Some(recording) = self.0.borrow_mut().as_mut() {
            let queued = Instant::now();
            recording.marker = Some(Marker { queued, command });
        }
    }

    /// Milliseconds for each stage, in the order in which they began. This waits for any drawing
    /// that is still under way.
    pub fn stage_times(&self) -> Vec<(&'static str, f64)> {
        let mut times: Vec<(&'static str, f64)> = Vec::new();
        let recording = self.0.borrow();
        let Some(recording) = recording.as_ref() else {
            return times;
        };
        let mut last_end = None;
        for span in &recording.spans {
            let start = span.started.max(last_end.unwrap_or(span.started));
            let device_end = span.marker.as_ref().and_then(Marker::reached);
            let end = span.ended.max(device_end.unwrap_or(start)).max(start);
            last_end = Some(end);
            let Some(stage) = span.stage else {
                continue;
            };
            let milliseconds = 1e3 * (end - start).as_secs_f64();
            match times.iter_mut().find(|(name, _)| *name == stage) {
                Some((_, total)) => *total += milliseconds,
                None => times.push((stage, milliseconds)),
            }
        }
        times
    }
}
