//! The loading thread, which also loads the model again when one of its files changes.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

use inkcap::{Estimator, Result, Style};

use crate::cli::input::ModelArgs;
use crate::cli::model::Model;

const POLL: Duration = Duration::from_millis(250);

/// What to load.
#[derive(Clone, PartialEq)]
pub struct Source {
    pub inputs: Vec<PathBuf>,
    pub options: ModelArgs,
    /// For subdivision.
    pub crease_angle: f64,
}

pub struct Scene {
    pub source: Source,
    pub model: Model,
}

pub enum News {
    Loading(String),
    Loaded(Result<Arc<Scene>>),
}

pub struct Loader {
    sources: Sender<Source>,
    pub news: Receiver<News>,
}

impl Source {
    pub fn name(&self) -> String {
        let names = self.inputs.iter().map(|path| {
            path.file_name()
                .unwrap_or(path.as_os_str())
                .to_string_lossy()
        });
        names.collect::<Vec<_>>().join(", ")
    }

    fn stamps(&self) -> Vec<Option<(SystemTime, u64)>> {
        let stamp = |path| {
            std::fs::metadata(path)
                .ok()
                .and_then(|file| Some((file.modified().ok()?, file.len())))
        };
        self.inputs.iter().map(stamp).collect()
    }
}

impl Loader {
    pub fn start(ui: egui::Context) -> Self {
        let ((sources, inbox), (outbox, news)) = (mpsc::channel(), mpsc::channel());
        std::thread::spawn(move || {
            serve(&inbox, |news| {
                // Nobody listens only when the viewer is closing.
                let _ = outbox.send(news);
                ui.request_repaint();
            });
        });
        Self { sources, news }
    }

    pub fn load(&self, source: Source) {
        // The thread outlives this sender.
        let _ = self.sources.send(source);
    }
}

fn serve(sources: &Receiver<Source>, tell: impl Fn(News)) {
    // The model on show, with its files' stamps when they were read and at the last look.
    let mut watched: Option<(Source, Vec<_>, Vec<_>)> = None;
    loop {
        let source = match (sources.recv_timeout(POLL), &mut watched) {
            (Ok(source), _) => sources.try_iter().last().unwrap_or(source),
            (Err(RecvTimeoutError::Timeout), Some((source, read, seen))) => {
                // A file that is still being written is left until it settles.
                let now = source.stamps();
                if std::mem::replace(seen, now.clone()) != now
                    || *read == now
                    || now.iter().all(Option::is_none)
                {
                    continue;
                }
                *read = now;
                source.clone()
            }
            (Err(RecvTimeoutError::Timeout), None) => continue,
            (Err(RecvTimeoutError::Disconnected), _) => return,
        };
        tell(News::Loading(source.name()));
        let stamps = source.stamps();
        let mut style = Style::default();
        // The panel can switch to this estimator, so normal maps are always read.
        (style.crease_angle, style.estimator) = (source.crease_angle, Estimator::Screen);
        let model = source.options.load(&source.inputs, &style, true);
        if model.is_ok() || watched.is_none() {
            watched = Some((source.clone(), stamps.clone(), stamps));
        }
        tell(News::Loaded(
            model.map(|model| Arc::new(Scene { source, model })),
        ));
    }
}
