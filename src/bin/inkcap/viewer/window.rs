//! The window, its OpenGL contexts, and egui's input and painting.
#![allow(unsafe_code)]

use std::num::NonZeroU32;
use std::sync::Arc;

use glow::HasContext;
use glutin::config::ConfigTemplateBuilder;
use glutin::context::{
    AsRawContext, ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext,
    PossiblyCurrentContext, Version,
};
use glutin::display::{AsRawDisplay, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::{ApiPreference, DisplayBuilder, GlWindow};
use inkcap::{DeviceOptions, Error, NativeContext, Renderer, Result};
use raw_window_handle::HasWindowHandle;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;

pub struct Window {
    input: egui_winit::State,
    painter: egui_glow::Painter,
    surface: Surface<WindowSurface>,
    context: PossiblyCurrentContext,
    window: winit::window::Window,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::NoOpenGl(format!(
        "the window has no OpenGL 3.3 ({cause}); `inkcap devices` says what is there"
    ))
}

impl Window {
    /// Also gives a context for the drawing thread, which shares its textures with the window's.
    pub fn open(
        events: &ActiveEventLoop,
        size: Option<[u32; 2]>,
    ) -> Result<(Self, NotCurrentContext)> {
        let size: Size = size.map_or(LogicalSize::new(1280, 860).into(), |size| {
            PhysicalSize::<u32>::from(size).into()
        });
        let attributes = winit::window::Window::default_attributes()
            .with_title("inkcap")
            .with_inner_size(size);
        let builder = DisplayBuilder::new()
            .with_preference(ApiPreference::PreferEgl)
            .with_window_attributes(Some(attributes));
        let template = ConfigTemplateBuilder::new()
            .with_alpha_size(0)
            .with_depth_size(0)
            .with_stencil_size(0);
        let plainest = |configs: Box<dyn Iterator<Item = glutin::config::Config> + '_>| {
            let extras =
                |config: &glutin::config::Config| (config.num_samples(), config.alpha_size());
            configs
                .min_by_key(extras)
                .expect("glutin offers a choice only if there is a configuration")
        };
        let (window, config) = builder.build(events, template, plainest).map_err(failed)?;
        let (window, display) = (window.ok_or_else(|| failed("no window"))?, config.display());
        let handle = window.window_handle().map_err(failed)?.as_raw();
        let core = || {
            ContextAttributesBuilder::new()
                .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
                .with_profile(GlProfile::Core)
        };
        // SAFETY: the window outlives the surface and both contexts, and the functions are loaded with one current.
        let (shared, surface, context, gl) = unsafe {
            let own = display
                .create_context(&config, &core().build(Some(handle)))
                .map_err(failed)?;
            let shared = display
                .create_context(&config, &core().with_sharing(&own).build(Some(handle)))
                .map_err(failed)?;
            let attributes = window
                .build_surface_attributes(Default::default())
                .map_err(failed)?;
            let surface = display
                .create_window_surface(&config, &attributes)
                .map_err(failed)?;
            let context = own.make_current(&surface).map_err(failed)?;
            (
                shared,
                surface,
                context,
                glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name)),
            )
        };
        // Without it the viewer still works, and only tears.
        let _ = surface.set_swap_interval(&context, SwapInterval::Wait(NonZeroU32::MIN));
        let painter = egui_glow::Painter::new(Arc::new(gl), "", None, false).map_err(failed)?;
        let (scale, side) = (
            Some(window.scale_factor() as f32),
            Some(painter.max_texture_side()),
        );
        let input = egui_winit::State::new(
            egui::Context::default(),
            egui::ViewportId::ROOT,
            &window,
            scale,
            None,
            side,
        );
        input.egui_ctx().set_theme(egui::Theme::Light);
        Ok((
            Self {
                input,
                painter,
                surface,
                context,
                window,
            },
            shared,
        ))
    }

    pub fn context(&self) -> &egui::Context {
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
        old.into_iter()
            .for_each(|old| self.painter.free_texture(old));
        self.painter.register_native_texture(texture)
    }

    pub fn paint(&mut self, build: impl FnMut(&mut egui::Ui)) -> Result<()> {
        let input = self.input.take_egui_input(&self.window);
        let output = self.context().run_ui(input, build);
        self.input
            .handle_platform_output(&self.window, output.platform_output);
        let shapes = self
            .context()
            .tessellate(output.shapes, output.pixels_per_point);
        let size = self.window.inner_size().into();
        self.painter.clear(size, [1.0; 4]);
        self.painter.paint_and_update_textures(
            size,
            output.pixels_per_point,
            &shapes,
            &output.textures_delta,
        );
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

/// The drawing thread's context, which stays current on it.
pub struct Offscreen {
    gl: Arc<glow::Context>,
    context: PossiblyCurrentContext,
}

impl Offscreen {
    pub fn new(context: NotCurrentContext) -> Result<Self> {
        let context = context.treat_as_possibly_current();
        match &context {
            #[cfg(not(target_os = "macos"))]
            PossiblyCurrentContext::Egl(context) => context.make_current_surfaceless(),
            #[cfg(not(any(windows, target_os = "macos")))]
            PossiblyCurrentContext::Glx(context) => context.make_current_surfaceless(),
            #[cfg(windows)]
            PossiblyCurrentContext::Wgl(context) => context.make_current_surfaceless(),
            #[cfg(target_os = "macos")]
            PossiblyCurrentContext::Cgl(context) => context.make_current_surfaceless(),
        }
        .map_err(failed)?;
        // SAFETY: the context is current.
        let gl = unsafe {
            glow::Context::from_loader_function_cstr(|name| {
                context.display().get_proc_address(name)
            })
        };
        Ok(Self {
            gl: Arc::new(gl),
            context,
        })
    }

    /// The renderer must be dropped before this is.
    pub fn renderer(&self, options: &DeviceOptions) -> Result<Renderer> {
        let native = NativeContext::from_glutin(
            self.context.display().raw_display(),
            self.context.raw_context(),
        );
        // SAFETY: no other context is ever made current on this thread.
        unsafe { Renderer::with_context(Arc::clone(&self.gl), native, options) }
    }

    /// What `renderer` last drew, as a new texture that is ready for the window's context.
    pub fn texture(
        &self,
        renderer: &mut Renderer,
        [width, height]: [u32; 2],
    ) -> Result<glow::Texture> {
        let (gl, flat) = (&self.gl, glow::TEXTURE_2D);
        // SAFETY: the context is current, and no pixels are passed.
        unsafe {
            let (texture, target) = (
                gl.create_texture().map_err(Error::Device)?,
                gl.create_framebuffer().map_err(Error::Device)?,
            );
            gl.bind_texture(flat, Some(texture));
            let nothing = glow::PixelUnpackData::Slice(None);
            gl.tex_image_2d(
                flat,
                0,
                glow::RGBA8 as i32,
                width as i32,
                height as i32,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                nothing,
            );
            gl.tex_parameter_i32(flat, glow::TEXTURE_MIN_FILTER, glow::NEAREST as i32);
            gl.tex_parameter_i32(flat, glow::TEXTURE_MAG_FILTER, glow::NEAREST as i32);
            gl.bind_texture(flat, None);
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(target));
            gl.framebuffer_texture_2d(
                glow::FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                flat,
                Some(texture),
                0,
            );
            let presented = renderer
                .present(Some(target), [0, 0, width, height])
                .and_then(|()| renderer.finish());
            gl.delete_framebuffer(target);
            presented
                .map(|()| texture)
                .inspect_err(|_| gl.delete_texture(texture))
        }
    }
}
