//! Backs the timeout up: a wait for input or one huge multiplication never reaches a safepoint.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::api::Exit;
use crate::runtime::{Error, Limit};
use crate::streams::console;

/// How long a run is given to notice its timeout. This is longer than cleanup forms are given.
pub const DELAY: Duration = Duration::from_secs(2);

/// Ends the process, unless it is dropped in time.
pub struct Watchdog {
    _running: mpsc::Sender<()>,
}

impl Watchdog {
    /// `subject` says in the message what took too long.
    pub fn start(timeout: Option<Duration>, subject: Option<String>) -> Option<Watchdog> {
        let (timeout, (running, finished)) = (timeout?, mpsc::channel());
        std::thread::spawn(move || {
            if finished.recv_timeout(timeout.saturating_add(DELAY))
                == Err(RecvTimeoutError::Timeout)
            {
                console::flush_from_any_thread();
                let subject = subject.map(|subject| subject + ": ").unwrap_or_default();
                let cause = Error::limit(Limit::Time(timeout)).0.message;
                let _ = writeln!(std::io::stderr(), "error: {subject}{cause}");
                std::process::exit(Exit::Limit.code().into());
            }
        });
        Some(Watchdog { _running: running })
    }
}
