//! Times several styles against each other and against the bare surface, in interleaved rounds.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::{Duration, Instant};

use inkcap::{Camera, Result, Style};

use super::rounds::{LEAST_DIFFERENCE, NARROW, Rounds};
use super::statistics::{Estimate, RISK};
use super::styles;
use super::subject::Subject;
use crate::sheet::table::Row;

/// The fastest frame of a turn counts. The first builds the method's buffers, and whatever else the
/// machine does can only add time.
const FRAMES_A_TURN: u32 = 3;
/// The camera moves this many degrees between them, or a frame could reuse the last one's edges.
const TREMBLE: f64 = 1e-3;
/// The intervals are looked at each time that the rounds have grown by this factor.
const LOOK_AGAIN: f64 = 1.1;
/// Where the bare surface stands among the contenders.
const BARE: usize = 0;

/// How long to measure.
#[derive(Clone, Copy)]
pub struct Budget {
    pub least_rounds: u32,
    /// No further round starts after this.
    pub time: Duration,
}

struct Contender {
    style: Style,
    size: [u32; 2],
}

/// What was found about one contender. One that was refused has no figures.
pub struct Timing {
    /// Milliseconds in each round.
    pub samples: Vec<f64>,
    pub frame: Option<Estimate>,
    /// The frame less the bare surface.
    pub lines: Option<Estimate>,
    group: String,
}

pub struct Results {
    pub bare: Timing,
    /// In the order of the styles.
    pub styles: Vec<Timing>,
}

/// `styles` must differ only in how their lines are made. `camera_of` gives each round's view.
pub fn run(
    subject: &mut Subject,
    styles: &[Style],
    camera_of: impl Fn(&Subject, u32) -> Camera,
) -> Result<Results> {
    let size = subject.setup.size;
    let like = styles.last().unwrap_or(&subject.setup.style);
    let mut contenders = vec![Contender {
        style: styles::bare_surface(like),
        size: styles::bare_surface_size(like, size),
    }];
    for style in styles {
        let style = style.clone();
        contenders.push(Contender { style, size });
    }
    let rounds = take_turns(
        contenders.len(),
        subject.setup.budget,
        |contender, round| {
            let camera = camera_of(subject, round);
            let time = contenders[contender].time(subject, camera);
            subject.unless_refused(time)
        },
    )?;
    subject.progress.inc(1);

    let frames = rounds.frame_times();
    let groups = rounds.groups();
    let timing = |contender: usize| Timing {
        samples: rounds.times(contender).to_vec(),
        frame: frames[contender],
        lines: match contender {
            BARE => None,
            _ => rounds.cost(contender, BARE),
        },
        group: groups[contender].clone(),
    };
    Ok(Results {
        bare: timing(BARE),
        styles: (BARE + 1..contenders.len()).map(timing).collect(),
    })
}

/// Gives each contender a `turn` in each round, until the intervals are narrow or the time is up.
/// One whose turn gives no time takes no further part.
fn take_turns(
    contenders: usize,
    budget: Budget,
    mut turn: impl FnMut(usize, u32) -> Result<Option<f64>>,
) -> Result<Rounds> {
    let start = Instant::now();
    let mut rounds = Rounds::new(contenders);
    let mut running: Vec<usize> = (0..contenders).collect();
    let mut next_look = f64::from(budget.least_rounds);
    for round in 0.. {
        if round >= budget.least_rounds && start.elapsed() >= budget.time {
            break;
        }
        if f64::from(round) >= next_look {
            if rounds.all_are_narrow() {
                break;
            }
            next_look *= LOOK_AGAIN;
        }
        // A new order each time, so that none always follows another.
        let hasher = BuildHasherDefault::<DefaultHasher>::new();
        running.sort_by_key(|&contender| hasher.hash_one((round, contender)));
        for contender in running.clone() {
            match turn(contender, round)? {
                Some(milliseconds) => rounds.add(contender, milliseconds),
                None => {
                    rounds.withdraw(contender);
                    running.retain(|&other| other != contender);
                }
            }
        }
    }
    Ok(rounds)
}

