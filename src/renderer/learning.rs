//! Putting a learned model to use, and gathering the frames that one is trained and tested on.

use std::sync::Arc;

use super::{Renderer, begun};
use crate::base::error::{Error, Result};
use crate::curvature::{Curvature, Hinges, LocalFrames, smoothing_steps};
use crate::device::Buffer;
use crate::learn::{ATTRIBUTES, Form, Learned};
use crate::model::animation::Pose;
use crate::settings::camera::Camera;
use crate::settings::{Need, Plan, Style};

/// Reads the direct estimate in any pose. It suits the scene that it was made for.
pub(crate) struct Sampler {
    /// In order, as [`Learned`] keeps them.
    pub sites: Vec<[u32; 2]>,
    pub steps: u32,
    /// Where each site is on the device.
    places: Vec<usize>,
    frames: LocalFrames,
    neighbours: Buffer<u32>,
    hinges: Hinges,
}

impl Renderer {
    /// Predicts curvature with a learned model, or goes back to estimating it for `None`. Changing back and forth is
    /// cheap. [`Renderer::set_animation`] and [`Renderer::set_mesh`] drop the model.
    ///
    /// # Errors
    /// [`Error::Input`] if the model was trained on another mesh or rig, or there is no animation.
    pub fn set_learned(&mut self, learned: Option<Arc<Learned>>) -> Result<()> {
        let refusal = |cause| {
            Err(Error::Input {
                name: "the learned model".into(),
                line: None,
                cause,
            })
        };
        let Some(playback) = &mut self.playback else {
            return learned.map_or(Ok(()), |_| {
                refusal("is for an animation, and this input has none".into())
            });
        };
        let is_new = |learned: &&Arc<Learned>| {
            playback
                .checked
                .as_ref()
                .is_none_or(|old| !Arc::ptr_eq(old, learned))
        };
        if let Some(new) = learned.as_ref().filter(is_new) {
            if let Some(cause) = new.mismatch(&playback.animation) {
                return refusal(cause);
            }
            (playback.checked, playback.strayed, playback.warned) =
                (Some(Arc::clone(new)), Default::default(), false);
        }
        playback.learned = learned;
        Ok(())
    }

    /// What the user should know about the frames since the last call. Each thing is said once.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let strayed = self
            .playback
            .iter_mut()
            .filter(|playback| playback.strayed.get() && !playback.warned);
        let warning = "a pose is far outside those that the learned model was trained on; such frames use the direct estimate";
        strayed
            .map(|playback| playback.warned = true)
            .map(|()| warning.to_owned())
            .collect()
    }

    /// `length` is the model's unit, and `edges` are those whose angles are wanted. An animation must be set.
    pub(crate) fn sampler(
        &mut self,
        style: &Style,
        length: f64,
        form: Form,
        edges: &[[u32; 4]],
    ) -> Result<Sampler> {
        let style = Style {
            crease_angle: style.crease_angle,
            smooth: style.smooth,
            ..Style::default()
        };
        self.begin(&Plan::new(&style)?, Need::Derivatives)?;
        let surface = &begun(&mut self.scene).surface;
        let frames = LocalFrames::new(surface, length, form);
        let (neighbours, hinges) = self.device.compute(|cl| {
            Ok((
                cl.buffer_from(&frames.neighbours)?,
                Hinges::new(cl, surface, edges)?,
            ))
        })?;
        let mut sites: Vec<_> = frames
            .sites
            .iter()
            .zip(0..)
            .filter_map(|(site, place)| Some(((*site)?, place)))
            .collect();
        sites.sort_unstable();
        let (sites, places) = sites.into_iter().unzip();
        Ok(Sampler {
            sites,
            steps: smoothing_steps(surface, &style),
            places,
            frames,
            neighbours,
            hinges,
        })
    }

    /// The attributes of each site, and the angles.
    pub(crate) fn sample(
        &mut self,
        sampler: &Sampler,
        style: &Style,
        pose: Pose,
    ) -> Result<(Vec<[f32; ATTRIBUTES]>, Vec<f32>)> {
        let scene = begun(&mut self.scene);
        self.device.compute(|cl| {
            scene.surface.set_pose(cl, pose)?;
            let surface = &scene.surface;
            let curvature =
                Curvature::updated(&mut scene.curvature, cl, surface, style, Need::Derivatives)?;
            let (planes, records) = (
                sampler
                    .frames
                    .attributes(cl, surface, curvature, &sampler.neighbours)?,
                surface.records(),
            );
            let of_site = |&place: &usize| {
                std::array::from_fn(|attribute| planes[attribute * records + place])
            };
            let angles = sampler.hinges.angles(cl, surface)?;
            Ok((
                sampler.places.iter().map(of_site).collect(),
                cl.read(angles, angles.len())?,
            ))
        })
    }

    /// The kind and the face of each segment, for a style whose lines all lie inside faces.
    pub(crate) fn faces_with_lines(
        &mut self,
        camera: &Camera,
        style: &Style,
    ) -> Result<Vec<(usize, u32)>> {
        let segments = self.find_segments(camera, &Plan::new(style)?)?;
        Ok(segments
            .iter()
            .map(|segment| (segment.line_kind() as usize, segment.source))
            .collect())
    }
}
