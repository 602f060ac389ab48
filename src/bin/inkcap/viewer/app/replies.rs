//! What each message from the loading and drawing threads does to the viewer.

use std::sync::Arc;

use glam::DVec3;
use inkcap::{Error, Result};

use super::App;
use crate::args::output;
use crate::viewer::loader::{Progress, Scene};
use crate::viewer::shot::{PaneId, Side};
use crate::viewer::status::Task;
use crate::viewer::window::Window;
use crate::viewer::worker::{Drawn, Reply, Started};

impl App {
    /// Takes in what the other threads have done. Only drivers that cannot start end the viewer.
    pub fn receive(&mut self, window: &mut Window) -> Result<()> {
        while let Some(progress) = self.loader.next_progress() {
            match progress {
                Progress::Loading { name } => self.status.begin(Task::Loading, name),
                Progress::Loaded(scene) => self.take_scene(scene, window),
            }
        }
        while let Some(reply) = self.worker.next_reply() {
            match reply {
                Reply::Started(started) => self.take_drivers(*started?),
                Reply::Drawn(pane, drawn) => self.take_picture(pane, drawn, window),
                Reply::Timed(pane, Ok(time)) => self.stage.pane_mut(pane).job_done(time),
                Reply::Timed(pane, Err(error)) => self.drawing_failed(pane, &error),
                Reply::Picked(point) => self.take_pivot(point),
                Reply::Saved(path, saved) => {
                    self.status.end(Task::Saving);
                    self.report_saving(&path, saved);
                }
            }
        }
        Ok(())
    }

    fn take_scene(&mut self, scene: Result<Arc<Scene>>, window: &Window) {
        self.status.end(Task::Loading);
        let scene = match scene {
            Ok(scene) => scene,
            Err(error) => return self.status.fail(&error),
        };
        match scene.model.warnings.first() {
            Some(warning) => self.status.note(warning),
            None => self.status.clear(),
        }
        let name = scene.source.name();
        window.set_title(&format!("{name} - inkcap"));
        self.status.begin(Task::Preparing, name);
        if let Err(error) = self.recent.add(&scene.source.inputs) {
            output::warn(format_args!(
                "the list of recent files is not kept: {error}"
            ));
        }
        self.state.set_scene(scene);
    }

    fn take_drivers(&mut self, Started { report, style }: Started) {
        if report.compute.is_none() {
            self.state.style = style;
            self.status
                .note("There is no OpenCL, so only edges are drawn.");
        }
        self.drivers = Some(report);
    }

    fn take_picture(&mut self, id: PaneId, drawn: Result<Drawn>, window: &mut Window) {
        self.status.end(Task::Preparing);
        let drawn = match drawn {
            Ok(drawn) => drawn,
            Err(error) => return self.drawing_failed(id, &error),
        };
        let pane = self.stage.pane_mut(id);
        pane.texture = Some(window.adopt(drawn.texture, pane.texture));
        pane.frame = drawn.frame;
        pane.job_done(drawn.milliseconds);
        if let Some(warning) = drawn.warnings.first() {
            self.status.note(warning);
        }
        if id == PaneId::View(Side::Left) {
            self.status.can_draw();
        }
    }

    fn drawing_failed(&mut self, id: PaneId, error: &Error) {
        self.stage.pane_mut(id).job_failed();
        self.status.cannot_draw(error);
    }

    fn take_pivot(&mut self, point: Result<Option<DVec3>>) {
        match point {
            Ok(Some(point)) => self.state.move_camera(|orbit| orbit.set_pivot(point)),
            Ok(None) => self
                .status
                .note("Double-click on the model to turn round that point."),
            Err(error) => self.status.fail(&error),
        }
    }
}
