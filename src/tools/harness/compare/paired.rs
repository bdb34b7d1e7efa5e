//! Times two implementations against each other on a machine that will not keep still.
//!
//! The machine's speed drifts, so samples are short and taken in neighbouring pairs. A process can
//! be lucky or unlucky for its whole life, and a layout for every benchmark at once. So a round
//! runs each benchmark in fresh processes, and is one observation of each row and of their mean.
//!
//! To go on until an interval looks good would spoil it. The data are looked at only twice, after
//! numbers of rounds that are settled beforehand, and each look gets half of the risk.

use super::{Figures, Side};
use crate::tools::harness::results::Fault;
use crate::tools::harness::sampling::{Subject, calibrate};
use crate::tools::harness::statistics::{Estimate, RISK, log_time, mean, median};
use crate::tools::harness::watch::interrupted;

const SAMPLE_SECONDS: f64 = 0.004;
/// For a benchmark that collects: each sample should hold its share of collections.
const COLLECTING_SAMPLE_SECONDS: f64 = 0.012;
/// How long each side is sampled in a round. More rounds are worth more than longer ones.
const ROUND_SECONDS: f64 = 0.02;
const FEWEST_ROUNDS: usize = 8;
const MOST_ROUNDS: usize = 200;
const LOOKS: f64 = 2.0;
/// The mean is in doubt while it may be no change, and may be a change by this factor.
const WORTH_FINDING: f64 = 1.02;

pub struct Timed {
    /// For each row, the median CPU time of a call on the old side and on the new, and their ratio.
    pub rows: Vec<Figures>,
    pub mean: Option<Estimate>,
    /// The rounds that every row has had.
    pub rounds: usize,
}

#[derive(Clone, Copy)]
pub struct Turn {
    pub row: usize,
    pub round: usize,
    /// The number of rounds at the next look.
    pub rounds: usize,
}

/// `start` gives two fresh subjects, old and new. `limit` is the largest ratio that is no
/// regression. `seconds` is the time to spend on a row, on average, before the first look.
pub fn time<S: Subject>(
    rows: usize,
    mut start: impl FnMut(Turn) -> Result<[S; 2], (Side, Fault)>,
    limit: f64,
    seconds: f64,
) -> Timed {
    let mut table = Table((0..rows).map(|_| Ok(Row::default())).collect());
    table.play(0..1, |_| true, &mut start);
    let round_seconds: f64 = table.sound().filter_map(|row| row.plan).map(Plan::seconds).sum();
    let affordable = seconds * table.sound().count() as f64 / round_seconds;
    let rounds = (affordable as usize).clamp(FEWEST_ROUNDS, MOST_ROUNDS);
    table.play(1..rounds, |_| true, &mut start);

    let first = table.look();
    let may_regress = |e: Estimate| e.contains(limit) && e.ratio > limit.sqrt();
    let is_mean_in_doubt = first.mean.is_some_and(|mean| {
        let may_change = mean.contains(WORTH_FINDING) || mean.contains(WORTH_FINDING.recip());
        may_regress(mean) || (mean.contains(1.0) && may_change)
    });
    let is_in_doubt = |row: usize| {
        is_mean_in_doubt || first.rows[row].as_ref().is_ok_and(|&(_, ratio)| may_regress(ratio))
    };
    table.play(rounds..2 * rounds, is_in_doubt, &mut start);
    table.look()
}

/// The first fault of a row ends it.
struct Table(Vec<Result<Row, (Side, Fault)>>);

impl Table {
    fn sound(&self) -> impl Iterator<Item = &Row> {
        self.0.iter().flatten()
    }

    fn play<S: Subject>(
        &mut self,
        rounds: std::ops::Range<usize>,
        takes_part: impl Fn(usize) -> bool,
        start: &mut impl FnMut(Turn) -> Result<[S; 2], (Side, Fault)>,
    ) {
        for round in rounds.clone() {
            for (number, slot) in self.0.iter_mut().enumerate().filter(|(row, _)| takes_part(*row))
            {
                let Ok(row) = slot else { continue };
                let turn = Turn { row: number, round, rounds: rounds.end.max(FEWEST_ROUNDS) };
                match start(turn).and_then(|subjects| row.play(subjects)) {
                    _ if interrupted() => return,
                    Ok(()) => {}
                    Err(fault) => *slot = Err(fault),
                }
            }
        }
    }

