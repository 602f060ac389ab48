//! The drawing thread. A slow frame, a large model or a kernel being built never holds up the
//! window.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::Instant;

use glam::{DVec2, DVec3};
use inkcap::{DeviceOptions, DeviceReport, Drivers, Frame, Profile, Renderer, Result, Style};

use super::loader::Scene;
use super::offscreen::{Offscreen, SharedContext};
use super::pick;
use super::shot::{PaneId, Shot, Side};
use crate::args::drivers::{self, Fallback};
use crate::args::model::set_moment;
use crate::sheet::page::Page;

/// In degrees. A frame that is only timed is turned a little, or it could reuse the last lines.
const TIMING_TURN: f64 = 0.01;

pub enum Job {
    Draw(PaneId, Shot),
    /// Draws a frame like this one, and only says how long it took.
    Time(PaneId, Shot),
    /// Finds the point of the model under a pixel.
    Pick(Shot, DVec2),
    Save(PathBuf, Shot),
}

pub struct Started {
    pub report: DeviceReport,
    /// Cut down to what the drivers can draw.
    pub style: Style,
}

pub struct Drawn {
    pub texture: glow::Texture,
    pub frame: Frame,
    pub warnings: Vec<String>,
    pub milliseconds: f64,
}

pub enum Reply {
    Started(Result<Box<Started>>),
    Drawn(PaneId, Result<Drawn>),
    /// In milliseconds.
    Timed(PaneId, Result<f64>),
    Picked(Result<Option<DVec3>>),
    Saved(PathBuf, Result<()>),
}

pub struct Worker {
    jobs: Option<Sender<Job>>,
    replies: Receiver<Reply>,
    thread: Option<JoinHandle<()>>,
    has_replied: bool,
}

impl Worker {
    pub fn start(
        context: SharedContext,
        device: DeviceOptions,
        style: Style,
        egui: egui::Context,
    ) -> Self {
        let (jobs, inbox) = mpsc::channel();
        let (outbox, replies) = mpsc::channel();
        let thread = std::thread::spawn(move || {
            let reply = |reply| {
                // Nobody listens only when the viewer is closing.
                let _ = outbox.send(reply);
                egui.request_repaint();
            };
            if let Err(error) = serve(context, &device, style, &inbox, &reply) {
                reply(Reply::Started(Err(error)));
            }
        });
        Self {
            jobs: Some(jobs),
            replies,
            thread: Some(thread),
            has_replied: false,
        }
    }

    pub fn send(&self, job: Job) {
        if let Some(jobs) = &self.jobs {
            // If the thread has ended, its last reply says why.
            let _ = jobs.send(job);
        }
    }

    pub fn next_reply(&mut self) -> Option<Reply> {
        let reply = self.replies.try_recv().ok()?;
        self.has_replied = true;
        Some(reply)
    }
}

impl Drop for Worker {
    /// Waits, so that a picture being saved is not lost.
    fn drop(&mut self) {
        self.jobs = None;
        // On macOS a thread that is still starting may be waiting for this one. It has no job yet.
        if cfg!(target_os = "macos") && !self.has_replied {
            return;
        }
        if let Some(thread) = self.thread.take() {
            // A panic there has been printed already.
            let _ = thread.join();
        }
    }
}

/// Does jobs until the window stops sending them. Only drivers that cannot start are an error.
fn serve(
    context: SharedContext,
    device: &DeviceOptions,
    mut style: Style,
    jobs: &Receiver<Job>,
    reply: &dyn Fn(Reply),
) -> Result<()> {
    let offscreen = Offscreen::new(context)?;
    let open = |drivers| open_renderer(&offscreen, device, drivers);
    // The panel can switch back ends, so OpenCL is opened even if the style does not need it yet.
    let renderer = match open(Drivers::Both) {
        Ok(renderer) => renderer,
        Err(_) => drivers::open_for_style(&mut style, Fallback::for_device(device), open)?,
    };
    let report = renderer.report();
    drivers::warn_of_devices(&report.skipped_devices);
    let mut renderers = Renderers {
        offscreen: &offscreen,
        device,
        left: SceneRenderer::new(renderer),
        right: None,
    };
    reply(Reply::Started(Ok(Box::new(Started { report, style }))));
    for job in jobs {
        reply(match job {
            Job::Draw(pane, shot) => Reply::Drawn(pane, renderers.draw(pane.side(), &shot)),
            Job::Time(pane, shot) => Reply::Timed(pane, renderers.time(pane.side(), shot)),
            Job::Pick(shot, pixel) => Reply::Picked(renderers.pick(&shot, pixel)),
            Job::Save(path, shot) => {
                let saved = renderers.save(&path, &shot);
                Reply::Saved(path, saved)
            }
        });
    }
    Ok(())
}

