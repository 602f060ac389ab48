//! The animations of a glTF file, as tracks of a rig.

use serde::Deserialize;

use super::buffers::Store;
use super::rig::Binding;
use super::schema::{Animation, Channel, entry};
use crate::base::limits;
use crate::model::animation::{Clip, Interpolation, Target, Track};
use crate::model::mesh::Fault;
use crate::read::text::quote;

/// A clip that cannot be read is left out with a warning, since the model can be drawn without it.
pub(super) fn read(store: &Store, binding: &Binding, warnings: &mut Vec<String>) -> Vec<Clip> {
    let mut reader = Reader {
        store,
        binding,
        numbers: 0,
    };
    let (mut clips, mut skipped) = (Vec::new(), 0);
    for (index, json) in store
        .document
        .animations
        .as_array()
        .into_iter()
        .flatten()
        .enumerate()
    {
        let animation = Animation::deserialize(json)
            .map_err(|error| Fault::new(format!("{:.200}", error.to_string())));
        match animation.and_then(|animation| reader.clip(index, &animation)) {
            Ok(clip) => clips.extend(Some(clip).filter(|clip| !clip.tracks.is_empty())),
            Err(fault) if skipped < 8 => {
                skipped += 1;
                warnings.push(format!("animation {index} was skipped: {}", fault.cause()));
            }
            Err(_) => {}
        }
    }
    clips
}

struct Reader<'a> {
    store: &'a Store<'a>,
    binding: &'a Binding,
    /// Read so far. Many channels may name the same data.
    numbers: u64,
}

impl Reader<'_> {
    fn clip(&mut self, index: usize, animation: &Animation) -> Result<Clip, Fault> {
        let mut tracks = Vec::new();
        for (number, channel) in animation.channels.iter().enumerate() {
            tracks.extend(
                self.track(animation, channel)
                    .map_err(|fault| fault.within(format_args!("channel {number}")))?,
            );
        }
        let name = animation.name.clone().filter(|name| !name.is_empty());
        Ok(Clip::new(
            name.unwrap_or_else(|| format!("clip{index}")),
            tracks,
        ))
    }

    /// `None` for a channel that drives nothing of the shape.
    fn track(&mut self, animation: &Animation, channel: &Channel) -> Result<Option<Track>, Fault> {
        let Some(index) = channel.target.node else {
            return Ok(None);
        };
        let node = *entry(&self.binding.numbers, index, "node")?;
        let dials = &self.binding.dials[index];
        let (target, width) = match channel.target.path.as_str() {
            "translation" => (Target::Translation(node), 3),
            "rotation" => (Target::Rotation(node), 4),
            "scale" => (Target::Scale(node), 3),
            "weights" if !dials.is_empty() => (Target::Dials(dials.start), dials.len()),
            _ => return Ok(None),
        };
        let sampler = entry(&animation.samplers, channel.sampler, "sampler")?;
        let (interpolation, rows) = match sampler.interpolation.as_deref() {
            Some("STEP") => (Interpolation::Step, 1),
            None | Some("LINEAR") => (Interpolation::Linear, 1),
            Some("CUBICSPLINE") => (Interpolation::Cubic, 3),
            Some(other) => {
                return Err(Fault::new(format!(
                    "{} is not an interpolation",
                    quote(other)
                )));
            }
        };
        let count = self
            .store
            .accessor(sampler.input)?
            .count
            .saturating_mul(rows);
        self.numbers = self
            .numbers
            .saturating_add((count as u64).saturating_mul(width as u64 + 1));
        Fault::check_limit(self.numbers, limits::KEY_NUMBERS, "numbers in keys")?;

        let times = self.store.read::<1>(sampler.input, None)?.into_flattened();
        if times.is_empty() || !times.is_sorted() || !times.iter().all(|time| time.is_finite()) {
            return Err(Fault::new("its times are missing, or do not rise"));
        }
        let values = match target {
            Target::Rotation(_) => self
                .store
                .read::<4>(sampler.output, Some(count))?
                .into_flattened(),
            Target::Dials(_) => self
                .store
                .read::<1>(sampler.output, Some(count * width))?
                .into_flattened(),
            _ => self
                .store
                .read::<3>(sampler.output, Some(count))?
                .into_flattened(),
        };
        if !values.iter().all(|value| value.is_finite()) {
            return Err(Fault::new("a key is not a finite number"));
        }
        Ok(Some(Track {
            target,
            interpolation,
            times,
            width,
            values,
        }))
    }
}
