//! The benchmark harness: what to run, where to run it, how to sample it and what to report.
//!
//! Every implementation, tarai included, runs in a process of its own and times itself there.
//! The harness only asks for samples, so it can take turns, check results and end a hung process.

pub mod benchmark;
pub mod catalog;
pub mod compare;
mod computer;
mod doubts;
mod history;
pub mod implementation;
mod lisp_text;
pub mod peers;
mod process;
mod process_group;
mod program;
pub mod protocol;
pub mod report;
pub mod results;
mod sampling;
mod session;
mod staging;
mod statistics;
pub mod suite;
pub mod watch;
pub mod worker;

#[cfg(test)]
mod fake_clock;
