//! `tarai worker`: the hidden subcommand in which `bench` and `compare` run a benchmark.

use super::outcome::{CommandError, Exit};

/// Run one benchmark at the request of `tarai bench` or `tarai compare`
#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<Exit, CommandError> {
    crate::tools::harness::worker::serve();
    Ok(Exit::Success)
}
