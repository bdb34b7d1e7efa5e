//! The process's standard output and standard error.
//!
//! Output is buffered, since a write for each line is slow. A helper thread flushes whatever has
//! waited for a moment, so a prompt or a progress line still appears when it is written.

use std::io::{self, ErrorKind, Write};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;

use super::text::column_after;
use crate::runtime::{Error, Kind, Result};

const CAPACITY: usize = 32 << 10;
/// These first few cost less than starting the helper thread.
const UNBUFFERED_WRITES: u64 = 8;
const LONGEST_WAIT: Duration = Duration::from_millis(30);

#[derive(Clone, Copy)]
pub enum Console {
    Output,
    Errors,
}

struct Shared {
    pending: Vec<u8>,
    columns: [usize; 2],
    is_diverted: bool,
    writes: u64,
}

static SHARED: Mutex<Shared> =
    Mutex::new(Shared { pending: Vec::new(), columns: [0; 2], is_diverted: false, writes: 0 });

fn shared() -> MutexGuard<'static, Shared> {
    SHARED.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    /// What cannot be written stays pending, so that the program meets the error too.
    fn write_pending(&mut self) -> io::Result<()> {
        while !self.pending.is_empty() {
            match rustix::io::write(io::stdout(), &self.pending) {
                Ok(count) => drop(self.pending.drain(..count)),
                Err(rustix::io::Errno::INTR) => {}
                Err(rustix::io::Errno::AGAIN) => thread::sleep(Duration::from_millis(1)),
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.write_pending().map_err(|error| {
            self.pending.clear();
            failure("standard output", &error)
        })
    }
}

impl Console {
    pub fn write(self, text: &str) -> Result<()> {
        let mut shared = shared();
        shared.columns[self as usize] = column_after(shared.columns[self as usize], text);
        self.send(&mut shared, text.as_bytes())
    }

    pub fn write_bytes(self, bytes: &[u8]) -> Result<()> {
        self.send(&mut shared(), bytes)
    }

    fn send(self, shared: &mut Shared, bytes: &[u8]) -> Result<()> {
        if matches!(self, Console::Errors) || shared.is_diverted {
            shared.flush()?;
            return io::stderr()
                .write_all(bytes)
                .map_err(|error| failure("standard error", &error));
        }
        shared.writes += 1;
        let may_wait = shared.writes > UNBUFFERED_WRITES;
        if may_wait && shared.pending.is_empty() {
            wake_flusher();
        }
        shared.pending.extend_from_slice(bytes);
        if may_wait && shared.pending.len() < CAPACITY { Ok(()) } else { shared.flush() }
    }

    pub fn column(self) -> usize {
        shared().columns[self as usize]
    }
}

/// Sends what the program prints to standard error, to keep standard output for a report.
pub fn divert_output() {
    shared().is_diverted = true;
}

/// Starts a new line on standard output, unless it is at the start of one.
pub fn fresh_line() -> Result<()> {
    if Console::Output.column() > 0 { Console::Output.write("\n") } else { Ok(()) }
}

pub fn flush() -> Result<()> {
    shared().flush()
}

/// For a watchdog that must end a stuck process: it does not wait for a writer that is blocked.
pub fn flush_from_any_thread() {
    if let Ok(mut shared) = SHARED.try_lock() {
        // The process is ending for another reason, which is the one to report.
        let _ = shared.write_pending();
    }
}

fn wake_flusher() {
    static FLUSHER: OnceLock<Option<Thread>> = OnceLock::new();
    let start = || {
        let flusher = thread::Builder::new().stack_size(64 << 10).spawn(|| {
            loop {
                thread::park();
                thread::sleep(LONGEST_WAIT);
                let _ = shared().write_pending();
            }
        });
        flusher.ok().map(|handle| handle.thread().clone())
    };
    if let Some(flusher) = FLUSHER.get_or_init(start) {
        flusher.unpark();
    }
}

/// When the reader of a pipe has seen enough, as `head` does, the program ends quietly.
fn failure(name: &str, error: &io::Error) -> Error {
    let kind = if error.kind() == ErrorKind::BrokenPipe { Kind::Exit(0) } else { Kind::Stream };
    Error::new(kind, format!("cannot write to {name}: {}", super::reason(error)))
}
