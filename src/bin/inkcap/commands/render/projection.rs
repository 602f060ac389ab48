//! Arranges orthographic views in third-angle projection: the top view above the front, the right
//! view to its right, and all at one scale.

use glam::{DVec2, DVec3};
use inkcap::Camera;

use crate::args::camera::NamedView;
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

/// The `named` views of `points` on a page of `size`. With no `scale`, in pixels for a unit of the
/// model, they fill it. A view that falls off the page is left out.
pub fn third_angle(
    named: &[NamedView],
    camera: Camera,
    points: &[[f64; 3]],
    size: [u32; 2],
    scale: Option<f64>,
) -> Vec<View> {
    let mut named = named.to_vec();
    named.sort_by_key(|&view| view as u8);
    named.dedup();
    let projections: Vec<_> = named
        .iter()
        .map(|&view| Projection::new(view, &named, camera, points))
        .collect();
    let grid = Grid::new(&projections);
    let page = DVec2::from(size.map(f64::from));
    let scale = scale.unwrap_or((page / grid.size()).min_element());
    projections
        .iter()
        .map(|projection| projection.placed(&grid, page, scale))
        .filter(|view| !view.extent.contains(&0))
        .collect()
}

/// One view, centred on the model.
struct Projection {
    camera: Camera,
    /// The model's width and height in it.
    extent: DVec2,
    /// Its column and row.
    cell: [usize; 2],
}

impl Projection {
    fn new(view: NamedView, all: &[NamedView], camera: Camera, points: &[[f64; 3]]) -> Self {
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
            cell: cell_of(view, all),
        }
    }

    /// Shifts the camera so that the model lands in its cell.
    fn placed(&self, grid: &Grid, page: DVec2, scale: f64) -> View {
        let [column, row] = self.cell;
        let half_grid = 0.5 * grid.size();
        let top_left = grid.corner([column, row]) - half_grid;
        let bottom_right = grid.corner([column + 1, row + 1]) - half_grid;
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
        }
    }
}

fn cell_of(view: NamedView, all: &[NamedView]) -> [usize; 2] {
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
    fn new(projections: &[Projection]) -> Self {
        let sides = projections.iter().map(|view| view.extent.max_element());
        let gap = GAP_SHARE * sides.fold(0.0, f64::max);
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

    fn size(&self) -> DVec2 {
        self.corner([GRID_SIDE; 2])
    }
}
