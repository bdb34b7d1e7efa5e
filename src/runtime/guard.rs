//! The limits of one evaluation, and the checks of its steps and its time.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Weak};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::{Error, Kind, Limit, Result, Runtime};

/// Bounds on one evaluation. Start from `Limits::default()`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// Calls and loop turns.
    pub max_steps: Option<u64>,
    /// Real time.
    pub timeout: Option<Duration>,
    /// Nested calls. Without it the stack is the limit, which allows over a million.
    pub max_depth: Option<u64>,
    /// Bytes of live Lisp data.
    pub max_memory: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { max_steps: None, timeout: None, max_depth: None, max_memory: 4 << 30 }
    }
}

const LONGEST_SLICE: usize = if cfg!(debug_assertions) { 64 } else { 2048 };
/// How long cleanup forms may run, all told, once a limit has been reached.
const GRACE: Duration = Duration::from_secs(1);
const POLLS_PER_STEP: u32 = 64;

#[derive(Default)]
pub struct Guard {
    pub limits: Limits,
    /// The count of steps that may not be passed, and the limit that this comes from.
    pub last_step: Option<(u64, u64)>,
    /// Set from outside, by a signal or by the timer.
    pub alarm: Arc<AtomicBool>,
    /// Alive while a [`Clock`] is running.
    deadline: Weak<Instant>,
    grace: Option<Instant>,
    pub largest_function: usize,
    slices: usize,
    polls: u32,
    /// Collect at every so many safepoints, which then come at every step. Zero is never.
    pub stress: usize,
}

/// A thread that raises the alarm at the deadline.
pub struct Clock {
    _deadline: Arc<Instant>,
    timer: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
    alarm: Arc<AtomicBool>,
}

impl Drop for Clock {
    fn drop(&mut self) {
        if let Some((running, timer)) = self.timer.take() {
            drop(running);
            let _ = timer.join();
        }
        self.alarm.store(false, Relaxed);
    }
}

impl Guard {
    #[inline(always)]
    pub fn is_alarmed(&self) -> bool {
        self.alarm.load(Relaxed)
    }

    /// Says whether there is still time for a cleanup form.
    pub fn grant_grace(&mut self) -> bool {
        self.alarm.store(false, Relaxed);
        Instant::now() < *self.grace.get_or_insert_with(|| Instant::now() + GRACE)
    }

    /// Whether cleanup forms are running after a limit or an interrupt.
    pub fn is_in_grace(&self) -> bool {
        self.grace.is_some()
    }

    pub fn is_stress_due(&self) -> bool {
        self.stress > 0 && self.slices.is_multiple_of(self.stress)
    }

    pub fn end_grace(&mut self) {
        self.grace = None;
    }

    pub fn check_time_and_steps(&self, steps: u64) -> Result<()> {
        let has_passed =
            |moment: Option<Instant>| moment.is_some_and(|moment| Instant::now() >= moment);
        match (self.limits.timeout, self.last_step) {
            _ if self.grace.is_some() && !has_passed(self.grace) && !self.is_alarmed() => Ok(()),
            (Some(timeout), _) if has_passed(self.deadline.upgrade().as_deref().copied()) => {
                Err(Error::limit(Limit::Time(timeout)))
            }
            (_, Some((last, limit))) if steps > last => Err(Error::limit(Limit::Steps(limit))),
            _ if self.grace.is_some() || self.is_alarmed() => {
                Err(Error::new(Kind::Interrupted, "interrupted"))
            }
            _ => Ok(()),
        }
    }

    /// The length varies so that no loop has all its safepoints at the same call, and so each of
    /// its tail calls unwinds now and then.
    pub fn next_slice(&mut self, steps: u64) -> u64 {
        let longest = if self.stress > 0 {
            0
        } else {
            LONGEST_SLICE.min(super::stack::code_per_slice() / self.largest_function.max(1))
        };
        self.slices += 1;
        let length = (longest - self.slices % (longest / 2 + 1)) as u64;
        self.last_step.map_or(length, |(last, _)| length.min(last.saturating_sub(steps)))
    }
}

impl Runtime {
    /// Starts the clock of the time limit, unless it is running. It runs until this is dropped.
    pub fn start_clock(&mut self) -> Option<Clock> {
        let timeout =
            self.guard.limits.timeout.filter(|_| self.guard.deadline.strong_count() == 0)?;
        let deadline = Arc::new(Instant::now().checked_add(timeout)?);
        self.guard.deadline = Arc::downgrade(&deadline);
        let (alarm, (running, stopped)) = (self.guard.alarm.clone(), mpsc::channel::<()>());
        let timer = std::thread::spawn(move || {
            if stopped.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
                alarm.store(true, Relaxed);
            }
        });
        Some(Clock {
            _deadline: deadline,
            timer: Some((running, timer)),
            alarm: self.guard.alarm.clone(),
        })
    }

    /// Lets a long loop in Rust be stopped. It never collects.
    #[inline]
    pub fn poll(&mut self) -> Result<()> {
        self.guard.polls = self.guard.polls.wrapping_add(1);
        if self.guard.polls.is_multiple_of(POLLS_PER_STEP) || self.guard.is_alarmed() {
            self.poll_now()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn poll_now(&mut self) -> Result<()> {
        self.fuel.step();
        self.reserve(0, 0)?;
        self.guard.check_time_and_steps(self.fuel.steps())
    }
}
