//! `tarai paper`: check the claims of Knuth's paper, or a user's own.

use std::path::PathBuf;
use std::sync::Arc;

use signal_hook::consts::SIGINT;

use super::options::{LimitOptions, Output};
use super::outcome::{CommandError, Exit};
use crate::tools::paper::report::{self, Report};
use crate::tools::paper::{self, Checker, Setup, Status, Verdict};
use crate::tools::report::progress;

const EXAMPLES: &str = "\
Examples:
  tarai paper                      every claim, and the table of V_n and T_n
  tarai paper 2 theorem-3          a section and a claim
  tarai paper errata               where the draft is wrong
  tarai paper --deep -o claims.md  wider ranges, on all cores
  tarai paper conjecture.lisp      the claims in a file of your own

The limits apply to each file and each claim.";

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

    #[command(flatten)]
    output: Output<Format>,

    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Markdown,
    Json,
}

pub fn run(args: Args) -> Result<Exit, CommandError> {
    // Nothing is written until the end, so Ctrl-C has nothing to clean up.
    let (code, always) = (Exit::Interrupted.code().into(), Arc::new(true.into()));
    let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, code, always);

    let is_file = |word: &String| word.contains(['.', '/']);
    let (files, names): (Vec<_>, Vec<_>) = args.words.iter().cloned().partition(is_file);
    let setup = Setup {
        files: files.into_iter().map(PathBuf::from).collect(),
        deep: args.deep,
        limits: args.limits.limits(),
    };
    let destination = args.output.open(&setup.files)?;
    let mut checker = Checker::new(&setup)?;
    let claims = paper::select(&checker.claims()?, &names).map_err(CommandError::usage)?;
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
    destination.write(&match args.output.format() {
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
