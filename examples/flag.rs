//! Simulates a flag in a gusty wind, and writes its frames as `flag_0000.obj` and so on.
//!
//!     cargo run --release --example flag -- FOLDER [FRAMES] [WEATHER]
//!
//! Each number for `WEATHER` gives other gusts, and so another animation of the same mesh.

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;
use glam::DVec3;
use inkcap::Mesh;

const COLUMNS: usize = 49;
const ROWS: usize = 33;
const SPACING: f64 = 1.5 / (COLUMNS - 1) as f64;
const STEPS_A_FRAME: usize = 60;
const STEP: f64 = 1.0 / (24 * STEPS_A_FRAME) as f64;

/// Frames that pass before the first is written, while the flag picks up the wind.
const SETTLING: usize = 72;

/// The stiffness of the cloth, from 0 to 1.
const AGAINST_STRETCHING: f64 = 1.0;
const AGAINST_SHEARING: f64 = 0.3;
const AGAINST_BENDING: f64 = 0.05;

/// The acceleration for each unit of the air's speed: against the cloth's face, and in any
/// direction.
const PRESSURE: f64 = 14.0;
const DRAG: f64 = 2.5;

const GRAVITY: DVec3 = DVec3::new(0.0, -3.0, 0.0);

/// Position-based dynamics in many small steps (Macklin and others, 2019). The first column is on
/// the pole.
struct Flag {
    points: Vec<DVec3>,
    velocities: Vec<DVec3>,
    springs: Vec<Spring>,
    triangles: Vec<[u32; 3]>,
}

struct Spring {
    ends: [usize; 2],
    rest_length: f64,
    stiffness: f64,
}

fn is_on_pole(point: usize) -> bool {
    point.is_multiple_of(COLUMNS)
}

fn inverse_mass(point: usize) -> f64 {
    if is_on_pole(point) { 0.0 } else { 1.0 }
}

impl Flag {
    fn new() -> Self {
        let at_rest = |point: usize| {
            SPACING * DVec3::new((point % COLUMNS) as f64, (point / COLUMNS) as f64, 0.0)
        };
        let mut flag = Self {
            points: (0..ROWS * COLUMNS).map(at_rest).collect(),
            velocities: vec![DVec3::ZERO; ROWS * COLUMNS],
            springs: Vec::new(),
            triangles: Vec::new(),
        };
        for row in 0..ROWS {
            for column in 0..COLUMNS {
                flag.connect(row, column);
            }
        }
        flag
    }

    /// Joins a point to those after it and above it.
    fn connect(&mut self, row: usize, column: usize) {
        let here = row * COLUMNS + column;
        let above = here + COLUMNS;
        let has_next = column + 1 < COLUMNS;
        let has_above = row + 1 < ROWS;
        if has_next {
            self.add_spring(here, here + 1, AGAINST_STRETCHING);
        }
        if has_above {
            self.add_spring(here, above, AGAINST_STRETCHING);
        }
        if has_above && has_next {
            self.add_spring(here, above + 1, AGAINST_SHEARING);
            let [a, b, c, d] = [here, here + 1, above + 1, above].map(|point| point as u32);
            self.triangles.extend([[a, b, c], [a, c, d]]);
        }
        if has_above && column > 0 {
            self.add_spring(here, above - 1, AGAINST_SHEARING);
        }
    }

    fn add_spring(&mut self, start: usize, end: usize, stiffness: f64) {
        self.springs.push(Spring {
            ends: [start, end],
            rest_length: self.points[start].distance(self.points[end]),
            stiffness,
        });
    }

    fn step(&mut self, time: f64, weather: f64) {
        let before = self.points.clone();
        self.blow(time, weather);
        self.pull_springs();
        self.straighten();
        for (point, velocity) in self.velocities.iter_mut().enumerate() {
            *velocity = (self.points[point] - before[point]) / STEP;
        }
    }

