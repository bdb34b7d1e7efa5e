//! What a comparison finds, which is also its JSON.

use serde::Serialize;

use super::Contender;
use super::counters::Change;
use crate::tools::harness::results::Fault;
use crate::tools::harness::statistics::Estimate;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Old,
    New,
}

impl Side {
    /// Both sides, with each going first on every other turn.
    pub fn in_turn(turn: usize) -> [Side; 2] {
        [[Side::Old, Side::New], [Side::New, Side::Old]][turn % 2]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Faster,
    NoClearChange,
    Slower,
    /// Clearly slower, and by more than the threshold.
    Regression,
}

impl Verdict {
    pub fn of(estimate: Estimate, limit: f64) -> Verdict {
        match estimate {
            Estimate { low, ratio, .. } if low > 1.0 && ratio > limit => Verdict::Regression,
            Estimate { low, .. } if low > 1.0 => Verdict::Slower,
            Estimate { high, .. } if high < 1.0 => Verdict::Faster,
            _ => Verdict::NoClearChange,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    Seconds,
    Instructions,
}

#[derive(Serialize)]
pub struct Comparison {
    pub version: u64,
    pub old: Contender,
    pub new: Contender,
    pub unit: Unit,
    pub threshold_percent: f64,
    pub confidence: f64,
    pub comparisons: Vec<Entry>,
    pub geometric_mean: Option<f64>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct Entry {
    pub benchmark: String,
    #[serde(flatten)]
    pub outcome: Outcome,
    pub changed_counters: Vec<Change>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Outcome {
    Compared {
        old: f64,
        new: f64,
        #[serde(flatten)]
        estimate: Estimate,
        verdict: Verdict,
    },
    Faulty {
        side: Side,
        #[serde(flatten)]
        fault: Fault,
    },
}

impl Entry {
    pub fn estimate(&self) -> Option<Estimate> {
        match self.outcome {
            Outcome::Compared { estimate, .. } => Some(estimate),
            Outcome::Faulty { .. } => None,
        }
    }
}

impl Comparison {
    /// The names of the benchmarks that regressed.
    pub fn regressions(&self) -> Vec<&str> {
        let regressed = |entry: &&Entry| {
            matches!(entry.outcome, Outcome::Compared { verdict: Verdict::Regression, .. })
        };
        self.comparisons.iter().filter(regressed).map(|entry| entry.benchmark.as_str()).collect()
    }
}
