//! An OpenGL context, ours or an application's.

use std::cell::Cell;
use std::sync::Arc;

use glow::HasContext;
use opencl3::types::cl_context_properties;

use super::gl_loader::ExtraFunctions;
use super::native_context::NativeContext;
use crate::base::error::{Error, Result};

/// The major and minor version that the shaders are written for.
const LEAST_VERSION: [u32; 2] = [3, 3];

/// OpenGL keeps one flag for each kind of error, but a lost context repeats its error for ever.
const MOST_ERRORS: usize = 8;

pub(crate) struct Gl {
    api: Arc<glow::Context>,
    pub(super) extra_functions: Option<ExtraFunctions>,
    native: NativeContext,
    /// Owns a context of ours and makes it current. An application keeps its own current.
    make_current: Box<dyn Fn()>,
    is_busy: Cell<bool>,
    /// Whether OpenGL's turn is under way. Outside it, a recorded error is the application's.
    pub(super) has_turn: Cell<bool>,
    pub(super) renderer: String,
    pub(super) version: String,
}

impl Gl {
    /// # Safety
    /// The context behind `api` and `native` must be current after every call of `make_current`,
    /// for as long as the result lives.
    pub unsafe fn new(
        api: Arc<glow::Context>,
        native: NativeContext,
        make_current: Box<dyn Fn()>,
    ) -> Result<Self> {
        make_current();
        // SAFETY: the context is current.
        let text = |name| unsafe { api.get_parameter_string(name) };
        let renderer = text(glow::RENDERER);
        let version = text(glow::VERSION);
        if version_of(&api) < LEAST_VERSION || api.version().is_embedded {
            return Err(Error::NoOpenGl(format!(
                "{renderer} has OpenGL {version}, and 3.3 is needed; update its driver"
            )));
        }
        Ok(Self {
            api,
            extra_functions: ExtraFunctions::load(),
            native,
            make_current,
            is_busy: Cell::new(true),
            has_turn: Cell::new(false),
            renderer,
            version,
        })
    }

    /// The functions, with the context current: a thread may use several contexts in turn.
    pub(super) fn api(&self) -> &glow::Context {
        (self.make_current)();
        &self.api
    }

    /// Whether it has a feature that is part of OpenGL from `version`, and an extension before.
    pub(super) fn has(&self, version: [u32; 2], extension: &str) -> bool {
        version_of(&self.api) >= version || self.api.supported_extensions().contains(extension)
    }

    /// Comes before OpenGL is given work, which [`Gl::finish`] then has to wait for.
    pub(super) fn begin_work(&self) {
        if !self.has_turn.get() {
            // An error that an application left behind is not ours to report.
            self.take_last_error();
        }
        self.is_busy.set(true);
    }

    pub(super) fn finish(&self) {
        if self.is_busy.replace(false) {
            // SAFETY: the context is current.
            unsafe { self.api().finish() }
        }
    }

    /// Reports the errors that OpenGL has recorded, and clears them.
    pub(super) fn check(&self, doing: &str) -> Result<()> {
        match self.take_last_error() {
            None => Ok(()),
            Some(glow::OUT_OF_MEMORY) => Err(Error::Limit(format!(
                "OpenGL ran out of memory ({doing}); use a smaller mesh or picture"
            ))),
            Some(code) => Err(Error::Device(format!(
                "OpenGL failed ({doing}): error {code:#06x}"
            ))),
        }
    }

    fn take_last_error(&self) -> Option<u32> {
        let api = self.api();
        let mut last = None;
        for _ in 0..MOST_ERRORS {
            // SAFETY: the context is current.
            match unsafe { api.get_error() } {
                glow::NO_ERROR => break,
                code => last = Some(code),
            }
        }
        last
    }

    /// The zero-ended properties of an OpenCL context that shares with this one.
    pub(super) fn sharing_properties(
        &self,
        platform: cl_context_properties,
    ) -> Result<Vec<cl_context_properties>> {
        (self.make_current)();
        self.native.sharing_properties(platform)
    }
}

fn version_of(api: &glow::Context) -> [u32; 2] {
    [api.version().major, api.version().minor]
}
