//! The results of a run, which are also the result file: format 1.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::benchmark::Group;
use super::computer::Computer;
use super::history::HistoricalTiming;
use super::implementation::TARAI;
use super::protocol::{Counts, Identity, Timing};
use super::sampling::Sample;
use super::statistics;
use crate::reader::decode;

/// Changes only when older releases would misread a file. They ignore fields they do not know.
pub const FORMAT_VERSION: u64 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub struct Results {
    pub version: u64,
    #[serde(default)]
    pub unix_time: u64,
    pub machine: Computer,
    #[serde(default)]
    pub implementations: Vec<Column>,
    #[serde(default)]
    pub benchmarks: Vec<Row>,
    pub results: Vec<Measurement>,
    #[serde(default)]
    pub history: Vec<HistoricalTiming>,
    #[serde(default)]
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    #[serde(flatten)]
    pub identity: Identity,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    pub group: Group,
    pub strategy: String,
    pub call: String,
    /// A digest of the code that the call runs.
    #[serde(default)]
    pub program: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Ok,
    Wrong,
    Failed,
    Timeout,
}

/// One benchmark on one implementation. Times are for one call, and absent unless all went well.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measurement {
    pub benchmark: String,
    pub implementation: String,
    pub status: Status,
    pub message: Option<String>,
    /// What `tarai run` would have exited with, after a failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exit_code: Option<u8>,
    /// CPU time.
    pub median_seconds: Option<f64>,
    pub spread: Option<f64>,
    pub median_real_seconds: Option<f64>,
    pub real_spread: Option<f64>,
    /// A mean, since collections fall in some samples and not in others.
    pub mean_gc_seconds: Option<f64>,
    /// The worker's peak resident memory.
    #[serde(default)]
    pub peak_bytes: Option<u64>,
    /// Reasons not to take the time at face value.
    #[serde(default)]
    pub warnings: Vec<String>,
    #[serde(flatten)]
    pub counts: Option<Counts>,
    pub samples: Vec<Sample>,
}

/// Why there is no time.
#[derive(Clone, Debug, Serialize)]
pub struct Fault {
    pub status: Status,
    pub message: String,
    #[serde(skip)]
    pub exit_code: Option<u8>,
}

impl Fault {
    pub fn new(status: Status, message: impl fmt::Display) -> Fault {
        let message = message.to_string();
        Fault { status, message, exit_code: None }
    }

    pub fn failed(message: impl fmt::Display) -> Fault {
        Fault::new(Status::Failed, message)
    }
}

impl Measurement {
    pub fn new(benchmark: &str, implementation: &str, outcome: Result<Vec<Sample>, Fault>) -> Self {
        let (samples, fault) = match outcome {
            Ok(samples) => (samples, None),
            Err(fault) => (Vec::new(), Some(fault)),
        };
        let times = |pick: fn(&Timing) -> Option<f64>| -> Vec<f64> {
            samples.iter().filter_map(|s| pick(&s.per_call)).collect()
        };
        let cpu = times(|timing| Some(timing.cpu_seconds));
        let real = times(|timing| Some(timing.real_seconds));
        Measurement {
            benchmark: benchmark.to_owned(),
            implementation: implementation.to_owned(),
            status: fault.as_ref().map_or(Status::Ok, |fault| fault.status),
            exit_code: fault.as_ref().and_then(|fault| fault.exit_code),
            message: fault.map(|fault| fault.message),
            median_seconds: statistics::median(&cpu),
            spread: statistics::spread(&cpu),
            median_real_seconds: statistics::median(&real),
            real_spread: statistics::spread(&real),
            mean_gc_seconds: statistics::mean(&times(|timing| timing.gc_seconds)),
            peak_bytes: None,
            warnings: Vec::new(),
            counts: None,
            samples,
        }
    }

    pub fn fault(&self) -> Option<Fault> {
        let message = self.message.as_deref().unwrap_or_default();
        (self.status != Status::Ok).then(|| Fault::new(self.status, message))
    }
}

impl Results {
    pub fn find(&self, benchmark: &str, implementation: &str) -> Option<&Measurement> {
        let mut all = self.results.iter();
        all.find(|m| m.benchmark == benchmark && m.implementation == implementation)
    }

    pub fn seconds(&self, benchmark: &str, implementation: &str) -> Option<f64> {
        self.find(benchmark, implementation)?.median_seconds
    }

    pub fn of_tarai(&self) -> impl Iterator<Item = &Measurement> {
        self.results.iter().filter(|m| m.implementation == TARAI)
    }

    pub fn read(path: &Path) -> Result<Results, String> {
        let name = path.display();
        let bytes = std::fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        // An editor or a shell may have added a byte-order mark, or made it UTF-16.
        let bytes = decode("", &bytes).map_or(bytes, String::into_bytes);
        let damaged = |why: &dyn fmt::Display| {
            format!("{name} is damaged, or not a result of `tarai bench --format json`: {why}")
        };
        // The version comes first, since the rest of a newer file may mean anything.
        let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(|e| damaged(&e))?;
        match json.get("version").and_then(serde_json::Value::as_u64) {
            Some(FORMAT_VERSION) => {}
            None | Some(0) => return Err(damaged(&"it has no format version")),
            Some(newer) => {
                return Err(format!(
                    "{name} is in format {newer}, but this tarai reads only format \
                     {FORMAT_VERSION}; use a newer tarai"
                ));
            }
        }
        let results: Results = serde_json::from_slice(&bytes).map_err(|e| damaged(&e))?;
        let is_unsound = |m: &&Measurement| {
            let has_negative_time = m.samples.iter().any(|s| s.per_call.cpu_seconds < 0.0);
            let has_no_time = m.samples.is_empty() || m.median_seconds.is_none();
            m.status == Status::Ok && (has_no_time || has_negative_time)
        };
        match results.results.iter().find(is_unsound) {
            Some(m) => Err(damaged(&format!("`{}` has no sound samples", m.benchmark))),
            None => Ok(results),
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Status::Ok => "ok",
            Status::Wrong => "wrong",
            Status::Failed => "failed",
            Status::Timeout => "timeout",
        })
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.version, self.mode)?;
        if let Some(build) = &self.build {
            let (commit, profile) = (&build.commit, &build.profile);
            write!(f, ", commit {commit}, {profile} build")?;
        }
        Ok(())
    }
}
