//! Drawing in an application's context, whatever state the application has left it in.
#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

use std::ffi::CStr;
use std::sync::Arc;

use glow::HasContext;
use glutin::api::egl::context::PossiblyCurrentContext;
use glutin::api::egl::device::Device;
use glutin::api::egl::display::Display;
use glutin::config::{Api, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{AsRawContext, ContextApi, ContextAttributesBuilder, GlProfile, Version};
use glutin::display::{AsRawDisplay, GetGlDisplay};
use glutin::prelude::*;

use crate::support::*;

const SMALL: [u32; 2] = [161, 121];

/// Between them these use every shader, every kind of draw call, and a texture from the host.
const STYLES: [&str; 5] = [
    "--shading gooch --width 5",
    "--backend shader --caps adjacency --width 5 --shading lambert",
    "--backend shader --edge-shape line",
    "--estimator screen --shading mean --lines contour,ridge",
    "--texture brush --width 8",
];

/// The documentation says that drawing turns these off.
const TURNED_OFF: [u32; 5] = [
    glow::BLEND,
    glow::CULL_FACE,
    glow::DEPTH_TEST,
    glow::SCISSOR_TEST,
    glow::STENCIL_TEST,
];

const PUT_BACK: [u32; 12] = [
    glow::CLIP_DISTANCE0,
    glow::CLIP_DISTANCE7,
    glow::COLOR_LOGIC_OP,
    glow::DEPTH_CLAMP,
    glow::DITHER,
    glow::FRAMEBUFFER_SRGB,
    glow::LINE_SMOOTH,
    glow::POLYGON_OFFSET_FILL,
    glow::POLYGON_SMOOTH,
    glow::PRIMITIVE_RESTART,
    glow::PRIMITIVE_RESTART_FIXED_INDEX,
    glow::RASTERIZER_DISCARD,
];

const PIXEL_STORE: [(u32, i32); 10] = [
    (glow::PACK_ALIGNMENT, 8),
    (glow::PACK_ROW_LENGTH, 5),
    (glow::PACK_SKIP_PIXELS, 1),
    (glow::PACK_SKIP_ROWS, 1),
    (glow::PACK_SWAP_BYTES, 1),
    (glow::UNPACK_ALIGNMENT, 8),
    (glow::UNPACK_ROW_LENGTH, 5),
    (glow::UNPACK_SKIP_PIXELS, 1),
    (glow::UNPACK_SKIP_ROWS, 1),
    (glow::UNPACK_SWAP_BYTES, 1),
];

const OTHER_STATE: [u32; 12] = [
    glow::ACTIVE_TEXTURE,
    glow::CLAMP_READ_COLOR,
    glow::CLIP_DEPTH_MODE,
    glow::CLIP_ORIGIN,
    glow::DEPTH_FUNC,
    glow::DEPTH_RANGE,
    glow::DEPTH_WRITEMASK,
    glow::FRAGMENT_SHADER_DERIVATIVE_HINT,
    glow::FRONT_FACE,
    glow::LINE_WIDTH,
    glow::POLYGON_MODE,
    glow::PROVOKING_VERTEX,
];

const MASKED_OUTPUTS: u32 = 3;

/// Of the compatibility profile.
const ALPHA_TEST: u32 = 0x0BC0;

struct Application {
    gl: Arc<glow::Context>,
    context: PossiblyCurrentContext,
    profile: GlProfile,
}

impl Application {
    fn new(profile: GlProfile) -> Self {
        let device = Device::query_devices().unwrap().next().unwrap();
        let template = ConfigTemplateBuilder::new()
            .with_api(Api::OPENGL)
            .with_surface_type(ConfigSurfaceTypes::empty());
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(4, 5))))
            .with_profile(profile);
        // SAFETY: there is no native display or window, and the context is current when its
        // functions are loaded.
        unsafe {
            let display = Display::with_device(&device, None).unwrap();
            let config = display.find_configs(template.build()).unwrap().next();
            let context = display.create_context(&config.unwrap(), &attributes.build(None));
            let context = context.unwrap().make_current_surfaceless().unwrap();
            let gl =
                glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name));
            Self {
                gl: Arc::new(gl),
                context,
                profile,
            }
        }
    }

    fn renderer(&self) -> Renderer {
        let display = self.context.display().raw_display();
        let native = NativeContext::from_glutin(display, self.context.raw_context());
        let options = DeviceOptions::default();
        // SAFETY: the test makes no other context current on its thread.
        unsafe { Renderer::with_context(Arc::clone(&self.gl), native, &options) }.unwrap()
    }

    /// # Safety
    /// `F` must be a pointer to a function with the signature of `name`.
    unsafe fn function<F>(&self, name: &CStr) -> F {
        let address = self.context.display().get_proc_address(name);
        assert!(!address.is_null());
        // SAFETY: the caller vouches for the type.
        unsafe { std::mem::transmute_copy(&address) }
    }

    fn spoil_state(&self) {
        type TakesOne = extern "system" fn(u32);
        type TakesTwo = extern "system" fn(u32, u32);
        let gl = &self.gl;
        // SAFETY: the context is current, and the signatures are the specification's.
        unsafe {
            for capability in [&TURNED_OFF[..], &PUT_BACK].concat() {
                gl.enable(capability);
            }
            for (name, value) in PIXEL_STORE {
                gl.pixel_store_i32(name, value);
            }
            for output in 0..MASKED_OUTPUTS {
                gl.color_mask_draw_buffer(output, output == 0, output == 1, output == 2, false);
            }
            gl.active_texture(glow::TEXTURE5);
            gl.blend_func(glow::ZERO, glow::ONE);
            gl.depth_func(glow::GREATER);
            gl.depth_mask(false);
            gl.depth_range_f64(0.75, 0.25);
            gl.front_face(glow::CW);
            gl.hint(glow::FRAGMENT_SHADER_DERIVATIVE_HINT, glow::FASTEST);
            gl.line_width(4.0);
            gl.polygon_mode(glow::FRONT_AND_BACK, glow::LINE);
            gl.polygon_offset(-50.0, -5000.0);
            gl.scissor(0, 0, 1, 1);
            self.function::<TakesTwo>(c"glClampColor")(glow::CLAMP_READ_COLOR, glow::TRUE.into());
            self.function::<TakesTwo>(c"glClipControl")(glow::UPPER_LEFT, glow::ZERO_TO_ONE);
            self.function::<TakesOne>(c"glLogicOp")(glow::INVERT);
            self.function::<TakesOne>(c"glPrimitiveRestartIndex")(2);
            self.function::<TakesOne>(c"glProvokingVertex")(glow::FIRST_VERTEX_CONVENTION);
            if self.profile == GlProfile::Compatibility {
                gl.polygon_mode(glow::BACK, glow::POINT);
                gl.enable(ALPHA_TEST);
                self.function::<extern "system" fn(u32, f32)>(c"glAlphaFunc")(glow::NEVER, 0.0);
            }
            assert_eq!(gl.get_error(), glow::NO_ERROR);
            // The application also leaves an error unread.
            gl.enable(glow::TRIANGLES);
        }
    }

    /// Each piece of the state that must be put back, by its number, with its values.
    fn state(&self) -> Vec<(u32, [f32; 4])> {
        type GetAt = extern "system" fn(u32, u32, *mut f32);
        let mut names = [
            &PUT_BACK[..],
            &PIXEL_STORE.map(|(name, _)| name),
            &OTHER_STATE,
        ]
        .concat();
        if self.profile == GlProfile::Compatibility {
            names.push(ALPHA_TEST);
        }
        let mut state = Vec::new();
        // SAFETY: the context is current, and no query gives more than four numbers.
        unsafe {
            for name in names {
                let mut values = [0.0; 4];
                self.gl.get_parameter_f32_slice(name, &mut values);
                state.push((name, values));
            }
            let get_at: GetAt = self.function(c"glGetFloati_v");
            for output in 0..MASKED_OUTPUTS {
                let mut mask = [0.0; 4];
                get_at(glow::COLOR_WRITEMASK, output, mask.as_mut_ptr());
                state.push((glow::COLOR_WRITEMASK, mask));
            }
        }
        state
    }

    fn is_enabled(&self, capability: u32) -> bool {
        // SAFETY: the context is current.
        unsafe { self.gl.is_enabled(capability) }
    }
}