impl Contender {
    fn time(&self, subject: &mut Subject, camera: Camera) -> Result<f64> {
        let [azimuth, elevation] = camera.angles();
        let mut fastest = f64::INFINITY;
        for frame in 0..FRAMES_A_TURN {
            let camera = camera.orbited_to([azimuth + TREMBLE * f64::from(frame), elevation]);
            fastest = fastest.min(subject.time_frame_at(&camera, &self.style, self.size)?);
        }
        Ok(fastest)
    }
}

impl Timing {
    /// Ends a row with the cost of the lines, and with what the figures can be trusted for.
    pub fn finish(&self, row: Row) -> Row {
        row.number("lines_low_ms", self.lines.and_then(|cost| cost.low()))
            .number("lines_high_ms", self.lines.and_then(|cost| cost.high()))
            .count("rounds", self.samples.len() as u64)
            .text("group", &self.group)
            .text("note", self.note())
    }

    fn note(&self) -> &'static str {
        match self.frame {
            None => "refused",
            Some(frame) if frame.interval.is_none() => "too few rounds",
            _ if self.lines.is_some_and(|cost| cost.low() == Some(0.0)) => "cost within noise",
            Some(frame) if !frame.is_within(NARROW) => "unsteady",
            Some(_) => "",
        }
    }
}

/// How to read the columns that [`Timing::finish`] adds.
pub fn notes() -> Vec<String> {
    let confidence = 100.0 * (1.0 - RISK);
    let difference = 100.0 * LEAST_DIFFERENCE;
    let narrow = 100.0 * NARROW;
    vec![
        format!("Low and high are the ends of {confidence:.0}% confidence intervals."),
        format!(
            "Rows that share a letter under group are not shown to differ by {difference:.0}%. \
             Letters run from the fastest, and count the bare surface."
        ),
        format!(
            "Unsteady: the frame time was not known to ±{narrow:.0}% when time ran out; \
             --seconds gives more."
        ),
    ]
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    const NO_HURRY: Budget = Budget {
        least_rounds: 15,
        time: Duration::MAX,
    };

    #[test]
    fn every_contender_has_a_turn_in_every_round_and_the_order_changes() {
        let mut orders = vec![Vec::new(); 15];
        let rounds = take_turns(5, NO_HURRY, |contender, round| {
            orders[round as usize].push(contender);
            Ok(Some(1.0))
        });
        assert_eq!(rounds.unwrap().times(0).len(), 15);
        assert!(orders.iter().collect::<HashSet<_>>().len() > 10);
        for mut order in orders {
            order.sort();
            assert_eq!(order, [0, 1, 2, 3, 4]);
        }
    }

    #[test]
    fn noise_prolongs_the_race_until_it_is_averaged_out_or_the_time_is_up() {
        let noisy = |_, round| Ok(Some(1.0 + 0.2 * (0.618 * f64::from(round)).fract()));
        let rounds = take_turns(2, NO_HURRY, noisy).unwrap();
        assert!(rounds.all_are_narrow());
        assert!((50..200).contains(&rounds.times(0).len()));

        let time = Duration::ZERO;
        let rounds = take_turns(2, Budget { time, ..NO_HURRY }, noisy).unwrap();
        assert!(!rounds.all_are_narrow());
        assert_eq!(rounds.times(0).len(), 15);
    }

    #[test]
    fn a_refused_contender_loses_its_times_and_its_turns() {
        let rounds = take_turns(2, NO_HURRY, |contender, round| {
            assert!(contender == 0 || round <= 3);
            Ok((contender == 0 || round < 3).then_some(1.0))
        });
        let rounds = rounds.unwrap();
        assert_eq!([0, 1].map(|it| rounds.times(it).len()), [15, 0]);
    }
}
