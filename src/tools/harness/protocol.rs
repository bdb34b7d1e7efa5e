//! What the harness and a worker process say to each other.
//!
//! A tarai worker first reads a [`Job`] as one line of JSON; a peer's job is part of its driver.
//! After `ready`, each request is one line on standard input: a number of calls to time, such
//! a number and [`IDLE`] to time empty calls, or `count`. Each reply is one line on standard
//! error: [`MARKER`], then JSON. The benchmark's own output is discarded, and its input is empty.
//!
//! `tarai compare` speaks this to other releases. So only add fields, with defaults.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub const MARKER: &str = "@tarai-worker ";
pub const COUNT: &str = "count";
pub const IDLE: &str = " idle";

/// The job's last file defines these: they make the call, make an empty one, and give the result.
pub const CALL_FUNCTION: &str = "tarai-bench-call";
pub const IDLE_FUNCTION: &str = "tarai-bench-idle";
pub const RESULT_FUNCTION: &str = "tarai-bench-result";

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Job {
    /// The last is read in the package that the one before it ends in.
    pub files: Vec<PathBuf>,
    /// The body of the call function. Counting evaluates it directly, to add no call of its own.
    pub call: String,
    pub strategy: String,
    /// A native Rust baseline to run instead of any Lisp.
    pub native: Option<String>,
    /// The processor to stay on.
    pub cpu: Option<usize>,
    pub max_depth: Option<u64>,
    pub max_memory: Option<usize>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reply {
    Ready(Identity),
    Timed {
        #[serde(flatten)]
        timing: Timing,
        /// The last call's result, printed. From a Lisp, that text is itself printed as a string.
        value: String,
    },
    Counted(Counts),
    Failed {
        message: String,
        exit_code: Option<u8>,
    },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Identity {
    pub version: String,
    pub mode: String,
    /// A warning that goes with all of its times.
    #[serde(skip_serializing)]
    pub caveat: String,
    /// The smallest step of the worker's clocks.
    pub clock_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub build: Option<Build>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Build {
    pub commit: String,
    pub rustc: String,
    pub profile: String,
    pub target: String,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Timing {
    /// User and system time, the collector's included.
    pub cpu_seconds: f64,
    pub real_seconds: f64,
    pub gc_seconds: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Counts {
    pub calls: u64,
    pub conses: u64,
    /// All counters, as `--count=json` gives them.
    pub counters: serde_json::Value,
}
