//! The library's front door: a device, a model on it, and what can be had from the two.

mod chains;
mod frame;
mod geometry;
mod learning;
mod levels;
mod pixels;
mod playback;
mod scene;
mod shape;

use std::sync::Arc;

pub use self::frame::{Frame, Profile};
use self::levels::Levels;
use self::pixels::Drawn;
use self::playback::Playback;
use self::scene::Scene;
use crate::base::error::{Error, Result};
use crate::device::{Device, DeviceOptions, DeviceReport, Gl, NativeContext};
use crate::draw::Painter;
use crate::kernels;
use crate::model::mesh::Mesh;
use crate::settings::{Need, Plan};
use crate::surface::Surface;
use crate::surface::layout::{PackedMesh, Packing};

/// Draws one model at a time. It keeps what it has computed, so the next frame costs only what has changed.
///
/// ```
/// use inkcap::{Camera, DeviceOptions, Mesh, Renderer, Style};
///
/// let mesh = Mesh::load("shape:knot")?;
/// let camera = Camera::framing(&mesh, [320, 240]);
/// let mut renderer = Renderer::new(&DeviceOptions::default())?;
/// renderer.set_mesh(mesh);
/// let picture = renderer.render(&camera, &Style::default(), [320, 240])?;
/// assert!(picture.pixels().contains(&[0, 0, 0, 255]));
/// # Ok::<(), inkcap::Error>(())
/// ```
pub struct Renderer {
    mesh: Option<Arc<Mesh>>,
    playback: Option<Playback>,
    levels: Option<Levels>,
    scene: Option<(Scene, Packing)>,
    drawn: Option<Drawn>,
    painter: Painter,
    profile: Profile,
    frame: Frame,
    // Last, so that it outlives every buffer.
    device: Device,
}

impl Renderer {
    /// Opens the drivers, with an OpenGL context that needs no display.
    ///
    /// # Errors
    /// [`Error::NoOpenCl`] or [`Error::NoOpenGl`] with what to install, and [`Error::Device`] if the device or the
    /// route asked for does not work.
    pub fn new(options: &DeviceOptions) -> Result<Self> {
        Device::open(options, kernels::SOURCE, Gl::headless).map(Self::on)
    }

    /// Draws with an application's own OpenGL 3.3 context. Drawing changes the context's bindings and viewport, and
    /// turns off blending, culling and the scissor, stencil and depth tests.
    ///
    /// # Errors
    /// As for [`Renderer::new`].
    ///
    /// # Safety
    /// `gl` and `native` must describe one context, which must be current whenever the renderer is used or dropped.
    #[allow(unsafe_code)]
    pub unsafe fn with_context(
        gl: Arc<glow::Context>,
        native: NativeContext,
        options: &DeviceOptions,
    ) -> Result<Self> {
        // SAFETY: the caller keeps the context current.
        Device::open(options, kernels::SOURCE, || unsafe {
            Gl::new(gl, native, Box::new(|| ()))
        })
        .map(Self::on)
    }

    fn on(device: Device) -> Self {
        let (painter, profile, frame) = Default::default();
        Self {
            mesh: None,
            playback: None,
            levels: None,
            scene: None,
            drawn: None,
            painter,
            profile,
            frame,
            device,
        }
    }

    /// The drivers in use and how they share buffers.
    pub fn report(&self) -> DeviceReport {
        self.device.report()
    }

    /// Replaces the model. It goes to the device when it is first needed.
    pub fn set_mesh(&mut self, mesh: impl Into<Arc<Mesh>>) {
        (self.mesh, self.playback, self.levels, self.scene) = (Some(mesh.into()), None, None, None);
    }

    /// Sets how much the next frames measure.
    pub fn set_profile(&mut self, profile: Profile) {
        self.profile = profile;
    }

    /// Figures about the last thing drawn or computed.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// Makes the next frame compute everything again, as if the surface had moved. This is for benchmarks.
    pub fn invalidate(&mut self) {
        if let Some((scene, _)) = &mut self.scene {
            scene.surface.version += 1;
        }
    }

    /// Starts a frame's figures, and makes sure that the scene suits `plan`.
    fn begin(&mut self, plan: &Plan, need: Need) -> Result<()> {
        self.frame = Frame::default();
        self.device.stopwatch.restart(self.profile != Profile::Off);
        let despeckle = plan.style.despeckles();
        let splits = need > Need::Nothing || despeckle;
        let packing = Packing {
            split_cosine: (splits && plan.style.crease_angle < 180.0).then(|| plan.crease_cosine()),
            despeckle,
        };
        // Edges alone do not care where vertices are split.
        self.scene
            .take_if(|(_, old)| *old != packing && (splits || old.despeckle));
        if let Some(playback) = &mut self.playback {
            return playback.show(
                &mut self.device,
                &mut self.scene,
                packing,
                playback::packs_each_pose(plan),
            );
        }
        if let Some(levels) = &mut self.levels {
            return levels.show(
                &mut self.device,
                &mut self.scene,
                packing,
                levels::needs_host(plan),
            );
        }
        if self.scene.is_none() {
            let mesh = self.mesh.as_ref().ok_or_else(no_model)?;
            let prepare = || Surface::new(&self.device, PackedMesh::new(mesh, packing));
            self.scene = Some((
                Scene::new(self.device.stopwatch.time("prepare", || Ok(()), prepare)?),
                packing,
            ));
        }
        Ok(())
    }
}

fn no_model() -> Error {
    Error::Settings("there is no model; call `set_mesh` first".into())
}

/// The scene that [`Renderer::begin`] made.
fn begun(scene: &mut Option<(Scene, Packing)>) -> &mut Scene {
    &mut scene
        .as_mut()
        .expect("a frame begins by making its scene")
        .0
}
