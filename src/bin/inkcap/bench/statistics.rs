//! What a list of timings supports.

/// The value that `share` of `values` lie below.
pub fn quantile(values: &[f64], share: f64) -> Option<f64> {
    let last = values.len().checked_sub(1)?;
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    Some(sorted[(share * last as f64).round() as usize])
}

pub fn median(values: &[f64]) -> Option<f64> {
    quantile(values, 0.5)
}
