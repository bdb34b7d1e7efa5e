//! What the harness and a worker process say to each other.
//!
//! A tarai worker first reads a [`Job`] as one line of JSON; a peer's job is part of its driver.
//! After `ready`, each request is one line on standard input: a number of calls to time, or
//! `count`. Each reply is one line on standard error: [`MARKER`], then JSON. Standard output is
//! the benchmark's own, and is discarded.
//!
//! `tarai compare` speaks this to other releases. So only add fields, with defaults.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub const MARKER: &str = "@tarai-worker ";
pub const COUNT: &str = "count";

/// The job's last file defines these two: the first makes the call, the second gives its result.
pub const CALL_FUNCTION: &str = "tarai-bench-call";
pub const RESULT_FUNCTION: &str = "tarai-bench-result";

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Job {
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
        /// The last call's result, printed.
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
