//! Timings taken in rounds, in each of which every contender draws the same view, and what they
//! say about the contenders.
//!
//! A machine changes its pace from second to second, often by more than two methods differ. So
//! contenders are compared only within a round, which is short, and never across rounds.

use super::statistics::{self, Estimate, RISK, median};

/// A frame time is known well enough when its interval reaches this share to each side.
pub const NARROW: f64 = 0.02;
/// Two contenders differ only if one takes longer by this share. Smaller differences can be real in
/// one run and gone in the next, with the machine's load.
pub const LEAST_DIFFERENCE: f64 = 0.1;

pub struct Rounds {
    /// Milliseconds by contender, then by round. One that was refused has none.
    times: Vec<Vec<f64>>,
}

impl Rounds {
    pub fn new(contenders: usize) -> Self {
        let times = vec![Vec::new(); contenders];
        Self { times }
    }

    pub fn add(&mut self, contender: usize, milliseconds: f64) {
        self.times[contender].push(milliseconds);
    }

    pub fn withdraw(&mut self, contender: usize) {
        self.times[contender].clear();
    }

    pub fn times(&self, contender: usize) -> &[f64] {
        &self.times[contender]
    }

    /// Each contender's time for a frame, at the machine's median pace.
    pub fn frame_times(&self) -> Vec<Option<Estimate>> {
        let paces = self.paces();
        let pace = Estimate::of(&paces);
        let frame_time =
            |times: &Vec<f64>| Some(Estimate::of(&ratios(times, &paces))?.times(pace?));
        self.times.iter().map(frame_time).collect()
    }

    /// The median time of each round.
    fn paces(&self) -> Vec<f64> {
        let mut paces = Vec::new();
        loop {
            let round = paces.len();
            let times: Vec<f64> = self
                .times
                .iter()
                .filter_map(|it| it.get(round).copied())
                .collect();
            match median(&times) {
                Some(pace) => paces.push(pace),
                None => return paces,
            }
        }
    }

    pub fn all_are_narrow(&self) -> bool {
        self.frame_times()
            .iter()
            .flatten()
            .all(|time| time.is_within(NARROW))
    }

    /// How much longer `contender` takes than `baseline`, all of whose work it also does.
    pub fn cost(&self, contender: usize, baseline: usize) -> Option<Estimate> {
        let pairs = self.times[contender].iter().zip(&self.times[baseline]);
        let extra: Vec<f64> = pairs.map(|(whole, part)| whole - part).collect();
        Some(Estimate::of(&extra)?.at_least_zero())
    }

    /// Letters for each contender, from `a` for the fastest. Two that share no letter have been
    /// shown to differ.
    pub fn groups(&self) -> Vec<String> {
        let ranking = self.ranking();
        // The risk is shared among all pairs, so that it holds for the table as a whole.
        let pairs = ranking.len() * ranking.len().saturating_sub(1) / 2;
        let risk = RISK / pairs.max(1) as f64;
        let mut groups = vec![String::new(); self.times.len()];
        let mut letter = b'a';
        let mut lettered = 0;
        for (first, &fast) in ranking.iter().enumerate() {
            let last_alike = ranking
                .iter()
                .rposition(|&other| !self.is_slower(other, fast, risk));
            let end = last_alike.unwrap_or(first) + 1;
            if end > lettered {
                for &member in &ranking[first..end] {
                    groups[member].push(char::from(letter));
                }
                letter += 1;
                lettered = end;
            }
        }
        groups
    }

    /// The contenders that have times, from the fastest.
    fn ranking(&self) -> Vec<usize> {
        let mut timed = Vec::new();
        for (contender, time) in self.frame_times().into_iter().enumerate() {
            if let Some(time) = time {
                timed.push((contender, time.median));
            }
        }
        timed.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        timed.into_iter().map(|(contender, _)| contender).collect()
    }

    fn is_slower(&self, slow: usize, fast: usize, risk: f64) -> bool {
        let ratios = ratios(&self.times[slow], &self.times[fast]);
        statistics::median_interval(&ratios, risk).is_some_and(|it| it.low > 1.0 + LEAST_DIFFERENCE)
    }
}

fn ratios(above: &[f64], below: &[f64]) -> Vec<f64> {
    above
        .iter()
        .zip(below)
        .map(|(above, below)| above / below)
        .collect()
}

#[cfg(test)]
mod tests {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

    use super::*;

    /// From 0 to 1, and fixed by its key.
    fn noise(key: [usize; 3]) -> f64 {
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(key);
        hash as f64 / u64::MAX as f64
    }

    /// A machine that runs at half speed in half of the rounds, and stalls in a tenth of the turns.
    fn on_a_restless_machine(true_times: &[f64], count: usize, seed: usize) -> Rounds {
        let mut rounds = Rounds::new(true_times.len());
        for round in 0..count {
            let pace = if round / 10 % 2 == 0 { 1.0 } else { 2.0 };
            for (contender, time) in true_times.iter().enumerate() {
                let chance = noise([seed, round, contender]);
                let stall = if chance < 0.1 { 3.0 } else { 0.0 };
                rounds.add(contender, time * pace * (1.0 + 0.04 * chance) + stall);
            }
        }
        rounds
    }

    #[test]
    fn a_changing_pace_neither_reorders_contenders_nor_parts_equal_ones() {
        for seed in 0..20 {
            let rounds = on_a_restless_machine(&[2.0, 3.0, 2.4, 2.4, 2.42], 80, seed);
            assert_eq!(rounds.groups(), ["a", "c", "b", "b", "b"], "seed {seed}");
            let times = rounds.frame_times();
            let ratio = times[2].unwrap().median / times[0].unwrap().median;
            assert!((ratio - 1.2).abs() < 0.02, "seed {seed}: {ratio}");
            assert!(!rounds.all_are_narrow());
        }
    }

    #[test]
    fn a_contender_between_two_that_differ_shares_a_letter_with_each() {
        let mut rounds = Rounds::new(4);
        for _ in 0..15 {
            for (contender, time) in [1.14, 1.0, 5.0, 1.07].into_iter().enumerate() {
                rounds.add(contender, time);
            }
        }
        rounds.withdraw(2);
        assert_eq!(rounds.groups(), ["b", "a", "", "ab"]);
        assert!(rounds.all_are_narrow());
        assert!(rounds.cost(2, 1).is_none());
    }

    #[test]
    fn a_few_rounds_support_no_difference() {
        let rounds = on_a_restless_machine(&[1.0, 9.0], 5, 0);
        assert_eq!(rounds.groups(), ["a", "a"]);
        assert!(rounds.cost(1, 0).unwrap().interval.is_none());
    }

    #[test]
    fn a_cost_that_is_lost_in_noise_is_never_negative() {
        let mut reached_zero = 0;
        for seed in 0..20 {
            let cost = on_a_restless_machine(&[2.0, 2.0], 40, seed)
                .cost(1, 0)
                .unwrap();
            assert!(cost.median >= 0.0 && cost.low().unwrap() >= 0.0);
            reached_zero += usize::from(cost.low() == Some(0.0));
        }
        assert!(reached_zero >= 18, "{reached_zero}");
    }
}
