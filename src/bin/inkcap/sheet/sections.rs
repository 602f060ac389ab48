//! Which of a sheet's views are sections.

use glam::DVec3;
use inkcap::{Camera, Section, Style};

/// A view whose direction has a smaller cosine with a plane's normal sees it edge-on.
const EDGE_ON: f64 = 1e-3;

/// `style` as one of several orthographic views takes it. A view that would see no cut face shows
/// the model whole, and a plane across an axis counts only in the views that have a side of it.
pub fn style_of_view(style: &Style, camera: &Camera) -> Style {
    let to_eye = (DVec3::from(camera.eye) - DVec3::from(camera.target)).normalize();
    let faces_eye = |section: &Section| match *section {
        Section::Axis { axis, .. } => to_eye[axis].abs() > EDGE_ON,
        Section::Plane { normal, .. } => DVec3::from(normal).normalize().dot(to_eye) > EDGE_ON,
        _ => true,
    };
    let mut style = style.clone();
    if style.section.iter().any(faces_eye) {
        let counts =
            |section: &Section| matches!(section, Section::Plane { .. }) || faces_eye(section);
        style.section.retain(counts);
    } else {
        style.section.clear();
    }
    style
}
