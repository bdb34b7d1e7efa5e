//! `tarai trace`: the call tree.

use clap::builder::RangedU64ValueParser;

use super::observing::Observation;
use super::outcome::{CommandError, Exit};
use crate::tools::trace::{Bounds, Recorder};

const EXAMPLES: &str = "\
Examples:
  tarai trace -l knuth -e '(f91 97)'
  tarai trace -l knuth -e '(tarai 4 2 0)' --strategy need -o need.svg
  tarai trace -l knuth -e '(tarai 10 5 0)' --show-depth 2
  tarai trace fib.lisp -e '(fib 6)' --strategy memo --format json";

/// The tree is held in memory, outside the Lisp heap and its limit.
const MOST_CALLS: u64 = 1_000_000;

/// Show the tree of calls, with their arguments and results
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    observation: Observation,

    /// Show the first N calls, and count the rest
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = bound(), help_heading = "Report")]
    show_calls: usize,

    /// Show N levels of calls, and count those below [default: all]
    #[arg(long, value_name = "N", value_parser = bound(), help_heading = "Report")]
    show_depth: Option<usize>,
}

fn bound() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=MOST_CALLS)
}

pub fn run(args: Args) -> Result<Exit, CommandError> {
    let bounds = Bounds { calls: args.show_calls, depth: args.show_depth.unwrap_or(usize::MAX) };
    args.observation.run(Recorder::new(bounds), false, |lisp, recorder| {
        recorder.finish(lisp.machine.mode().strategy())
    })
}
