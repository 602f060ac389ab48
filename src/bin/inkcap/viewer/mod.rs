//! `inkcap view`. The window's thread only handles input and the panel; one thread loads and another draws.

mod app;
mod command;
mod dialog;
mod keys;
mod loader;
mod orbit;
mod panel;
mod stage;
mod widgets;
mod window;
mod worker;

use std::path::PathBuf;
use std::time::Instant;

use inkcap::{DeviceOptions, Error, Result, Style};
use winit::application::ApplicationHandler;
use winit::error::EventLoopError;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};

use self::app::App;
use self::window::Window;
use crate::cli::camera::CameraArgs;
use crate::cli::input::ModelArgs;
use crate::cli::style::StyleArgs;

#[derive(clap::Args)]
#[command(mut_arg("size", |arg| arg.help("The window's size [default: 1280x860]")))]
pub struct Args {
    /// Files of one scene, or shape:NAME [default: the sample]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    device: DeviceOptions,
}

struct Viewer<'a> {
    args: &'a Args,
    style: Style,
    /// Takes the time at which to repaint, from any thread.
    wake: EventLoopProxy<Instant>,
    // The app's drawing thread ends before the window's context does.
    open: Option<(App, Window)>,
    due: Option<Instant>,
    result: Result<()>,
}

pub fn run(args: &Args) -> Result<()> {
    args.camera.check()?;
    let style = args.style.resolve()?;
    let events = EventLoop::with_user_event().build().map_err(no_display)?;
    let mut viewer = Viewer {
        args,
        style,
        wake: events.create_proxy(),
        open: None,
        due: None,
        result: Ok(()),
    };
    events
        .run_app(&mut viewer)
        .map_err(|error| Error::Device(format!("the window failed: {error}")))?;
    viewer.result
}

fn no_display(error: EventLoopError) -> Error {
    // Before the cause, winit names the place in its own source, which is a path on the machine that built it.
    let text = error.to_string();
    let cause = text
        .split_once(": ")
        .filter(|_| matches!(error, EventLoopError::Os(_)))
        .map_or(&*text, |parts| parts.1);
    Error::Device(format!(
        "there is no display to open a window on ({}); `inkcap render INPUT -o picture.png` draws without one",
        cause.trim_end_matches('.')
    ))
}

impl Viewer<'_> {
    fn start(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let (window, shared) = Window::open(events, self.args.camera.size)?;
        let wake = self.wake.clone();
        window
            .context()
            .set_request_repaint_callback(move |request| {
                // The loop is gone only when the viewer is closing.
                let _ = Instant::now()
                    .checked_add(request.delay)
                    .map(|due| wake.send_event(due));
            });
        self.open = Some((
            App::new(self.args, self.style.clone(), window.context(), shared),
            window,
        ));
        Ok(())
    }

    fn end_on_failure(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            self.result = result;
            events.exit();
        }
    }
}

impl ApplicationHandler<Instant> for Viewer<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.open.is_none() {
            let started = self.start(events);
            self.end_on_failure(events, started);
        }
    }

    fn window_event(
        &mut self,
        events: &ActiveEventLoop,
        _: winit::window::WindowId,
        event: WindowEvent,
    ) {
        let Some((app, window)) = &mut self.open else {
            return;
        };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => {
                let painted = app
                    .receive(window)
                    .and_then(|()| window.paint(|ui| app.update(ui)));
                if app.quitting {
                    events.exit();
                }
                self.end_on_failure(events, painted);
            }
            event => window.take_event(&event),
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, due: Instant) {
        self.due = Some(self.due.map_or(due, |other| other.min(due)));
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if let (Some(_), Some((_, window))) =
            (self.due.take_if(|due| *due <= Instant::now()), &self.open)
        {
            window.request_redraw();
        }
        events.set_control_flow(self.due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // Surfaces have to go while the connection to the display is still there.
        self.open = None;
    }
}
