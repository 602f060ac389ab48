//! Changes to a style's section that keep its lines in step.

use glam::DVec3;
use inkcap::{Camera, LineKind, Section, Style};

use crate::args::style::add_section_lines;

/// Adds a plane through the middle, across the unused axis that the camera most nearly looks along.
pub fn add_plane(style: &mut Style, camera: &Camera) {
    let mut facing = (DVec3::from(camera.eye) - DVec3::from(camera.target)).abs();
    for section in &style.section {
        if let Section::Axis { axis, .. } = *section {
            facing[axis] = -1.0;
        }
    }
    style.section.push(Section::Axis {
        axis: facing.max_position(),
        at: None,
    });
    if style.section.len() == 1 {
        add_section_lines(style);
    }
}

/// Makes a style that names its lines follow its fill: hatched without one, and plain with one.
pub fn match_hatching_to_fill(style: &mut Style) {
    if let Some(lines) = style.lines {
        let others = lines.iter().filter(|&kind| kind != LineKind::SectionHatch);
        style.lines = Some(others.collect());
    }
    add_section_lines(style);
}

/// Changes the look of a drawing. It stays cut as it is, unless the new style has its own section.
pub fn restyle_keeping_section(style: &mut Style, new: Style) {
    let old = std::mem::replace(style, new);
    if style.section.is_empty() {
        style.section = old.section;
        style.uncut = old.uncut;
        add_section_lines(style);
    }
}
