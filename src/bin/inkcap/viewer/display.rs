//! Connects to the desktop, and says what it can do.

use std::time::Instant;

use inkcap::{Error, Result};
use raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
use winit::error::EventLoopError;
use winit::event_loop::{ActiveEventLoop, EventLoop};

const WITHOUT_A_DISPLAY: &str = "`inkcap render INPUT -o picture.png` draws without one";

/// Whether files that are dropped on the window reach it.
#[derive(Clone, Copy, PartialEq)]
pub enum FileDrops {
    Delivered,
    Lost,
}

impl FileDrops {
    /// winit has no drag and drop on Wayland.
    pub fn on(events: &ActiveEventLoop) -> Self {
        if is_wayland(events) {
            Self::Lost
        } else {
            Self::Delivered
        }
    }
}

pub fn is_wayland(events: &ActiveEventLoop) -> bool {
    let display = events.display_handle().map(|handle| handle.as_raw());
    matches!(display, Ok(RawDisplayHandle::Wayland(_)))
}

/// The loop's own events are times at which to repaint.
pub fn connect() -> Result<EventLoop<Instant>> {
    let mut builder = EventLoop::with_user_event();
    #[cfg(target_os = "linux")]
    linux::choose_backend(&mut builder)?;
    builder.build().map_err(no_display)
}

fn no_display(error: EventLoopError) -> Error {
    let text = error.to_string();
    let cause = match (&error, text.split_once(": ")) {
        // Before the cause, winit names a place in its own source, on the machine that built it.
        (EventLoopError::Os(_), Some((_, cause))) => cause,
        _ => &text,
    };
    Error::Device(format!(
        "there is no display to open a window on ({}); {WITHOUT_A_DISPLAY}",
        cause.trim_end_matches('.')
    ))
}

/// winit and glutin load these libraries when they first need them, and panic if they cannot.
#[cfg(target_os = "linux")]
mod linux {
    use std::time::Instant;

    use inkcap::{Error, Result};
    use winit::event_loop::EventLoopBuilder;
    use winit::platform::x11::EventLoopBuilderExtX11;

    use super::WITHOUT_A_DISPLAY;
    use crate::args::output;

    struct Library {
        file: &'static str,
        debian_package: &'static str,
    }

    const fn library(file: &'static str, debian_package: &'static str) -> Library {
        Library {
            file,
            debian_package,
        }
    }

    const FOR_WAYLAND: &[Library] = &[
        library("libwayland-client.so.0", "libwayland-client0"),
        library("libwayland-egl.so.1", "libwayland-egl1"),
        library("libxkbcommon.so.0", "libxkbcommon0"),
    ];

    const FOR_X11: &[Library] = &[
        library("libxkbcommon.so.0", "libxkbcommon0"),
        library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
    ];

    /// Leaves the choice to winit, which prefers Wayland, unless that lacks a library.
    pub fn choose_backend(builder: &mut EventLoopBuilder<Instant>) -> Result<()> {
        let has_x11 = is_set("DISPLAY");
        if is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET") {
            let Some(lack) = first_lack("Wayland", FOR_WAYLAND) else {
                return Ok(());
            };
            if !has_x11 {
                return Err(refusal(&lack));
            }
            output::warn(format_args!("using X11, because {lack}"));
            builder.with_x11();
        }
        if has_x11 && let Some(lack) = first_lack("X11", FOR_X11) {
            return Err(refusal(&lack));
        }
        Ok(())
    }

    fn refusal(lack: &str) -> Error {
        Error::Device(format!(
            "no window can be opened, because {lack}; {WITHOUT_A_DISPLAY}"
        ))
    }

    fn is_set(variable: &str) -> bool {
        std::env::var_os(variable).is_some_and(|value| !value.is_empty())
    }

    fn first_lack(backend: &str, libraries: &[Library]) -> Option<String> {
        let Library {
            file,
            debian_package,
        } = libraries.iter().find(|it| !can_load(it.file))?;
        Some(format!(
            "{backend} needs {file}, which cannot be loaded (on Debian, install {debian_package})"
        ))
    }

    #[allow(unsafe_code)]
    fn can_load(file: &str) -> bool {
        // SAFETY: these are system libraries that winit or glutin would load next in any case.
        unsafe { libloading::Library::new(file) }.is_ok()
    }
}
