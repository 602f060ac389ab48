//! Draws into a window whose OpenGL context belongs to the application.
//!
//! `cargo run --release --example own_context`
#![allow(unsafe_code)]

use std::error::Error;
use std::ffi::CStr;
use std::sync::Arc;
use std::time::Instant;

use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::context::{AsRawContext, ContextAttributesBuilder, PossiblyCurrentContext};
use glutin::display::{AsRawDisplay, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use inkcap::{Camera, DeviceOptions, Mesh, NativeContext, Renderer, Style};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

const DEGREES_A_SECOND: f64 = 30.0;
const ELEVATION_DEGREES: f64 = 15.0;

/// Fields are dropped in order, so the renderer goes while its context is still there.
struct Open {
    renderer: Renderer,
    camera: Camera,
    start: Instant,
    surface: Surface<WindowSurface>,
    context: PossiblyCurrentContext,
    window: Window,
}

impl Open {
    fn new(events: &ActiveEventLoop) -> Result<Self, Box<dyn Error>> {
        let (window, config) = open_window(events)?;
        let display = config.display();

        let attributes = window.build_surface_attributes(Default::default())?;
        // SAFETY: the window outlives the surface.
        let surface = unsafe { display.create_window_surface(&config, &attributes)? };
        let attributes = ContextAttributesBuilder::new().build(None);
        // SAFETY: the attributes name no window.
        let context = unsafe { display.create_context(&config, &attributes)? };
        let context = context.make_current(&surface)?;
        let address = |name: &CStr| display.get_proc_address(name);
        // SAFETY: the context is current, and the addresses are its display's.
        let gl = Arc::new(unsafe { glow::Context::from_loader_function_cstr(address) });

        let native = NativeContext::from_glutin(display.raw_display(), context.raw_context());
        let options = DeviceOptions::default();
        // SAFETY: the context stays current for as long as the renderer lives.
        let mut renderer = unsafe { Renderer::with_context(gl, native, &options)? };
        let mesh = Mesh::load("shape:knot")?;
        let camera = Camera::framing(&mesh, [1, 1]);
        renderer.set_mesh(mesh);
        Ok(Self {
            renderer,
            camera,
            start: Instant::now(),
            surface,
            context,
            window,
        })
    }

    fn draw(&mut self) -> Result<(), Box<dyn Error>> {
        let size = self.window.inner_size();
        let width = size.width.max(1);
        let height = size.height.max(1);
        self.window.resize_surface(&self.surface, &self.context);

        let azimuth = DEGREES_A_SECOND * self.start.elapsed().as_secs_f64();
        let camera = self.camera.orbited_to([azimuth, ELEVATION_DEGREES]);
        let style = Style::default();
        self.renderer.draw(&camera, &style, [width, height])?;
        self.renderer.present(None, [0, 0, width, height])?;
        self.surface.swap_buffers(&self.context)?;
        self.window.request_redraw();
        Ok(())
    }
}

/// A window, and its configuration with the fewest samples.
fn open_window(events: &ActiveEventLoop) -> Result<(Window, Config), Box<dyn Error>> {
    let attributes = Window::default_attributes().with_title("inkcap");
    let builder = DisplayBuilder::new().with_window_attributes(Some(attributes));
    let (window, config) = builder.build(events, ConfigTemplateBuilder::new(), |configs| {
        let plainest = configs.min_by_key(GlConfig::num_samples);
        plainest.expect("glutin offers at least one configuration")
    })?;
    Ok((window.ok_or("there is no window")?, config))
}

#[derive(Default)]
struct Application {
    open: Option<Open>,
}

impl ApplicationHandler for Application {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.open = Some(Open::new(events).expect("the window and the drivers open"));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::RedrawRequested => {
                if let Some(open) = &mut self.open {
                    open.draw().expect("a frame is drawn");
                }
            }
            WindowEvent::CloseRequested => {
                self.open = None;
                events.exit();
            }
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    EventLoop::new()?.run_app(&mut Application::default())?;
    Ok(())
}
