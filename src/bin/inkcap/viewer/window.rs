//! The window, its OpenGL context, and egui's input and painting.
#![allow(unsafe_code)]

use std::num::NonZeroU32;
use std::sync::Arc;

use glutin::config::{ColorBufferType, Config, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext,
    Version,
};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::{ApiPreference, DisplayBuilder, GlWindow};
use inkcap::{Error, Result};
use raw_window_handle::HasWindowHandle;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window as NativeWindow, WindowId};

use super::offscreen::{SharedContext, load_functions, no_opengl};
use super::{display, theme};

const DEFAULT_SIZE: LogicalSize<u32> = LogicalSize::new(1280, 860);
const EIGHT_BIT_COLOR: ColorBufferType = ColorBufferType::Rgb {
    r_size: 8,
    g_size: 8,
    b_size: 8,
};
const HIDDEN_SIZE: PhysicalSize<u32> = PhysicalSize::new(16, 16);

/// The fields are dropped in order, and each needs those below it.
pub struct Window {
    input: egui_winit::State,
    painter: egui_glow::Painter,
    surface: Surface<WindowSurface>,
    context: PossiblyCurrentContext,
    window: NativeWindow,
    /// Kept for the drawing thread, which has its surface.
    _hidden_window: Option<NativeWindow>,
}

impl Window {
    /// Also gives a context for the drawing thread, which shares its textures with the window's.
    pub fn open(events: &ActiveEventLoop, size: Option<[u32; 2]>) -> Result<(Self, SharedContext)> {
        let (window, config) = create_window(events, size)?;
        let own = create_context(&config, &window, None)?;
        let hidden_window = create_hidden_window(events, &config)?;
        let shared = SharedContext {
            context: create_context(
                &config,
                hidden_window.as_ref().unwrap_or(&window),
                Some(&own),
            )?,
            surface: match &hidden_window {
                Some(hidden) => Some(create_surface(&config, hidden)?),
                None => None,
            },
        };
        let surface = create_surface(&config, &window)?;
        let context = own.make_current(&surface).map_err(no_opengl)?;
        // On Wayland a swap that waits never returns while the window is hidden, so winit paces it.
        let interval = if display::is_wayland(events) {
            SwapInterval::DontWait
        } else {
            SwapInterval::Wait(NonZeroU32::MIN)
        };
        // Without it the viewer still works, and only tears.
        let _ = surface.set_swap_interval(&context, interval);
        // SAFETY: the context has just been made current.
        let gl = unsafe { load_functions(&context) };
        let painter = egui_glow::Painter::new(Arc::new(gl), "", None, false).map_err(no_opengl)?;
        let input = egui_winit::State::new(
            egui::Context::default(),
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            window.theme(),
            Some(painter.max_texture_side()),
        );
        theme::set_up(input.egui_ctx());
        let window = Self {
            input,
            painter,
            surface,
            context,
            window,
            _hidden_window: hidden_window,
        };
        Ok((window, shared))
    }

    pub fn egui(&self) -> &egui::Context {
        self.input.egui_ctx()
    }

    pub fn id(&self) -> WindowId {
        self.window.id()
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
        let background = self.egui().global_style().visuals.panel_fill;
        self.painter
            .clear(size, background.to_normalized_gamma_f32());
        self.painter
            .paint_and_update_textures(size, scale, &shapes, &output.textures_delta);
        self.window.pre_present_notify();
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
    // On Windows, an EGL library is most often some other program's ANGLE, with no desktop OpenGL.
    let preference = if cfg!(windows) {
        ApiPreference::FallbackEgl
    } else {
        ApiPreference::PreferEgl
    };
    let (window, config) = DisplayBuilder::new()
        .with_preference(preference)
        .with_window_attributes(Some(attributes))
        .build(events, template, plainest)
        .map_err(no_opengl)?;
    let window = window.ok_or_else(|| no_opengl("no window"))?;
    Ok((window, config))
}

/// WGL and GLX may refuse a context that has no surface, and OpenCL shares buffers with WGL only
/// through a window's device context. EGL and CGL need none.
fn create_hidden_window(events: &ActiveEventLoop, config: &Config) -> Result<Option<NativeWindow>> {
    let needs_one = match config.display() {
        #[cfg(target_os = "macos")]
        Display::Cgl(_) => false,
        #[cfg(not(target_os = "macos"))]
        display => !matches!(display, Display::Egl(_)),
    };
    if !needs_one {
        return Ok(None);
    }
    let attributes = NativeWindow::default_attributes()
        .with_title("drawing thread")
        .with_inner_size(HIDDEN_SIZE)
        .with_visible(false)
        .with_active(false);
    let window = glutin_winit::finalize_window(events, attributes, config).map_err(no_opengl)?;
    Ok(Some(window))
}

/// Drivers list deep colour first. The pictures have eight bits, and Weston's software renderer
/// shows a window of ten as blank.
fn plainest(configs: Box<dyn Iterator<Item = Config> + '_>) -> Config {
    let extras = |config: &Config| {
        let has_odd_colors = config.color_buffer_type() != Some(EIGHT_BIT_COLOR);
        (has_odd_colors, config.num_samples(), config.alpha_size())
    };
    configs
        .min_by_key(extras)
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
