//! Moves the pieces of a mesh apart.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Mesh;
use super::select::Subset;
use super::solids::Solids;
use crate::base::error::{Error, Result};

const LARGEST_FACTOR: f64 = 100.0;

/// A mesh whose pieces share no vertex, and how far each vertex has been moved.
pub(crate) struct Explosion {
    pub apart: Subset,
    pub shifts: Vec<DVec3>,
}

impl Mesh {
    /// The mesh with its pieces moved apart. The middle of each one's bounding box moves away from
    /// that of the whole by `factor` times its distance.
    ///
    /// The pieces are the objects of the inputs. Where there is only one, as in an STL file, they
    /// are its separate solids.
    ///
    /// # Errors
    /// [`Error::Settings`] unless `factor` is from 0 to 100.
    pub fn exploded(&self, factor: f64) -> Result<Mesh> {
        Ok(self.explosion(factor)?.apart.mesh)
    }

    pub(crate) fn explosion(&self, factor: f64) -> Result<Explosion> {
        if !(0.0..=LARGEST_FACTOR).contains(&factor) {
            return Err(Error::Settings(format!(
                "explode is {factor}, and must be from 0 to {LARGEST_FACTOR}"
            )));
        }
        let (mut apart, pieces) = self.taken_apart();
        let mesh = &mut apart.mesh;
        let mut boxes: FxHashMap<u32, [DVec3; 2]> = FxHashMap::default();
        for (&position, &piece) in mesh.positions.iter().zip(&pieces) {
            let [low, high] = boxes.entry(piece).or_insert([position; 2]);
            *low = low.min(position);
            *high = high.max(position);
        }
        let (low, high) = self.bounds();
        let middle = DVec3::from(low).midpoint(high.into());
        let shift = |piece: &u32| {
            let [low, high] = boxes[piece];
            factor * (low.midpoint(high) - middle)
        };
        let shifts: Vec<DVec3> = pieces.iter().map(shift).collect();
        for (position, shift) in mesh.positions.iter_mut().zip(&shifts) {
            *position += *shift;
        }
        if boxes.len() == 1 && factor > 0.0 {
            mesh.warnings
                .push("the model is all one piece, so exploding it changes nothing".into());
        }
        Ok(Explosion { apart, shifts })
    }

    /// The mesh with a copy of each vertex for every piece that has it, and the piece of each.
    fn taken_apart(&self) -> (Subset, Vec<u32>) {
        let has_objects = self.parts.iter().any(|part| part.object > 0);
        let solids = (!has_objects).then(|| Solids::of(self));
        let piece_of_face = |face: usize| match &solids {
            Some(solids) => solids.shell_of(face).solid,
            None => self.face_object(face),
        };
        let mut copies = Copies::new(self.positions.len());
        let mut triangles = self.triangles.clone();
        for (face, corners) in triangles.iter_mut().enumerate() {
            *corners = corners.map(|vertex| copies.of(vertex, piece_of_face(face)));
        }
        if copies.others.is_empty() && self.loose_lines.is_empty() {
            return (self.whole_subset(), copies.pieces);
        }

        let mut soup = self.soup_of(&vec![true; self.parts.len()]);
        soup.faces.triangles = triangles;
        for (line, ends) in soup.lines.iter_mut().enumerate() {
            let object = self.parts[soup.line_parts.get(line) as usize].object;
            // A line that lies on no solid is a piece with all others that do not.
            let piece = match solids {
                Some(_) => copies.pieces[ends[0] as usize].min(Copies::UNUSED - 1),
                None => object,
            };
            *ends = ends.map(|vertex| copies.of(vertex, piece));
        }
        let original = |&copy: &u32| copies.originals[copy as usize];
        soup.positions = (copies.originals.iter())
            .map(|&vertex| self.positions[vertex as usize])
            .collect();
        let mut mesh = soup.connect_as_it_is();
        let kept = std::mem::take(&mut mesh.sources);
        let pieces = kept.iter().map(|&copy| copies.pieces[copy as usize]);
        let old_vertices = kept.iter().map(original).collect();
        (self.as_subset(mesh, old_vertices), pieces.collect())
    }
}

/// Vertices, each of which belongs to one piece. The first piece that asks for one gets it, and
/// later ones get copies.
struct Copies {
    originals: Vec<u32>,
    pieces: Vec<u32>,
    /// By the original and the piece.
    others: FxHashMap<[u32; 2], u32>,
}

impl Copies {
    const UNUSED: u32 = u32::MAX;

    fn new(vertices: usize) -> Self {
        Self {
            originals: (0..vertices as u32).collect(),
            pieces: vec![Self::UNUSED; vertices],
            others: FxHashMap::default(),
        }
    }

    fn of(&mut self, vertex: u32, piece: u32) -> u32 {
        let owner = &mut self.pieces[vertex as usize];
        if *owner == Self::UNUSED || *owner == piece {
            *owner = piece;
            return vertex;
        }
        *self.others.entry([vertex, piece]).or_insert_with(|| {
            self.originals.push(vertex);
            self.pieces.push(piece);
            self.originals.len() as u32 - 1
        })
    }
}
