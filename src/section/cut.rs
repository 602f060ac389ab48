//! Cuts a surface. Kernels sort its faces, and the host closes the few that meet a plane.

use bytemuck::Pod;

use super::additions::Additions;
use super::bodies::{Bodies, Uncut};
use super::crossings::CrossedFace;
use super::faces::{CutFace, cut_faces};
use super::kernels::{
    CopyRecords, Crossing, Fate, FindSides, FindStayingSolids, KeepSolidsWhole, SortFaces,
};
use super::patterns::{Pattern, patterns_of};
use super::plane::Plane;
use crate::base::error::Result;
use crate::device::compaction::{CLUSTER, capacity_for};
use crate::device::launch::{SLICE, Words, optional};
use crate::device::{Buffer, Compute, SharedBuffer};
use crate::lines::DeviceSegment;
use crate::parts::Parts;
use crate::surface::layout::Counts;
use crate::surface::{Record, Surface};

/// A plane meets about this many faces to the root of their number.
const CROSSINGS_TO_ROOT_FACE: usize = 8;

/// What each crossing usually adds.
const USUAL_ADDITIONS: Counts = Counts {
    vertices: 8,
    triangles: 3,
    edges: 1,
};

/// A surface, less what some planes cut away.
pub(crate) struct Cut {
    /// What is left, closed by the cut faces. It begins with the vertices, faces and edges of the
    /// whole surface, in which the faces that are cut or hide nothing are degenerate.
    pub surface: Surface,
    /// The [`Fate`] of each face of the whole surface.
    pub fates: SharedBuffer<u32>,
    pub(super) planes: Vec<Plane>,
    pub(super) equations: Buffer<Record>,
    pub(super) sides: Buffer<u32>,
    pub(super) faces: Vec<CutFace>,
    /// One for each of the faces.
    pub(super) patterns: Vec<Pattern>,
    pub(super) additions: Additions,
    pub(super) outline: Buffer<DeviceSegment>,
    crossings: Buffer<Crossing>,
    /// Where the additions begin.
    starts: Counts,
    leaves_parts_whole: bool,
}

/// What is cut, and how.
pub(super) struct Job<'a> {
    pub whole: &'a Surface,
    pub bodies: &'a Bodies,
    pub parts: &'a Parts,
    /// Of each vertex.
    pub traits: Option<&'a Buffer<u32>>,
    pub planes: &'a [Plane],
    pub uncut: Option<&'a Uncut>,
}

impl Cut {
    /// The buffers of a `stale` cut of the same surface are used again.
    pub(super) fn new(cl: &Compute, job: &Job, stale: Option<Self>) -> Result<Self> {
        let mut cut = match stale {
            Some(stale) => stale,
            None => Self::with_room(cl, job.whole)?,
        };
        cut.planes = job.planes.to_vec();
        cut.leaves_parts_whole = job.uncut.is_some();
        cut.equations = cl.buffer_from(&cut.equations())?;
        let crossings = cut.sort_faces(cl, job)?;
        cut.close(job, &crossings);
        if !cut.has_room() {
            cut.surface = remainder(cl, job.whole, cut.starts, cut.added())?;
            cut.sort_faces(cl, job)?;
        }
        cut.append(cl)?;
        Ok(cut)
    }

    fn with_room(cl: &Compute, whole: &Surface) -> Result<Self> {
        let crossings = CROSSINGS_TO_ROOT_FACE * whole.counts.triangles.isqrt();
        let starts = Counts {
            vertices: whole.records(),
            triangles: whole.counts.triangles.next_multiple_of(CLUSTER),
            edges: whole.counts.edges,
        };
        let added = Counts {
            vertices: USUAL_ADDITIONS.vertices * crossings,
            triangles: USUAL_ADDITIONS.triangles * crossings,
            edges: USUAL_ADDITIONS.edges * crossings,
        };
        Ok(Self {
            surface: remainder(cl, whole, starts, added)?,
            fates: cl.shared(whole.counts.triangles)?,
            planes: Vec::new(),
            equations: cl.buffer(0)?,
            sides: cl.buffer(whole.records())?,
            faces: Vec::new(),
            patterns: Vec::new(),
            additions: Additions::default(),
            outline: cl.buffer(0)?,
            crossings: cl.buffer(capacity_for(crossings))?,
            starts,
            leaves_parts_whole: false,
        })
    }

