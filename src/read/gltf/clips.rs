//! The animations of a glTF file, as tracks of a rig.

use serde::Deserialize;

use super::buffers::Store;
use super::rig::Binding;
use super::schema::{Animation, Channel, Sampler, entry};
use crate::base::limits;
use crate::model::animation::{Clip, Interpolation, Target, Track};
use crate::model::fault::Fault;
use crate::read::text::quote;

/// Skipped clips past this many get no warning of their own.
const MOST_WARNINGS: usize = 8;

/// A clip that cannot be read is left out with a warning, since the model can be drawn without it.
pub(super) fn read(store: &Store, binding: &Binding, warnings: &mut Vec<String>) -> Vec<Clip> {
    let mut reader = ClipReader {
        store,
        binding,
        numbers_read: 0,
    };
    let mut clips = Vec::new();
    let mut skipped = 0;
    for (index, json) in store.document.animation_list().iter().enumerate() {
        match reader.clip(index, json) {
            Ok(clip) if clip.tracks.is_empty() => {}
            Ok(clip) => clips.push(clip),
            Err(fault) => {
                skipped += 1;
                if skipped <= MOST_WARNINGS {
                    warnings.push(format!("animation {index} was skipped: {}", fault.cause()));
                }
            }
        }
    }
    clips
}

struct ClipReader<'a> {
    store: &'a Store<'a>,
    binding: &'a Binding,
    /// Many channels may name the same data, so the file's size does not limit this.
    numbers_read: u64,
}

impl ClipReader<'_> {
    fn clip(&mut self, index: usize, json: &serde_json::Value) -> Result<Clip, Fault> {
        let animation = Animation::deserialize(json)
            .map_err(|error| Fault::new(format!("{:.200}", error.to_string())))?;
        let mut tracks = Vec::new();
        for (number, channel) in animation.channels.iter().enumerate() {
            match self.track(&animation, channel) {
                Ok(Some(track)) => tracks.push(track),
                Ok(None) => {}
                Err(fault) => return Err(fault.within(format_args!("channel {number}"))),
            }
        }
        let name = match animation.name {
            Some(name) if !name.is_empty() => name,
            _ => format!("clip{index}"),
        };
        Ok(Clip::new(name, tracks))
    }

    /// `None` for a channel that drives nothing of the shape.
    fn track(&mut self, animation: &Animation, channel: &Channel) -> Result<Option<Track>, Fault> {
        let Some(index) = channel.target.node else {
            return Ok(None);
        };
        let node = *entry(&self.binding.nodes, index, "node")?;
        let weights = &self.binding.weights[index];
        let (target, width) = match channel.target.path.as_str() {
            "translation" => (Target::Translation(node), 3),
            "rotation" => (Target::Rotation(node), 4),
            "scale" => (Target::Scale(node), 3),
            "weights" if !weights.is_empty() => (Target::Weights(weights.start), weights.len()),
            _ => return Ok(None),
        };
        let sampler = entry(&animation.samplers, channel.sampler, "sampler")?;
        let interpolation = interpolation(sampler)?;
        let rows_per_key = if interpolation == Interpolation::Cubic {
            3
        } else {
            1
        };
        let keys = self.store.accessor(sampler.input)?.count;
        let rows = keys.saturating_mul(rows_per_key);
        let numbers = (rows as u64).saturating_mul(width as u64 + 1);
        self.numbers_read = self.numbers_read.saturating_add(numbers);
        Fault::check_limit(self.numbers_read, limits::KEY_NUMBERS, "numbers in keys")?;

        let times = self.store.read::<1>(sampler.input, None)?.into_flattened();
        if times.is_empty() || !times.is_sorted() || !times.iter().all(|time| time.is_finite()) {
            return Err(Fault::new("its times are missing, or do not rise"));
        }
        let values = match target {
            Target::Rotation(_) => self.values::<4>(sampler, rows)?,
            Target::Weights(_) => self.values::<1>(sampler, rows * width)?,
            _ => self.values::<3>(sampler, rows)?,
        };
        Ok(Some(Track {
            target,
            interpolation,
            times,
            width,
            values,
        }))
    }

    /// The numbers of the sampler's `count` elements, which have `N` each.
    fn values<const N: usize>(&self, sampler: &Sampler, count: usize) -> Result<Vec<f64>, Fault> {
        let values = self
            .store
            .read::<N>(sampler.output, Some(count))?
            .into_flattened();
        if !values.iter().all(|value| value.is_finite()) {
            return Err(Fault::new("a key is not a finite number"));
        }
        Ok(values)
    }
}

fn interpolation(sampler: &Sampler) -> Result<Interpolation, Fault> {
    match sampler.interpolation.as_deref() {
        Some("STEP") => Ok(Interpolation::Step),
        None | Some("LINEAR") => Ok(Interpolation::Linear),
        Some("CUBICSPLINE") => Ok(Interpolation::Cubic),
        Some(other) => Err(Fault::new(format!(
            "{} is not an interpolation",
            quote(other)
        ))),
    }
}