    /// The rows share one risk among them, and the mean has one to itself.
    fn look(&self) -> Timed {
        let row_risk = RISK / LOOKS / self.0.len() as f64;
        let figures = |row: &Result<Row, (Side, Fault)>| {
            let row = row.as_ref().map_err(Clone::clone)?;
            let estimate = Estimate::paired(&row.log_ratios, row_risk)
                .ok_or_else(|| (Side::New, Fault::failed("interrupted")))?;
            Ok((row.times.each_ref().map(|times| median(times).unwrap_or_default()), estimate))
        };
        let rounds = self.sound().map(|row| row.log_ratios.len()).min().unwrap_or(0);
        let across_rows =
            |round: usize| mean(&self.sound().map(|row| row.log_ratios[round]).collect::<Vec<_>>());
        let means: Vec<_> = (0..rounds).filter_map(across_rows).collect();
        let mean = Estimate::paired(&means, RISK / LOOKS);
        Timed { rows: self.0.iter().map(figures).collect(), mean, rounds }
    }
}

#[derive(Default)]
struct Row {
    plan: Option<Plan>,
    /// One for each round.
    log_ratios: Vec<f64>,
    times: [Vec<f64>; 2],
}

impl Row {
    fn play(&mut self, mut subjects: [impl Subject; 2]) -> Result<(), (Side, Fault)> {
        let plan = match self.plan {
            Some(plan) => plan,
            None => *self.plan.insert(Plan::new(&mut subjects)?),
        };
        let mut log_ratios = Vec::new();
        for pair in 0..=plan.pairs {
            let mut seconds = [0.0; 2];
            for side in Side::in_turn(pair + self.log_ratios.len()) {
                let sample = subjects[side as usize].sample(plan.iterations);
                seconds[side as usize] =
                    sample.map_err(|fault| (side, fault))?.per_call.cpu_seconds;
            }
            // The first pair only warms up.
            if pair > 0 {
                log_ratios.push(log_time(seconds[1]) - log_time(seconds[0]));
                self.times[0].push(seconds[0]);
                self.times[1].push(seconds[1]);
            }
        }
        self.log_ratios.extend(median(&log_ratios));
        Ok(())
    }
}

/// The work of a row in a round, which is the same for both sides.
#[derive(Clone, Copy)]
struct Plan {
    iterations: u64,
    pairs: usize,
    sample_seconds: f64,
}

impl Plan {
    fn new([old, new]: &mut [impl Subject; 2]) -> Result<Plan, (Side, Fault)> {
        let trial = 2.0 * COLLECTING_SAMPLE_SECONDS;
        let old = calibrate(old, trial).map_err(|fault| (Side::Old, fault))?;
        let new = calibrate(new, trial).map_err(|fault| (Side::New, fault))?;
        let collects = [old, new].iter().any(|trial| trial.per_call.gc_seconds > Some(0.0));
        let length = if collects { COLLECTING_SAMPLE_SECONDS } else { SAMPLE_SECONDS };
        // A busy machine stretches real time, and must not thereby get less evidence.
        let slower = old.per_call.cpu_seconds.max(new.per_call.cpu_seconds).max(1e-9);
        let iterations = (length / slower).ceil();
        let sample_seconds = slower * iterations;
        let pairs = (ROUND_SECONDS / sample_seconds).ceil() as usize;
        Ok(Plan { iterations: iterations as u64, pairs, sample_seconds })
    }

