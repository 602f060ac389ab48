//! Puts a context into the state that drawing needs, and afterwards back as its application had it.

use glow::HasContext;

use super::gl_context::Gl;

/// These stay off after a turn, as [`Renderer::with_context`](crate::Renderer::with_context) says.
const LEFT_OFF: [u32; 4] = [
    glow::BLEND,
    glow::CULL_FACE,
    glow::SCISSOR_TEST,
    glow::STENCIL_TEST,
];

/// Those of the compatibility profile that act even when there are shaders. glow has no names for
/// them.
const ALPHA_TEST: u32 = 0x0BC0;
const LINE_STIPPLE: u32 = 0x0B24;
const POLYGON_STIPPLE: u32 = 0x0B42;

const CORE_SETTINGS: &[Setting] = &[
    Setting::off(glow::COLOR_LOGIC_OP),
    Setting::off(glow::DEPTH_CLAMP),
    Setting::off(glow::DITHER),
    Setting::off(glow::FRAMEBUFFER_SRGB),
    Setting::off(glow::LINE_SMOOTH),
    Setting::off(glow::POLYGON_OFFSET_FILL),
    Setting::off(glow::POLYGON_SMOOTH),
    Setting::off(glow::PRIMITIVE_RESTART),
    Setting::off(glow::RASTERIZER_DISCARD),
    Setting::PixelStore(glow::PACK_ALIGNMENT, 4),
    Setting::PixelStore(glow::PACK_ROW_LENGTH, 0),
    Setting::PixelStore(glow::PACK_SKIP_PIXELS, 0),
    Setting::PixelStore(glow::PACK_SKIP_ROWS, 0),
    Setting::PixelStore(glow::PACK_SWAP_BYTES, 0),
    Setting::PixelStore(glow::UNPACK_ALIGNMENT, 4),
    Setting::PixelStore(glow::UNPACK_ROW_LENGTH, 0),
    Setting::PixelStore(glow::UNPACK_SKIP_PIXELS, 0),
    Setting::PixelStore(glow::UNPACK_SKIP_ROWS, 0),
    Setting::PixelStore(glow::UNPACK_SWAP_BYTES, 0),
    Setting::ActiveTexture(glow::TEXTURE0),
    Setting::ClampReadColor(glow::FIXED_ONLY),
    Setting::DepthFunction(glow::LESS),
    Setting::DepthMask(true),
    Setting::DepthRange([0.0, 1.0]),
    Setting::DerivativeHint(glow::DONT_CARE),
    Setting::FrontFace(glow::CCW),
    Setting::LineWidth(1.0),
    Setting::PolygonMode([glow::FILL; 2]),
    Setting::ProvokingVertex(glow::LAST_VERTEX_CONVENTION),
];

/// One piece of a context's state, with a value.
#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Capability(u32, bool),
    PixelStore(u32, i32),
    ActiveTexture(u32),
    ClampReadColor(u32),
    ClipControl {
        origin: u32,
        depth: u32,
    },
    ColorMask {
        output: u32,
        mask: [bool; 4],
    },
    DepthFunction(u32),
    DepthMask(bool),
    DepthRange([f32; 2]),
    DerivativeHint(u32),
    FrontFace(u32),
    LineWidth(f32),
    /// Of front faces and of back faces.
    PolygonMode([u32; 2]),
    ProvokingVertex(u32),
}

/// What a turn has changed, with the values that it found.
pub(super) struct SavedState(Vec<Setting>);

impl SavedState {
    /// Makes the context ready for drawing.
    pub fn prepare(gl: &Gl) -> Self {
        let api = gl.api();
        // SAFETY: the context is current.
        unsafe {
            for capability in LEFT_OFF {
                api.disable(capability);
            }
            api.bind_buffer(glow::PIXEL_PACK_BUFFER, None);
            api.bind_buffer(glow::PIXEL_UNPACK_BUFFER, None);
        }
        let mut changed = Vec::new();
        for needed in needed_settings(gl) {
            // SAFETY: the context is current, and the list was made for it.
            unsafe {
                let found = needed.current(gl, api);
                if found != needed {
                    needed.apply(gl, api);
                    changed.push(found);
                }
            }
        }
        Self(changed)
    }

    pub fn restore(self, gl: &Gl) {
        let api = gl.api();
        // SAFETY: the context is current, and the settings were read from it.
        unsafe {
            api.disable(glow::DEPTH_TEST);
            api.use_program(None);
            api.bind_framebuffer(glow::FRAMEBUFFER, None);
            for found in self.0 {
                found.apply(gl, api);
            }
        }
    }
}

/// All that this context has and that drawing depends on.
fn needed_settings(gl: &Gl) -> Vec<Setting> {
    let integer = |name| {
        // SAFETY: the context is current, and each query gives one number.
        unsafe { gl.api().get_parameter_i32(name) as u32 }
    };
    let mut settings = CORE_SETTINGS.to_vec();
    for plane in 0..integer(glow::MAX_CLIP_DISTANCES) {
        settings.push(Setting::off(glow::CLIP_DISTANCE0 + plane));
    }
    for output in 0..integer(glow::MAX_DRAW_BUFFERS) {
        let mask = [true; 4];
        settings.push(Setting::ColorMask { output, mask });
    }
    if gl.has([4, 3], "GL_ARB_ES3_compatibility") {
        settings.push(Setting::off(glow::PRIMITIVE_RESTART_FIXED_INDEX));
    }
    if gl.has([4, 5], "GL_ARB_clip_control") {
        settings.push(Setting::ClipControl {
            origin: glow::LOWER_LEFT,
            depth: glow::NEGATIVE_ONE_TO_ONE,
        });
    }
    if integer(glow::CONTEXT_PROFILE_MASK) & glow::CONTEXT_COMPATIBILITY_PROFILE_BIT != 0 {
        settings.extend([ALPHA_TEST, LINE_STIPPLE, POLYGON_STIPPLE].map(Setting::off));
    }
    settings
}

