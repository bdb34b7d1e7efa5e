//! Clocks.

use std::time::{Duration, Instant, SystemTime};

use rustix::time::{ClockId, clock_gettime};

use crate::eval::builtins;
use crate::runtime::number::Format;
use crate::runtime::{Error, Result, Runtime, Value};

/// Universal time counts from 1900, Unix time from 1970.
pub const SECONDS_FROM_1900_TO_1970: u64 = (70 * 365 + 17) * 24 * 60 * 60;
/// How long `sleep` goes without looking for Ctrl-C and the time limit.
const NAP: Duration = Duration::from_millis(10);

builtins! {
    /// Microseconds on a clock that never goes back.
    Outside "GET-INTERNAL-REAL-TIME" (_m) => Ok(microseconds(ClockId::Monotonic));
    /// Microseconds of processor time that the process has used.
    Outside "GET-INTERNAL-RUN-TIME" (_m) => Ok(microseconds(ClockId::ProcessCPUTime));
    /// Seconds since the start of 1900, in Greenwich.
    Outside "GET-UNIVERSAL-TIME" (m) => Ok(m.integer(universal_time()));
    /// Waits for this many seconds.
    Outside "SLEEP" (m, seconds) => sleep(m, seconds);
}

fn universal_time() -> u64 {
    SECONDS_FROM_1900_TO_1970 + SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}

fn microseconds(clock: ClockId) -> Value {
    let time = clock_gettime(clock);
    Value::fixnum(time.tv_sec * 1_000_000 + time.tv_nsec / 1000)
}

fn sleep(rt: &mut Runtime, seconds: Value) -> Result<Value> {
    if seconds.sign()?.is_lt() {
        return Err(Error::wrong_type(seconds, "(real 0)"));
    }
    let length =
        Duration::try_from_secs_f64(seconds.to_float(Format::Double)?).unwrap_or(Duration::MAX);
    let start = Instant::now();
    while let Some(left) = length.checked_sub(start.elapsed()) {
        std::thread::sleep(left.min(NAP));
        rt.poll()?;
    }
    Ok(Value::NIL)
}
