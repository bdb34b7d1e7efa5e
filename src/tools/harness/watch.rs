//! What a person watching a run can do and see: Ctrl-C, and the progress bar.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use crate::tools::cli::signals::is_ignored;
use crate::tools::report::{printable, progress};

/// How often a wait looks for Ctrl-C.
pub const GLANCE: Duration = Duration::from_millis(50);

/// Whether a signal has asked the run to end. From the first call on, such signals only set this
/// flag: workers have process groups of their own, so the harness must live to end them.
pub fn interrupted() -> bool {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let flag = Arc::default();
        let hang_up = Some(SIGHUP).filter(|&signal| !is_ignored(signal));
        for signal in [SIGINT, SIGTERM, SIGQUIT].into_iter().chain(hang_up) {
            signal_hook::flag::register(signal, Arc::clone(&flag)).expect("it can be caught");
        }
        flag
    });
    FLAG.load(Ordering::Relaxed)
}

/// Tells of a long step on standard error, which may be closed.
pub fn say(news: &str) {
    let _ = writeln!(std::io::stderr(), "{}", printable(news));
}

/// The items, until the run is interrupted, with a bar on standard error if that is a terminal.
pub fn with_progress<T>(items: &[T], name: fn(&T) -> &str) -> impl Iterator<Item = &T> {
    let bar = progress::bar(items.len());
    let items = items.iter().take_while(|_| !interrupted());
    items.zip(0..).map(move |(item, done)| {
        bar.set_position(done);
        bar.set_message(printable(name(item)));
        item
    })
}