    fn seconds(self) -> f64 {
        2.0 * self.sample_seconds * (self.pairs + 1) as f64
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;
    use crate::tools::harness::compare::Verdict;
    use crate::tools::harness::fake_clock::{Fake, Noise};

    const ROWS: usize = 13;
    const LIMIT: f64 = 1.05;

    /// Compares on a fake machine whose speed wanders, where samples differ by 3% and one in ten
    /// is disturbed, and where processes differ by 1%. A layout moves all the rows together by
    /// 1.5%, and each by 3% more, and now and then one by 16%. `slowdown` is by row.
    fn simulate(seed: u64, rows: usize, slowdown: fn(usize) -> f64) -> Timed {
        let machine = &RefCell::new((Noise(seed), 0.0));
        let process = |cost: f64, layout: f64| {
            let noise = &mut machine.borrow_mut().0;
            let cliff = if noise.uniform() < 0.05 { 0.16 } else { 0.0 };
            let luck = layout + cliff + 0.03 * noise.normal() + 0.01 * noise.normal();
            Fake::new(move || {
                let (noise, drift) = &mut *machine.borrow_mut();
                *drift = 0.99 * *drift + 0.02 * noise.normal();
                let disturbance = if noise.uniform() < 0.1 { 0.3 * noise.uniform() } else { 0.0 };
                let error = luck + *drift + disturbance + 0.03 * noise.normal();
                cost * error.exp()
            })
        };
        let mut layouts = (usize::MAX, [0.0; 2]);
        let start = |turn: Turn| {
            if layouts.0 != turn.round {
                layouts = (turn.round, [(); 2].map(|()| 0.015 * machine.borrow_mut().0.normal()));
            }
            let [old, new] = layouts.1;
            Ok([process(5e-3, old), process(5e-3 * slowdown(turn.row), new)])
        };
        time(rows, start, LIMIT, 1.5)
    }

    fn runs(count: u64, rows: usize, slowdown: fn(usize) -> f64) -> impl Iterator<Item = Timed> {
        (0..count).map(move |seed| simulate(seed, rows, slowdown))
    }

    fn estimates(timed: &Timed) -> impl Iterator<Item = Estimate> {
        timed.rows.iter().map(|row| row.as_ref().unwrap().1)
    }

    fn mean_verdict(timed: &Timed) -> Verdict {
        Verdict::of(timed.mean.unwrap(), LIMIT)
    }

    #[test]
    fn with_no_change_hardly_a_run_has_any_false_row_or_a_false_mean() {
        let (mut false_rows, mut false_means) = (0, 0);
        for timed in runs(500, ROWS, |_| 1.0) {
            false_rows += usize::from(estimates(&timed).any(|row| !row.contains(1.0)));
            false_means += usize::from(mean_verdict(&timed) != Verdict::NoClearChange);
        }
        assert!(false_rows <= 5 && false_means <= 5, "{false_rows} and {false_means} of 500");
    }

    #[test]
    fn the_stopping_rule_keeps_the_risk_even_where_it_is_most_tempted() {
        for (truth, slowdown) in [(1.02, (|_| 1.02) as fn(usize) -> f64), (LIMIT, |_| LIMIT)] {
            let misses = runs(4000, 1, slowdown).filter(|run| !run.mean.unwrap().contains(truth));
            let misses = misses.count();
            assert!((5..=40).contains(&misses), "{misses} of 4000 at {truth}");
        }
    }

    #[test]
    fn three_percent_either_way_is_found_by_the_mean() {
        let found = |slowdown, verdict| {
            runs(100, ROWS, slowdown).filter(|timed| mean_verdict(timed) == verdict).count()
        };
        assert!(found(|_| 1.03, Verdict::Slower) >= 98);
        assert!(found(|_| 0.97, Verdict::Faster) >= 98);
    }

    #[test]
    fn one_row_among_many_that_is_ten_percent_slower_is_a_regression() {
        let is_found = |timed: &Timed| {
            Verdict::of(estimates(timed).next().unwrap(), LIMIT) == Verdict::Regression
        };
        let slowdown = |row| if row == 0 { 1.1 } else { 1.0 };
        assert!(runs(100, ROWS, slowdown).filter(is_found).count() >= 98);
    }

    #[test]
    fn only_doubt_brings_the_second_look() {
        // Each sample is one call of a second, so only the fewest rounds are planned.
        let rounds = |spread: f64| {
            let start = |turn: Turn| {
                let new = 1.0 + if turn.round.is_multiple_of(2) { spread } else { -spread };
                Ok([1.0, new].map(|seconds| Fake::new(move || seconds)))
            };
            time(1, start, LIMIT, 1.0).rounds
        };
        assert_eq!((rounds(0.001), rounds(0.1)), (FEWEST_ROUNDS, 2 * FEWEST_ROUNDS));
    }

    #[test]
    fn a_row_that_fails_late_leaves_the_mean() {
        let start = |turn: Turn| match turn {
            Turn { row: 1, round: 3, .. } => Err((Side::Old, Fault::failed("late"))),
            _ => Ok([1.0, 2.0 + turn.row as f64].map(|seconds| Fake::new(move || seconds))),
        };
        let timed = time(2, start, LIMIT, 1.0);
        assert_eq!(timed.rows[1].as_ref().unwrap_err().1.message, "late");
        assert!((timed.mean.unwrap().ratio - 2.0).abs() < 1e-6);
    }
}
