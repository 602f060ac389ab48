//! Numbered files of one topology, such as `flag_%04d.obj`, as the frames of a clip.
//!
//! In: a pattern, and a way to read one file. Out: the first frame's soup, and moves in which each
//! frame is a handle.
//!
//! The soup is cleaned once, so every frame has the same vertices and faces.

mod files;
mod topology;

use std::path::Path;

use glam::Vec3;
use rayon::prelude::*;

use self::files::NumberedFile;
use self::topology::Topology;
use super::contents::Contents;
use super::source;
use crate::base::error::Result;
use crate::model::animation::{Clip, Handle, Interpolation, Moves, Target, Track};
use crate::model::fault::Fault;
use crate::model::mesh::{Soup, Term, Terms};
use crate::model::unit_space::UnitSpace;

const FRAMES_PER_SECOND: f64 = 24.0;

/// Frames that are read at once. Batches let the first bad frame be the one named, and soon.
const BATCH: usize = 16;

pub(super) struct Sequence<'a> {
    pattern: &'a Path,
    /// In order. There is at least one.
    files: Vec<NumberedFile>,
}

impl<'a> Sequence<'a> {
    /// `None` if `input` is no pattern.
    pub fn find(input: &'a Path) -> Result<Option<Self>> {
        let files = files::find(input)?;
        Ok(files.map(|files| Self {
            pattern: input,
            files,
        }))
    }

    pub fn first(&self) -> &Path {
        &self.files[0].path
    }

    /// The first frame, and what moves its vertices through the rest. One frame alone does not
    /// move.
    pub fn read(&self, read_file: impl Fn(&Path) -> Result<Soup> + Sync) -> Result<Contents> {
        let mut soup = read_file(self.first())?;
        if self.files.len() == 1 {
            return Ok(Contents::still(soup));
        }
        let of_pattern = |fault: Fault| fault.of(&source::name(self.pattern));
        let terms = soup.positions.len() as u64 * self.files.len() as u64;
        Terms::check_count(terms).map_err(of_pattern)?;

        let space = UnitSpace::of_points(soup.positions.iter().copied());
        let topology = Topology::of(&soup);
        let read_frame = |file: &NumberedFile| -> Result<Vec<Vec3>> {
            let frame = read_file(&file.path)?;
            self.check_topology(&frame, &topology)
                .map_err(|fault| fault.of(&source::name(&file.path)))?;
            Ok(unit_positions(&frame, space))
        };
        let mut frames = vec![unit_positions(&soup, space)];
        for batch in self.files[1..].chunks(BATCH) {
            let outcomes: Vec<_> = batch.par_iter().map(read_frame).collect();
            for outcome in outcomes {
                frames.push(outcome?);
            }
        }

        let name = self
            .pattern
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let moves = moves_through(&frames, space, name.into_owned());
        soup.drifts = moves.drifts().map_err(of_pattern)?;
        soup.warnings.extend(files::gap_warning(&self.files));
        Ok(Contents {
            soup,
            moves: Some(moves),
        })
    }

    fn check_topology(&self, frame: &Soup, expected: &Topology) -> Result<(), Fault> {
        let Some(difference) = Topology::of(frame).difference(expected) else {
            return Ok(());
        };
        let first = self.first().display();
        Err(Fault::new(format!(
            "{difference} {first}; every frame of a sequence must have the same topology"
        )))
    }
}

fn unit_positions(soup: &Soup, space: UnitSpace) -> Vec<Vec3> {
    let to_unit = |&position: &_| space.to_unit(position).as_vec3();
    soup.positions.iter().map(to_unit).collect()
}

/// A handle and a weight for each frame, and one clip that turns the weights in order.
fn moves_through(frames: &[Vec<Vec3>], space: UnitSpace, clip_name: String) -> Moves {
    let mut moves = Moves::default();
    for vertex in 0..frames[0].len() {
        let term = |(positions, handle): (&Vec<Vec3>, u32)| Term {
            handle,
            value: positions[vertex].extend(1.0).into(),
        };
        moves.terms.push(frames.iter().zip(0..).map(term));
    }
    let mut times = Vec::new();
    for frame in 0..frames.len() {
        moves.rig.handles.push(Handle {
            weight: Some(frame),
            chained: frame + 1 < frames.len(),
            ..Handle::fixed(space.to_file_matrix())
        });
        moves
            .rig
            .rest
            .weights
            .push(if frame == 0 { 1.0 } else { 0.0 });
        times.push(frame as f64 / FRAMES_PER_SECOND);
    }
    let track = Track {
        target: Target::Frames(0),
        interpolation: Interpolation::Linear,
        times,
        width: 0,
        values: Vec::new(),
    };
    moves.clips.push(Clip::new(clip_name, vec![track]));
    moves
}
