//! The animation stacks of an FBX file, as tracks of a rig that has its nodes and channels in
//! ufbx's order.
//!
//! ufbx bakes each stack's layers, curves and pivots into keys between which it is linear.

use ufbx::{AnimStack, BakeOpts, BakedAnim, BakedVec3, ElementType, Scene};

use super::{Memory, convert, explain};
use crate::base::limits;
use crate::model::animation::{Clip, Interpolation, Target, Track};
use crate::model::fault::Fault;

/// A channel's weight is stored in percent.
const WEIGHT_PROPERTY: &str = "DeformPercent";
const FULL_WEIGHT: f64 = 100.0;

/// Those that drive something.
pub(super) fn read(scene: &Scene, memory: Memory) -> Result<Vec<Clip>, Fault> {
    let mut clips = Vec::new();
    let mut numbers = 0;
    for stack in &scene.anim_stacks {
        let clip = clip(scene, stack, memory)?;
        for track in &clip.tracks {
            numbers += (track.times.len() + track.values.len()) as u64;
            let is_finite = track
                .times
                .iter()
                .chain(&track.values)
                .all(|it| it.is_finite());
            if !is_finite || !track.times.is_sorted() {
                return Err(Fault::new("a key is not a finite number, or out of order"));
            }
        }
        Fault::check_limit(numbers, limits::KEY_NUMBERS, "numbers in keys")?;
        if !clip.tracks.is_empty() {
            clips.push(clip);
        }
    }
    Ok(clips)
}

fn clip(scene: &Scene, stack: &AnimStack, memory: Memory) -> Result<Clip, Fault> {
    let options = BakeOpts {
        temp_allocator: memory.allocator(),
        result_allocator: memory.allocator(),
        trim_start_time: true,
        ..BakeOpts::default()
    };
    let baked = ufbx::bake_anim(scene, &stack.anim, options).map_err(|error| explain(&error))?;
    let mut tracks = node_tracks(&baked);
    tracks.extend(weight_tracks(scene, &baked));
    tracks.retain(|track| !track.times.is_empty());
    let name = match &*stack.element.name {
        "" => format!("clip{}", stack.element.typed_id),
        name => name.to_owned(),
    };
    let mut clip = Clip::new(name, tracks);
    // Takes are often cut from one long timeline, and so have keys past their end.
    if baked.playback_duration > 0.0 {
        clip.duration = clip.duration.min(baked.playback_duration);
    }
    Ok(clip)
}

fn track<const N: usize>(target: Target, keys: impl Iterator<Item = (f64, [f64; N])>) -> Track {
    let (times, values): (Vec<f64>, Vec<[f64; N]>) = keys.unzip();
    Track {
        target,
        interpolation: Interpolation::Linear,
        times,
        width: N,
        values: values.into_flattened(),
    }
}

fn node_tracks(baked: &BakedAnim) -> Vec<Track> {
    let vector_key = |key: &BakedVec3| (key.time, convert::vector(key.value).to_array());
    let mut tracks = Vec::new();
    for node in &baked.nodes {
        let index = node.typed_id as usize;
        let rotations = node
            .rotation_keys
            .iter()
            .map(|key| (key.time, convert::quaternion(key.value)));
        tracks.extend([
            track(
                Target::Translation(index),
                node.translation_keys.iter().map(vector_key),
            ),
            track(Target::Rotation(index), rotations),
            track(Target::Scale(index), node.scale_keys.iter().map(vector_key)),
        ]);
    }
    tracks
}

fn weight_tracks(scene: &Scene, baked: &BakedAnim) -> Vec<Track> {
    let mut tracks = Vec::new();
    for animated in &baked.elements {
        let element = &scene.elements[animated.element_id as usize];
        if element.type_ == ElementType::BlendChannel
            && let Some(weight) = animated.props.iter().find(|it| it.name == WEIGHT_PROPERTY)
        {
            let keys = weight
                .keys
                .iter()
                .map(|key| (key.time, [key.value.x / FULL_WEIGHT]));
            tracks.push(track(Target::Weights(element.typed_id as usize), keys));
        }
    }
    tracks
}
