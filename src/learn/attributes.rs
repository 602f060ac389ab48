//! The numbers that are predicted at each site.

use std::ops::Range;

/// The attributes of a site, in its local frame:
///
/// - 0 and 1: the principal curvatures, ordered by sign, so that they never swap places. In
///   [`Form::Tensor`](super::options::Form::Tensor) they are the mean curvature and nothing, and
///   the next two give the rest of the tensor by their length.
/// - 2 and 3: the first principal direction, as the cosine and sine of twice its angle, which is
///   the same for both of its senses and so is coherent from frame to frame. Its length fades
///   towards an umbilic, where it means nothing.
/// - 4 to 7: the derivative.
/// - 8 and 9: the tilt of the smoothed normal, and 10: the uncertainty. With these no smoothing is
///   left to do.
pub(crate) const ATTRIBUTES: usize = 11;

pub(super) const FIRST_CURVATURE: usize = 0;
pub(super) const SECOND_CURVATURE: usize = 1;

/// The attributes of the curvature tensor, and those of its derivative.
pub(super) const TENSOR: Range<usize> = 0..4;
pub(super) const DERIVATIVE: Range<usize> = 4..8;

/// Of a polynomial.
#[derive(Clone, Copy)]
pub(super) enum Degree {
    Linear = 1,
    Quadratic = 2,
    Cubic = 3,
}

impl Degree {
    /// The one that an attribute is fitted with.
    pub fn of(attribute: usize) -> Self {
        if DERIVATIVE.contains(&attribute) {
            Self::Cubic
        } else {
            Self::Quadratic
        }
    }
}
