//! Compares results that were not timed in turns, because one or both were saved earlier.

use std::collections::BTreeMap;

use super::{Contender, Figures, Findings, Outcome, Rules, Side};
use crate::Strategy;
use crate::tools::harness::benchmark::Benchmark;
use crate::tools::harness::implementation::{Implementation, TARAI};
use crate::tools::harness::results::{Fault, Measurement, Results};
use crate::tools::harness::statistics::{Estimate, RISK, log_time};
use crate::tools::harness::suite::Suite;
use crate::tools::harness::{program, protocol::Counts};

/// How far a quiet machine's speed is taken to move between separate runs. It moves every row alike.
const DRIFT: f64 = 0.03;

impl Rules {
    pub(super) fn one_after_the_other(
        &self,
        contenders: [&Contender; 2],
        benchmarks: &[Benchmark],
        warnings: &mut Vec<String>,
    ) -> Result<Findings, String> {
        let shared = shared_by(contenders, benchmarks, warnings)?;
        let fresh = contenders.into_iter().find_map(Contender::executable).map(|path| {
            let suite = Suite {
                implementations: vec![Implementation::Tarai(path.to_owned())],
                terms: self.terms,
                seconds: self.seconds / 2.0,
                history: false,
            };
            suite.run(&shared)
        });
        for saved in contenders.into_iter().filter_map(Contender::saved).filter(|_| fresh.is_some())
        {
            let names = saved.of_tarai().map(|measurement| measurement.benchmark.as_str());
            let left: Vec<_> =
                names.filter(|name| shared.iter().all(|b| b.name != *name)).collect();
            if !left.is_empty() {
                warnings.push(format!("Saved but not run: {}.", left.join(", ")));
            }
        }
        let results =
            contenders.map(|side| side.saved().or(fresh.as_ref()).expect("it was saved or run"));
        let (mut entries, mut for_the_mean) = (Vec::new(), Vec::new());
        for Benchmark { name, .. } in &shared {
            let [Some(old), Some(new)] = results.map(|side| side.find(name, TARAI)) else {
                continue;
            };
            let figures = |risk, drift| unpaired([old, new], risk, drift);
            let counts = [old, new].map(|side| side.counts.as_ref());
            let mut entry = self.entry(name, figures(RISK / shared.len() as f64, DRIFT), counts);
            match change_of_program(name, results, counts, warnings) {
                // What the new side gets wrong is wrong whatever the old one ran.
                Some(message) if new.fault().is_none() => {
                    entry.outcome = Outcome::changed(message);
                    entry.changed_counters.clear();
                }
                _ => for_the_mean.extend(figures(RISK, 0.0).map(|(_, estimate)| estimate)),
            }
            entries.push(entry);
        }
        Ok(Findings::new(entries, Estimate::mean_of_independent(&for_the_mean, DRIFT)))
    }
}

/// Those of `benchmarks` that every saved side has.
fn shared_by(
    contenders: [&Contender; 2],
    benchmarks: &[Benchmark],
    warnings: &mut Vec<String>,
) -> Result<Vec<Benchmark>, String> {
    let mut shared = benchmarks.to_vec();
    for contender in contenders {
        let Some(saved) = contender.saved() else {
            continue;
        };
        let is_lacking = |b: &mut Benchmark| saved.find(&b.name, TARAI).is_none();
        let lacking: Vec<_> = shared.extract_if(.., is_lacking).map(|b| b.name).collect();
        if !lacking.is_empty() {
            let lack = format!("{} has no result for {}", contender.name, lacking.join(", "));
            if shared.is_empty() {
                return Err(format!("there is nothing to compare: {lack}"));
            }
            warnings.push(format!("{lack}."));
        }
    }
    Ok(shared)
}

/// How it shows that the two sides ran different programs under this name, if they did.
fn change_of_program(
    name: &str,
    results: [&Results; 2],
    counts: [Option<&Counts>; 2],
    warnings: &mut Vec<String>,
) -> Option<&'static str> {
    let [old, new] = results.map(|side| side.benchmarks.iter().find(|row| row.name == name));
    let (old, new) = (old?, new?);
    if old.strategy != new.strategy {
        return Some("its strategy has changed");
    }
    if let (Some(old), Some(new)) = (program::of_row(old), program::of_row(new)) {
        return (old != new).then_some("its program has changed");
    }
    // By value, the calls that are made depend on the program alone.
    let is_by_value = old.strategy == Strategy::Value.to_string();
    let [old_calls, new_calls] = counts.map(|counts| counts.filter(|_| is_by_value).map(calls));
    if old.call != new.call || old_calls.zip(new_calls).is_some_and(|(old, new)| old != new) {
        return Some("its program has changed, for it makes other calls");
    }
    warnings.push(format!("The program of {name} was not recorded, and is taken to be the same."));
    None
}

fn calls(counts: &Counts) -> BTreeMap<&String, Option<u64>> {
    let section = |name| counts.counters[name].as_object().into_iter().flatten();
    let functions = section("functions").map(|(name, counts)| (name, counts["calls"].as_u64()));
    functions.chain(section("primitives").map(|(name, count)| (name, count.as_u64()))).collect()
}

fn unpaired(sides: [&Measurement; 2], risk: f64, drift: f64) -> Figures {
    for side in [Side::New, Side::Old] {
        if let Some(fault) = sides[side as usize].fault() {
            return Err((side, fault));
        }
    }
    let [old, new] = sides.map(|side| {
        let times = side.samples.iter().map(|sample| sample.per_call.cpu_seconds);
        times.map(log_time).collect::<Vec<_>>()
    });
    let scant_side = if old.len() < new.len() { Side::Old } else { Side::New };
    let estimate = Estimate::unpaired(&old, &new, risk, drift)
        .ok_or_else(|| (scant_side, Fault::failed("one sample is too few to compare")))?;
    Ok((sides.map(|side| side.median_seconds.unwrap_or_default()), estimate))
}
