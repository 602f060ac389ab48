//! The figures that the edge paper prints, for the models that we can set beside them.

use std::path::Path;

/// The methods whose frame rates the paper gives, by our names for them.
pub const METHODS: [&str; 3] = [
    "shader mcguire-hughes",
    "opencl slots mcguire-hughes",
    "opencl slots adjacency",
];

/// Bits for McGuire and Hughes's method in OpenCL, over those for their shader, on any mesh.
pub const MCGUIRE_HUGHES_RATIO: f64 = 0.577;

pub struct Figures {
    /// The built-in shape, or words that the name of such a file has.
    names: &'static [&'static str],
    /// Whether a model of this name has the topology of the paper's.
    pub is_same_mesh: bool,
    /// Bits for adjacency caps, over those for the shader.
    pub adjacency_ratio: f64,
    /// By [`METHODS`].
    pub fps: [f64; 3],
}

const fn same(names: &'static [&'static str], adjacency_ratio: f64, fps: [f64; 3]) -> Figures {
    Figures {
        names,
        is_same_mesh: true,
        adjacency_ratio,
        fps,
    }
}

const fn similar(names: &'static [&'static str], adjacency_ratio: f64, fps: [f64; 3]) -> Figures {
    Figures {
        names,
        is_same_mesh: false,
        adjacency_ratio,
        fps,
    }
}

const SHAPES: [Figures; 5] = [
    similar(&["shape:cube"], 0.422, [1173.0, 762.0, 760.0]),
    similar(&["shape:cylinder"], 0.888, [1103.0, 735.0, 733.0]),
    same(&["shape:cone"], 2.07, [1244.0, 670.0, 724.0]),
    same(&["shape:uv-sphere"], 0.911, [713.0, 584.0, 416.0]),
    same(&["shape:ico-sphere"], 1.21, [739.0, 593.0, 360.0]),
];

const FILES: [Figures; 3] = [
    similar(&["teapot"], 0.971, [850.0, 631.0, 464.0]),
    similar(&["suzanne", "monkey"], 1.21, [770.0, 634.0, 334.0]),
    similar(&["bunny"], 1.25, [134.0, 159.0, 31.0]),
];

pub fn figures_for(input: &str) -> Option<&'static Figures> {
    if input.starts_with("shape:") {
        return SHAPES.iter().find(|shape| shape.names.contains(&input));
    }
    let name = Path::new(input)
        .file_name()?
        .to_string_lossy()
        .to_lowercase();
    FILES
        .iter()
        .find(|file| file.names.iter().any(|word| name.contains(word)))
}
