//! Numbers as people read them.

/// Numbers of these sizes are written without an exponent.
const PLAIN_SIZES: std::ops::Range<f64> = 1e-3..1e6;

/// A number to three significant digits, or to all of those before its point.
pub fn three_digits(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 {
        "0".into()
    } else if PLAIN_SIZES.contains(&size) {
        let decimals = (2.0 - size.log10().floor()).max(0.0) as usize;
        format!("{value:.decimals$}")
    } else {
        format!("{value:.2e}")
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is not above `value`.
pub fn round_below(value: f64) -> f64 {
    let power = 10.0_f64.powf(value.log10().floor());
    let mut round = [5.0, 2.0].into_iter().map(|digit| digit * power);
    round.find(|&round| round <= value).unwrap_or(power)
}
