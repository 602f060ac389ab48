//! The lens of a camera.

use super::document::{name_of, number_at};
use crate::model::mesh::FileLens;
use crate::read::assembly::Camera;
use crate::read::xml::Element;

/// `None` if it is unusable. Either of a lens's two sizes may be given, with their ratio.
pub(super) fn read(camera: &Element) -> Option<Camera> {
    let optics = camera
        .find(&["optics", "technique_common"])?
        .children
        .first()?;
    let number = |name| number_at(optics, &[name]);
    let aspect = number("aspect_ratio").unwrap_or(1.0);
    let lens = if optics.tag.name() == "perspective" {
        let from_width = |xfov: f64| {
            2.0 * ((xfov.to_radians() / 2.0).tan() / aspect)
                .atan()
                .to_degrees()
        };
        FileLens::Perspective {
            fov_degrees: number("yfov").or(number("xfov").map(from_width))?,
        }
    } else {
        FileLens::Orthographic {
            half_height: number("ymag").or(number("xmag").map(|xmag| xmag / aspect))?,
        }
    };
    Some(Camera {
        name: name_of(camera),
        lens,
    })
}
