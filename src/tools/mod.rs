//! The command line and what it runs. Nothing outside this folder imports it.

pub mod cli;
mod growth;
mod harness;
#[doc(hidden)]
pub mod native;
mod paper;
mod profile;
mod report;
mod trace;
mod watchdog;
