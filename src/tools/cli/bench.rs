//! `tarai bench`: the timing table.

use std::path::PathBuf;
use std::time::Duration;

use super::measuring::{Bounds, Selection, files_of, write_report};
use super::options::{Output, seconds};
use super::outcome::{CommandError, Exit};
use crate::tools::harness::implementation::{Implementation, TARAI};
use crate::tools::harness::report::Format;
use crate::tools::harness::results::{Measurement, Status};
use crate::tools::harness::suite::Suite;
use crate::tools::harness::{catalog, peers, report};

const EXAMPLES: &str = "\
Examples:
  tarai bench                               the whole table
  tarai bench tak deriv --peers=sbcl,clisp  two rows, beside other Lisps
  tarai bench --peers --history -o t.html   everything, as a page with charts
  tarai bench -o before.json                save a result for `tarai compare`
  tarai bench fib.lisp --call '(fib 25)' --expect 75025 --strategy value,memo";

/// Time the benchmarks, or a program of your own
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,

    /// Also time other Lisps: sbcl, sbcl-interpreter, clisp, ecl [default: all that are installed]
    #[arg(long, value_name = "LIST", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    peers: Option<Vec<String>>,

    /// A JSON file that describes more peers; implies --peers
    #[arg(long, value_name = "FILE")]
    peer_file: Option<PathBuf>,

    /// Add the machines of the 1980s, on the rows that do the same work
    #[arg(long)]
    history: bool,

    /// How long to sample each benchmark on each implementation
    #[arg(long, value_name = "SECONDS", default_value = "0.35", value_parser = seconds)]
    time: Duration,

    /// List the benchmarks and run nothing
    #[arg(long, conflicts_with = "format")]
    list: bool,

    #[command(flatten)]
    output: Output<Format>,

    #[command(flatten)]
    bounds: Bounds,
}

pub fn run(args: Args) -> Result<Exit, CommandError> {
    let benchmarks = if args.list && args.selection.is_open() {
        catalog::embedded().map_err(CommandError::usage)?
    } else {
        args.selection.benchmarks()?
    };
    let mut inputs = files_of(&benchmarks);
    inputs.extend(args.peer_file.clone());
    let destination = args.output.open(&inputs)?;
    if args.list {
        destination.write(&report::list(&benchmarks))?;
        return Ok(Exit::Success);
    }

    let tarai = std::env::current_exe()
        .map_err(|error| CommandError::usage(format!("cannot find this executable: {error}")))?;
    let mut implementations =
        vec![Implementation::Tarai(tarai.clone()), Implementation::Rust(tarai)];
    if args.peers.is_some() || args.peer_file.is_some() {
        let peers = peers::select(&args.peers.unwrap_or_default(), args.peer_file.as_deref());
        implementations
            .extend(peers.map_err(CommandError::usage)?.into_iter().map(Implementation::Peer));
    }
    let suite = Suite {
        implementations,
        terms: args.bounds.terms(),
        seconds: args.time.as_secs_f64(),
        history: args.history,
    };
    let results = suite.run(&benchmarks);
    write_report(&destination, args.output.format(), &results)?;
    let exits = results.results.iter().filter_map(exit_for);
    Ok(exits.min_by_key(|exit| exit.code()).unwrap_or(Exit::Success))
}

/// A wrong result spoils a run wherever it comes from. A peer that gives none is only a row.
fn exit_for(measurement: &Measurement) -> Option<Exit> {
    match measurement.status {
        Status::Ok => None,
        Status::Wrong => Some(Exit::Error),
        _ if measurement.implementation != TARAI => None,
        Status::Failed if measurement.exit_code != Some(Exit::Limit.code()) => Some(Exit::Error),
        Status::Failed | Status::Timeout => Some(Exit::Limit),
    }
}
