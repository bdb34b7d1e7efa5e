//! Counts the machine instructions of one call, under valgrind.

use std::path::Path;
use std::process::Command;

use super::Side;
use crate::tools::harness::benchmark::Benchmark;
use crate::tools::harness::implementation::{Implementation, Terms};
use crate::tools::harness::results::Fault;
use crate::tools::harness::sampling::Subject;
use crate::tools::harness::session::Session;
use crate::tools::harness::staging::scratch_folder;

/// Enough work to hold its share of collections.
const ENOUGH_INSTRUCTIONS: u64 = 200_000_000;
/// Valgrind runs a program about this many times more slowly.
const SLOWDOWN: u32 = 30;

pub fn is_available() -> bool {
    let version = Command::new("valgrind").arg("--version").output();
    version.is_ok_and(|output| output.status.success())
}

/// The instructions of a call on each side. Two processes that differ only in their number of
/// calls are counted whole; starting, loading, warming up and checking cancel out.
pub fn per_call(
    executables: [&Path; 2],
    benchmark: &Benchmark,
    terms: Terms,
) -> Result<[f64; 2], (Side, Fault)> {
    let whole = |side: Side, calls| {
        whole_process(executables[side as usize], benchmark, terms, calls).map_err(|f| (side, f))
    };
    let new_base = whole(Side::New, 1)?;
    let old_base = whole(Side::Old, 1)?;
    let mut old = whole(Side::Old, 2)?.saturating_sub(old_base);
    let calls = (ENOUGH_INSTRUCTIONS / old.max(1000)).next_power_of_two();
    if calls > 1 {
        old = whole(Side::Old, 1 + calls)?.saturating_sub(old_base);
    }
    let new = whole(Side::New, 1 + calls)?.saturating_sub(new_base);
    Ok([old, new].map(|total| total as f64 / calls as f64))
}

fn whole_process(
    executable: &Path,
    benchmark: &Benchmark,
    mut terms: Terms,
    calls: u64,
) -> Result<u64, Fault> {
    let folder = scratch_folder().map_err(Fault::failed)?;
    let output = folder.path().join("profile");
    let under_valgrind = |tarai: &Path| {
        let name = output.to_string_lossy().replace('%', "%%");
        let mut command = Command::new("valgrind");
        command.args(["--quiet", "--tool=cachegrind", "--cache-sim=no", "--trace-children=yes"]);
        command.arg(format!("--cachegrind-out-file={name}")).arg(tarai);
        command
    };
    terms.timeout = terms.timeout.saturating_mul(SLOWDOWN);
    let tarai = Implementation::Tarai(executable.to_owned());
    let mut session = Session::start_with(&tarai, benchmark, terms, under_valgrind)?;
    session.run(calls)?;
    session.finish()?;
    let profile = std::fs::read_to_string(output).map_err(Fault::failed)?;
    let summary = profile.lines().find_map(|line| line.strip_prefix("summary:"));
    summary
        .and_then(|summary| summary.split_whitespace().next()?.parse().ok())
        .ok_or_else(|| Fault::failed("valgrind gave no count of instructions"))
}
