//! Cylinders, cones, spheres and tori, and how they are fitted to points that lie on them.
//!
//! All four are a line or a circle, the profile, turned about an axis. A first axis comes from the
//! normals, which all meet it (Pottmann and Randrup, "Rotational and Helical Surface Approximation
//! for Reverse Engineering", 1998). Gauss-Newton steps then make it exact.

use glam::{DMat3, DVec2, DVec3};

use super::least_squares::{DAMPING, LeastSquares, eigenvectors, outer};

/// Two that move the axis, two that tilt it, and the profile's offset, slope and curvature.
const UNKNOWNS: usize = 7;

const MOST_STEPS: usize = 12;

/// A fit is given up when this many steps have each left more than `SLOW` of the error.
const PATIENCE: usize = 2;
const SLOW: f64 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Cylinder,
    Cone,
    Sphere,
    Torus,
}

impl Form {
    /// Whether its profile is straight.
    pub fn is_ruled(self) -> bool {
        matches!(self, Self::Cylinder | Self::Cone)
    }

    fn unknowns(self) -> usize {
        match self {
            Self::Cylinder => UNKNOWNS - 2,
            Self::Cone => UNKNOWNS - 1,
            Self::Sphere | Self::Torus => UNKNOWNS,
        }
    }
}

/// A piece of surface.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub point: DVec3,
    pub normal: DVec3,
    pub weight: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub point: DVec3,
    pub direction: DVec3,
}

impl Axis {
    /// How far a point is from the axis and along it, and the direction away from the axis.
    fn split(&self, point: DVec3) -> (DVec2, DVec3) {
        let offset = point - self.point;
        let height = offset.dot(self.direction);
        let across = offset - height * self.direction;
        let distance = across.length();
        (DVec2::new(distance, height), across / distance.max(1e-300))
    }

    /// For a cylinder: the direction that is at right angles to all normals.
    pub fn across_normals(elements: &[Element]) -> Option<Self> {
        let mut scatter = DMat3::ZERO;
        for element in elements {
            scatter += outer(element.normal, element.normal) * element.weight;
        }
        let [direction, ..] = eigenvectors(scatter)?;
        // The point nearest to all normals' lines, seen along that direction.
        let origin = elements.first()?.point;
        let mut matrix = outer(direction, direction);
        let mut sum = DVec3::ZERO;
        for element in elements {
            let tangent = direction.cross(element.normal);
            matrix += outer(tangent, tangent) * element.weight;
            sum += tangent * tangent.dot(element.point - origin) * element.weight;
        }
        let point = origin + matrix.try_inverse()? * sum;
        Some(Self { point, direction })
    }