    /// Of the planes, each positive on the side that is cut away.
    pub fn equations(&self) -> Vec<Record> {
        let single = |plane: &Plane| plane.equation().as_vec4().into();
        self.planes.iter().map(single).collect()
    }

    /// How many of the surface's triangles come before those of the cut faces.
    pub fn uncut_triangles(&self) -> usize {
        self.starts.triangles + self.additions.piece_triangles()
    }

    /// Whether anything that is left can lie in front of a cut face.
    pub fn may_cover_faces(&self) -> bool {
        self.planes.len() > 1 || self.leaves_parts_whole
    }

    pub fn bytes(&self) -> u64 {
        self.surface.bytes()
            + self.surface.edges.bytes()
            + self.fates.bytes()
            + self.sides.bytes()
            + self.crossings.bytes()
            + self.outline.bytes()
    }

    /// Writes what is left whole, and waits for the faces that meet a plane.
    fn sort_faces(&mut self, cl: &Compute, job: &Job) -> Result<Vec<Crossing>> {
        let whole = job.whole;
        let find_sides = FindSides {
            plane_count: self.planes.len(),
            equations: &self.equations,
            positions: &whole.positions,
            traits: optional(job.traits),
            sides: &self.sides,
            copies: &self.surface.positions,
        };
        cl.launch(whole.records(), find_sides)?;
        if let Some(uncut) = job.uncut {
            self.keep_whole(cl, uncut)?;
        }
        loop {
            let crossing_count = cl.buffer_from(&[0])?;
            let sort = SortFaces {
                plane_count: self.planes.len(),
                equations: &self.equations,
                positions: &whole.positions,
                triangles: &whole.triangles,
                solid_faces: job.parts.solid_faces(whole),
                sides: &self.sides,
                fates: &self.fates,
                kept_triangles: &self.surface.triangles,
                capacity: self.crossings.len(),
                crossings: &self.crossings,
                crossing_count: &crossing_count,
            };
            cl.launch(whole.counts.triangles, sort)?;
            let count = cl.read(&crossing_count, 1)?[0] as usize;
            if count <= self.crossings.len() {
                let mut crossings = cl.read(&self.crossings, count)?;
                crossings.sort_unstable_by_key(|crossing| crossing.face);
                return Ok(crossings);
            }
            self.crossings = cl.buffer(capacity_for(count))?;
        }
    }

    fn keep_whole(&self, cl: &Compute, uncut: &Uncut) -> Result<()> {
        let stays = cl.buffer_from(&vec![0; uncut.count])?;
        let find = FindStayingSolids {
            plane_count: self.planes.len(),
            uncut_solids: &uncut.solids,
            sides: &self.sides,
            stays: &stays,
        };
        cl.launch(self.sides.len(), find)?;
        let keep = KeepSolidsWhole {
            plane_count: self.planes.len(),
            uncut_solids: &uncut.solids,
            stays: &stays,
            sides: &self.sides,
        };
        cl.launch(self.sides.len(), keep)
    }

