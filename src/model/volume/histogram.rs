//! How the samples of a volume are spread, and the level that best parts them.

const BINS: usize = 256;

/// The bins that are added up to judge how dense the samples are.
const WINDOW: usize = 9;

/// Between two classes, the samples are at most this share as dense as at the lesser peak.
const DEEPEST_VALLEY: f64 = 0.25;

/// A peak has at least this share of all samples.
const LEAST_PEAK: f64 = 0.002;

pub(super) struct Histogram {
    counts: [f64; BINS],
    range: [f64; 2],
    /// The first bin of the upper class.
    threshold: usize,
}

impl Histogram {
    pub fn new(samples: impl Iterator<Item = f32>, [low, high]: [f64; 2]) -> Self {
        let mut counts = [0.0; BINS];
        for value in samples {
            let share = (f64::from(value) - low) / (high - low);
            let bin = (share * BINS as f64) as usize;
            counts[bin.min(BINS - 1)] += 1.0;
        }
        Self {
            threshold: otsu_threshold(&counts),
            counts,
            range: [low, high],
        }
    }

    pub fn best_level(&self) -> f64 {
        let [low, high] = self.range;
        low + (high - low) * self.threshold as f64 / BINS as f64
    }

    /// Whether the best level lies in a valley between two peaks, as it does between air and tissue.
    pub fn has_two_classes(&self) -> bool {
        let density = |bin: usize| -> f64 {
            let first = bin.saturating_sub(WINDOW / 2).min(BINS - WINDOW);
            self.counts[first..first + WINDOW].iter().sum()
        };
        let peak = |bins: std::ops::Range<usize>| bins.map(density).fold(0.0, f64::max);
        let lesser_peak = peak(0..self.threshold).min(peak(self.threshold..BINS));
        lesser_peak >= LEAST_PEAK * self.counts.iter().sum::<f64>()
            && density(self.threshold) <= DEEPEST_VALLEY * lesser_peak
    }
}

/// The first bin of the upper class, where the variance between the two classes is greatest.
fn otsu_threshold(histogram: &[f64; BINS]) -> usize {
    let count = |bins: std::ops::Range<usize>| bins.map(|bin| histogram[bin]).sum::<f64>();
    let moment =
        |bins: std::ops::Range<usize>| bins.map(|bin| histogram[bin] * bin as f64).sum::<f64>();
    let variance = |threshold: usize| {
        let below = count(0..threshold);
        let above = count(threshold..BINS);
        let difference = moment(0..threshold) * above - moment(threshold..BINS) * below;
        difference.powi(2) / (below * above).max(1.0)
    };
    // Thresholds in a run of empty bins are equally good, and the middle one is safest.
    let greatest = (1..BINS).map(variance).fold(0.0, f64::max);
    let best: Vec<_> = (1..BINS)
        .filter(|&threshold| variance(threshold) >= greatest)
        .collect();
    best[best.len() / 2]
}
