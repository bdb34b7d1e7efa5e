//! Warming up, calibrating and deciding how many samples to take. No clock is read here.

use serde::{Deserialize, Serialize};

use super::protocol::Timing;
use super::results::Fault;

/// A sample lasts at least this many steps of the clock.
const CLOCK_STEPS: f64 = 100.0;
/// Against a first call this long, the cost of warming up is nothing.
const SELF_WARMING_SECONDS: f64 = 1.0;
const MOST_ITERATIONS: u64 = 1 << 32;

/// Something that makes calls on request and says how long they took.
pub trait Subject {
    fn run(&mut self, times: u64) -> Result<Timing, Fault>;

    /// The smallest step of its clock.
    fn clock_seconds(&self) -> f64;

    fn sample(&mut self, iterations: u64) -> Result<Sample, Fault> {
        let total = self.run(iterations)?;
        let each = |seconds| seconds / iterations as f64;
        let per_call = Timing {
            cpu_seconds: each(total.cpu_seconds),
            real_seconds: each(total.real_seconds),
            gc_seconds: total.gc_seconds.map(each),
        };
        Ok(Sample { iterations, per_call })
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Sample {
    pub iterations: u64,
    #[serde(flatten)]
    pub per_call: Timing,
}

impl Sample {
    pub fn duration(&self) -> f64 {
        self.per_call.real_seconds * self.iterations as f64
    }

    /// The number of calls that would last about `seconds`.
    pub fn iterations_for(&self, seconds: f64) -> u64 {
        ((seconds / self.per_call.real_seconds).ceil() as u64).clamp(1, MOST_ITERATIONS)
    }
}

/// Warms `subject` up with ever more calls, until they last half of `seconds`; gives the last trial.
pub fn calibrate(subject: &mut impl Subject, seconds: f64) -> Result<Sample, Fault> {
    let mut trial = subject.sample(1)?;
    if trial.duration() >= SELF_WARMING_SECONDS {
        return Ok(trial);
    }
    // The first call says little: it builds nodes and touches new memory.
    trial = subject.sample(1)?;
    while trial.duration() < seconds / 2.0 && trial.iterations < MOST_ITERATIONS {
        let iterations = trial.iterations_for(seconds).min(trial.iterations * 20);
        trial = subject.sample(iterations)?;
    }
    Ok(trial)
}

/// The samples of one subject. They are taken one at a time, so that subjects can take turns.
pub struct Series {
    pub samples: Vec<Sample>,
    iterations: u64,
    seconds: f64,
    fewest: usize,
}

impl Series {
    const USUAL_SAMPLES: f64 = 10.0;
    const ENOUGH_SAMPLES: usize = 5;
    const MOST_SAMPLES: usize = 1000;
    /// Long enough to hold its share of collections.
    const LONGEST_SAMPLE_SECONDS: f64 = 0.1;

    /// Plans to sample for `seconds`, and to take `fewest` samples however slow the subject is.
    pub fn begin(subject: &mut impl Subject, seconds: f64, fewest: usize) -> Result<Series, Fault> {
        let length = (seconds / Series::USUAL_SAMPLES)
            .min(Series::LONGEST_SAMPLE_SECONDS)
            .max(CLOCK_STEPS * subject.clock_seconds());
        let trial = calibrate(subject, length)?;
        let is_sample = trial.duration() >= SELF_WARMING_SECONDS;
        Ok(Series {
            samples: Vec::from_iter(is_sample.then_some(trial)),
            iterations: trial.iterations_for(length),
            seconds,
            fewest,
        })
    }

    pub fn wants_more(&self) -> bool {
        let spent: f64 = self.samples.iter().map(Sample::duration).sum();
        match self.samples.len() {
            taken if taken < self.fewest => true,
            taken if taken < Series::ENOUGH_SAMPLES => spent < (5.0 * self.seconds).max(1.0),
            taken => taken < Series::MOST_SAMPLES && spent < self.seconds,
        }
    }

    pub fn take_one(&mut self, subject: &mut impl Subject) -> Result<(), Fault> {
        self.samples.push(subject.sample(self.iterations)?);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::harness::fake_clock::Fake;

    fn samples_of(mut subject: impl Subject, fewest: usize) -> Vec<Sample> {
        let mut series = Series::begin(&mut subject, 0.4, fewest).unwrap();
        while series.wants_more() {
            series.take_one(&mut subject).unwrap();
        }
        series.samples
    }

    #[test]
    fn a_cold_first_call_is_neither_a_sample_nor_a_guide() {
        let mut cold = Some(0.5);
        let samples = samples_of(Fake::new(|| cold.take().unwrap_or(3e-4)), 3);
        assert_eq!(samples.len(), 10);
        for sample in samples {
            assert_eq!(sample.iterations, 134);
            assert!((sample.per_call.cpu_seconds - 3e-4).abs() < 1e-9);
        }
    }

    #[test]
    fn a_coarse_clock_gets_longer_samples() {
        let coarse = Fake { call_seconds: || 3.7e-6, clock_seconds: 0.01 };
        let samples = samples_of(coarse, 1);
        assert!((samples[0].per_call.cpu_seconds / 3.7e-6 - 1.0).abs() < 0.011);
    }

    #[test]
    fn a_slow_call_is_made_no_more_often_than_it_must_be() {
        for fewest in [1, 3] {
            let mut calls = 0;
            let slow = Fake::new(|| {
                calls += 1;
                20.0
            });
            assert_eq!(samples_of(slow, fewest).len(), fewest);
            assert_eq!(calls, fewest);
        }
    }

    #[test]
    fn a_stopped_clock_does_not_hang_the_run() {
        assert_eq!(samples_of(Fake::new(|| 0.0), 1).len(), Series::MOST_SAMPLES);
    }
}