    fn normals(&self) -> Vec<DVec3> {
        let mut sums = vec![DVec3::ZERO; self.points.len()];
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|point| self.points[point as usize]);
            for &point in triangle {
                sums[point as usize] += (b - a).cross(c - a);
            }
        }
        sums.into_iter().map(DVec3::normalize_or_zero).collect()
    }

    /// Moves each point as if no other held it.
    fn blow(&mut self, time: f64, weather: f64) {
        for (point, normal) in self.normals().into_iter().enumerate() {
            if is_on_pole(point) {
                continue;
            }
            let velocity = self.velocities[point];
            let air = wind(self.points[point], time, weather) - velocity;
            let acceleration = PRESSURE * air.dot(normal) * normal + DRAG * air + GRAVITY;
            self.points[point] += STEP * (velocity + STEP * acceleration);
        }
    }

    fn pull_springs(&mut self) {
        for spring in &self.springs {
            let [start, end] = spring.ends;
            let offset = self.points[end] - self.points[start];
            let stretch = offset * (1.0 - spring.rest_length / offset.length());
            let free_ends = (inverse_mass(start) + inverse_mass(end)).max(1.0);
            let pull = stretch * spring.stiffness / free_ends;
            self.points[start] += inverse_mass(start) * pull;
            self.points[end] -= inverse_mass(end) * pull;
        }
    }

    /// Draws each point towards the middle of its neighbours in its row and in its column.
    fn straighten(&mut self) {
        for point in 0..self.points.len() {
            if (1..COLUMNS - 1).contains(&(point % COLUMNS)) {
                self.align(point - 1, point, point + 1);
            }
            if (1..ROWS - 1).contains(&(point / COLUMNS)) {
                self.align(point - COLUMNS, point, point + COLUMNS);
            }
        }
    }

    fn align(&mut self, before: usize, middle: usize, after: usize) {
        let sag = self.points[before].midpoint(self.points[after]) - self.points[middle];
        for (point, share) in [(before, -0.5), (middle, 1.0), (after, -0.5)] {
            self.points[point] += AGAINST_BENDING * share * inverse_mass(point) * sag;
        }
    }

    fn mesh(&self) -> inkcap::Result<Mesh> {
        let points: Vec<_> = self.points.iter().map(|point| point.to_array()).collect();
        Mesh::from_triangles(&points, &self.triangles)
    }
}

/// A wave of wind across the flag.
struct Eddy {
    speed: f64,
    /// Radians for each unit along x and y.
    wave_numbers: [f64; 2],
    /// Radians a second.
    rate: f64,
}

/// Their periods are unrelated, so the wind never repeats.
const EDDIES: [Eddy; 4] = [
    Eddy {
        speed: 2.6,
        wave_numbers: [7.0, 1.5],
        rate: 7.9,
    },
    Eddy {
        speed: 1.5,
        wave_numbers: [10.0, -4.0],
        rate: 12.7,
    },
    Eddy {
        speed: 0.9,
        wave_numbers: [4.0, 6.0],
        rate: 5.3,
    },
    Eddy {
        speed: 0.8,
        wave_numbers: [1.0, 0.0],
        rate: 1.7,
    },
];

impl Eddy {
    fn speed_at(&self, point: DVec3, time: f64, weather: f64) -> f64 {
        let [along, up] = self.wave_numbers;
        let wander = 1.5 * (0.13 * self.rate * time + 5.0 * weather).sin();
        let phase = along * point.x + up * point.y - self.rate * (time + weather) + wander;
        self.speed * phase.sin()
    }
}

/// A breeze with a slight lift, and eddies that drift down it.
fn wind(point: DVec3, time: f64, weather: f64) -> DVec3 {
    let breeze = 6.0 + (0.9 * time + weather).sin();
    let lift = 0.8;
    let eddies = EDDIES
        .iter()
        .map(|eddy| eddy.speed_at(point, time, weather));
    DVec3::new(breeze, lift, eddies.sum())
}

#[derive(Parser)]
struct Args {
    folder: PathBuf,
    #[arg(default_value_t = 240)]
    frames: usize,
    #[arg(default_value_t = 0.0, allow_negative_numbers = true)]
    weather: f64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let args = Args::parse();
    std::fs::create_dir_all(&args.folder)?;
    let mut flag = Flag::new();
    for frame in 0..SETTLING + args.frames {
        for step in frame * STEPS_A_FRAME..(frame + 1) * STEPS_A_FRAME {
            flag.step(step as f64 * STEP, args.weather);
        }
        if let Some(number) = frame.checked_sub(SETTLING) {
            let path = args.folder.join(format!("flag_{number:04}.obj"));
            flag.mesh()?.save(path)?;
        }
    }
    let pattern = args.folder.join("flag_%04d.obj");
    println!("wrote {} frames as {}", args.frames, pattern.display());
    Ok(())
}
