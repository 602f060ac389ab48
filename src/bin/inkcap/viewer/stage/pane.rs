//! One picture in the window. It has one job with the drawing thread at most, so a slow model skips
//! frames and never queues them.
//!
//! The first frame of a model, a style or a size also builds buffers and programs, so it says
//! nothing about the frame rate. If the user leaves it at that, a second frame is timed unseen.

use egui::{Color32, Rect, TextureId, Ui, pos2};
use inkcap::Frame;

use crate::viewer::shot::{PaneId, Shot};
use crate::viewer::worker::Job;

#[derive(Clone, Copy, Default, PartialEq)]
enum Activity {
    /// Nothing has been drawn, or the last job failed.
    #[default]
    Unprepared,
    DrawingFirstFrame,
    /// The picture is up to date, but there is no frame rate for it.
    Untimed,
    /// Drawing a frame that counts for the frame rate.
    Drawing,
    Idle,
}

#[derive(Default)]
pub struct Pane {
    pub texture: Option<TextureId>,
    pub frame: Frame,
    milliseconds: Option<f64>,
    /// The last shot sent to be drawn.
    sent: Option<Shot>,
    activity: Activity,
}

impl Pane {
    /// What the drawing thread has to do for the pane to show `shot`.
    pub fn job_for(&mut self, id: PaneId, shot: Shot) -> Option<Job> {
        let is_new = self.sent.as_ref() != Some(&shot);
        match self.activity {
            Activity::DrawingFirstFrame | Activity::Drawing => None,
            _ if is_new => Some(self.start_drawing(id, shot)),
            Activity::Untimed if matches!(id, PaneId::View(_)) => {
                self.activity = Activity::Drawing;
                Some(Job::Time(id, shot))
            }
            _ => None,
        }
    }

    fn start_drawing(&mut self, id: PaneId, shot: Shot) -> Job {
        let only_moves = self
            .sent
            .as_ref()
            .is_some_and(|last| shot.has_setup_of(last));
        if only_moves && self.activity != Activity::Unprepared {
            self.activity = Activity::Drawing;
        } else {
            self.activity = Activity::DrawingFirstFrame;
            self.milliseconds = None;
        }
        self.sent = Some(shot.clone());
        Job::Draw(id, shot)
    }

    pub fn job_done(&mut self, milliseconds: f64) {
        if self.activity == Activity::DrawingFirstFrame {
            self.activity = Activity::Untimed;
        } else {
            self.activity = Activity::Idle;
            self.milliseconds = Some(milliseconds);
        }
    }

    pub fn job_failed(&mut self) {
        self.activity = Activity::Unprepared;
        self.milliseconds = None;
    }

    pub fn frames_a_second(&self) -> Option<f64> {
        Some(1e3 / self.milliseconds?)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::viewer::shot::Side;
    use crate::viewer::testing::state_showing;

    const VIEW: PaneId = PaneId::View(Side::Left);

    #[test]
    fn no_frame_rate_comes_from_a_frame_that_prepares_a_model_or_a_style() {
        let size = [400, 300];
        let mut shot = state_showing("shape:cube", size)
            .shot(Side::Left, size)
            .unwrap();
        let mut pane = Pane::default();
        assert!(matches!(
            pane.job_for(VIEW, shot.clone()),
            Some(Job::Draw(..))
        ));
        assert!(pane.job_for(VIEW, shot.clone()).is_none());
        pane.job_done(2000.0);
        assert_eq!(pane.frames_a_second(), None);

        assert!(matches!(
            pane.job_for(VIEW, shot.clone()),
            Some(Job::Time(..))
        ));
        pane.job_done(10.0);
        assert_eq!(pane.frames_a_second(), Some(100.0));
        assert!(pane.job_for(VIEW, shot.clone()).is_none());

        shot.camera.eye[0] += 1.0;
        assert!(matches!(
            pane.job_for(VIEW, shot.clone()),
            Some(Job::Draw(..))
        ));
        pane.job_done(20.0);
        assert_eq!(pane.frames_a_second(), Some(50.0));

        shot.style.smooth = Some(9);
        assert!(matches!(
            pane.job_for(VIEW, shot.clone()),
            Some(Job::Draw(..))
        ));
        pane.job_done(500.0);
        assert_eq!(pane.frames_a_second(), None);

        assert!(matches!(
            pane.job_for(VIEW, shot.clone()),
            Some(Job::Time(..))
        ));
        pane.job_failed();
        assert!(pane.job_for(VIEW, shot).is_none());
    }
}
