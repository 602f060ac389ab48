//! Why a picture came out blank.

use inkcap::{Frame, Part, Style};

use crate::args::model::Model;
use crate::sheet::page::Page;

/// `frame` is that of the page's last view.
pub fn reason(model: &Model, page: &Page, style: &Style, frame: &Frame) -> String {
    let lines = style.lines_drawn();
    let parts = model.rest().map_or(&[][..], |mesh| mesh.parts());
    if lines.iter().next().is_none() {
        "no lines and no shading were asked for".into()
    } else if style.sees_through() && !parts.is_empty() && parts.iter().all(Part::is_invisible) {
        "every part's material is transparent; --see-through off draws them".into()
    } else if !is_in_sight(model, page) {
        "the model lies outside the picture or behind the eye; check --eye and --target".into()
    } else if !style.section.is_empty() {
        "the section may have cut all of it away; `inkcap info` gives the model's bounds".into()
    } else if frame.segments == Some(0) {
        let kinds: Vec<_> = lines.iter().map(|kind| kind.to_string()).collect();
        format!(
            "from this side the model has no line of these kinds: {}; the eye may be inside it",
            kinds.join(", ")
        )
    } else {
        "its lines are hidden, outside the picture or too small; try another view, or --hidden faint".into()
    }
}

/// False only if all of the model lies beyond one border of every view.
fn is_in_sight(model: &Model, page: &Page) -> bool {
    let size = page.size.inner;
    let [width, height] = size.map(f64::from);
    let points = model.points();
    page.views.iter().any(|view| {
        let places = points.iter().map(|&point| view.camera.project(point, size));
        let mut is_within = [false; 4];
        for [x, y, _] in places.filter(|&[.., depth]| depth > 0.0) {
            let sides = [x >= 0.0, x <= width, y >= 0.0, y <= height];
            is_within = std::array::from_fn(|side| is_within[side] || sides[side]);
        }
        is_within == [true; 4]
    })
}
