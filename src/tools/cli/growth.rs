//! `tarai growth`: tabulate the cost of a form against n, and find its law.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::builder::ArgPredicate;
use clap::{Arg, ArgAction, ArgMatches};

use super::options::Output;
use super::outcome::{CommandError, Exit};
use super::program::Program;
use super::signals;
use crate::Strategy;
use crate::streams::console;
use crate::tools::growth::measuring::{Loader, measure};
use crate::tools::growth::{Measure, Range, Study, find_laws};

const EXAMPLES: &str = "\
Examples:
  tarai growth -l knuth -e '(tarai n 0 (1+ n))' --for n=1..30 --strategy value,need,memo
  tarai growth fib.lisp -e '(fib n)' -e '(fast-fib n)' --for n=0..100:5 -o fib.html
  tarai growth sort.lisp -e '(msort (shuffled n))' --for n=8..8192:x2 --function '<'

The limits apply to each point. One that reaches a limit ends its column.";

/// Tabulate the cost of a form against n, and find its law
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("forms", |it| it.required(true).help("A form in the variable of --for; repeat it to compare forms")))]
#[command(mut_arg("strategy", several_strategies), mut_arg("timeout", default_timeout))]
#[command(mut_arg("script", |it| it.hide(true)))]
pub struct Args {
    /// The variable and its points: n=1..30, or with a step n=0..100:5, or with a factor n=1..1024:x2
    #[arg(long = "for", value_name = "NAME=FROM..TO")]
    range: Range,

    /// What to measure
    #[arg(long = "of", value_enum, default_value_t)]
    measure: Measure,

    /// Count the calls or else branches of this function alone; for calls it may be a standard one
    #[arg(long = "function", value_name = "NAME")]
    functions: Vec<String>,

    #[command(flatten)]
    strategies: Strategies,

    #[command(flatten)]
    program: Program,

    #[command(flatten)]
    output: Output<Format>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Markdown,
    Csv,
    Json,
    Svg,
    Html,
}

fn several_strategies(option: Arg) -> Arg {
    let help = "The strategies to compare, such as value,need,memo";
    option.action(ArgAction::Append).value_delimiter(',').help(help)
}

/// Costs explode, and so there is always a limit.
fn default_timeout(option: Arg) -> Arg {
    let option =
        option.default_value("10").default_value_if("max_steps", ArgPredicate::IsPresent, None);
    option
        .hide_default_value(true)
        .help("Stop a point after this long [default: 10, without --max-steps]")
}

/// All the values of [`Program`]'s `--strategy`. It takes just one, and so must come after this.
struct Strategies(Vec<Strategy>);

impl clap::FromArgMatches for Strategies {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Strategies, clap::Error> {
        Ok(Strategies(matches.get_many("strategy").into_iter().flatten().copied().collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Strategies::from_arg_matches(matches).map(|strategies| *self = strategies)
    }
}

impl clap::Args for Strategies {
    fn augment_args(command: clap::Command) -> clap::Command {
        command
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        command
    }
}

pub fn run(args: Args) -> Result<Exit, CommandError> {
    let Args { range, measure: of, functions, strategies, program, output } = args;
    if !functions.is_empty() && !matches!(of, Measure::Calls | Measure::Else) {
        return Err(CommandError::usage("--function goes with --of calls or --of else"));
    }
    let destination = output.open(&program.files())?;
    let (forms, timeout) = (program.forms.clone(), program.timeout());
    let study = Study { forms, strategies: strategies.0, range, measure: of, functions };
    let interrupt = Arc::new(AtomicBool::new(false));
    signals::catch(interrupt.clone());
    console::divert_output();
    let can_repeat = program.files().iter().all(|file| file.as_os_str() != "-" && file.is_file());
    let load = move || {
        let mut lisp = program.deaf_interpreter();
        lisp.set_strategy(Strategy::Value);
        // A program that prints its moves would bury the table.
        lisp.eval("(setq *standard-output* (make-broadcast-stream))")?;
        program.load(&mut lisp)?;
        Ok(lisp)
    };

    let (mut report, failure) =
        measure(study, Loader { load: Box::new(load), can_repeat }, timeout, &interrupt);
    // A mistyped form must not replace a good report with an empty one.
    if report.series.iter().any(|series| !series.counts.is_empty()) {
        find_laws(&mut report)?;
        destination.write(&match output.format() {
            Format::Text => report.text(),
            Format::Markdown => report.markdown(),
            Format::Csv => report.csv(),
            Format::Json => report.json(),
            Format::Svg => report.svg(),
            Format::Html => report.html(),
        })?;
    }
    failure.map_or(Ok(Exit::Success), Err)
}
