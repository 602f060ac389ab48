//! The arguments that lay a drawing out on paper: its size, its scale, and several views at once.

use inkcap::{Camera, Error, Result, Viewport};

use super::{projection, units};
use crate::args::camera::NamedView;
use crate::sheet::page::{PageSize, View};

const PIXELS_A_MILLIMETRE: f64 = 96.0 / 25.4;
const DEFAULT_MARGIN_MILLIMETRES: f64 = 10.0;

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Page")]
pub struct PageArgs {
    /// Paper: a0 to a6, letter, legal, tabloid, or a size such as 200x150mm or 8x10in; a pixel is
    /// 1/96 inch
    #[arg(long, value_name = "SIZE", value_parser = units::paper, conflicts_with = "size")]
    page: Option<[f64; 2]>,
    /// Turn the paper on its side
    #[arg(long, requires = "page")]
    landscape: bool,
    /// Clear paper on each side, such as 15mm or 0.5in [default: 10mm]
    #[arg(long, value_name = "LENGTH", value_parser = units::length, requires = "page")]
    margin: Option<f64>,
    /// Draw orthographically at a true scale, such as 1:2 or 10:1
    #[arg(long, value_name = "A:B", value_parser = units::ratio)]
    scale: Option<f64>,
    /// What 1 is in the model's file, for --scale [default: the file's unit, or mm]
    #[arg(long, value_name = "mm|cm|m|in|ft", value_parser = units::unit, requires = "scale")]
    unit: Option<f64>,
    /// Several orthographic views at one scale, in third-angle projection
    #[arg(long, value_name = "VIEWS", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["view", "eye", "target", "camera"])]
    views: Vec<NamedView>,
}

impl PageArgs {
    /// The size of the paper, or else `pixels`.
    pub fn size(&self, pixels: [u32; 2]) -> Result<PageSize> {
        let paper = match self.page {
            None => return Ok(PageSize::without_margins(pixels)),
            Some([width, height]) if self.landscape => [width.max(height), width.min(height)],
            Some(paper) => paper,
        };
        let pixels_within =
            |margin: f64| paper.map(|side| ((side - 2.0 * margin) * PIXELS_A_MILLIMETRE) as u32);
        let inner = pixels_within(self.margin.unwrap_or(DEFAULT_MARGIN_MILLIMETRES));
        if inner.contains(&0) {
            return Err(Error::Settings(
                "the margins leave no room on this page; use a smaller --margin".into(),
            ));
        }
        let outer = pixels_within(0.0);
        Viewport::from(outer).check()?;
        Ok(PageSize {
            inner,
            outer,
            paper: Some(paper),
        })
    }

    /// `camera` is the one view if no others are asked for. `points` are what must fit, and
    /// `file_unit` is what their file says that 1 is.
    pub fn views(
        &self,
        camera: Camera,
        points: &[[f64; 3]],
        file_unit: Option<f64>,
        size: [u32; 2],
    ) -> Vec<View> {
        let scale = self.pixels_a_unit(file_unit);
        if !self.views.is_empty() {
            return projection::third_angle(&self.views, camera, points, size, scale);
        }
        let camera = match scale {
            Some(scale) => projection::orthographic(camera, f64::from(size[1]) / scale),
            None => camera,
        };
        vec![View::whole(camera, size)]
    }

    /// For a unit of the model's file, if a true scale is asked for.
    fn pixels_a_unit(&self, file_unit: Option<f64>) -> Option<f64> {
        Some(self.scale? * self.unit.or(file_unit).unwrap_or(1.0) * PIXELS_A_MILLIMETRE)
    }
}