/// A picture in each style, and the bits of the screen-space curvature, which is read as floats.
fn results(application: &Application) -> (Vec<Picture>, Vec<[u32; 4]>) {
    let mesh = shape("mushroom");
    let camera = Camera::framing(&mesh, SMALL);
    let mut renderer = application.renderer();
    renderer.set_mesh(mesh);
    let pictures = STYLES.map(|flags| renderer.render(&camera, &style(flags), SMALL).unwrap());
    let values = renderer
        .screen_curvature(&camera, &style(""), SMALL)
        .unwrap();
    let bits = values.into_iter().map(|pixel| pixel.map(f32::to_bits));
    (pictures.into(), bits.collect())
}

#[test]
fn a_hostile_state_changes_no_pixel_and_is_put_back() {
    for profile in [GlProfile::Core, GlProfile::Compatibility] {
        let application = Application::new(profile);
        let (expected_pictures, expected_curvature) = results(&application);

        application.spoil_state();
        let state_before = application.state();
        let (pictures, curvature) = results(&application);
        for (index, flags) in STYLES.iter().enumerate() {
            assert!(ink(&expected_pictures[index]) > 100.0, "{flags}");
            assert!(
                pictures[index] == expected_pictures[index],
                "{profile:?}: {flags}"
            );
        }
        assert!(curvature == expected_curvature, "{profile:?}");

        assert_eq!(application.state(), state_before, "{profile:?}");
        for capability in TURNED_OFF {
            assert!(!application.is_enabled(capability), "{capability:#x}");
        }
    }
}
