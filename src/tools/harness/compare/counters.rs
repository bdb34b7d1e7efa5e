//! Finds the counters that differ between two runs of a benchmark.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

use crate::tools::harness::protocol::Counts;

#[derive(Debug, PartialEq, Serialize)]
pub struct Change {
    /// A path into the JSON of `--count`, such as `functions.TAK.calls`.
    pub counter: String,
    pub old: u64,
    pub new: u64,
}

/// A counter that one side lacks is zero there. Collections are left out: they may vary by run.
pub fn changes(old: &Counts, new: &Counts) -> Vec<Change> {
    let mut both = BTreeMap::new();
    for (side, counts) in [old, new].into_iter().enumerate() {
        let sections = counts.counters.as_object().into_iter().flatten();
        for (name, section) in sections.filter(|(name, _)| *name != "gc") {
            gather(name.clone(), section, side, &mut both);
        }
    }
    let changed = both.into_iter().filter(|(_, [old, new])| old != new);
    changed.map(|(counter, [old, new])| Change { counter, old, new }).collect()
}

fn gather(path: String, value: &Value, side: usize, both: &mut BTreeMap<String, [u64; 2]>) {
    if let Some(count) = value.as_u64() {
        both.entry(path).or_default()[side] = count;
    } else if let Some(fields) = value.as_object() {
        for (name, field) in fields {
            gather(format!("{path}.{name}"), field, side, both);
        }
    }
}
