//! What the viewer shows: the model, the camera, and all that the user has set.

use std::sync::Arc;

use egui::vec2;
use inkcap::{Caps, Estimator, Style};

use super::loader::Scene;
use super::orbit::Orbit;
use super::planes::add_plane;
use super::restyle::{drawable, drop_unfit_caps};
use super::shot::{Shot, Side};
use crate::args::camera::ViewChoice;

const TURNTABLE_DEGREES_A_SECOND: f32 = 30.0;

/// Where the right side of a split view departs from the style.
pub struct Split {
    pub caps: Option<Caps>,
    pub estimator: Estimator,
}

pub struct State {
    pub scene: Option<Arc<Scene>>,
    /// `None` until the stage's size is known for a new model.
    pub orbit: Option<Orbit>,
    pub style: Style,
    pub split: Option<Split>,
    /// The time of a clip, or the level of a volume.
    pub moment: f64,
    /// The factor last asked for, which the scene may not have yet.
    pub explosion: f64,
    pub playing: bool,
    pub turntable: bool,
    pub magnifier: bool,
    /// Whether each side uses the scene's learned model, if it has one.
    pub left_is_learned: bool,
    pub right_is_learned: bool,
}

impl State {
    pub fn new(style: Style) -> Self {
        Self {
            scene: None,
            orbit: None,
            style,
            split: None,
            moment: 0.0,
            explosion: 0.0,
            playing: false,
            turntable: false,
            magnifier: false,
            left_is_learned: true,
            right_is_learned: false,
        }
    }

    /// The same files, loaded again, keep their camera and their moment.
    pub fn set_scene(&mut self, scene: Arc<Scene>) {
        let old_inputs = self.scene.as_ref().map(|old| &old.source.inputs);
        if old_inputs != Some(&scene.source.inputs) {
            self.orbit = None;
            self.moment = scene.model.moment;
            self.explosion = scene.source.options.explode;
            // Planes and names of parts mean nothing in another model.
            if old_inputs.is_some() {
                self.style.section.clear();
                self.style.uncut.clear();
            }
        }
        if let Some(orbit) = &mut self.orbit {
            *orbit = Orbit::new(orbit.camera, scene.bounds);
        }
        self.scene = Some(scene);
    }

    pub fn has_learned_model(&self) -> bool {
        self.scene
            .as_ref()
            .is_some_and(|scene| scene.model.learned.is_some())
    }

