//! The loading thread, which also loads the model again when one of its files changes.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

use inkcap::{Estimator, Result, Style};

use crate::args::input::{ModelArgs, PartArgs};
use crate::args::load::{Motion, Purpose, Request};
use crate::args::model::{BoundingBox, Model};

const POLL: Duration = Duration::from_millis(250);

/// What to load.
#[derive(Clone, PartialEq)]
pub struct Source {
    pub inputs: Vec<PathBuf>,
    pub options: ModelArgs,
}

pub struct Scene {
    pub source: Source,
    pub model: Model,
    /// Of all parts, those that are hidden too, each once.
    pub part_names: Vec<String>,
    /// Those of the model, which take long to find.
    pub bounds: BoundingBox,
    /// The model before it was exploded.
    assembled: Model,
}

pub enum Progress {
    Loading { name: String },
    Loaded(Result<Arc<Scene>>),
}

pub struct Loader {
    orders: Sender<Order>,
    progress: Receiver<Progress>,
}

#[derive(Clone)]
struct Order {
    source: Source,
    /// For subdivision.
    crease_angle: f64,
}

impl Source {
    pub fn new(inputs: Vec<PathBuf>) -> Self {
        let options = ModelArgs::default();
        Self { inputs, options }
    }

    pub fn name(&self) -> String {
        let mut names = Vec::new();
        for path in &self.inputs {
            names.push(
                path.file_name()
                    .unwrap_or(path.as_os_str())
                    .to_string_lossy(),
            );
        }
        names.join(", ")
    }

    fn stamps(&self) -> Vec<Option<Stamp>> {
        self.inputs.iter().map(|path| Stamp::of(path)).collect()
    }
}

impl Scene {
    fn new(source: Source, assembled: Model, part_names: Vec<String>) -> Result<Arc<Self>> {
        let model = assembled.clone().exploded(source.options.explode)?;
        Ok(Arc::new(Self {
            source,
            bounds: model.bounds(),
            model,
            part_names,
            assembled,
        }))
    }

    /// With all of its parts.
    pub fn whole(source: Source, assembled: Model) -> Result<Arc<Self>> {
        let part_names = part_names(&assembled);
        Self::new(source, assembled, part_names)
    }

    /// Whether `source` asks for the same model, exploded by another factor.
    fn only_explodes_into(&self, source: &Source) -> bool {
        let mut exploded = self.source.clone();
        exploded.options.explode = source.options.explode;
        exploded == *source && self.source != *source
    }
}

/// Each once, in the order of the alphabet.
pub fn part_names(model: &Model) -> Vec<String> {
    let parts = model.rest().map_or(&[][..], |mesh| mesh.parts());
    let mut names: Vec<_> = parts.iter().map(|part| part.name.clone()).collect();
    names.sort_unstable();
    names.dedup();
    names
}

impl Loader {
    pub fn start(egui: egui::Context) -> Self {
        let (orders, inbox) = mpsc::channel();
        let (outbox, progress) = mpsc::channel();
        std::thread::spawn(move || {
            serve(&inbox, |progress| {
                // Nobody listens only when the viewer is closing.
                let _ = outbox.send(progress);
                egui.request_repaint();
            });
        });
        Self { orders, progress }
    }

    pub fn load(&self, source: Source, crease_angle: f64) {
        // The thread outlives this sender.
        let _ = self.orders.send(Order {
            source,
            crease_angle,
        });
    }

    pub fn next_progress(&self) -> Option<Progress> {
        self.progress.try_recv().ok()
    }
}

fn serve(orders: &Receiver<Order>, tell: impl Fn(Progress)) {
    let mut watch = None;
    let mut shown: Option<Arc<Scene>> = None;
    while let Some(order) = next_order(orders, &mut watch) {
        if let (Some(old), Some(watch)) = (&shown, &mut watch)
            && old.only_explodes_into(&order.source)
        {
            let source = order.source.clone();
            let scene = Scene::new(source, old.assembled.clone(), old.part_names.clone());
            if let Ok(scene) = &scene {
                shown = Some(Arc::clone(scene));
                watch.order = order;
            }
            tell(Progress::Loaded(scene));
            continue;
        }
        tell(Progress::Loading {
            name: order.source.name(),
        });
        let new_watch = Watch::new(order.clone());
        let scene = order.load(shown.as_deref());
        if let Ok(scene) = &scene {
            shown = Some(Arc::clone(scene));
        }
        // After a failure the model on show stays, and so do the files to watch.
        if scene.is_ok() || watch.is_none() {
            watch = Some(new_watch);
        }
        tell(Progress::Loaded(scene));
    }
}

/// Waits for the user's latest order or a changed file. It is `None` when the viewer closes.
fn next_order(orders: &Receiver<Order>, watch: &mut Option<Watch>) -> Option<Order> {
    loop {
        match orders.recv_timeout(POLL) {
            Ok(order) => return Some(orders.try_iter().last().unwrap_or(order)),
            Err(RecvTimeoutError::Disconnected) => return None,
            Err(RecvTimeoutError::Timeout) => {
                if let Some(watch) = watch
                    && watch.finds_a_change()
                {
                    return Some(watch.order.clone());
                }
            }
        }
    }
}

impl Order {
    fn load(self, shown: Option<&Scene>) -> Result<Arc<Scene>> {
        let model = self.read(&self.source.options)?;
        if self.source.options.parts == PartArgs::default() {
            return Scene::whole(self.source, model);
        }
        let part_names = match shown {
            Some(shown) if shown.source.inputs == self.source.inputs => shown.part_names.clone(),
            _ => {
                let whole = ModelArgs {
                    parts: PartArgs::default(),
                    subdivide: 0,
                    ..self.source.options.clone()
                };
                part_names(&self.read(&whole)?)
            }
        };
        Scene::new(self.source, model, part_names)
    }

    fn read(&self, options: &ModelArgs) -> Result<Model> {
        let mut style = Style::default();
        style.crease_angle = self.crease_angle;
        // The panel can switch to this estimator, so normal maps are always read.
        style.estimator = Estimator::Screen;
        let request = Request {
            inputs: &self.source.inputs,
            options,
            style: &style,
            motion: Motion::Playing,
            purpose: Purpose::Drawing,
        };
        request.load_assembled()
    }
}

/// What changes when a file is written.
#[derive(Clone, PartialEq)]
struct Stamp {
    modified: SystemTime,
    length: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let file = path.metadata().ok()?;
        Some(Self {
            modified: file.modified().ok()?,
            length: file.len(),
        })
    }
}

/// The files of the model on show.
struct Watch {
    order: Order,
    when_read: Vec<Option<Stamp>>,
    at_last_look: Vec<Option<Stamp>>,
}

impl Watch {
    fn new(order: Order) -> Self {
        let stamps = order.source.stamps();
        Self {
            order,
            when_read: stamps.clone(),
            at_last_look: stamps,
        }
    }

    /// True once for each change. A file that is still being written is left until it settles.
    fn finds_a_change(&mut self) -> bool {
        let now = self.order.source.stamps();
        let has_settled = now == self.at_last_look;
        let is_there = now.iter().any(Option::is_some);
        let is_due = has_settled && is_there && now != self.when_read;
        if is_due {
            self.when_read = now.clone();
        }
        self.at_last_look = now;
        is_due
    }
}
