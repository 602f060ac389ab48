//! Simulates a flag in a gusty wind, and writes its frames as `flag_0000.obj` and so on.
//!
//!     cargo run --release --example flag -- FOLDER [FRAMES] [WEATHER]
//!
//! Each number for `WEATHER` gives other gusts, and so another animation of the same mesh.

use std::error::Error;
use std::path::PathBuf;

use glam::DVec3;
use inkcap::Mesh;

const COLUMNS: usize = 49;
const ROWS: usize = 33;
const SPACING: f64 = 1.5 / (COLUMNS - 1) as f64;
const STEPS_A_FRAME: usize = 60;
const STEP: f64 = 1.0 / (24 * STEPS_A_FRAME) as f64;

/// Frames that pass before the first is written, while the flag picks up the wind.
const SETTLING: usize = 72;

/// Position-based dynamics in many small steps (Macklin and others, 2019). The first column is on the pole.
struct Flag {
    points: Vec<DVec3>,
    velocities: Vec<DVec3>,
    /// Two points, their distance at rest, and the stiffness.
    springs: Vec<(usize, usize, f64, f64)>,
    triangles: Vec<[u32; 3]>,
}

impl Flag {
    fn new() -> Self {
        let cells = || (0..ROWS).flat_map(|row| (0..COLUMNS).map(move |column| (row, column)));
        let points: Vec<_> = cells()
            .map(|(row, column)| SPACING * DVec3::new(column as f64, row as f64, 0.0))
            .collect();
        let (mut springs, mut triangles) = (Vec::new(), Vec::new());
        for (row, column) in cells() {
            let here = row * COLUMNS + column;
            // Against stretching, then shearing.
            for (up, on, stiffness) in [(0, 1, 1.0), (1, 0, 1.0), (1, 1, 0.3), (1, -1, 0.3)] {
                if let Some(other) = column
                    .checked_add_signed(on)
                    .filter(|&other| other < COLUMNS && row + up < ROWS)
                {
                    let other = (row + up) * COLUMNS + other;
                    springs.push((here, other, points[here].distance(points[other]), stiffness));
                }
            }
            if row + 1 < ROWS && column + 1 < COLUMNS {
                let [a, b, c, d] =
                    [here, here + 1, here + COLUMNS + 1, here + COLUMNS].map(|point| point as u32);
                triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
        Self {
            velocities: vec![DVec3::ZERO; points.len()],
            points,
            springs,
            triangles,
        }
    }

    fn step(&mut self, time: f64, weather: f64) {
        let before = self.points.clone();
        let mut normals = vec![DVec3::ZERO; before.len()];
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|point| before[point as usize]);
            triangle
                .iter()
                .for_each(|&point| normals[point as usize] += (b - a).cross(c - a));
        }
        for (index, point) in self
            .points
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| index % COLUMNS > 0)
        {
            let (normal, velocity) = (normals[index].normalize_or_zero(), self.velocities[index]);
            let air = wind(*point, time, weather) - velocity;
            let push = 14.0 * air.dot(normal) * normal + 2.5 * air + DVec3::new(0.0, -3.0, 0.0);
            *point += STEP * (velocity + STEP * push);
        }
        let freedom = |point: usize| f64::from(!point.is_multiple_of(COLUMNS));
        for &(a, b, length, stiffness) in &self.springs {
            let offset = self.points[b] - self.points[a];
            let pull = offset * (1.0 - length / offset.length()) * stiffness
                / (freedom(a) + freedom(b)).max(1.0);
            self.points[a] += freedom(a) * pull;
            self.points[b] -= freedom(b) * pull;
        }
        // Against bending: each point is drawn towards the middle of its neighbours in its row and in its column.
        for middle in 0..before.len() {
            for (stride, place, count) in [
                (1, middle % COLUMNS, COLUMNS),
                (COLUMNS, middle / COLUMNS, ROWS),
            ] {
                if (1..count - 1).contains(&place) {
                    let sag = self.points[middle - stride].midpoint(self.points[middle + stride])
                        - self.points[middle];
                    for (point, share) in [
                        (middle - stride, -0.5),
                        (middle, 1.0),
                        (middle + stride, -0.5),
                    ] {
                        self.points[point] += 0.05 * share * freedom(point) * sag;
                    }
                }
            }
        }
        self.velocities = self
            .points
            .iter()
            .zip(before)
            .map(|(now, before)| (now - before) / STEP)
            .collect();
    }
}

/// A steady breeze, with eddies of unrelated periods that drift down it.
fn wind(point: DVec3, time: f64, weather: f64) -> DVec3 {
    let eddies = [
        (2.6, 7.0, 1.5, 7.9),
        (1.5, 10.0, -4.0, 12.7),
        (0.9, 4.0, 6.0, 5.3),
        (0.8, 1.0, 0.0, 1.7),
    ];
    let eddy = |(speed, along, up, rate): (f64, f64, f64, f64)| {
        let wander = 1.5 * (0.13 * rate * time + 5.0 * weather).sin();
        speed * (along * point.x + up * point.y - rate * (time + weather) + wander).sin()
    };
    DVec3::new(
        6.0 + (0.9 * time + weather).sin(),
        0.8,
        eddies.map(eddy).iter().sum(),
    )
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = PathBuf::from(
        arguments
            .next()
            .ok_or("usage: flag FOLDER [FRAMES] [WEATHER]")?,
    );
    let frames: usize = arguments.next().map_or(Ok(240), |text| text.parse())?;
    let weather: f64 = arguments.next().map_or(Ok(0.0), |text| text.parse())?;
    std::fs::create_dir_all(&folder)?;
    let mut flag = Flag::new();
    for frame in 0..SETTLING + frames {
        (0..STEPS_A_FRAME)
            .for_each(|step| flag.step((frame * STEPS_A_FRAME + step) as f64 * STEP, weather));
        if let Some(number) = frame.checked_sub(SETTLING) {
            let points: Vec<_> = flag.points.iter().map(|point| point.to_array()).collect();
            Mesh::from_triangles(&points, &flag.triangles)?
                .save(folder.join(format!("flag_{number:04}.obj")))?;
        }
    }
    println!(
        "wrote {frames} frames as {}",
        folder.join("flag_%04d.obj").display()
    );
    Ok(())
}
