//! The command line: a file for each subcommand.

mod bench;
mod compare;
pub mod destination;
mod growth;
mod measuring;
mod observing;
mod options;
pub mod outcome;
mod paper;
mod profile;
mod program;
mod reference;
mod repl;
mod run;
pub mod signals;
mod trace;
mod worker;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use destination::Destination;
use outcome::{CommandError, Exit};

/// A fast Common Lisp interpreter, a laboratory for recursion, and a benchmark harness
#[derive(Parser)]
#[command(name = "tarai", version, args_conflicts_with_subcommands = true, after_help = run::EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    run: run::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Run Lisp files and forms; this is the default
    #[command(after_help = run::EXAMPLES)]
    Run(run::Args),
    Paper(paper::Args),
    Growth(growth::Args),
    Bench(bench::Args),
    Compare(compare::Args),
    Profile(profile::Args),
    Trace(trace::Args),
    Reference(reference::Args),
    /// Print a shell's completion script
    #[command(
        after_help = "Examples:\n  source <(tarai completions bash)\n  tarai completions fish > ~/.config/fish/completions/tarai.fish"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
    Worker(worker::Args),
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => {
            let _ = error.print();
            let follows_file =
                std::env::args_os().nth(1).is_some_and(|it| Path::new(&it).is_file());
            if follows_file && error.kind() == ErrorKind::UnknownArgument {
                let _ = writeln!(std::io::stderr(), "tip: {}", program::SCRIPT_ADVICE);
            }
            return Exit::Usage.into();
        }
        Err(help) => {
            return destination::written(help.print(), None)
                .map_or_else(|failure| report(&failure), |()| Exit::Success)
                .into();
        }
    };
    let outcome = match cli.command.unwrap_or(Command::Run(cli.run)) {
        Command::Run(args) => run::run(args),
        Command::Paper(args) => paper::run(args),
        Command::Growth(args) => growth::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Profile(args) => profile::run(args),
        Command::Trace(args) => trace::run(args),
        Command::Reference(args) => reference::run(args),
        Command::Completions { shell } => completions(shell),
        Command::Worker(args) => worker::run(args),
    };
    let exit = outcome.unwrap_or_else(|failure| report(&failure));
    signals::ending().unwrap_or(exit).into()
}

/// Shows a failure on standard error, which may be closed too.
fn report(failure: &CommandError) -> Exit {
    if !failure.message.is_empty() {
        let _ = writeln!(std::io::stderr(), "error: {failure}");
    }
    failure.exit
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, CommandError> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tarai", &mut script);
    Destination::open(None, &[])?.write(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Success)
}