impl Setting {
    const fn off(capability: u32) -> Self {
        Self::Capability(capability, false)
    }

    /// The same piece of state, with the value that it has now.
    ///
    /// # Safety
    /// `api` must be that of `gl`, which must be current and have this piece of state.
    unsafe fn current(self, gl: &Gl, api: &glow::Context) -> Self {
        // SAFETY: the caller vouches for the context, and each query has room for its answer.
        unsafe {
            let code = |name| api.get_parameter_i32(name) as u32;
            match self {
                Self::Capability(name, _) => Self::Capability(name, api.is_enabled(name)),
                Self::PixelStore(name, _) => Self::PixelStore(name, api.get_parameter_i32(name)),
                Self::ActiveTexture(_) => Self::ActiveTexture(code(glow::ACTIVE_TEXTURE)),
                Self::ClampReadColor(_) => Self::ClampReadColor(code(glow::CLAMP_READ_COLOR)),
                Self::ClipControl { .. } => Self::ClipControl {
                    origin: code(glow::CLIP_ORIGIN),
                    depth: code(glow::CLIP_DEPTH_MODE),
                },
                Self::ColorMask { output, .. } => {
                    let mut mask = [0; 4];
                    match &gl.extra_functions {
                        Some(extra) => (extra.get_integers_at)(
                            glow::COLOR_WRITEMASK,
                            output,
                            mask.as_mut_ptr(),
                        ),
                        None => api.get_parameter_i32_slice(glow::COLOR_WRITEMASK, &mut mask),
                    }
                    let mask = mask.map(|channel| channel != 0);
                    Self::ColorMask { output, mask }
                }
                Self::DepthFunction(_) => Self::DepthFunction(code(glow::DEPTH_FUNC)),
                Self::DepthMask(_) => Self::DepthMask(code(glow::DEPTH_WRITEMASK) != 0),
                Self::DepthRange(mut range) => {
                    api.get_parameter_f32_slice(glow::DEPTH_RANGE, &mut range);
                    Self::DepthRange(range)
                }
                Self::DerivativeHint(_) => {
                    Self::DerivativeHint(code(glow::FRAGMENT_SHADER_DERIVATIVE_HINT))
                }
                Self::FrontFace(_) => Self::FrontFace(code(glow::FRONT_FACE)),
                Self::LineWidth(_) => Self::LineWidth(api.get_parameter_f32(glow::LINE_WIDTH)),
                Self::PolygonMode(_) => {
                    let mut modes = [0; 2];
                    api.get_parameter_i32_slice(glow::POLYGON_MODE, &mut modes);
                    // A core profile has one mode for both, and its driver may give just the one.
                    let [front, back] = modes.map(|mode| mode as u32);
                    Self::PolygonMode([front, if back == 0 { front } else { back }])
                }
                Self::ProvokingVertex(_) => Self::ProvokingVertex(code(glow::PROVOKING_VERTEX)),
            }
        }
    }

    /// # Safety
    /// As for [`Setting::current`].
    unsafe fn apply(self, gl: &Gl, api: &glow::Context) {
        let extra = gl.extra_functions.as_ref();
        // SAFETY: the caller vouches for the context, and OpenGL checks each value.
        unsafe {
            match self {
                Self::Capability(name, true) => api.enable(name),
                Self::Capability(name, false) => api.disable(name),
                Self::PixelStore(name, value) => api.pixel_store_i32(name, value),
                Self::ActiveTexture(unit) => api.active_texture(unit),
                Self::ClampReadColor(clamp) => {
                    if let Some(extra) = extra {
                        (extra.clamp_color)(glow::CLAMP_READ_COLOR, clamp);
                    }
                }
                Self::ClipControl { origin, depth } => {
                    if let Some(clip_control) = extra.and_then(|extra| extra.clip_control) {
                        clip_control(origin, depth);
                    }
                }
                Self::ColorMask { output, mask } => {
                    let [red, green, blue, alpha] = mask;
                    api.color_mask_draw_buffer(output, red, green, blue, alpha);
                }
                Self::DepthFunction(function) => api.depth_func(function),
                Self::DepthMask(writes) => api.depth_mask(writes),
                Self::DepthRange([near, far]) => api.depth_range_f64(near.into(), far.into()),
                Self::DerivativeHint(mode) => api.hint(glow::FRAGMENT_SHADER_DERIVATIVE_HINT, mode),
                Self::FrontFace(winding) => api.front_face(winding),
                Self::LineWidth(width) => api.line_width(width),
                Self::PolygonMode([front, back]) if front == back => {
                    api.polygon_mode(glow::FRONT_AND_BACK, front);
                }
                Self::PolygonMode([front, back]) => {
                    api.polygon_mode(glow::FRONT, front);
                    api.polygon_mode(glow::BACK, back);
                }
                Self::ProvokingVertex(mode) => {
                    if let Some(extra) = extra {
                        (extra.provoking_vertex)(mode);
                    }
                }
            }
        }
    }
}
