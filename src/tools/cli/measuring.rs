//! The options that `bench` and `compare` share: what to time, on what terms, and the report.

use std::path::PathBuf;
use std::time::Duration;

use super::destination::Destination;
use super::options::{seconds, size};
use super::outcome::{CommandError, Exit};
use crate::Strategy;
use crate::tools::harness::benchmark::{Benchmark, Group, Source};
use crate::tools::harness::implementation::Terms;
use crate::tools::harness::report::{Format, Report};
use crate::tools::harness::{catalog, watch};

#[derive(clap::Args)]
pub struct Selection {
    /// Benchmarks, groups (gabriel, gabriel-style, gabriel-declared, paper, extra, all) or Lisp files
    #[arg(value_name = "NAME|FILE")]
    pub names: Vec<String>,

    /// Load the files and time FORM; repeat for more rows
    #[arg(long, value_name = "FORM", help_heading = OWN)]
    call: Vec<String>,

    /// The right result, as Lisp prints it; one for each --call
    #[arg(long, value_name = "VALUE", requires = "call", allow_negative_numbers = true, help_heading = OWN)]
    expect: Vec<String>,

    /// Evaluate FORM once, untimed, after loading
    #[arg(long, value_name = "FORM", requires = "call", help_heading = OWN)]
    setup: Option<String>,

    /// Load an embedded library before the files
    #[arg(short, long, requires = "call", help_heading = OWN)]
    library: Vec<String>,

    /// Run under these strategies, a row for each
    #[arg(long, value_delimiter = ',')]
    strategy: Vec<Strategy>,
}

const OWN: &str = "Your own program";

impl Selection {
    /// Whether the user left the choice to us.
    pub fn is_open(&self) -> bool {
        self.names.is_empty() && self.call.is_empty() && self.strategy.is_empty()
    }

    pub fn benchmarks(&self) -> Result<Vec<Benchmark>, CommandError> {
        let mut benchmarks: Vec<Benchmark> = Vec::new();
        for chosen in self.as_declared().map_err(CommandError::usage)? {
            catalog::sources(&chosen).map_err(CommandError::usage)?;
            let strategies = match self.strategy[..] {
                [] => &[chosen.strategy][..],
                _ => &self.strategy,
            };
            for benchmark in strategies.iter().map(|&strategy| chosen.under(strategy)) {
                match benchmarks.iter().find(|other| other.name == benchmark.name) {
                    None => benchmarks.push(benchmark),
                    Some(other) if *other == benchmark => {}
                    Some(Benchmark { name, .. }) => {
                        return Err(CommandError::usage(format!(
                            "two benchmarks are called `{name}`"
                        )));
                    }
                }
            }
        }
        Ok(benchmarks)
    }

    fn as_declared(&self) -> Result<Vec<Benchmark>, String> {
        if !self.call.is_empty() {
            return self.own_program();
        }
        if self.names.is_empty() {
            let mut usual = catalog::embedded()?;
            usual.retain(|benchmark| benchmark.group < Group::Extra);
            return Ok(usual);
        }
        let named: Result<Vec<_>, _> = self.names.iter().map(|name| catalog::named(name)).collect();
        Ok(named?.concat())
    }

    fn own_program(&self) -> Result<Vec<Benchmark>, String> {
        if ![0, self.call.len()].contains(&self.expect.len()) {
            return Err("give one --expect for each --call, or none".to_owned());
        }
        if self.call.iter().any(|call| call.trim().is_empty()) {
            return Err("--call needs a form".to_owned());
        }
        let sources = self.names.iter().map(|path| catalog::file(path.as_ref()));
        let sources: Vec<_> = sources.collect::<Result<_, String>>()?;
        let benchmark = |(index, call): (usize, &String)| Benchmark {
            requires: self.library.clone(),
            sources: sources.clone(),
            setup: self.setup.clone(),
            expect: self.expect.get(index).cloned(),
            ..Benchmark::new(call, call)
        };
        Ok(self.call.iter().enumerate().map(benchmark).collect())
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct Bounds {
    /// End a benchmark that takes longer than this to load, or for one sample
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,

    /// The deepest recursion that tarai allows
    #[arg(long, value_name = "N")]
    max_depth: Option<u64>,

    /// The largest heap that tarai allows, such as 512M or 8G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<usize>,
}

impl Bounds {
    pub fn terms(&self) -> Terms {
        Terms {
            timeout: self.timeout,
            max_depth: self.max_depth,
            max_memory: self.max_memory,
            cpu: None,
        }
    }
}

/// The user's files that the benchmarks load.
pub fn files_of(benchmarks: &[Benchmark]) -> Vec<PathBuf> {
    let path = |source: &Source| match source {
        Source::File(path) => Some(path.clone()),
        Source::Embedded { .. } => None,
    };
    benchmarks.iter().flat_map(|benchmark| &benchmark.sources).filter_map(path).collect()
}

/// What an interrupted run has finished is shown, but never passes for a whole report.
pub fn write_report(
    destination: &Destination,
    format: Format,
    report: &impl Report,
) -> Result<(), CommandError> {
    if watch::interrupted() {
        let finished = report.render(Format::Text, false);
        let message = format!("interrupted; this much was finished:\n{}", finished.trim_end());
        return Err(CommandError::new(Exit::Interrupted, message));
    }
    destination.write(&report.render(format, destination.wants_colour()))
}
