//! `tarai compare`: the verdict on a change.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::Duration;

use super::measuring::{Bounds, Selection, files_of, write_report};
use super::options::{Output, seconds};
use super::outcome::{CommandError, Exit};
use crate::tools::harness::benchmark::Benchmark;
use crate::tools::harness::catalog;
use crate::tools::harness::compare::{Contender, Entry, Outcome, Rules, Side, Unit};
use crate::tools::harness::report::Format;
use crate::tools::harness::watch::interrupted;

const EXAMPLES: &str = "\
Examples:
  tarai compare git:main git:. gabriel              build two revisions, and judge the source
  tarai compare ./old target/release/tarai          two executables, timed in turns
  tarai compare ./old ./new tak --instructions      a figure that noise cannot move
  tarai compare before.json after.json              two results of `tarai bench -o`
  tarai compare ./old ./new fib.lisp --call '(fib 25)'

The exit code is 3 if there is a regression.";

/// Say whether a new tarai is faster or slower than an old one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// git:REV (git:. is the working tree), a tarai executable, or a result saved by `tarai bench --format json`
    old: PathBuf,

    /// The same, after the change
    new: PathBuf,

    #[command(flatten)]
    selection: Selection,

    /// A clear slowdown of more than this is a regression
    #[arg(long, value_name = "PCT", default_value = "5", value_parser = percentage)]
    threshold: f64,

    /// Count machine instructions with valgrind instead of timing
    #[arg(long)]
    instructions: bool,

    /// How long to sample a benchmark on average; twice this if the verdict is in doubt
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = seconds)]
    time: Duration,

    /// Link the revisions in the layouts of an earlier run [default: new ones]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,

    #[command(flatten)]
    output: Output<Format>,

    #[command(flatten)]
    bounds: Bounds,
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number
        .filter(|number| (0.0..f64::INFINITY).contains(number))
        .ok_or("expected a percentage, such as 5 or 2.5")
}

pub fn run(args: Args) -> Result<Exit, CommandError> {
    let rules = Rules {
        unit: if args.instructions { Unit::Instructions } else { Unit::Seconds },
        threshold_percent: args.threshold,
        seconds: args.time.as_secs_f64(),
        terms: args.bounds.terms(),
        seed: args.seed.unwrap_or_else(|| RandomState::new().hash_one(()) as u32).into(),
    };
    let old = Contender::open(&args.old, rules.terms).map_err(CommandError::usage)?;
    let new = Contender::open(&args.new, rules.terms).map_err(CommandError::usage)?;
    let benchmarks = benchmarks(&args.selection, &old, &new)?;
    let mut inputs = files_of(&benchmarks);
    // An executable may have been found on `PATH`.
    let sides = [old.executable().unwrap_or(&args.old), new.executable().unwrap_or(&args.new)];
    inputs.extend(sides.map(PathBuf::from));
    let destination = args.output.open(&inputs)?;
    let comparison = rules.compare(old, new, &benchmarks).map_err(|message| {
        CommandError::new(if interrupted() { Exit::Interrupted } else { Exit::Usage }, message)
    })?;
    write_report(&destination, args.output.format(), &comparison)?;

    // What only the old side gets wrong has been mended, which is no failure.
    let is_broken =
        |entry: &Entry| matches!(entry.outcome, Outcome::Faulty { side: Side::New, .. });
    Ok(if !comparison.regressions().is_empty() {
        Exit::Regression
    } else if comparison.comparisons.iter().any(is_broken) {
        Exit::Error
    } else {
        Exit::Success
    })
}

/// Unless the user chose, a saved result decides what is compared.
fn benchmarks(
    selection: &Selection,
    old: &Contender,
    new: &Contender,
) -> Result<Vec<Benchmark>, CommandError> {
    let saved: Vec<_> = [old, new].into_iter().filter_map(Contender::saved).collect();
    let mut benchmarks: Vec<Benchmark> = Vec::new();
    for measurement in saved.iter().flat_map(|results| results.of_tarai()) {
        if benchmarks.iter().all(|known| known.name != measurement.benchmark) {
            benchmarks.push(Benchmark::new(&measurement.benchmark, ""));
        }
    }
    let is_saved = |name: &String| benchmarks.iter().any(|known| known.name == *name);
    match saved.len() {
        1.. if benchmarks.is_empty() => {
            Err(CommandError::usage("there is no saved result for tarai"))
        }
        1 if selection.is_open() => {
            let mut runnable = catalog::embedded().map_err(CommandError::usage)?;
            runnable.retain(|benchmark| is_saved(&benchmark.name));
            if runnable.is_empty() {
                return Err(CommandError::usage(
                    "the saved result is of your own program; name it as for `tarai bench`",
                ));
            }
            Ok(runnable)
        }
        2 if selection.is_open() => Ok(benchmarks),
        // Two saved results need no program, so any name in them will do.
        2 if !selection.names.is_empty() && selection.names.iter().all(is_saved) => {
            benchmarks.retain(|benchmark| selection.names.contains(&benchmark.name));
            Ok(benchmarks)
        }
        _ => selection.benchmarks(),
    }
}
