//! Heights that stand for a hole.

/// What GIS programs, Surfer and netCDF write where they have no data.
const USUAL_MARKERS: &[f64] = &[
    -999.0,
    -9999.0,
    -99999.0,
    -999999.0,
    -32767.0,
    -32768.0,
    i32::MIN as f64,
    -1e30,
    1e30,
    9.96921e36,
    1.70141e38,
    f32::MIN as f64,
    f32::MAX as f64,
    f64::MIN,
];

/// A marker above this is spelled with any number of digits.
const HUGE: f64 = 1e29;

/// The share by which two such spellings may differ.
const SPELLING_ERROR: f64 = 1e-3;

pub(super) fn is_marker(height: f64, marker: f64) -> bool {
    height == marker || (marker.abs() > HUGE && (height / marker - 1.0).abs() < SPELLING_ERROR)
}

pub(super) fn is_usual_marker(height: f64) -> bool {
    let is_far_from_zero = height <= USUAL_MARKERS[0] || height > HUGE;
    is_far_from_zero
        && USUAL_MARKERS
            .iter()
            .any(|&marker| is_marker(height, marker))
}

pub(super) fn remove(heights: &mut [f64], markers: &[f64]) {
    for height in heights {
        if markers.iter().any(|&marker| is_marker(*height, marker)) {
            *height = f64::NAN;
        }
    }
}

/// Makes holes of the usual markers that cannot be heights, and gives a warning if there were any.
/// A sea floor passes through -999 and -9999, so a marker counts only where the other heights keep
/// well clear of it.
pub(super) fn remove_usual(heights: &mut [f64]) -> Option<String> {
    /// The least gap, as a share of the range of the other heights.
    const CLEARANCE: f64 = 0.25;
    let mut low = f64::INFINITY;
    let mut high = f64::NEG_INFINITY;
    for &height in heights.iter().filter(|&&height| !is_usual_marker(height)) {
        low = low.min(height);
        high = high.max(height);
    }
    let gap = (CLEARANCE * (high - low)).max(0.0);
    let mut found = None;
    let mut count = 0;
    for height in heights {
        if is_usual_marker(*height) && !(low - gap..=high + gap).contains(height) {
            found = Some(*height);
            count += 1;
            *height = f64::NAN;
        }
    }
    Some(format!(
        "{count} heights of {:?} were taken for holes; `--no-data none` keeps them",
        found?
    ))
}
