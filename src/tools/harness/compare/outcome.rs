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

#[derive(Clone, Copy, Serialize)]
pub struct Judgement {
    #[serde(flatten)]
    pub estimate: Estimate,
    pub verdict: Verdict,
}

impl Judgement {
    pub fn of(estimate: Estimate, limit: f64) -> Judgement {
        Judgement { estimate, verdict: Verdict::of(estimate, limit) }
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
    /// The rounds that every row had, if the sides were timed in turns.
    pub rounds: Option<usize>,
    /// Whether each round had layouts of its own, which `seed` chose.
    pub covers_layout: bool,
    pub seed: Option<u64>,
    pub comparisons: Vec<Entry>,
    pub geometric_mean: Option<f64>,
    /// The same, with its interval and verdict.
    pub mean: Option<Judgement>,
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
        judgement: Judgement,
    },
    Faulty {
        side: Side,
        #[serde(flatten)]
        fault: Fault,
    },
    /// The sides ran different programs, so there is no verdict.
    Changed { status: &'static str, message: &'static str },
}

impl Outcome {
    pub fn changed(message: &'static str) -> Outcome {
        Outcome::Changed { status: "changed", message }
    }
}

impl Entry {
    pub fn judgement(&self) -> Option<Judgement> {
        match self.outcome {
            Outcome::Compared { judgement, .. } => Some(judgement),
            Outcome::Faulty { .. } | Outcome::Changed { .. } => None,
        }
    }

    pub fn estimate(&self) -> Option<Estimate> {
        Some(self.judgement()?.estimate)
    }
}

impl Comparison {
    pub const MEAN: &str = "geometric mean";

    /// The mean, unless it would only repeat the one row.
    pub fn mean_of_several(&self) -> Option<Judgement> {
        self.mean.filter(|_| self.comparisons.iter().filter_map(Entry::judgement).count() > 1)
    }

    /// The names of the benchmarks that regressed, and of their mean if it did.
    pub fn regressions(&self) -> Vec<&str> {
        let rows = self.comparisons.iter().map(|entry| (&*entry.benchmark, entry.judgement()));
        let all = rows.chain([(Comparison::MEAN, self.mean_of_several())]);
        let regressed = all.filter(|(_, j)| j.is_some_and(|j| j.verdict == Verdict::Regression));
        regressed.map(|(name, _)| name).collect()
    }
}
