//! The arguments that lay a drawing out on paper: its size, its scale, and several views at once.

use inkcap::{Camera, Error, Result, Viewport};

use super::projection::{self, Arrangement};
use super::units::{self, Ratio};
use crate::args::camera::NamedView;
use crate::sheet::annotations::{ProjectionAngle, Room};
use crate::sheet::number::round_below;
use crate::sheet::page::{PIXELS_A_MILLIMETRE, PageSize, View};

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
    /// Draw orthographically at a true scale, such as 1:2 or 10:1; auto takes the largest round one
    /// that fits
    #[arg(long, value_name = "A:B", value_parser = units::ratio)]
    scale: Option<Ratio>,
    /// What 1 is in the model's file [default: the file's unit, or mm for --scale]
    #[arg(long, value_name = "mm|cm|m|in|ft", value_parser = units::unit)]
    unit: Option<f64>,
    /// Several orthographic views at one scale
    #[arg(long, value_name = "VIEWS", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["view", "eye", "target", "camera"])]
    views: Vec<NamedView>,
    /// Where the views stand
    #[arg(
        long,
        value_name = "ANGLE",
        default_value = "third",
        requires = "views"
    )]
    pub projection: ProjectionAngle,
    /// For a pen or a cutter: each dash is a path, nothing is filled, and paths that touch are one
    #[arg(long)]
    pub plot: bool,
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

    /// What 1 is in the model, in millimetres. `file_unit` is what its file says.
    pub fn unit(&self, file_unit: Option<f64>) -> Option<f64> {
        let assumed = self.scale.is_some().then_some(1.0);
        self.unit.or(file_unit).or(assumed)
    }

    /// Whether a pixel stands for a length on paper.
    pub fn is_true_size(&self) -> bool {
        self.page.is_some() || self.scale.is_some()
    }

    /// The size that a single view is fitted to. It stays in the middle of the page, so that making
    /// room for annotations does not change its perspective.
    pub fn clear_size(&self, size: [u32; 2], room: Room) -> Result<[u32; 2]> {
        if !self.views.is_empty() {
            return Ok(size);
        }
        let around = room.gap + 2.0 * room.inset;
        let taken = [around, around + 2.0 * room.footer];
        let clear = [0, 1].map(|axis| size[axis].saturating_sub(taken[axis] as u32));
        if clear.contains(&0) {
            return Err(projection::no_room());
        }
        Ok(clear)
    }

    /// `camera` is the one view if no others are asked for, in a picture of [`Self::clear_size`].
    /// `points` are what must fit, and `file_unit` is what their file says that 1 is.
    pub fn views(
        &self,
        mut camera: Camera,
        points: &[[f64; 3]],
        file_unit: Option<f64>,
        size: [u32; 2],
        room: Room,
    ) -> Result<Vec<View>> {
        let full_size = self.unit(file_unit).unwrap_or(1.0) * PIXELS_A_MILLIMETRE;
        let settled = |largest: f64| match self.scale {
            Some(Ratio::Given(ratio)) => ratio * full_size,
            Some(Ratio::Auto) => round_below(largest / full_size) * full_size,
            None => largest,
        };
        if !self.views.is_empty() {
            let views = Arrangement::new(&self.views, self.projection, camera, points, size, room);
            return Ok(views.views(settled(views.largest_scale()?)));
        }

        let height = f64::from(size[1]);
        let clear_size = self.clear_size(size, room)?;
        if matches!(self.scale, Some(Ratio::Auto)) {
            camera.ortho = true;
            camera = camera.fitted(points, clear_size);
        }
        let half_tangent = (0.5 * camera.fov).to_radians().tan();
        let clear_height = f64::from(clear_size[1]);
        if self.scale.is_some() {
            let largest = clear_height / (2.0 * half_tangent * camera.distance());
            camera = projection::orthographic(camera, height / settled(largest));
        } else if clear_size != size {
            camera.fov = 2.0 * (half_tangent * height / clear_height).atan().to_degrees();
        }
        Ok(vec![View::whole(camera, size)])
    }
}
