//! Settles the parts of a finished mesh.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::mesh::Mesh;
use crate::model::mesh::part::Part;

/// The name of a mesh that came from no input.
const UNNAMED: &str = "mesh";

/// Makes sure that there is a part, and names those that have no name after their input.
pub(super) fn name_after_input(parts: &mut Vec<Part>, input: &str) {
    if parts.is_empty() {
        parts.push(Part::named(""));
    }
    let input: Arc<str> = if input.is_empty() { UNNAMED } else { input }.into();
    for part in parts {
        if part.name.is_empty() {
            part.name = Part::shorten(&input).to_owned();
        }
        if part.input.is_empty() {
            part.input = Arc::clone(&input);
        }
    }
}

/// Gives the mesh those of `parts` that still have a face or a loose line, with their triangles
/// counted and their objects numbered from 0.
pub(super) fn assign(mesh: &mut Mesh, mut parts: Vec<Part>) {
    count_triangles(mesh, &mut parts);
    let mut is_used: Vec<bool> = parts.iter().map(|part| part.triangles > 0).collect();
    for line in 0..mesh.loose_lines.len() {
        is_used[mesh.line_part(line)] = true;
    }

    let mut numbers = vec![0; parts.len()];
    let mut objects = FxHashMap::default();
    let mut used = Vec::new();
    for (old, mut part) in parts.into_iter().enumerate() {
        if is_used[old] {
            numbers[old] = used.len() as u32;
            let next_object = objects.len() as u32;
            part.object = *objects.entry(part.object).or_insert(next_object);
            used.push(part);
        }
    }
    if used.len() < numbers.len() {
        mesh.facts.parts.update(|part| numbers[part as usize]);
        mesh.line_parts.update(|part| numbers[part as usize]);
    }
    mesh.parts = used.into();
}

fn count_triangles(mesh: &Mesh, parts: &mut [Part]) {
    for part in parts.iter_mut() {
        part.triangles = 0;
    }
    if let Some(part) = mesh.facts.parts.uniform() {
        parts[part as usize].triangles = mesh.triangles.len();
        return;
    }
    for face in 0..mesh.triangles.len() {
        parts[mesh.face_part(face)].triangles += 1;
    }
}
