//! Arranges orthographic views at one scale. In third-angle projection the top view is above the
//! front and the right view to its right; in first-angle projection each is on the other side.

use glam::{DVec2, DVec3};
use inkcap::{Camera, Error, Result};

use crate::args::camera::NamedView;
use crate::sheet::annotations::{ProjectionAngle, Room};
use crate::sheet::page::View;

/// The views stand in a grid of at most this many columns and rows.
const GRID_SIDE: usize = 5;
/// The gap between views, as a share of the longest side of any.
const GAP_SHARE: f64 = 0.16;

/// `camera` with parallel rays that cover `height`.
pub fn orthographic(mut camera: Camera, height: f64) -> Camera {
    camera.ortho = true;
    camera.fov = 2.0 * (0.5 * height).atan2(camera.distance()).to_degrees();
    camera
}

pub fn no_room() -> Error {
    Error::Settings("the annotations leave no room for the views; use a larger page".into())
}

/// Views of a model, which have their places but no scale yet.
pub struct Arrangement {
    projections: Vec<Projection>,
    /// In pixels.
    page: DVec2,
    room: Room,
}

impl Arrangement {
    /// The `named` views of `points` on a page of `size`.
    pub fn new(
        named: &[NamedView],
        angle: ProjectionAngle,
        camera: Camera,
        points: &[[f64; 3]],
        size: [u32; 2],
        room: Room,
    ) -> Self {
        let mut named = named.to_vec();
        named.sort_by_key(|&view| view as u8);
        named.dedup();
        let project = |&view| Projection::new(view, cell_of(view, &named, angle), camera, points);
        Self {
            projections: named.iter().map(project).collect(),
            page: DVec2::from(size.map(f64::from)),
            room,
        }
    }

    /// The pixels for a unit of the model at which the views fill the page.
    pub fn largest_scale(&self) -> Result<f64> {
        let area = self.page - 2.0 * self.room.inset - self.room.footer * DVec2::Y;
        let with_usual_gaps = area / Grid::new(&self.projections, self.usual_gap()).size();
        let bare = Grid::new(&self.projections, 0.0).size();
        let gap_counts = Grid::new(&self.projections, 1.0).counts();
        let left_by_gaps = area - self.room.gap * gap_counts;
        if left_by_gaps.min_element() <= 0.0 {
            return Err(no_room());
        }
        Ok(with_usual_gaps.min(left_by_gaps / bare).min_element())
    }

    /// A view that falls off the page is left out.
    pub fn views(&self, scale: f64) -> Vec<View> {
        let gap = self.usual_gap().max(self.room.gap / scale);
        let grid = Grid::new(&self.projections, gap);
        let rise = 0.5 * self.room.footer / scale;
        self.projections
            .iter()
            .map(|projection| projection.placed(&grid, self.page, scale, rise))
            .filter(|view| !view.extent.contains(&0))
            .collect()
    }

    fn usual_gap(&self) -> f64 {
        let sides = self.projections.iter().map(|it| it.extent.max_element());
        GAP_SHARE * sides.fold(0.0, f64::max)
    }
}

/// One view, centred on the model.
struct Projection {
    name: NamedView,
    camera: Camera,
    /// The model's width and height in it.
    extent: DVec2,
    /// Its column and row.
    cell: [usize; 2],
}

impl Projection {
    fn new(view: NamedView, cell: [usize; 2], camera: Camera, points: &[[f64; 3]]) -> Self {
        let camera = orthographic(camera, camera.distance() / 2.0)
            .orbited_to(view.angles())
            .fitted(points, [1, 1]);
        let target = DVec3::from(camera.target);
        let [right, up] = camera.right_and_up().map(DVec3::from);
        let mut half_extent = DVec2::ZERO;
        for &point in points {
            let offset = DVec3::from(point) - target;
            half_extent = half_extent.max(DVec2::new(offset.dot(right), offset.dot(up)).abs());
        }
        Self {
            camera,
            extent: 2.0 * half_extent,
            cell,
            name: view,
        }
    }

    /// Shifts the camera so that the model lands in its cell. The grid stands `rise` above the
    /// page's middle.
    fn placed(&self, grid: &Grid, page: DVec2, scale: f64, rise: f64) -> View {
        let [column, row] = self.cell;
        let page_middle = 0.5 * grid.size() + rise * DVec2::Y;
        let top_left = grid.corner([column, row]) - page_middle;
        let bottom_right = grid.corner([column + 1, row + 1]) - page_middle;
        let middle = top_left.midpoint(bottom_right);

        let [right, up] = self.camera.right_and_up().map(DVec3::from);
        let mut camera = orthographic(self.camera, page.y / scale);
        for point in [&mut camera.eye, &mut camera.target] {
            *point = (DVec3::from(*point) - right * middle.x + up * middle.y).into();
        }
        let pixel = |at: DVec2| {
            (0.5 * page + scale * at)
                .clamp(DVec2::ZERO, page)
                .as_uvec2()
        };
        View {
            camera,
            corner: pixel(top_left).into(),
            extent: (pixel(bottom_right) - pixel(top_left)).into(),
            name: Some(self.name),
        }
    }
}

fn cell_of(view: NamedView, all: &[NamedView], angle: ProjectionAngle) -> [usize; 2] {
    let [column, row] = third_angle_cell(view, all);
    match angle {
        ProjectionAngle::Third => [column, row],
        // The back view, and whatever follows it, stay at the right.
        ProjectionAngle::First if column > 2 => [column, row],
        ProjectionAngle::First => [2 - column, 2 - row],
    }
}

fn third_angle_cell(view: NamedView, all: &[NamedView]) -> [usize; 2] {
    match view {
        NamedView::Left => [0, 1],
        NamedView::Front => [1, 1],
        NamedView::Right => [2, 1],
        NamedView::Back => [3, 1],
        NamedView::Top => [1, 0],
        NamedView::Bottom => [1, 2],
        // It takes a free corner if there is one.
        NamedView::Iso if all.contains(&NamedView::Top) => [2, 0],
        NamedView::Iso if all.contains(&NamedView::Bottom) => [2, 2],
        NamedView::Iso => [4, 1],
    }
}

/// In the model's units.
struct Grid {
    /// The widths of the columns, then the heights of the rows, with their gaps. Those with no view
    /// take no room.
    spans: [[f64; GRID_SIDE]; 2],
}

impl Grid {
    fn new(projections: &[Projection], gap: f64) -> Self {
        let mut spans = [[0.0_f64; GRID_SIDE]; 2];
        for projection in projections {
            for (axis, spans) in spans.iter_mut().enumerate() {
                let span = &mut spans[projection.cell[axis]];
                *span = span.max(projection.extent[axis] + gap);
            }
        }
        Self { spans }
    }

    /// The top left corner of a cell.
    fn corner(&self, cell: [usize; 2]) -> DVec2 {
        DVec2::from([0, 1].map(|axis| self.spans[axis][..cell[axis]].iter().sum()))
    }

    /// The columns and rows that take room.
    fn counts(&self) -> DVec2 {
        let count = |spans: [f64; GRID_SIDE]| spans.iter().filter(|&&span| span > 0.0).count();
        DVec2::from(self.spans.map(|spans| count(spans) as f64))
    }

    fn size(&self) -> DVec2 {
        self.corner([GRID_SIDE; 2])
    }
}