    /// Works out the faces, their patterns and the additions.
    fn close(&mut self, job: &Job, crossings: &[Crossing]) {
        let planes = job.planes;
        let mut additions = Additions::after(self.starts.vertices, self.starts.edges);
        let mut of_solids = Vec::new();
        for crossing in crossings {
            let face = CrossedFace::new(crossing, planes);
            let hides = crossing.hides != 0;
            if hides && crossing.fate == Fate::Split as u32 {
                for piece in face.pieces(planes.len()) {
                    additions.add_piece(&piece);
                }
            }
            let shell = job.bodies.shell_of(crossing.face);
            let is_backdrop = job.parts.is_backdrop(job.whole, crossing.face as usize);
            if shell.is_closed && hides && !is_backdrop {
                of_solids.push((face, shell));
                continue;
            }
            if is_backdrop && !hides {
                continue;
            }
            for plane in 0..planes.len() {
                if let Some(line) = face.cut_line(plane)
                    && let Some(ends) = line.within_wedge(plane, planes.len())
                {
                    additions.add_cut_line(ends, line.kept);
                }
            }
        }
        self.faces = (0..planes.len())
            .flat_map(|plane| cut_faces(planes, plane, &of_solids, job.bodies.walls()))
            .collect();
        for face in &self.faces {
            additions.add_face(face, &planes[face.plane]);
        }
        self.patterns = patterns_of(&self.faces, planes);
        self.additions = additions;
    }

    fn added(&self) -> Counts {
        Counts {
            vertices: self.additions.positions.len(),
            triangles: self.additions.triangles.len().next_multiple_of(CLUSTER),
            edges: self.additions.edges.len(),
        }
    }

    fn has_room(&self) -> bool {
        let added = self.added();
        self.starts.vertices + added.vertices <= self.surface.positions.len()
            && self.starts.triangles + added.triangles <= self.surface.triangles.len()
            && self.starts.edges + added.edges <= self.surface.edges.len()
    }

    /// Puts the additions on the device.
    fn append(&mut self, cl: &Compute) -> Result<()> {
        let added = self.added();
        let starts = self.starts;
        let surface = &mut self.surface;
        let mut triangles = self.additions.triangles.clone();
        triangles.resize(added.triangles, [0; 3]);
        upload(
            cl,
            &self.additions.positions,
            &surface.positions,
            starts.vertices,
        )?;
        upload(cl, &triangles, &surface.triangles, starts.triangles)?;
        upload(cl, &self.additions.edges, &surface.edges, starts.edges)?;
        self.outline = cl.buffer_from(&self.additions.outline)?;
        surface.counts.triangles = starts.triangles + added.triangles;
        surface.counts.edges = starts.edges + added.edges;
        surface.note_change();
        Ok(())
    }
}

/// A surface with the edges of the `whole`, and room for what is `added` after these `starts`. It
/// counts all the vertices that it has room for, so that buffers made for it go on fitting.
fn remainder(cl: &Compute, whole: &Surface, starts: Counts, added: Counts) -> Result<Surface> {
    let room = Counts {
        vertices: starts.vertices + capacity_for(added.vertices).next_multiple_of(SLICE),
        triangles: starts.triangles + capacity_for(added.triangles).next_multiple_of(CLUSTER),
        edges: starts.edges + capacity_for(added.edges),
    };
    let surface = whole.remainder(cl, room)?;
    cl.fill(&surface.positions, starts.vertices..room.vertices, 0)?;
    let padding = whole.counts.triangles..starts.triangles;
    cl.fill(&surface.triangles, padding, 0)?;
    let copy = CopyRecords {
        from: &whole.edges,
        first: 0,
        to: &surface.edges,
    };
    cl.launch(starts.edges, copy)?;
    Ok(surface)
}

/// Writes `elements` into a buffer from its element `first` on. Both must come to whole records.
fn upload<T: Pod>(cl: &Compute, elements: &[T], to: Words, first: usize) -> Result<()> {
    let records: Vec<[u32; 4]> = bytemuck::pod_collect_to_vec(elements);
    let copy = CopyRecords {
        from: &cl.buffer_from(&records)?,
        first: first * size_of::<T>() / size_of::<Record>(),
        to,
    };
    cl.launch(records.len(), copy)
}
