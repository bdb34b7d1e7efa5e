//! `tarai worker`: the hidden subcommand in which `bench` and `compare` run a benchmark.

use super::outcome::{Exit, Failure};

/// Run one benchmark at the request of `tarai bench` or `tarai compare`
#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {}

pub fn run(Args {}: Args) -> Result<Exit, Failure> {
    crate::harness::worker::serve();
    Ok(Exit::Success)
}
