//! Several meshes as one scene.

use super::Mesh;
use super::edges::NO_TWIN;
use super::part::Part;

impl Mesh {
    /// Puts meshes side by side without joining them. The first decides which way is up,
    /// and the unit.
    pub(crate) fn combine(mut meshes: Vec<Mesh>) -> Mesh {
        if meshes.len() == 1 {
            return meshes.remove(0);
        }
        let mut scene = Mesh {
            face_vertices: meshes.iter().map(|mesh| mesh.face_vertices).sum(),
            conventions: meshes
                .first()
                .map(|mesh| mesh.conventions)
                .unwrap_or_default(),
            ..Mesh::empty()
        };
        // The vertices of all faces come before those that only loose lines use.
        let mut loose_positions = Vec::new();
        let mut loose_sources = Vec::new();
        let mut parts = Vec::new();
        for mesh in meshes {
            scene.append_parts(&mesh, &mut parts);
            let first_loose = scene.face_vertices + loose_positions.len();
            loose_positions.extend_from_slice(&mesh.positions[mesh.face_vertices..]);
            loose_sources.extend_from_slice(&mesh.sources[mesh.face_vertices..]);
            scene.append(mesh, first_loose as u32);
        }
        scene.parts = parts.into();
        scene.positions.append(&mut loose_positions);
        scene.sources.append(&mut loose_sources);
        scene
    }

    /// Adds the parts of `mesh` to `parts`, and the facts of its faces and lines, which are yet to
    /// be appended.
    fn append_parts(&mut self, mesh: &Mesh, parts: &mut Vec<Part>) {
        let first_part = parts.len() as u32;
        let first_object = parts.iter().map(|part| part.object + 1).max().unwrap_or(0);
        for part in mesh.parts.iter() {
            parts.push(Part {
                object: first_object + part.object,
                ..part.clone()
            });
        }
        for face in 0..mesh.triangles.len() {
            let mut facts = mesh.facts.get(face);
            facts.part += first_part;
            self.facts.push(self.triangles.len() + face, facts);
        }
        for line in 0..mesh.loose_lines.len() {
            let part = first_part + mesh.line_parts.get(line);
            self.line_parts.push(self.loose_lines.len() + line, part);
        }
    }

    /// Adds the rest of `mesh` but the vertices that only its loose lines use, which will be
    /// numbered from `first_loose`.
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
