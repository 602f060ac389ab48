//! What a list of timings supports. Timings have long tails and often two modes, so nothing here
//! assumes a distribution.

use std::f64::consts::LN_2;

/// The chance that a printed interval misses its median.
pub const RISK: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub median: f64,
    /// `None` if there were too few values for one.
    pub interval: Option<Interval>,
}

impl Estimate {
    pub fn of(values: &[f64]) -> Option<Self> {
        Some(Self {
            median: median(values)?,
            interval: median_interval(values, RISK),
        })
    }

    pub fn low(&self) -> Option<f64> {
        Some(self.interval?.low)
    }

    pub fn high(&self) -> Option<f64> {
        Some(self.interval?.high)
    }

    /// Whether the interval is at most `share` of the median to each side of its own middle.
    pub fn is_within(&self, share: f64) -> bool {
        self.interval
            .is_some_and(|it| it.high - it.low <= 2.0 * share * self.median)
    }

    /// Of the product of two positive quantities. It allows for both being at their worst at once.
    pub fn times(self, other: Self) -> Self {
        let interval = match (self.interval, other.interval) {
            (Some(a), Some(b)) => Some(Interval {
                low: a.low * b.low,
                high: a.high * b.high,
            }),
            _ => None,
        };
        let median = self.median * other.median;
        Self { median, interval }
    }

    /// For a quantity that cannot be negative, though noise can make its samples so.
    pub fn at_least_zero(self) -> Self {
        Self {
            median: self.median.max(0.0),
            interval: self.interval.map(|it| Interval {
                low: it.low.max(0.0),
                high: it.high.max(0.0),
            }),
        }
    }
}

/// The value that `share` of `values` lie below.
pub fn quantile(values: &[f64], share: f64) -> Option<f64> {
    let last = values.len().checked_sub(1)?;
    Some(sorted(values)[(share * last as f64).round() as usize])
}

pub fn median(values: &[f64]) -> Option<f64> {
    quantile(values, 0.5)
}

/// The sign test's interval: it misses the true median with a chance of at most `risk`.
///
/// Each value falls below the median as a coin falls heads. So the kth least value is above the
/// median only if there were fewer than k heads, and likewise at the other end.
pub fn median_interval(values: &[f64], risk: f64) -> Option<Interval> {
    let count = values.len();
    // In logarithms, since 2 to the power of a few thousand overflows.
    let mut log_chance = -(count as f64) * LN_2;
    let mut tail = 0.0;
    let mut values_left_out = None;
    for heads in 0..count / 2 {
        tail += log_chance.exp();
        if 2.0 * tail > risk {
            break;
        }
        values_left_out = Some(heads);
        log_chance += ((count - heads) as f64 / (heads + 1) as f64).ln();
    }
    let left_out = values_left_out?;
    let sorted = sorted(values);
    Some(Interval {
        low: sorted[left_out],
        high: sorted[count - 1 - left_out],
    })
}

fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ranks, from 1, at which the interval of `count` values ends.
    fn ranks(count: u32, risk: f64) -> Option<[f64; 2]> {
        let values: Vec<f64> = (1..=count).rev().map(f64::from).collect();
        median_interval(&values, risk).map(|it| [it.low, it.high])
    }

    #[test]
    fn the_interval_ends_at_the_ranks_that_the_binomial_distribution_gives() {
        assert_eq!(ranks(0, 0.05), None);
        // Five heads in a row, or five tails, have a chance of 1 in 16.
        assert_eq!(ranks(5, 0.05), None);
        assert_eq!(ranks(6, 0.05), Some([1.0, 6.0]));
        assert_eq!(ranks(15, 0.05), Some([4.0, 12.0]));
        assert_eq!(ranks(100, 0.05), Some([40.0, 61.0]));
        assert_eq!(ranks(100, 0.01), Some([37.0, 64.0]));
        // The normal approximation puts the ends 1.96 times 50 from the middle.
        assert_eq!(ranks(10_000, 0.05), Some([4902.0, 5099.0]));
    }
}
