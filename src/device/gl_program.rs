//! An OpenGL program, linked from the sources of its shaders.

use std::rc::Rc;

use glow::HasContext;

use super::gl_context::Gl;
use crate::base::error::{Error, Result};

pub(crate) struct Program {
    gl: Rc<Gl>,
    pub(super) program: glow::Program,
}

impl Program {
    pub(super) fn new(
        gl: &Rc<Gl>,
        vertex: &str,
        geometry: Option<&str>,
        fragment: &str,
    ) -> Result<Self> {
        let api = gl.api();
        // SAFETY: the context is current.
        let program = unsafe { api.create_program() }.map_err(Error::Device)?;
        let made = Self {
            gl: Rc::clone(gl),
            program,
        };
        let mut log = made.attach(glow::VERTEX_SHADER, vertex)?;
        if let Some(geometry) = geometry {
            log += &made.attach(glow::GEOMETRY_SHADER, geometry)?;
        }
        log += &made.attach(glow::FRAGMENT_SHADER, fragment)?;
        // SAFETY: the context is current, and the program is its own.
        unsafe {
            api.link_program(program);
            if api.get_program_link_status(program) {
                return Ok(made);
            }
            log += &api.get_program_info_log(program);
        }
        Err(Error::Device(format!(
            "{} could not build a shader: {log}",
            gl.renderer
        )))
    }

    /// Compiles one stage, and gives the compiler's log. A failure shows at linking.
    fn attach(&self, stage: u32, source: &str) -> Result<String> {
        let api = self.gl.api();
        // SAFETY: the context is current. A deleted shader lasts while a program has it attached.
        unsafe {
            let shader = api.create_shader(stage).map_err(Error::Device)?;
            api.shader_source(shader, source);
            api.compile_shader(shader);
            let log = api.get_shader_info_log(shader);
            api.attach_shader(self.program, shader);
            api.delete_shader(shader);
            Ok(log)
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // SAFETY: the context is current, and this alone owns the program.
        unsafe { self.gl.api().delete_program(self.program) }
    }
}
