//! Signs that a time, though truly measured, is not the time of the work that the user meant.

use super::protocol::Counts;
use crate::tools::report::figures::{ratio, time, with_commas};

/// No implementation's empty call takes this long.
pub const SHORT_CALL_SECONDS: f64 = 1e-6;
/// Native code is up to some fifty times as fast as tarai at the same work.
const INCREDIBLE_SPEED_UP: f64 = 500.0;
/// A program that uses random numbers varies by about this much.
const SAME_WORK: f64 = 1.1;

const FOLDED: &str = "The work may have been folded away; take its input from a variable.";

/// `empty` is the time of a call that does nothing, and `tarai` is tarai's time for this one.
pub fn folded(seconds: f64, empty: Option<f64>, tarai: Option<f64>) -> Option<String> {
    if let Some(empty) = empty.filter(|empty| seconds < 2.0 * empty) {
        return Some(format!("An empty call takes about as long, {}. {FOLDED}", time(empty)));
    }
    let speed_up = tarai.map(|tarai| tarai / seconds).filter(|&r| r > INCREDIBLE_SPEED_UP)?;
    Some(format!("It is {} as fast as tarai. {FOLDED}", ratio(speed_up)))
}

/// The counts that are shown are of the first call, but the times are of later ones.
pub fn other_work(first: &Counts, later: &Counts) -> Option<String> {
    let measures = |counts: &Counts| {
        let primitives = counts.counters["primitives"].as_object().into_iter().flatten();
        let primitives = primitives.filter_map(|(_, count)| count.as_u64()).sum();
        [("calls", counts.calls), ("conses", counts.conses), ("standard calls", primitives)]
    };
    let pairs = measures(first).into_iter().zip(measures(later));
    pairs.into_iter().find_map(|((what, first), (_, later))| {
        (first.max(later) as f64 > SAME_WORK * first.min(later) as f64).then(|| {
            format!(
                "Later calls do other work than the first ({what}: {} at first, {} later), and \
                 the time is theirs. Let the form reset what it keeps.",
                with_commas(first),
                with_commas(later)
            )
        })
    })
}