fn open_renderer(
    offscreen: &Offscreen,
    device: &DeviceOptions,
    drivers: Drivers,
) -> Result<Renderer> {
    let mut options = device.clone();
    options.drivers = drivers;
    let mut renderer = offscreen.renderer(&options)?;
    renderer.set_profile(Profile::Stages);
    Ok(renderer)
}

/// Each side of a split view keeps its own buffers.
struct Renderers<'a> {
    offscreen: &'a Offscreen,
    device: &'a DeviceOptions,
    left: SceneRenderer,
    /// Opened when the view is first split.
    right: Option<SceneRenderer>,
}

impl Renderers<'_> {
    fn of(&mut self, side: Side) -> Result<&mut SceneRenderer> {
        match (side, &mut self.right) {
            (Side::Left, _) => Ok(&mut self.left),
            (Side::Right, Some(right)) => Ok(right),
            (Side::Right, right @ None) => {
                let drivers = match self.left.renderer.report().compute {
                    Some(_) => Drivers::Both,
                    None => Drivers::OpenGl,
                };
                let renderer = open_renderer(self.offscreen, self.device, drivers)?;
                Ok(right.insert(SceneRenderer::new(renderer)))
            }
        }
    }

    fn draw(&mut self, side: Side, shot: &Shot) -> Result<Drawn> {
        let offscreen = self.offscreen;
        let renderer = self.of(side)?.ready_for(shot)?;
        let start = Instant::now();
        renderer.draw(&shot.camera, &shot.style, shot.viewport())?;
        let texture = offscreen.texture(renderer, shot.extent)?;
        Ok(Drawn {
            texture,
            milliseconds: 1e3 * start.elapsed().as_secs_f64(),
            frame: renderer.frame().clone(),
            warnings: renderer.take_warnings(),
        })
    }

    fn time(&mut self, side: Side, mut shot: Shot) -> Result<f64> {
        let [azimuth, elevation] = shot.camera.angles();
        shot.camera = shot.camera.orbited_to([azimuth + TIMING_TURN, elevation]);
        let drawn = self.draw(side, &shot)?;
        self.offscreen.discard(drawn.texture);
        Ok(drawn.milliseconds)
    }

    fn pick(&mut self, shot: &Shot, pixel: DVec2) -> Result<Option<DVec3>> {
        let mesh = shot.scene.model.surface_in(self.left.ready_for(shot)?)?;
        Ok(pick::point_under(
            &mesh,
            &shot.style.section,
            &shot.camera,
            shot.size,
            pixel,
        ))
    }

    fn save(&mut self, path: &Path, shot: &Shot) -> Result<()> {
        let renderer = self.left.ready_for(shot)?;
        Page::single(shot.camera, shot.size).save(renderer, &shot.style, path)?;
        Ok(())
    }
}

/// A renderer, and the scene that it holds.
struct SceneRenderer {
    renderer: Renderer,
    scene: Option<Arc<Scene>>,
}

impl SceneRenderer {
    fn new(renderer: Renderer) -> Self {
        Self {
            renderer,
            scene: None,
        }
    }

    fn ready_for(&mut self, shot: &Shot) -> Result<&mut Renderer> {
        let model = &shot.scene.model;
        let holds_it = self
            .scene
            .as_ref()
            .is_some_and(|scene| Arc::ptr_eq(scene, &shot.scene));
        if !holds_it {
            model.give_to(&mut self.renderer)?;
            self.scene = Some(Arc::clone(&shot.scene));
        }
        let learned = if shot.learned {
            model.learned.clone()
        } else {
            None
        };
        self.renderer.set_learned(learned)?;
        set_moment(&mut self.renderer, shot.moment);
        Ok(&mut self.renderer)
    }
}
