//! Opens the window, hands it its events, and sleeps until something has to be repainted.

use std::time::Instant;

use inkcap::{Error, Result};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::WindowId;

use super::app::{App, Launch};
use super::display::{self, FileDrops};
use super::theme;
use super::window::Window;

struct Viewer<'a> {
    launch: &'a Launch<'a>,
    /// Takes the time at which to repaint, from any thread.
    waker: EventLoopProxy<Instant>,
    running: Option<Running>,
    repaint_at: Option<Instant>,
    result: Result<()>,
}

/// The app comes first, so that its drawing thread ends before the window's context does.
struct Running {
    app: App,
    window: Window,
}

pub fn run(launch: &Launch) -> Result<()> {
    let events = display::connect()?;
    let mut viewer = Viewer {
        launch,
        waker: events.create_proxy(),
        running: None,
        repaint_at: None,
        result: Ok(()),
    };
    events
        .run_app(&mut viewer)
        .map_err(|error| Error::Device(format!("the window failed: {error}")))?;
    viewer.result
}

impl Viewer<'_> {
    fn start(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let (window, shared) = Window::open(events, self.launch.flags.camera.size)?;
        let waker = self.waker.clone();
        window.egui().set_request_repaint_callback(move |request| {
            if let Some(due) = Instant::now().checked_add(request.delay) {
                // The loop is gone only when the viewer is closing.
                let _ = waker.send_event(due);
            }
        });
        theme::follow_the_desktop(window.egui());
        let app = App::new(self.launch, window.egui(), shared, FileDrops::on(events));
        self.running = Some(Running { app, window });
        Ok(())
    }

    fn fail(&mut self, events: &ActiveEventLoop, error: Error) {
        self.result = Err(error);
        events.exit();
    }
}

impl Running {
    fn repaint(&mut self) -> Result<()> {
        self.app.receive(&mut self.window)?;
        self.window.paint(|ui| self.app.update(ui))
    }
}

impl ApplicationHandler<Instant> for Viewer<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.running.is_none()
            && let Err(error) = self.start(events)
        {
            self.fail(events, error);
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let Some(running) = &mut self.running else {
            return;
        };
        if id != running.window.id() {
            // It is the drawing thread's hidden window.
            return;
        }
        if event == WindowEvent::Focused(true) {
            // The user may be back from the desktop's settings.
            theme::follow_the_desktop(running.window.egui());
        }
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => match running.repaint() {
                Ok(()) if running.app.is_quitting() => events.exit(),
                Ok(()) => {}
                Err(error) => self.fail(events, error),
            },
            event => running.window.take_event(&event),
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, due: Instant) {
        if self.repaint_at.is_none_or(|planned| due < planned) {
            self.repaint_at = Some(due);
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let control_flow = match self.repaint_at {
            None => ControlFlow::Wait,
            Some(due) if due > Instant::now() => ControlFlow::WaitUntil(due),
            Some(_) => {
                self.repaint_at = None;
                if let Some(running) = &self.running {
                    running.window.request_redraw();
                }
                ControlFlow::Wait
            }
        };
        events.set_control_flow(control_flow);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // Surfaces have to go while the connection to the display is still there.
        self.running = None;
    }
}
