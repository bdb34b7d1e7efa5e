//! `tarai run`: load libraries and files, and print the values of forms.

use std::io::{IsTerminal, Write};

use super::outcome::{CommandError, Exit};
use super::program::{Program, load_standard_input};
use crate::api::eval_text;
use crate::eval::Machine;
use crate::printer::prin1;
use crate::runtime::{self, Value};
use crate::streams::{Console, console};
use crate::tools::growth::derivation;
use crate::{Interpreter, Strategy};

pub const EXAMPLES: &str = "Examples:
  tarai program.lisp
  tarai --script program.lisp 25 --verbose
  tarai -l gabriel/tak -e '(tak 18 12 6)' --count
  tarai -l knuth -e '(tarai 12 6 0)' --strategy need --count=json
  tarai                  a REPL on a terminal, else the program on standard input";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    program: Program,

    /// Print the counters to standard error; with -e they cover the forms alone
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    count: Option<CountFormat>,

    /// Work the counts by value out from those of repeated calls, without making them again
    #[arg(long, requires = "count")]
    derive: bool,

    /// Say on standard error what the strategy did not delay or remember, and why
    #[arg(long)]
    explain: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum CountFormat {
    Text,
    Json,
}

pub fn run(Args { program, count, derive, explain }: Args) -> Result<Exit, CommandError> {
    if derive && program.strategy != Strategy::Value {
        return Err(CommandError::usage(
            "--derive gives the counts by value, so it takes no other --strategy",
        ));
    }
    // The process is about to end, which frees the heap faster than dropping it would.
    let lisp: &mut Interpreter = Box::leak(Box::new(program.interpreter()));
    lisp.derives = derive;
    lisp.set_counting(count.is_some() && program.forms.is_empty());
    let has_no_program = program.files().is_empty() && program.forms.is_empty();
    let is_interactive = has_no_program && std::io::stdin().is_terminal();
    let result = program.timed(lisp, |lisp| {
        program.load(lisp)?;
        if has_no_program && !is_interactive {
            return load_standard_input(lisp);
        }
        if !program.forms.is_empty() {
            lisp.set_counting(count.is_some());
        }
        program.forms.iter().try_for_each(|form| {
            Ok(lisp
                .run(|m| eval_text(m, "<-e>", form).and_then(|result| print_values(m, result)))?)
        })
    });
    let result = result.and_then(|()| if is_interactive { super::repl::run(lisp) } else { Ok(()) });
    // The counts of a run that was stopped are worth having too.
    let exit = result.map_or_else(|failure| super::report(&failure), |()| Exit::Success);
    if exit != Exit::Usage && (explain || !derive && matches!(count, Some(CountFormat::Text))) {
        let text = explanation(
            &lisp.machine,
            if derive { Strategy::Memo } else { program.strategy },
            explain,
        );
        let _ = std::io::stderr().write_all(text.as_bytes());
    }
    let counters = match count.filter(|_| exit != Exit::Usage) {
        Some(CountFormat::Text) if derive => derivation::text(lisp),
        Some(CountFormat::Json) if derive => derivation::json(&lisp.tally()),
        Some(CountFormat::Text) => lisp.counters().to_string(),
        Some(CountFormat::Json) => {
            serde_json::to_string(&lisp.counters()).expect("counters are plain data") + "\n"
        }
        None => return Ok(exit),
    };
    let _ = std::io::stderr().write_all(counters.as_bytes());
    Ok(exit)
}

/// All that held the strategy back or, unasked, why the first function was never remembered.
fn explanation(m: &Machine, strategy: Strategy, is_asked: bool) -> String {
    let explanations = m.explanations();
    if !is_asked {
        let leading = explanations.iter().find(|explanation| explanation.is_never_remembered);
        return leading.map(|it| format!("note: {}\n", it.text)).unwrap_or_default();
    }
    match strategy {
        _ if !explanations.is_empty() => {
            explanations.iter().map(|it| format!("{}\n", it.text)).collect()
        }
        Strategy::Value => {
            "By value nothing is delayed or remembered; see --strategy.\n".to_owned()
        }
        Strategy::Memo => "Every call that returned was remembered.\n".to_owned(),
        _ => "Nothing kept an argument of the program's functions from being delayed.\n".to_owned(),
    }
}

/// Prints each value on a line of its own. The result may be `Value::MULTIPLE`.
pub fn print_values(m: &mut Machine, result: Value) -> runtime::Result<()> {
    let m = &mut m.scope();
    let values = m.root_values(result);
    let suspended = m.stop_counting();
    let printed = values.into_iter().try_for_each(|value| {
        let line = prin1(m, value)? + "\n";
        console::fresh_line()?;
        Console::Output.write(&line)
    });
    m.resume_counting(suspended);
    printed
}
