//! Measures how long OpenGL takes to get through what it has been given so far.

use std::rc::Rc;

use glow::HasContext;

use super::gl_context::Gl;
use crate::base::error::{Error, Result};

pub(super) struct Timestamp {
    gl: Rc<Gl>,
    query: glow::Query,
    /// OpenGL's clock when the query was made, in nanoseconds.
    issued: u64,
}

impl Timestamp {
    pub fn new(gl: &Rc<Gl>) -> Result<Self> {
        let api = gl.api();
        // SAFETY: the context is current, and timer queries are part of OpenGL 3.3.
        unsafe {
            let query = api.create_query().map_err(Error::Device)?;
            api.query_counter(query, glow::TIMESTAMP);
            // A driver that draws in batches would otherwise run this stage with the next.
            api.flush();
            Ok(Self {
                gl: Rc::clone(gl),
                query,
                issued: api.get_parameter_i64(glow::TIMESTAMP) as u64,
            })
        }
    }

    /// Waits if need be. `None` if OpenGL was through with it at once.
    pub fn nanoseconds_taken(&self) -> Option<u64> {
        let api = self.gl.api();
        // SAFETY: the context is current, and the query is its own.
        let reached = unsafe { api.get_query_parameter_u64(self.query, glow::QUERY_RESULT) };
        reached.checked_sub(self.issued)
    }
}

impl Drop for Timestamp {
    fn drop(&mut self) {
        // SAFETY: the context is current, and this alone owns the query.
        unsafe { self.gl.api().delete_query(self.query) }
    }
}
