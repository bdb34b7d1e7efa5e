//! `tarai paper`: check the claims of Knuth's paper, or a user's own.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use signal_hook::consts::SIGINT;

use super::destination::Destination;
use super::measuring::seconds;
use super::outcome::{Exit, Failure};
use super::program::size;
use crate::Limits;
use crate::paper::report::{self, Report};
use crate::paper::{self, Checker, Setup, Status, Verdict};
use crate::report::progress;

const EXAMPLES: &str = "\
Examples:
  tarai paper                      every claim, and the table of V_n and T_n
  tarai paper 2 theorem-3          a section and a claim
  tarai paper errata               where the draft is wrong
  tarai paper --deep -o claims.md  wider ranges, on all cores
  tarai paper conjecture.lisp      the claims in a file of your own";

/// Check the claims of Knuth's "Textbook Examples of Recursion"
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A claim, a section (1 to 4), `errata`, `open-problems`, or a Lisp file to load
    #[arg(value_name = "CLAIM|SECTION|FILE")]
    words: Vec<String>,

    /// Try much wider ranges, on all cores
    #[arg(long)]
    deep: bool,

    /// List the claims and check nothing
    #[arg(long, conflicts_with = "format")]
    list: bool,

    /// The form of the report [default: by the extension of --output, else text]
    #[arg(long)]
    format: Option<Format>,

    /// Write the report to a file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Stop a claim after this many calls and loop turns
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_steps: Option<u64>,

    /// Stop a claim after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    timeout: Option<Duration>,

    /// Stop a claim at this many nested calls [default: when the stack is full, at over a million]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_depth: Option<u64>,

    /// Stop a claim when live data passes this size, such as 512M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_memory: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Markdown,
    Json,
}

impl Args {
    fn format(&self) -> Format {
        let extension = self.output.as_deref().and_then(Path::extension);
        self.format.unwrap_or(match extension.and_then(|text| text.to_str()) {
            Some("md") => Format::Markdown,
            Some("json") => Format::Json,
            _ => Format::Text,
        })
    }

    fn limits(&self) -> Limits {
        Limits {
            max_steps: self.max_steps,
            timeout: self.timeout,
            max_depth: self.max_depth,
            max_memory: self.max_memory.unwrap_or(Limits::default().max_memory),
        }
    }
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let destination = Destination::open(args.output.as_deref())?;
    // Nothing is written until the end, so Ctrl-C has nothing to clean up.
    let (code, always) = (Exit::Interrupted.code().into(), Arc::new(true.into()));
    let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, code, always);

    let is_file = |word: &String| word.contains(['.', '/']);
    let (files, names): (Vec<_>, Vec<_>) = args.words.iter().cloned().partition(is_file);
    let setup = Setup {
        files: files.into_iter().map(PathBuf::from).collect(),
        deep: args.deep,
        limits: args.limits(),
    };
    let mut checker = Checker::new(&setup)?;
    let claims = paper::select(&checker.claims()?, &names).map_err(Failure::usage)?;
    if args.list {
        destination.write(&report::list(&claims))?;
        return Ok(Exit::Success);
    }

    let verdicts = paper::check_all(&mut checker, &setup, &claims, &progress::bar(claims.len()))?;
    let table_holds =
        |v: &Verdict| v.claim.id == "table" && !v.claim.is_users && v.status == Status::Holds;
    let report = Report {
        version: 1,
        deep: args.deep,
        table: if verdicts.iter().any(table_holds) { checker.table()? } else { Vec::new() },
        claims: verdicts,
    };
    destination.write(&match args.format() {
        Format::Text => report.text(destination.wants_colour()),
        Format::Markdown => report.markdown(),
        Format::Json => report.json(),
    })?;
    Ok(exit(&report.claims))
}

/// A claim that is false outweighs one that a limit left undecided.
fn exit(verdicts: &[Verdict]) -> Exit {
    if verdicts.iter().any(|v| v.status == Status::Failed && !v.reached_limit) {
        Exit::Error
    } else if verdicts.iter().any(|v| v.reached_limit) {
        Exit::Limit
    } else {
        Exit::Success
    }
}
