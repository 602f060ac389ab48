//! Several meshes as one, and the cameras that come with them.

use super::{Mesh, NO_TWIN};

/// A camera stored in a file, in that file's coordinates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FileCamera {
    /// Its name in the file, or else that of its node, or else `cameraN` with its index.
    pub name: String,
    /// The name of the node that carries it, which is the one that modelling programs show.
    pub node_name: Option<String>,
    /// Where it stands.
    pub eye: [f64; 3],
    /// The unit direction in which it looks.
    pub forward: [f64; 3],
    /// The unit direction that is up in its picture.
    pub up: [f64; 3],
    /// How much it sees.
    pub lens: FileLens,
}

/// The projection of a [`FileCamera`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileLens {
    /// Rays meet at the eye.
    Perspective {
        /// The vertical field of view, in degrees.
        fov_degrees: f64,
    },
    /// Rays are parallel.
    Orthographic {
        /// Half the height of the view, in the file's units.
        half_height: f64,
    },
}

impl Mesh {
    /// Puts meshes side by side without joining them. The first decides which way is up.
    pub(crate) fn combine(mut meshes: Vec<Mesh>) -> Mesh {
        if meshes.len() == 1 {
            return meshes.remove(0);
        }
        let mut scene = Mesh {
            face_vertices: meshes.iter().map(|mesh| mesh.face_vertices).sum(),
            z_is_up: meshes.first().is_some_and(|mesh| mesh.z_is_up),
            ..Mesh::empty()
        };
        let (mut loose_positions, mut loose_sources) = (Vec::new(), Vec::new());
        for mesh in meshes {
            let own = mesh.face_vertices;
            let (first_vertex, first_loose) = (
                scene.positions.len(),
                scene.face_vertices + loose_positions.len(),
            );
            let vertex = |v: u32| match (v as usize).checked_sub(own) {
                None => first_vertex as u32 + v,
                Some(loose) => (first_loose + loose) as u32,
            };
            let first_half_edge = scene.twins.len() as u32;
            let half_edge = |h: u32| if h == NO_TWIN { h } else { first_half_edge + h };

            scene.positions.extend_from_slice(&mesh.positions[..own]);
            loose_positions.extend_from_slice(&mesh.positions[own..]);
            scene.sources.extend_from_slice(&mesh.sources[..own]);
            loose_sources.extend_from_slice(&mesh.sources[own..]);
            scene
                .triangles
                .extend(mesh.triangles.iter().map(|triangle| triangle.map(vertex)));
            scene
                .loose_lines
                .extend(mesh.loose_lines.iter().map(|line| line.map(vertex)));
            scene.twins.extend(mesh.twins.into_iter().map(half_edge));
            scene
                .partners
                .extend(mesh.partners.iter().map(|pair| pair.map(half_edge)));
            scene.flags.extend(mesh.flags);
            scene.cameras.extend(mesh.cameras);
            scene.warnings.extend(mesh.warnings);
            scene.repairs.add(mesh.repairs);
        }
        scene.positions.append(&mut loose_positions);
        scene.sources.append(&mut loose_sources);
        scene
    }
}
