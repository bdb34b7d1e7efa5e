//! The things that can run a benchmark: a tarai executable, native Rust, or a peer.

use std::path::PathBuf;
use std::time::Duration;

use super::benchmark::{Benchmark, Source};
use super::peers::Peer;
use super::protocol::Identity;
use super::results::Fault;
use super::session::Session;
use crate::{Strategy, native};

pub const TARAI: &str = "tarai";
pub const RUST: &str = "rust";

#[derive(Clone, Debug)]
pub enum Implementation {
    /// The absolute path of a tarai executable.
    Tarai(PathBuf),
    /// The baselines built into that executable.
    Rust(PathBuf),
    Peer(Peer),
}

/// The terms on which a worker runs.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    /// The longest wait for loading or for one sample.
    pub timeout: Duration,
    pub max_depth: Option<u64>,
    pub max_memory: Option<usize>,
    /// The processor that a tarai worker keeps to.
    pub cpu: Option<usize>,
}

impl Implementation {
    pub fn name(&self) -> &str {
        match self {
            Implementation::Tarai(_) => TARAI,
            Implementation::Rust(_) => RUST,
            Implementation::Peer(peer) => &peer.name,
        }
    }

    pub fn can_run(&self, benchmark: &Benchmark) -> bool {
        match self {
            Implementation::Tarai(_) => true,
            Implementation::Rust(_) => {
                matches!(benchmark.sources[..], [Source::Embedded { .. }])
                    && native::find(&benchmark.name).is_some()
            }
            Implementation::Peer(_) => benchmark.strategy == Strategy::Value,
        }
    }

    /// Starts a worker with nothing to do, to learn whether it works and what it is.
    pub fn identify(&self, terms: Terms) -> Result<Identity, Fault> {
        let nothing = Benchmark::new("nothing", "nil");
        Ok(Session::start(self, &nothing, terms)?.identity)
    }
}
