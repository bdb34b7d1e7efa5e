//! What a person watching a run can do and see: Ctrl-C, and the progress bar.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use super::report::printable;

/// Whether a signal has asked the run to end. From the first call on, such signals only set this
/// flag: workers have process groups of their own, so the harness must live to end them.
pub fn interrupted() -> bool {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let flag = Arc::default();
        for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT] {
            signal_hook::flag::register(signal, Arc::clone(&flag)).expect("it can be caught");
        }
        flag
    });
    FLAG.load(Ordering::Relaxed)
}

/// The items, until the run is interrupted, with a bar on standard error if that is a terminal.
pub fn with_progress<T>(items: &[T], name: fn(&T) -> &str) -> impl Iterator<Item = &T> {
    let style = ProgressStyle::with_template("{bar:24} {pos}/{len} {elapsed} {wide_msg}");
    let bar = ProgressBar::new(items.len() as u64)
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_secs(1));
    let items = items.iter().take_while(|_| !interrupted());
    items.zip(0..).map(move |(item, done)| {
        bar.set_position(done);
        bar.set_message(printable(name(item)));
        item
    })
}
