//! Several meshes as one scene.

use super::Mesh;
use super::edges::NO_TWIN;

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
        // The vertices of all faces come before those that only loose lines use.
        let mut loose_positions = Vec::new();
        let mut loose_sources = Vec::new();
        for mesh in meshes {
            let first_loose = scene.face_vertices + loose_positions.len();
            loose_positions.extend_from_slice(&mesh.positions[mesh.face_vertices..]);
            loose_sources.extend_from_slice(&mesh.sources[mesh.face_vertices..]);
            scene.append(mesh, first_loose as u32);
        }
        scene.positions.append(&mut loose_positions);
        scene.sources.append(&mut loose_sources);
        scene
    }

    /// Adds all of `mesh` but the vertices that only its loose lines use, which will be numbered
    /// from `first_loose`.
    fn append(&mut self, mesh: Mesh, first_loose: u32) {
        let first_vertex = self.positions.len() as u32;
        let new_vertex = |vertex: u32| match vertex.checked_sub(mesh.face_vertices as u32) {
            None => first_vertex + vertex,
            Some(loose) => first_loose + loose,
        };
        let first_half_edge = self.twins.len() as u32;
        let new_half_edge = |half_edge: u32| match half_edge {
            NO_TWIN => NO_TWIN,
            _ => first_half_edge + half_edge,
        };

        self.positions
            .extend_from_slice(&mesh.positions[..mesh.face_vertices]);
        self.sources
            .extend_from_slice(&mesh.sources[..mesh.face_vertices]);
        self.triangles.extend(
            mesh.triangles
                .iter()
                .map(|triangle| triangle.map(new_vertex)),
        );
        self.loose_lines
            .extend(mesh.loose_lines.iter().map(|line| line.map(new_vertex)));
        self.twins.extend(mesh.twins.into_iter().map(new_half_edge));
        self.partners
            .extend(mesh.partners.iter().map(|pair| pair.map(new_half_edge)));
        self.flags.extend(mesh.flags);
        self.cameras.extend(mesh.cameras);
        self.warnings.extend(mesh.warnings);
        self.repairs.add(mesh.repairs);
    }
}
