//! The window, its OpenGL context, and egui's input and painting.
#![allow(unsafe_code)]

use std::num::NonZeroU32;
use std::sync::Arc;

use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext,
    Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::{ApiPreference, DisplayBuilder, GlWindow};
use inkcap::{Error, Result};
use raw_window_handle::HasWindowHandle;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window as NativeWindow;

use super::offscreen::{load_functions, no_opengl};

const DEFAULT_SIZE: LogicalSize<u32> = LogicalSize::new(1280, 860);

/// The fields are dropped in order, and each needs those below it.
pub struct Window {
    input: egui_winit::State,
    painter: egui_glow::Painter,
    surface: Surface<WindowSurface>,
    context: PossiblyCurrentContext,
    window: NativeWindow,
}

impl Window {
    /// Also gives a context for the drawing thread, which shares its textures with the window's.
    pub fn open(
        events: &ActiveEventLoop,
        size: Option<[u32; 2]>,
    ) -> Result<(Self, NotCurrentContext)> {
        let (window, config) = create_window(events, size)?;
        let own = create_context(&config, &window, None)?;
        let shared = create_context(&config, &window, Some(&own))?;
        let surface = create_surface(&config, &window)?;
        let context = own.make_current(&surface).map_err(no_opengl)?;
        // Without it the viewer still works, and only tears.
        let _ = surface.set_swap_interval(&context, SwapInterval::Wait(NonZeroU32::MIN));
        // SAFETY: the context has just been made current.
        let gl = unsafe { load_functions(&context) };
        let painter = egui_glow::Painter::new(Arc::new(gl), "", None, false).map_err(no_opengl)?;
        let input = egui_winit::State::new(
            egui::Context::default(),
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(painter.max_texture_side()),
        );
        input.egui_ctx().set_theme(egui::Theme::Light);
        let window = Self {
            input,
            painter,
            surface,
            context,
            window,
        };
        Ok((window, shared))
    }

    pub fn egui(&self) -> &egui::Context {
        self.input.egui_ctx()
    }

    pub fn set_title(&self, title: &str) {
        self.window.set_title(title);
    }

    pub fn request_redraw(&self) {
        self.window.request_redraw();
    }

    pub fn take_event(&mut self, event: &WindowEvent) {
        if let WindowEvent::Resized(_) = event {
            self.window.resize_surface(&self.surface, &self.context);
        }
        if self.input.on_window_event(&self.window, event).repaint {
            self.request_redraw();
        }
    }

    /// Lets egui draw a texture, and deletes the one that it replaces.
    pub fn adopt(
        &mut self,
        texture: glow::Texture,
        old: Option<egui::TextureId>,
    ) -> egui::TextureId {
        if let Some(old) = old {
            self.painter.free_texture(old);
        }
        self.painter.register_native_texture(texture)
    }

    pub fn paint(&mut self, build: impl FnMut(&mut egui::Ui)) -> Result<()> {
        let input = self.input.take_egui_input(&self.window);
        let output = self.egui().run_ui(input, build);
        let scale = output.pixels_per_point;
        self.input
            .handle_platform_output(&self.window, output.platform_output);
        let shapes = self.egui().tessellate(output.shapes, scale);
        let size = self.window.inner_size().into();
        self.painter.clear(size, [1.0; 4]);
        self.painter
            .paint_and_update_textures(size, scale, &shapes, &output.textures_delta);
        self.surface
            .swap_buffers(&self.context)
            .map_err(|error| Error::Device(format!("the window cannot be drawn: {error}")))
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.painter.destroy();
    }
}

fn create_window(
    events: &ActiveEventLoop,
    size: Option<[u32; 2]>,
) -> Result<(NativeWindow, Config)> {
    let size: Size = match size {
        Some(pixels) => PhysicalSize::<u32>::from(pixels).into(),
        None => DEFAULT_SIZE.into(),
    };
    let attributes = NativeWindow::default_attributes()
        .with_title("inkcap")
        .with_inner_size(size);
    let template = ConfigTemplateBuilder::new()
        .with_alpha_size(0)
        .with_depth_size(0)
        .with_stencil_size(0);
    let (window, config) = DisplayBuilder::new()
        .with_preference(ApiPreference::PreferEgl)
        .with_window_attributes(Some(attributes))
        .build(events, template, plainest)
        .map_err(no_opengl)?;
    let window = window.ok_or_else(|| no_opengl("no window"))?;
    Ok((window, config))
}

fn plainest(configs: Box<dyn Iterator<Item = Config> + '_>) -> Config {
    configs
        .min_by_key(|config| (config.num_samples(), config.alpha_size()))
        .expect("glutin offers a choice only if there is a configuration")
}

fn create_context(
    config: &Config,
    window: &NativeWindow,
    sharing_with: Option<&NotCurrentContext>,
) -> Result<NotCurrentContext> {
    let mut builder = ContextAttributesBuilder::new()
        .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
        .with_profile(GlProfile::Core);
    if let Some(other) = sharing_with {
        builder = builder.with_sharing(other);
    }
    let handle = window.window_handle().map_err(no_opengl)?;
    let attributes = builder.build(Some(handle.as_raw()));
    // SAFETY: `Window` keeps the window for longer than any context.
    unsafe { config.display().create_context(config, &attributes) }.map_err(no_opengl)
}

fn create_surface(config: &Config, window: &NativeWindow) -> Result<Surface<WindowSurface>> {
    let attributes = window
        .build_surface_attributes(Default::default())
        .map_err(no_opengl)?;
    // SAFETY: `Window` keeps the window for longer than its surface.
    unsafe { config.display().create_window_surface(config, &attributes) }.map_err(no_opengl)
}
