//! Signals that stop a Lisp program, after its cleanup forms have run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use std::thread;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use super::outcome::Exit;
use crate::streams::console;
use crate::tools::watchdog::DELAY;

/// The exit code that SIGTERM or SIGHUP has asked for, or 0.
static ENDING: AtomicU8 = AtomicU8::new(0);
static IS_IDLE: AtomicBool = AtomicBool::new(false);

/// Makes Ctrl-C, SIGTERM and SIGHUP set `alarm`. If it goes unnoticed, a second Ctrl-C ends the
/// process, and the other two do so after a delay.
pub fn catch(alarm: Arc<AtomicBool>) {
    // Without its handler a signal still ends the process, so a failure is no matter.
    let interrupted = Exit::Interrupted.code().into();
    let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, interrupted, alarm.clone());
    let _ = signal_hook::flag::register(SIGINT, alarm.clone());
    let wanted = [SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = Signals::new(wanted) else { return };
    let _ = thread::Builder::new().stack_size(64 << 10).spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        ENDING.store(128 + signal as u8, SeqCst);
        alarm.store(true, SeqCst);
        if !IS_IDLE.load(SeqCst) {
            thread::sleep(DELAY);
        }
        console::flush_from_any_thread();
        std::process::exit(128 + signal);
    });
}

/// How the process must end, if SIGTERM or SIGHUP has come.
pub fn ending() -> Option<Exit> {
    Some(ENDING.load(SeqCst)).filter(|&code| code != 0).map(Exit::Code)
}

/// Runs `wait`, during which there is nothing to clean up.
pub fn idly<T>(wait: impl FnOnce() -> T) -> T {
    IS_IDLE.store(true, SeqCst);
    let outcome = wait();
    IS_IDLE.store(false, SeqCst);
    outcome
}

/// Whether the parent chose to ignore a signal, as `nohup` does. Where the system does not say,
/// SIGHUP is left alone.
pub fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    mask.map_or(signal == SIGHUP, |mask| mask >> (signal - 1) & 1 == 1)
}
