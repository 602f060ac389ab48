//! The library, set up to draw.

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::{Args, FromArgMatches};
use inkcap::{
    Camera, Chain, DeviceOptions, Mesh, Picture, Renderer, Segment, Style, VertexCurvature,
};

use super::strokes::leaked_pixels;

/// The size of most pictures.
pub const SIZE: [u32; 2] = [400, 300];

/// The size of the drawings that chains are taken from.
pub const CHAIN_SIZE: [u32; 2] = [1200, 900];

/// The flags that give the estimate of curvature as it is, with no smoothing and no creases.
pub const RAW: &str = "--smooth 0 --crease-angle 180";

/// A renderer with a model. Tests take turns, since drivers that run on the CPU use every core
/// anyway. A test that holds two at once waits for ever.
pub struct Bench {
    renderer: Renderer,
    pub mesh: Mesh,
    _turn: MutexGuard<'static, ()>,
}

impl Bench {
    pub fn new(input: impl AsRef<Path>) -> Self {
        Self::of(Mesh::load(input).unwrap())
    }

    pub fn of(mesh: Mesh) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut renderer = Renderer::new(&DeviceOptions::default()).unwrap();
        renderer.set_mesh(mesh.clone());
        Self {
            renderer,
            mesh,
            _turn,
        }
    }

    pub fn load(&mut self, input: impl AsRef<Path>) {
        self.set(Mesh::load(input).unwrap());
    }

    pub fn set(&mut self, mesh: Mesh) {
        self.renderer.set_mesh(mesh.clone());
        self.mesh = mesh;
    }

    /// Starts again with kernels of another vector width, or of the usual one.
    pub fn set_lanes(&mut self, lanes: Option<usize>) {
        let mut options = DeviceOptions::default();
        options.lanes = lanes;
        self.renderer = Renderer::new(&options).unwrap();
        self.renderer.set_mesh(self.mesh.clone());
    }

    /// The segments for an eye that looks at the origin.
    pub fn lines(&mut self, eye: [f64; 3], flags: &str) -> Vec<Segment> {
        self.lines_seen(&Camera::new(eye, [0.0; 3]), flags)
    }

    pub fn lines_seen(&mut self, camera: &Camera, flags: &str) -> Vec<Segment> {
        self.renderer.segments(camera, &style(flags)).unwrap()
    }

    pub fn chains(&mut self, camera: &Camera, flags: &str) -> Vec<Chain> {
        let drawing = self.renderer.drawing(camera, &style(flags), CHAIN_SIZE);
        drawing.unwrap().chains
    }

    /// The default drawing's chains, with `flags` over it.
    pub fn strokes(&mut self, camera: &Camera, flags: &str, size: [u32; 2]) -> Vec<Chain> {
        let drawing = self.renderer.drawing(camera, &drawing_style(flags), size);
        drawing.unwrap().chains
    }

    /// The default drawing's picture, with `flags` over it.
    pub fn drawn(&mut self, camera: &Camera, flags: &str, size: [u32; 2]) -> Picture {
        self.renderer
            .render(camera, &drawing_style(flags), size)
            .unwrap()
    }

    /// The views, of so many from all round, in which a flood from the paper's edge gets more than
    /// `margin` pixels into the model.
    pub fn leaky_views(&mut self, views: u32, size: [u32; 2], margin: usize) -> Vec<[f64; 2]> {
        const GOLDEN_ANGLE: f64 = 137.507_764;
        let mut leaky = Vec::new();
        for view in 0..views {
            let height = 2.0 * (f64::from(view) + 0.5) / f64::from(views) - 1.0;
            let angles = [
                GOLDEN_ANGLE * f64::from(view) % 360.0,
                height.asin().to_degrees(),
            ];
            let camera = Camera::framing(&self.mesh, size).orbited_to(angles);
            let camera = camera.fitted(self.mesh.positions(), size);
            let lines = self.drawn(&camera, "", size);
            let solid = self.drawn(
                &camera,
                "--lines contour --surface black --ink black --width 0.01",
                size,
            );
            if leaked_pixels(&lines, &solid, margin) > 0 {
                leaky.push(angles);
            }
        }
        leaky
    }

    /// The curvature at each vertex. There is always one, so a loop over them tests something.
    pub fn vertices(&mut self, flags: &str) -> Vec<VertexCurvature> {
        let vertices = self.renderer.curvature(&style(flags)).unwrap();
        assert!(!vertices.is_empty(), "{flags}");
        vertices
    }

    /// Whether the last frame ran this stage. It needs `Profile::Stages`.
    pub fn ran(&self, stage: &str) -> bool {
        let stages = &self.renderer.frame().stages;
        stages.iter().any(|&(name, _)| name == stage)
    }

    /// The picture from the default camera.
    pub fn framed(&mut self, flags: &str) -> Picture {
        let camera = Camera::framing(&self.mesh, SIZE);
        self.seen(&camera, flags)
    }

    pub fn seen(&mut self, camera: &Camera, flags: &str) -> Picture {
        self.renderer.render(camera, &style(flags), SIZE).unwrap()
    }
}

impl Deref for Bench {
    type Target = Renderer;

    fn deref(&self) -> &Renderer {
        &self.renderer
    }
}

impl DerefMut for Bench {
    fn deref_mut(&mut self) -> &mut Renderer {
        &mut self.renderer
    }
}

/// The classic style with `flags` over it. A later flag overrides an earlier one.
pub fn style(flags: &str) -> Style {
    drawing_style(flags).as_measurement()
}

/// The same over the default style of drawings.
pub fn drawing_style(flags: &str) -> Style {
    let command = Style::augment_args_for_update(clap::Command::new("style"))
        .no_binary_name(true)
        .args_override_self(true);
    let matches = command.try_get_matches_from(flags.split_whitespace());
    let mut style = Style::default();
    style.update_from_arg_matches(&matches.unwrap()).unwrap();
    style
}

/// An orthographic camera that looks at the origin.
pub fn ortho(eye: [f64; 3]) -> Camera {
    let mut camera = Camera::new(eye, [0.0; 3]);
    camera.ortho = true;
    camera
}
