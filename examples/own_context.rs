//! Draws into a window whose OpenGL context belongs to the application.
//!
//! `cargo run --release --example own_context`
#![allow(unsafe_code)]

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use glutin::config::ConfigTemplateBuilder;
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
        let builder = DisplayBuilder::new()
            .with_window_attributes(Some(Window::default_attributes().with_title("inkcap")));
        let (window, config) = builder.build(events, ConfigTemplateBuilder::new(), |configs| {
            configs
                .min_by_key(GlConfig::num_samples)
                .expect("glutin offers at least one configuration")
        })?;
        let (window, display) = (window.ok_or("there is no window")?, config.display());
        // SAFETY: the window outlives the surface and the context, which stays current for as long as the renderer lives.
        let (surface, context, mut renderer) = unsafe {
            let surface = display.create_window_surface(
                &config,
                &window.build_surface_attributes(Default::default())?,
            )?;
            let context = display
                .create_context(&config, &ContextAttributesBuilder::new().build(None))?
                .make_current(&surface)?;
            let gl = Arc::new(glow::Context::from_loader_function_cstr(|name| {
                display.get_proc_address(name)
            }));
            let native = NativeContext::from_glutin(display.raw_display(), context.raw_context());
            (
                surface,
                context,
                Renderer::with_context(gl, native, &DeviceOptions::default())?,
            )
        };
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
        let [width, height] = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.max(1));
        let camera = self
            .camera
            .orbited_to([30.0 * self.start.elapsed().as_secs_f64(), 15.0]);
        self.window.resize_surface(&self.surface, &self.context);
        self.renderer
            .draw(&camera, &Style::default(), [width, height])?;
        self.renderer.present(None, [0, 0, width, height])?;
        self.window.request_redraw();
        Ok(self.surface.swap_buffers(&self.context)?)
    }
}

struct Application(Option<Open>);

impl ApplicationHandler for Application {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.0 = Some(Open::new(events).expect("the window and the drivers open"));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.0) {
            (WindowEvent::RedrawRequested, Some(open)) => open.draw().expect("a frame is drawn"),
            (WindowEvent::CloseRequested, _) => {
                self.0 = None;
                events.exit();
            }
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    Ok(EventLoop::new()?.run_app(&mut Application(None))?)
}
