//! One picture in the window. It has one job with the drawing thread at most, so a slow model skips
//! frames and never queues them.

use egui::{Color32, Rect, TextureId, Ui, pos2};
use inkcap::Frame;

use crate::viewer::shot::{PaneId, Shot};
use crate::viewer::worker::Job;

#[derive(Default)]
pub struct Pane {
    pub texture: Option<TextureId>,
    pub frame: Frame,
    pub milliseconds: Option<f64>,
    /// The last shot sent to be drawn, and whether it still is.
    sent: Option<Shot>,
    pub busy: bool,
}

impl Pane {
    /// What the drawing thread has to do for the pane to show `shot`.
    pub fn job_for(&mut self, id: PaneId, shot: Shot) -> Option<Job> {
        if self.busy || self.sent.as_ref() == Some(&shot) {
            return None;
        }
        self.busy = true;
        self.sent = Some(shot.clone());
        Some(Job::Draw(id, shot))
    }

    /// Paints the latest picture.
    pub fn paint(&self, ui: &Ui, rect: Rect) {
        if let Some(texture) = self.texture {
            // OpenGL's rows run upwards.
            let flipped = Rect::from_min_max(pos2(0.0, 1.0), pos2(1.0, 0.0));
            ui.painter().image(texture, rect, flipped, Color32::WHITE);
        }
    }
}
