//! Numbered files of one topology, such as `flag_%04d.obj`, as the frames of a clip.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::source;
use crate::base::error::{Error, Result};
use crate::model::animation::{Clip, Handle, Interpolation, Moves, Target, Track};
use crate::model::mesh::{Fault, Soup, Term, Terms, bounds_of};
use crate::model::unit_space::UnitSpace;

const FRAMES_PER_SECOND: f64 = 24.0;

/// The files that a pattern stands for, with their numbers, in order. There is at least one.
pub(super) struct Sequence(Vec<(u64, PathBuf)>);

/// What comes before the number, its least width, and what comes after.
fn split_pattern(name: &str) -> Option<(&str, usize, &str)> {
    name.rmatch_indices('%').find_map(|(at, _)| {
        let (width, after) = name[at + 1..].split_once('d')?;
        let width = if width.is_empty() {
            0
        } else {
            width.strip_prefix('0')?.parse::<u8>().ok()?
        };
        Some((&name[..at], width.into(), after))
    })
}

impl Sequence {
    /// `None` if `input` is no pattern. A file that really has such a name is none.
    pub fn find(input: &Path) -> Result<Option<Self>> {
        let pattern = input
            .file_name()
            .and_then(|name| split_pattern(name.to_str()?));
        let Some((before, width, after)) = pattern.filter(|_| !input.exists()) else {
            return Ok(None);
        };
        let folder = input
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let entries = folder.read_dir().map_err(|source| Error::Io {
            path: folder.to_owned(),
            source,
        })?;
        let numbered = |entry: std::fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let digits = name.strip_prefix(before)?.strip_suffix(after)?;
            let number: u64 = digits.parse().ok()?;
            (format!("{number:0width$}") == digits).then(|| (number, input.with_file_name(&name)))
        };
        let mut files: Vec<_> = entries.flatten().filter_map(numbered).collect();
        files.sort_unstable();
        if files.is_empty() {
            let cause = format!(
                "no file fits this pattern; its frames have names like {before}{:0width$}{after}",
                1
            );
            return Err(Fault::new(cause).of(&source::name(input)));
        }
        Ok(Some(Self(files)))
    }

    pub fn first(&self) -> &Path {
        &self.0[0].1
    }

    /// The first frame, and what moves its vertices through the rest. One frame alone does not
    /// move.
    pub fn read(
        &self,
        input: &Path,
        read: impl Fn(&Path) -> Result<Soup> + Sync,
    ) -> Result<(Soup, Option<Moves>)> {
        let (mut soup, count) = (read(self.first())?, self.0.len());
        if count == 1 {
            return Ok((soup, None));
        }
        Terms::check_count(soup.positions.len() as u64 * count as u64)
            .map_err(|fault| fault.of(&source::name(input)))?;
        let (low, high) = bounds_of(soup.positions.iter().copied());
        let (space, topology) = (
            UnitSpace::round((low.into(), high.into())),
            Topology::of(&soup),
        );
        let points = |soup: &Soup| {
            soup.positions
                .iter()
                .map(|&point| space.to_unit(point).as_vec3())
                .collect()
        };
        let frame = |(_, path): &(u64, PathBuf)| -> Result<Vec<glam::Vec3>> {
            let soup = read(path)?;
            let Some(difference) = Topology::of(&soup).difference(&topology) else {
                return Ok(points(&soup));
            };
            let first = self.first().display();
            let cause = format!(
                "{difference} {first}; every frame of a sequence must have the same topology"
            );
            Err(Fault::new(cause).of(&source::name(path)))
        };
        let mut frames = vec![points(&soup)];
        // In batches, so that the first bad frame is the one named, and soon.
        for batch in self.0[1..].chunks(16) {
            for points in batch.par_iter().map(frame).collect::<Vec<_>>() {
                frames.push(points?);
            }
        }

        let mut moves = Moves::default();
        for vertex in 0..soup.positions.len() {
            let term = |(points, handle): (&Vec<glam::Vec3>, u32)| Term {
                handle,
                value: points[vertex].extend(1.0).into(),
            };
            moves.terms.push(frames.iter().zip(0..).map(term));
        }
        let handle = |frame| Handle {
            dial: Some(frame),
            chained: frame + 1 < count,
            ..Handle::fixed(space.to_file_matrix())
        };
        moves.rig.handles = (0..count).map(handle).collect();
        moves.rig.rest.dials = (0..count).map(|frame| f64::from(frame == 0)).collect();
        let times = (0..count)
            .map(|frame| frame as f64 / FRAMES_PER_SECOND)
            .collect();
        let (target, interpolation) = (Target::Frames(0), Interpolation::Linear);
        let track = Track {
            target,
            interpolation,
            times,
            width: 0,
            values: Vec::new(),
        };
        moves.clips.push(Clip::new(
            input
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            vec![track],
        ));
        soup.drifts = moves
            .drifts()
            .map_err(|fault| fault.of(&source::name(input)))?;
        soup.warnings.extend(self.gap());
        Ok((soup, Some(moves)))
    }

    /// Numbers that go up in even steps have no gap.
    fn gap(&self) -> Option<String> {
        let steps = || {
            self.0
                .windows(2)
                .map(|pair| (pair[1].0 - pair[0].0, pair[0].0))
        };
        let (usual, _) = steps().min()?;
        let (step, last) = steps().find(|&(step, _)| step != usual)?;
        Some(format!(
            "the numbers jump from {last} to {}; the frames are played with no pause there",
            last + step
        ))
    }
}

struct Topology {
    vertices: usize,
    triangles: usize,
    /// Of the lines and the polygons' own edges, since the cutting of a polygon depends on its
    /// shape.
    digest: u64,
}

impl Topology {
    fn of(soup: &Soup) -> Self {
        let faces = &soup.faces;
        let sides = (0..3 * faces.len() as u32).filter(|&side| !faces.is_diagonal(side));
        let hash = |edge: [u32; 2]| {
            let mut hasher = DefaultHasher::new();
            edge.hash(&mut hasher);
            hasher.finish()
        };
        let edges = sides
            .map(|side| faces.ends(side))
            .chain(soup.lines.iter().copied());
        Self {
            vertices: soup.positions.len(),
            triangles: faces.len(),
            digest: edges.map(hash).fold(0, u64::wrapping_add),
        }
    }

    /// The start of a sentence that ends with the name of `first`.
    fn difference(&self, first: &Self) -> Option<String> {
        if self.vertices != first.vertices {
            Some(format!(
                "has {} vertices, against {} in",
                self.vertices, first.vertices
            ))
        } else if self.triangles != first.triangles {
            Some(format!(
                "has {} triangles, against {} in",
                self.triangles, first.triangles
            ))
        } else {
            (self.digest != first.digest)
                .then(|| "its faces join other vertices than those of".to_owned())
        }
    }
}
