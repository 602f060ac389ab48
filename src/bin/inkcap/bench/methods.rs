//! The ways to find and cap edges that the tables of memory and frame rates compare.

use inkcap::Backend::{Opencl, Shader};
use inkcap::Caps::{Adjacency, McguireHughes, Ring, Round};
use inkcap::Layout::{Compact, Duplicated, Slots};
use inkcap::{Backend, Caps, Layout};

pub struct Method {
    pub backend: Backend,
    pub layout: Layout,
    pub caps: Caps,
    pub memory_column: &'static str,
}

/// The first is the edge paper's baseline.
pub const METHODS: [Method; 10] = [
    Method::new(Shader, Compact, McguireHughes, "bytes_shader"),
    Method::new(Shader, Compact, Adjacency, "bytes_shader_adjacency"),
    Method::new(Opencl, Duplicated, McguireHughes, "bytes_duplicated"),
    Method::new(Opencl, Slots, McguireHughes, "bytes_slots_mcguire_hughes"),
    Method::new(Opencl, Slots, Adjacency, "bytes_slots_adjacency"),
    Method::new(Opencl, Slots, Ring, "bytes_slots_ring"),
    Method::new(
        Opencl,
        Compact,
        McguireHughes,
        "bytes_compact_mcguire_hughes",
    ),
    Method::new(Opencl, Compact, Adjacency, "bytes_compact_adjacency"),
    Method::new(Opencl, Compact, Ring, "bytes_compact_ring"),
    Method::new(Opencl, Compact, Round, "bytes_compact_round"),
];

impl Method {
    const fn new(
        backend: Backend,
        layout: Layout,
        caps: Caps,
        memory_column: &'static str,
    ) -> Self {
        Self {
            backend,
            layout,
            caps,
            memory_column,
        }
    }

    pub fn name(&self) -> String {
        match self.backend {
            Shader => format!("shader {}", self.caps),
            _ => format!("opencl {} {}", self.layout, self.caps),
        }
    }

    /// Whether its buffers are sized by what is in view, and not by the mesh alone.
    pub fn grows_with_the_view(&self) -> bool {
        self.backend == Opencl && self.layout == Compact
    }
}
