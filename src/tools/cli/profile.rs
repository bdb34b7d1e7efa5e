//! `tarai profile`: counts by function, by line and by stack.

use super::observing::Observation;
use super::outcome::{CommandError, Exit};
use crate::tools::profile::{Profile, Stacks};

const EXAMPLES: &str = "\
Examples:
  tarai profile -l gabriel/tak -e '(tak 18 12 6)'     functions, then the source with counts
  tarai profile program.lisp -e '(main)' -o flame.svg  a flame graph
  tarai profile program.lisp --format json            with no -e, all that the file does";

/// Count calls by function, and runs by line and branch; or draw a flame graph
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    observation: Observation,
}

pub fn run(args: Args) -> Result<Exit, CommandError> {
    args.observation.run(Stacks::default(), true, |lisp, stacks| {
        Profile::new(&lisp.machine, lisp.counting_since(), stacks, lisp.counters())
    })
}
