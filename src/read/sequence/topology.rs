//! Checks that the frames of a sequence join their vertices alike.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::model::mesh::Soup;

pub(super) struct Topology {
    vertices: usize,
    triangles: usize,
    /// Of the lines and the polygons' own edges, since the cutting of a polygon depends on its
    /// shape.
    digest: u64,
}

impl Topology {
    pub fn of(soup: &Soup) -> Self {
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
    pub fn difference(&self, first: &Self) -> Option<String> {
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
        } else if self.digest != first.digest {
            Some("its faces join other vertices than those of".to_owned())
        } else {
            None
        }
    }
}
