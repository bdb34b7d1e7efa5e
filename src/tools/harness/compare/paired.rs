//! Times two implementations against each other on a machine that will not keep still.
//!
//! The machine's speed drifts, so samples are short and taken in neighbouring pairs. A process
//! can be lucky or unlucky for its whole life, so each round has two fresh ones and counts as one
//! observation. Rounds go on while the verdict is in doubt.

use super::Side;
use crate::tools::harness::results::Fault;
use crate::tools::harness::sampling::{Subject, calibrate};
use crate::tools::harness::statistics::{Estimate, log_time, median};

const SAMPLE_SECONDS: f64 = 0.004;
/// For a benchmark that collects: each sample should hold its share of collections.
const COLLECTING_SAMPLE_SECONDS: f64 = 0.025;
/// How long each side is sampled in a round.
const ROUND_SECONDS: f64 = 0.04;
const FEWEST_ROUNDS: usize = 7;
const MOST_ROUNDS: usize = 400;
/// An interval is narrow enough when its ends are within this ratio of each other.
const NARROW: f64 = 1.03;
/// How many times the planned seconds may be spent while a regression is in doubt.
const OVERTIME: f64 = 4.0;

pub struct Timed {
    /// The median CPU time of a call on the old side and on the new.
    pub seconds: [f64; 2],
    pub estimate: Estimate,
}

/// `start` gives a round's two fresh subjects, old and new. `limit` is the largest ratio that is
/// no regression. `seconds` is the time worth spending on a narrow interval.
pub fn time<S: Subject>(
    mut start: impl FnMut(usize) -> Result<[S; 2], (Side, Fault)>,
    limit: f64,
    seconds: f64,
) -> Result<Timed, (Side, Fault)> {
    let mut rounds = Rounds::default();
    loop {
        let number = rounds.log_ratios.len();
        rounds.play(start(number)?)?;
        let estimate = Estimate::paired(&rounds.log_ratios);
        let Some(estimate) = estimate.filter(|_| number + 1 >= FEWEST_ROUNDS) else {
            continue;
        };
        let allowance = if (estimate.low..=estimate.high).contains(&limit) {
            OVERTIME * seconds
        } else if estimate.high / estimate.low > NARROW {
            seconds
        } else {
            0.0
        };
        if rounds.spent >= allowance || number + 1 >= MOST_ROUNDS {
            let seconds = rounds.times.map(|times| median(&times).unwrap_or_default());
            return Ok(Timed { seconds, estimate });
        }
    }
}

#[derive(Default)]
struct Rounds {
    /// Calls to a sample and pairs to a round, once known. Both sides do the same work.
    plan: Option<(u64, usize)>,
    /// One for each round.
    log_ratios: Vec<f64>,
    times: [Vec<f64>; 2],
    spent: f64,
}

impl Rounds {
    fn play(&mut self, mut subjects: [impl Subject; 2]) -> Result<(), (Side, Fault)> {
        let (iterations, pairs) = match self.plan {
            Some(plan) => plan,
            None => *self.plan.insert(make_plan(&mut subjects)?),
        };
        let mut log_ratios = Vec::new();
        for pair in 0..=pairs {
            let mut seconds = [0.0; 2];
            for side in Side::in_turn(pair + self.log_ratios.len()) {
                let sample = subjects[side as usize].sample(iterations);
                let sample = sample.map_err(|fault| (side, fault))?;
                seconds[side as usize] = sample.per_call.cpu_seconds;
                self.spent += sample.duration();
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

fn make_plan([old, new]: &mut [impl Subject; 2]) -> Result<(u64, usize), (Side, Fault)> {
    let old = calibrate(old, COLLECTING_SAMPLE_SECONDS).map_err(|fault| (Side::Old, fault))?;
    let new = calibrate(new, COLLECTING_SAMPLE_SECONDS).map_err(|fault| (Side::New, fault))?;
    let collects = [old, new].iter().any(|trial| trial.per_call.gc_seconds > Some(0.0));
    let length = if collects { COLLECTING_SAMPLE_SECONDS } else { SAMPLE_SECONDS };
    let iterations = old.iterations_for(length).min(new.iterations_for(length));
    let slower = old.per_call.real_seconds.max(new.per_call.real_seconds);
    let pairs = (ROUND_SECONDS / (slower * iterations as f64)).ceil();
    Ok((iterations, (pairs as usize).clamp(1, 10)))
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;
    use crate::tools::harness::compare::Verdict;
    use crate::tools::harness::fake_clock::{Fake, Noise};

    /// Compares on a fake machine whose speed wanders, where processes differ by 3% and samples by
    /// 5%, and where one sample in ten is disturbed. Gives the verdict and the number of rounds.
    fn verdict(seed: u64, slowdown: f64, noisiness: f64) -> (Verdict, usize) {
        let machine = &RefCell::new((Noise(seed), 0.0));
        let process = |cost: f64| {
            let luck = 0.03 * machine.borrow_mut().0.normal();
            Fake::new(move || {
                let (noise, drift) = &mut *machine.borrow_mut();
                *drift = 0.99 * *drift + 0.03 * noise.normal();
                let disturbance = if noise.uniform() < 0.1 { noise.uniform() } else { 0.0 };
                let error = luck + *drift + disturbance + 0.05 * noise.normal();
                cost * (noisiness * error).exp()
            })
        };
        let mut rounds = 0;
        let start = |_| {
            rounds += 1;
            Ok([process(5e-4), process(5e-4 * slowdown)])
        };
        let timed = time(start, 1.05, 2.0).unwrap();
        (Verdict::of(timed.estimate, 1.05), rounds)
    }

    fn count_in_200(slowdown: f64, wanted: Verdict) -> usize {
        (0..200).filter(|&seed| verdict(seed, slowdown, 1.0).0 == wanted).count()
    }

    #[test]
    fn a_build_is_not_a_regression_from_itself() {
        assert_eq!(count_in_200(1.0, Verdict::Regression), 0);
        assert!(count_in_200(1.0, Verdict::NoClearChange) >= 190);
    }

    #[test]
    fn ten_percent_either_way_is_seen() {
        assert!(count_in_200(1.1, Verdict::Regression) >= 198);
        assert!(count_in_200(0.9, Verdict::Faster) >= 198);
    }

    #[test]
    fn a_small_slowdown_is_named_but_is_no_regression() {
        assert_eq!(verdict(1, 1.03, 0.05), (Verdict::Slower, FEWEST_ROUNDS));
    }

    #[test]
    fn doubt_brings_more_rounds() {
        assert!(verdict(1, 1.05, 1.0).1 > 2 * verdict(1, 1.5, 1.0).1);
    }
}
