//! The few functions of OpenGL that glow does not offer. An application gives us only glow's table,
//! so these are looked up through whichever window system has the current context.

use std::ffi::{CStr, c_void};

use libloading::Library;

pub(super) struct ExtraFunctions {
    pub get_integers_at: unsafe extern "system" fn(name: u32, index: u32, values: *mut i32),
    pub provoking_vertex: unsafe extern "system" fn(mode: u32),
    pub clamp_color: unsafe extern "system" fn(target: u32, clamp: u32),
    /// Some systems give an address for any name, so this may be called only if the context's
    /// version or extensions promise it.
    pub clip_control: Option<unsafe extern "system" fn(origin: u32, depth: u32)>,
    _loader: Loader,
}

impl ExtraFunctions {
    /// `None` if the current context belongs to no window system that is known here.
    pub fn load() -> Option<Self> {
        let loader = Loader::find()?;
        // SAFETY: each field has the signature that the specification gives its function.
        unsafe {
            Some(Self {
                get_integers_at: loader.function(c"glGetIntegeri_v")?,
                provoking_vertex: loader.function(c"glProvokingVertex")?,
                clamp_color: loader.function(c"glClampColor")?,
                clip_control: loader.function(c"glClipControl"),
                _loader: loader,
            })
        }
    }
}

/// Finds functions by name. They last as long as it does.
pub(super) struct Loader {
    library: Library,
    #[cfg(not(target_os = "macos"))]
    get_address: unsafe extern "system" fn(name: *const std::ffi::c_char) -> *const c_void,
}

impl Loader {
    /// # Safety
    /// `F` must be a pointer to a function with the signature of `name`.
    unsafe fn function<F: Copy>(&self, name: &CStr) -> Option<F> {
        let address = self.address(name);
        if address.is_null() {
            return None;
        }
        // SAFETY: the caller vouches for the type.
        Some(unsafe { std::mem::transmute_copy(&address) })
    }

    fn exported(&self, name: &CStr) -> Option<*const c_void> {
        // SAFETY: the symbol is taken only as an address.
        let symbol = unsafe { self.library.get(name.to_bytes_with_nul()) };
        symbol.ok().map(|symbol| *symbol)
    }
}

#[cfg(target_os = "macos")]
impl Loader {
    pub fn find() -> Option<Self> {
        // SAFETY: the framework is the system's, and the program is linked with it already.
        let library = unsafe { Library::new("/System/Library/Frameworks/OpenGL.framework/OpenGL") };
        library.ok().map(|library| Self { library })
    }

    /// Null if there is no such function.
    pub fn address(&self, name: &CStr) -> *const c_void {
        self.exported(name).unwrap_or_default()
    }
}

#[cfg(not(target_os = "macos"))]
struct WindowSystem {
    library: &'static str,
    get_address: &'static CStr,
    get_current_context: &'static CStr,
}

#[cfg(windows)]
const WINDOW_SYSTEMS: &[WindowSystem] = &[WindowSystem {
    library: "opengl32.dll",
    get_address: c"wglGetProcAddress",
    get_current_context: c"wglGetCurrentContext",
}];

#[cfg(not(any(windows, target_os = "macos")))]
const WINDOW_SYSTEMS: &[WindowSystem] = &[
    WindowSystem {
        library: "libEGL.so.1",
        get_address: c"eglGetProcAddress",
        get_current_context: c"eglGetCurrentContext",
    },
    WindowSystem {
        library: "libGL.so.1",
        get_address: c"glXGetProcAddressARB",
        get_current_context: c"glXGetCurrentContext",
    },
];

#[cfg(not(target_os = "macos"))]
impl Loader {
    fn find() -> Option<Self> {
        WINDOW_SYSTEMS.iter().find_map(Self::if_current)
    }

    fn if_current(system: &WindowSystem) -> Option<Self> {
        type GetCurrentContext = unsafe extern "system" fn() -> *const c_void;
        // SAFETY: the library is the system's, and all three window systems give these two
        // functions the same signatures.
        unsafe {
            let library = Library::new(system.library).ok()?;
            let get_address = *library.get(system.get_address.to_bytes_with_nul()).ok()?;
            let loader = Self {
                library,
                get_address,
            };
            let get_context: GetCurrentContext = loader.function(system.get_current_context)?;
            if get_context().is_null() {
                return None;
            }
            Some(loader)
        }
    }

    /// Null if there is no such function.
    fn address(&self, name: &CStr) -> *const c_void {
        match self.exported(name) {
            Some(address) => address,
            // SAFETY: the name ends in zero.
            None => unsafe { (self.get_address)(name.as_ptr()) },
        }
    }
}
