//! Times on the machines of the 1980s, model-transcribed from the source named on each row.

use serde::{Deserialize, Serialize};

use super::benchmark::{Benchmark, Group};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HistoricalTiming {
    pub benchmark: String,
    pub machine: String,
    /// Without the collector's time, unlike today's CPU time.
    pub cpu_seconds: f64,
    pub gc_seconds: Option<f64>,
    pub real_seconds: Option<f64>,
    pub conses: Option<u64>,
    pub source: String,
}

impl HistoricalTiming {
    pub fn seconds_with_gc(&self) -> f64 {
        self.cpu_seconds + self.gc_seconds.unwrap_or(0.0)
    }
}

/// The records that may stand beside `benchmark`: none unless it does the same work as in 1985.
pub fn of(benchmark: &Benchmark) -> Vec<HistoricalTiming> {
    if benchmark.group != Group::Gabriel {
        return Vec::new();
    }
    csv::Reader::from_reader(include_str!("history.csv").as_bytes())
        .deserialize::<HistoricalTiming>()
        .map(|record| record.expect("history.csv is well formed"))
        .filter(|record| Some(&record.benchmark) == benchmark.history.as_ref())
        .map(|record| HistoricalTiming { benchmark: benchmark.name.clone(), ..record })
        .collect()
}
