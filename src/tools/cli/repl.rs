//! The interactive loop: read an entry with line editing, evaluate it, print its values.

use std::env;
use std::fs::DirBuilder;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor};

use super::outcome::{CommandError, Exit};
use super::run::print_values;
use super::signals;
use crate::Interpreter;
use crate::eval::Machine;
use crate::expand::{Author, evaluate};
use crate::reader::{Reader, ends_word, is_unfinished};
use crate::runtime::{self, Value};
use crate::streams::{Console, console};

const PROMPT: &str = "tarai> ";
const GREETING: &str = concat!(
    "tarai ",
    env!("CARGO_PKG_VERSION"),
    ". Tab completes a name, and Ctrl-D leaves.\n",
    "(describe 'mapcar) explains a name, and (apropos \"hash\") lists the names that hold a word.\n"
);
const HISTORY_LENGTH: usize = 1000;

pub fn run(lisp: &mut Interpreter) -> Result<(), CommandError> {
    let unusable = |error| CommandError::usage(format!("cannot use the terminal: {error}"));
    let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
    let config = config.max_history_size(HISTORY_LENGTH).map_err(unusable)?.build();
    let mut editor: Editor<Names, FileHistory> = Editor::with_config(config).map_err(unusable)?;
    // A session is worth having even where its history cannot be kept.
    let history = history_file();
    let _ = history.as_ref().map(|file| editor.load_history(file));

    lisp.run(|_| console::fresh_line())?;
    lisp.run(|_| Console::Output.write(GREETING))?;
    while signals::ending().is_none() {
        editor.set_helper(Some(Names::defined_in(&lisp.machine)));
        let entry = match signals::idly(|| editor.readline(PROMPT)) {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(unusable(error)),
        };
        let _ = history.as_ref().map(|file| editor.append_history(file));
        let outcome = lisp.run(|m| evaluate_entry(m, entry));
        // The prompt would overwrite a line that is not ended, such as the echo of Ctrl-C.
        if outcome.as_ref().is_err_and(|error| error.exit() == Exit::Interrupted) {
            lisp.run(|_| Console::Output.write("\n"))?;
        }
        lisp.run(|_| console::fresh_line())?;
        match outcome {
            Err(error) if matches!(error.exit(), Exit::Code(_)) => return Err(error.into()),
            Err(error) => drop(super::report(&error.into())),
            Ok(()) => {}
        }
    }
    Ok(())
}

fn evaluate_entry(m: &mut Machine, entry: String) -> runtime::Result<()> {
    let source = m.add_source("<repl>", entry.clone());
    let mut reader = Reader::new(&entry, Some(source));
    while let Some((form, span)) = reader.next_form(m)? {
        let m = &mut m.scope();
        m.root(form);
        remember(m, &["-"], form)?;
        let result = evaluate(m, form, Author::Program).map_err(|error| error.at(span))?;
        let values = m.root_values(result);
        let list = m.list(&values);
        remember(m, &["/", "//", "///"], list)?;
        remember(m, &["*", "**", "***"], values.first().copied().unwrap_or(Value::NIL))?;
        remember(m, &["+", "++", "+++"], form)?;
        let result = m.values(&values)?;
        print_values(m, result)?;
    }
    Ok(())
}

/// Gives the first of the variables a value, and each other that of the one before it.
fn remember(m: &mut Machine, names: &[&str], value: Value) -> runtime::Result<()> {
    let m = &mut m.scope();
    let passed = m.root(value);
    for name in names {
        let new = passed.get(m);
        let old = m.replace_variable(name, new)?;
        passed.set(m, old);
    }
    Ok(())
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("tarai");
    // The XDG specification asks for this mode: a history can hold secrets.
    DirBuilder::new().recursive(true).mode(0o700).create(&folder).ok()?;
    Some(folder.join("history"))
}

/// The names that Tab offers, in lower case and in order.
struct Names(Vec<String>);

impl Names {
    fn defined_in(m: &Machine) -> Names {
        let mut names = m.defined_names();
        names.iter_mut().for_each(|name| *name = name.to_lowercase());
        names.retain(|name| !name.starts_with('%') && !name.contains(ends_word));
        names.sort();
        Names(names)
    }

    /// Where the word at the end of `text` starts, and the names that begin with it.
    fn completing(&self, text: &str) -> (usize, Vec<String>) {
        let word = text.rsplit(|c| ends_word(c) || c == '@').next().unwrap_or_default();
        let start = word.to_lowercase();
        let names = self.0.iter().filter(|name| !word.is_empty() && name.starts_with(&start));
        (text.len() - word.len(), names.cloned().collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completing(&line[..at]))
    }
}

/// Enter starts a new line of the same entry while a form is open.
impl Validator for Names {
    fn validate(&self, entry: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_open = is_unfinished(entry.input());
        Ok(if is_open { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names {}

impl rustyline::Helper for Names {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completes_builtins_the_prelude_and_new_definitions() {
        let mut lisp = Interpreter::new();
        lisp.eval("(defun with-output-too () 'with-output-undefined)").unwrap();
        let names = Names::defined_in(&lisp.machine);
        let expected = ["with-output-to-string", "with-output-too"].map(String::from);
        assert_eq!(names.completing("(list #'WITH-OUT"), (8, expected.to_vec()));
        assert_eq!(names.completing("(terp"), (1, vec!["terpri".to_owned()]));
        assert_eq!(names.completing("(%"), (1, vec![]));
    }

    #[test]
    fn an_entry_goes_on_while_a_form_is_open() {
        for open in ["(a", "(a ; b)", "\"a", "#| a", "(a) '", "(#\\)", "|a"] {
            assert!(is_unfinished(open), "{open}");
        }
        for whole in ["", "a", "(a)", "#\\(", "\"(\"", "; (", "a) ("] {
            assert!(!is_unfinished(whole), "{whole}");
        }
    }
}