    /// The two lines that come nearest to meeting all normals, the better one first.
    pub fn meeting_normals(elements: &[Element]) -> Option<[Self; 2]> {
        let origin = elements.first()?.point;
        let mut moments = DMat3::ZERO;
        let mut mixed = DMat3::ZERO;
        let mut normals = DMat3::IDENTITY * DAMPING;
        for element in elements {
            let moment = (element.point - origin).cross(element.normal);
            moments += outer(moment, moment) * element.weight;
            mixed += outer(element.normal, moment) * element.weight;
            normals += outer(element.normal, element.normal) * element.weight;
        }
        // The best moment of the axis is linear in its direction.
        let to_moment = -(normals.try_inverse()? * mixed);
        let [best, second, _] = eigenvectors(moments + mixed.transpose() * to_moment)?;
        Some([best, second].map(|direction| Self {
            point: origin + direction.cross(to_moment * direction),
            direction,
        }))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Primitive {
    pub form: Form,
    pub axis: Axis,
    /// The profile passes this far from the axis's point, at right angles to the axis.
    radius: f64,
    /// The profile's outward normal there: away from the axis, and along it.
    facing: DVec2,
    /// The profile's, positive if it is convex.
    curvature: f64,
}

impl Primitive {
    /// The best profile about a given axis. `near` is a piece of the surface.
    pub fn about(form: Form, axis: Axis, points: &[DVec3], near: Element) -> Option<Self> {
        let (origin, outwards) = axis.split(near.point);
        let along_axis = match form {
            Form::Cylinder => 0.0,
            _ => near.normal.dot(axis.direction),
        };
        let mut primitive = Self {
            form,
            axis: Axis {
                point: axis.point + origin.y * axis.direction,
                ..axis
            },
            radius: origin.x,
            facing: DVec2::new(near.normal.dot(outwards), along_axis).try_normalize()?,
            curvature: 0.0,
        };
        primitive.step(points, false)?;
        Some(primitive)
    }

    pub fn sphere(points: &[DVec3], near: Element) -> Option<Self> {
        let mut system = LeastSquares::new();
        for &point in points {
            let offset = point - near.point;
            let factors = [offset.x, offset.y, offset.z, 1.0];
            system.add(factors, offset.length_squared());
        }
        let solution = system.solve()?;
        let to_centre = 0.5 * DVec3::from_slice(&solution);
        let radius = (solution[3] + to_centre.length_squared()).sqrt();
        let sign = -to_centre.dot(near.normal).signum();
        Some(Self {
            form: Form::Sphere,
            axis: Axis {
                point: near.point + to_centre,
                direction: near.normal.any_orthonormal_vector(),
            },
            radius,
            facing: sign * DVec2::X,
            curvature: sign / radius,
        })
    }

    /// Fitted again, if it then passes within `tolerance` of every point. An error below
    /// `exact` needs no further steps.
    pub fn refined(
        mut self,
        points: &[DVec3],
        near: Element,
        exact: f64,
        tolerance: f64,
    ) -> Option<Self> {
        if self.form == Form::Sphere {
            let sphere = Self::sphere(points, near)?;
            return (sphere.error(points) < tolerance).then_some(sphere);
        }
        let mut last_error = f64::INFINITY;
        let mut slow_steps = 0;
        for _ in 0..MOST_STEPS {
            let error = self.step(points, true)?;
            slow_steps += usize::from(error > SLOW * last_error);
            if error < exact || slow_steps == PATIENCE {
                break;
            }
            last_error = error;
        }
        (self.error(points) < tolerance).then_some(self)
    }

    /// The greatest distance of any of the points; NaN counts as the greatest.
    pub fn error(&self, points: &[DVec3]) -> f64 {
        let distances = points.iter().map(|&point| self.distance(point).abs());
        distances.max_by(f64::total_cmp).unwrap_or(0.0)
    }

    /// One Gauss-Newton step. It gives the greatest distance before the step.
    fn step(&mut self, points: &[DVec3], moves_axis: bool) -> Option<f64> {
        let (first, second) = self.axis.direction.any_orthonormal_pair();
        let mut system = LeastSquares::new();
        let mut error = 0.0_f64;
        for &point in points {
            let (place, outwards) = self.axis.split(point);
            let local = self.in_profile(place);
            let gradient = self.gradient(local);
            let bearing = DVec2::new(outwards.dot(first), outwards.dot(second));
            let shift = -gradient.x * bearing;
            let tilt = (gradient.y * place.x - gradient.x * place.y) * bearing;
            let offset = -1.0 - self.curvature * local.x;
            let bow = 0.5 * local.length_squared();
            let mut factors = [shift.x, shift.y, tilt.x, tilt.y, offset, local.y, bow];
            factors[self.form.unknowns()..].fill(0.0);
            if !moves_axis {
                factors[..4].fill(0.0);
            }
            let distance = local.x + self.curvature * bow;
            system.add(factors, -distance);
            error = error.max(distance.abs());
        }
        let [shift_x, shift_y, tilt_x, tilt_y, offset, slope, bow] = system.solve()?;
        let axis = &mut self.axis;
        axis.direction = (axis.direction + tilt_x * first + tilt_y * second).try_normalize()?;
        axis.point += shift_x * first + shift_y * second + offset * self.facing.y * axis.direction;
        self.radius += offset * self.facing.x;
        self.facing = (self.facing + slope * self.facing.perp()).try_normalize()?;
        self.curvature += bow;
        Some(error)
    }

    /// From the profile's own point: along its normal, and along its tangent.
    fn in_profile(&self, place: DVec2) -> DVec2 {
        let offset = place - DVec2::new(self.radius, 0.0);
        DVec2::new(offset.dot(self.facing), offset.dot(self.facing.perp()))
    }

    /// Away from the axis, and along it.
    fn gradient(&self, local: DVec2) -> DVec2 {
        self.facing.rotate(DVec2::X + self.curvature * local)
    }

    /// Positive outside. It is exact close to the surface.
    pub fn distance(&self, point: DVec3) -> f64 {
        let (place, _) = self.axis.split(point);
        let local = self.in_profile(place);
        local.x + 0.5 * self.curvature * local.length_squared()
    }

    pub fn normal(&self, point: DVec3) -> DVec3 {
        let (place, outwards) = self.axis.split(point);
        let gradient = self.gradient(self.in_profile(place));
        (gradient.x * outwards + gradient.y * self.axis.direction).normalize_or_zero()
    }

    /// The normal curvature along a unit `tangent`.
    pub fn curvature_along(&self, point: DVec3, tangent: DVec3) -> f64 {
        let (place, outwards) = self.axis.split(point);
        if self.form == Form::Sphere || place.x == 0.0 {
            return self.curvature;
        }
        let round_axis = self.gradient(self.in_profile(place)).x / place.x;
        let share = tangent.dot(self.axis.direction.cross(outwards)).powi(2);
        share * round_axis + (1.0 - share) * self.curvature
    }

    /// The angle of a point round the axis, and how far its profile has turned there.
    pub fn angles(&self, point: DVec3) -> DVec2 {
        let (first, second) = self.axis.direction.any_orthonormal_pair();
        let (place, outwards) = self.axis.split(point);
        let turned = DVec2::X + self.curvature * self.in_profile(place);
        let bearing = outwards.dot(second).atan2(outwards.dot(first));
        DVec2::new(bearing, turned.to_angle())
    }
}
