//! The drawing thread. A slow frame, a large model or a kernel being built never holds up the window.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::Instant;

use glutin::context::NotCurrentContext;
use inkcap::{
    Camera, DeviceOptions, DeviceReport, Drivers, Error, Frame, Profile, Renderer, Result, Style,
    Viewport,
};

use super::loader::Scene;
use super::window::Offscreen;
use crate::cli::model::Model;
use crate::cli::render;

/// All that a picture depends on.
#[derive(Clone)]
pub struct Shot {
    pub scene: Arc<Scene>,
    /// The time of a clip, or the level of a volume.
    pub moment: f64,
    /// Whether the scene's learned model is used, if it has one.
    pub learned: bool,
    pub camera: Camera,
    pub style: Style,
    pub size: [u32; 2],
    /// The corner and extent of the part to draw.
    pub part: [[u32; 2]; 2],
}

impl PartialEq for Shot {
    fn eq(&self, other: &Self) -> bool {
        let settings = |shot: &Self| (shot.moment, shot.learned, shot.camera, shot.size, shot.part);
        Arc::ptr_eq(&self.scene, &other.scene)
            && settings(self) == settings(other)
            && self.style == other.style
    }
}

pub enum Job {
    /// For one of the stage's panes. Odd panes are the right side of a split view.
    Draw(usize, Shot),
    Save(PathBuf, Shot),
}

pub struct Drawn {
    pub texture: glow::Texture,
    pub frame: Frame,
    pub warnings: Vec<String>,
    pub milliseconds: f64,
}

pub enum Reply {
    /// With the style cut down to what the drivers can draw.
    Started(Result<Box<(DeviceReport, Style)>>),
    Drawn(usize, Result<Drawn>),
    Saved(Result<PathBuf>),
}

pub struct Worker {
    jobs: Option<Sender<Job>>,
    pub replies: Receiver<Reply>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(
        context: NotCurrentContext,
        device: DeviceOptions,
        style: Style,
        ui: egui::Context,
    ) -> Self {
        let ((jobs, inbox), (outbox, replies)) = (mpsc::channel(), mpsc::channel());
        let thread = std::thread::spawn(move || {
            let reply = |reply| {
                // Nobody listens only when the viewer is closing.
                let _ = outbox.send(reply);
                ui.request_repaint();
            };
            if let Err(error) = serve(context, device, style, &inbox, &reply) {
                reply(Reply::Started(Err(error)));
            }
        });
        Self {
            jobs: Some(jobs),
            replies,
            thread: Some(thread),
        }
    }

    pub fn send(&self, job: Job) {
        // If the thread has ended, its last reply says why.
        if let Some(jobs) = &self.jobs {
            let _ = jobs.send(job);
        }
    }
}

impl Drop for Worker {
    /// Waits, so that a picture being saved is not lost.
    fn drop(&mut self) {
        self.jobs = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// A renderer, and the scene that it holds.
struct Side(Renderer, Option<Arc<Scene>>);

impl Side {
    fn ready_for(&mut self, shot: &Shot) -> Result<&mut Renderer> {
        if !self
            .1
            .as_ref()
            .is_some_and(|scene| Arc::ptr_eq(scene, &shot.scene))
        {
            shot.scene.model.give_to(&mut self.0)?;
            self.1 = Some(Arc::clone(&shot.scene));
        }
        self.0
            .set_learned(shot.scene.model.learned.clone().filter(|_| shot.learned))?;
        Model::set_moment(&mut self.0, shot.moment);
        Ok(&mut self.0)
    }
}

fn serve(
    context: NotCurrentContext,
    device: DeviceOptions,
    mut style: Style,
    jobs: &Receiver<Job>,
    reply: &dyn Fn(Reply),
) -> Result<()> {
    let offscreen = Offscreen::new(context)?;
    let open = |drivers| {
        let mut options = device.clone();
        options.drivers = drivers;
        let mut renderer = offscreen.renderer(&options)?;
        renderer.set_profile(Profile::Stages);
        Ok(renderer)
    };
    // The panel can switch back ends, so OpenCL is opened even if the style does not need it yet.
    let first = open(Drivers::Both)
        .or_else(|_: Error| render::open_for(&mut style, false, &device, open))?;
    let report = first.report();
    let drivers = if report.compute.is_some() {
        Drivers::Both
    } else {
        Drivers::OpenGl
    };
    reply(Reply::Started(Ok(Box::new((report, style)))));

    // Each side of a split view keeps its own buffers.
    let mut sides = vec![Side(first, None)];
    for job in jobs {
        reply(match job {
            Job::Draw(pane, shot) => {
                let mut draw = || {
                    if sides.len() <= pane % 2 {
                        sides.push(Side(open(drivers)?, None));
                    }
                    let (renderer, start, [corner, extent]) =
                        (sides[pane % 2].ready_for(&shot)?, Instant::now(), shot.part);
                    renderer.draw(
                        &shot.camera,
                        &shot.style,
                        Viewport::part(shot.size, corner, extent),
                    )?;
                    let texture = offscreen.texture(renderer, extent)?;
                    Ok(Drawn {
                        texture,
                        frame: renderer.frame().clone(),
                        warnings: renderer.take_warnings(),
                        milliseconds: 1e3 * start.elapsed().as_secs_f64(),
                    })
                };
                Reply::Drawn(pane, draw())
            }
            Job::Save(path, shot) => {
                let saved = sides[0].ready_for(&shot).and_then(|renderer| {
                    render::Sheet::plain(shot.camera, shot.size).save(renderer, &shot.style, &path)
                });
                Reply::Saved(saved.map(|()| path))
            }
        });
    }
    Ok(())
}