    pub fn sides(&self) -> &'static [Side] {
        match self.split {
            Some(_) => &[Side::Left, Side::Right],
            None => &[Side::Left],
        }
    }

    pub fn toggle_split(&mut self) {
        if self.split.take().is_some() {
            return;
        }
        let caps = match self.style.caps_drawn() {
            // With a learned model, that is what there is to compare.
            _ if self.has_learned_model() => self.style.caps,
            Caps::McguireHughes => Some(Caps::Adjacency),
            _ => Some(Caps::McguireHughes),
        };
        let estimator = self.style.estimator;
        self.split = Some(Split { caps, estimator });
    }

    /// Cuts the model through its middle, or makes it whole again.
    pub fn toggle_section(&mut self) {
        match &self.orbit {
            Some(orbit) if self.style.section.is_empty() => {
                add_plane(&mut self.style, &orbit.camera)
            }
            _ => self.style.section.clear(),
        }
    }

    /// The style that one side is drawn in.
    pub fn style_of(&self, side: Side) -> Style {
        let mut style = drawable(&self.style);
        if let (Side::Right, Some(split)) = (side, &self.split) {
            style.caps = split.caps;
            style.estimator = split.estimator;
            drop_unfit_caps(&mut style);
        }
        style
    }

    /// What one side shows in a picture of `size`, once there is a model and a camera.
    pub fn shot(&self, side: Side, size: [u32; 2]) -> Option<Shot> {
        Some(Shot {
            scene: self.scene.clone()?,
            moment: self.moment,
            learned: match side {
                Side::Left => self.left_is_learned,
                Side::Right => self.right_is_learned,
            },
            camera: self.orbit.as_ref()?.shown(),
            style: self.style_of(side),
            size,
            corner: [0, 0],
            extent: size,
        })
    }

    /// Plays the clip and turns the turntable.
    pub fn advance(&mut self, seconds: f32) {
        let duration = self.scene.as_ref().and_then(|scene| scene.model.duration());
        if self.playing
            && let Some(duration) = duration
            && duration > 0.0
        {
            self.moment = (self.moment + f64::from(seconds)) % duration;
        }
        if self.turntable
            && let Some(orbit) = &mut self.orbit
        {
            orbit.turn(vec2(-TURNTABLE_DEGREES_A_SECOND * seconds, 0.0));
        }
    }

    /// Applies `change` to the camera, if there is one yet.
    pub fn move_camera(&mut self, change: impl FnOnce(&mut Orbit)) {
        if let Some(orbit) = &mut self.orbit {
            change(orbit);
        }
    }

    /// Turns the camera to a `view`, and fits what that shows into a stage of `size`.
    pub fn turn_to(&mut self, view: ViewChoice, size: [u32; 2]) {
        let (Some(orbit), Some(scene)) = (&mut self.orbit, &self.scene) else {
            return;
        };
        // A volume's extent follows its level.
        let mut model = scene.model.clone();
        model.moment = self.moment;
        let aim = view.aim(&model, orbit.camera.up);
        orbit.camera = orbit.camera.orbited_to(aim.angles);
        orbit.fit(&aim.points, size);
    }

    /// Moves the camera, without turning it, so that the model fills a stage of `size`.
    pub fn fit_model(&mut self, size: [u32; 2]) {
        if let (Some(orbit), Some(scene)) = (&mut self.orbit, &self.scene) {
            orbit.fit(&scene.model.points_at(self.moment), size);
        }
    }

    /// Keeps a split from cropping the model, in views of `size`.
    pub fn adapt_to_views(&mut self, size: [u32; 2]) {
        let (Some(orbit), Some(scene)) = (&mut self.orbit, &self.scene) else {
            return;
        };
        if self.split.is_none() {
            orbit.narrow();
        } else if !orbit.is_widened_for(size) {
            orbit.widen(&scene.model.points_at(self.moment), size);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::viewer::testing::state_showing;

    const WHOLE: [u32; 2] = [900, 600];
    const HALF: [u32; 2] = [450, 600];

    /// How far the model reaches from the middle of a half, as a share of the way to its side.
    fn reach(state: &State) -> f64 {
        let shot = state.shot(Side::Right, HALF).unwrap();
        let middle = 0.5 * f64::from(HALF[0]);
        let mut reach = 0.0_f64;
        for &point in shot.scene.model.points().iter() {
            let [x, ..] = shot.camera.project(point, HALF);
            reach = reach.max((x - middle).abs() / middle);
        }
        reach
    }

    #[test]
    fn a_split_view_holds_the_whole_model_all_round_and_leaves_the_camera_as_it_was() {
        for shape in ["shape:torus", "shape:cube", "shape:ico-sphere"] {
            for ortho in [false, true] {
                let mut state = state_showing(shape, WHOLE);
                state.move_camera(|orbit| orbit.camera.ortho = ortho);
                let single = state.shot(Side::Left, WHOLE);
                assert!(reach(&state) > 1.0, "{shape} would fit in any case");

                state.toggle_split();
                state.adapt_to_views(HALF);
                state.toggle_split();
                state.adapt_to_views(WHOLE);
                assert!(state.shot(Side::Left, WHOLE) == single);

                state.toggle_split();
                let mut widest = 0.0_f64;
                for _ in 0..36 {
                    state.adapt_to_views(HALF);
                    widest = widest.max(reach(&state));
                    state.move_camera(|orbit| orbit.turn(vec2(10.0, 0.0)));
                }
                assert!((0.9..1.0).contains(&widest), "{shape}: {widest}");
            }
        }
    }
}
