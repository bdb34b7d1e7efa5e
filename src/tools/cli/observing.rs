//! What `trace` and `profile` share: run a program under a watcher, and write the report.

use std::any::Any;
use std::path::PathBuf;

use super::options::Output;
use super::outcome::{CommandError, Exit};
use super::program::Program;
use crate::Interpreter;
use crate::api::eval_text;
use crate::eval::observe::Watcher;
use crate::streams::console;
use crate::tools::report::run::{FORM_SOURCE, Format, Input, Report, Run, printed};

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("input").args(["files", "forms"]).multiple(true).required(true)))]
pub struct Observation {
    #[command(flatten)]
    program: Program,

    #[command(flatten)]
    output: Output<Format>,
}

impl Observation {
    /// A run that is stopped is reported too, before the failure that stopped it.
    pub fn run<W: Watcher, R: Report>(
        &self,
        watcher: W,
        counts_lines: bool,
        report: impl FnOnce(&Interpreter, W) -> R,
    ) -> Result<Exit, CommandError> {
        let destination = self.output.open(&self.program.files())?;
        if destination.is_standard_output() {
            console::divert_output();
        }
        // The process is about to end, which frees the heap faster than dropping it would.
        let lisp = Box::leak(Box::new(self.program.interpreter()));
        lisp.machine.expect_watcher(counts_lines);
        let mut run = Run::new(self.program.strategy);
        let result = self.program.timed(lisp, |lisp| self.watch(lisp, watcher, &mut run));
        let Some(watcher) = lisp.machine.take_watcher() else {
            return result.map(|()| Exit::Success);
        };
        run.total_calls = lisp.counters().calls();
        if let Err(failure) = &result {
            // A mistyped form must not replace a good report with an empty one.
            if matches!(failure.exit, Exit::Error | Exit::Usage) && run.total_calls == 0 {
                return result.map(|()| Exit::Success);
            }
            run.stopped = failure.message.lines().next().map(str::to_owned);
        }
        let watcher = (watcher as Box<dyn Any>).downcast().expect("it is the one that was put in");
        let report =
            report(lisp, *watcher).render(&run, self.output.format(), destination.wants_colour());
        if destination.is_standard_output() {
            lisp.run(|_| console::fresh_line())?;
        }
        destination.write(&report)?;
        result.map(|()| Exit::Success)
    }

    /// Watches the forms or, if there are none, the loading of the files.
    fn watch(
        &self,
        lisp: &mut Interpreter,
        watcher: impl Watcher,
        run: &mut Run,
    ) -> Result<(), CommandError> {
        let program = &self.program;
        if !program.forms.is_empty() {
            program.load(lisp)?;
        }
        lisp.set_counting(true);
        lisp.machine.set_watcher(Box::new(watcher));
        if program.forms.is_empty() {
            let input = |file: &PathBuf| Input { text: file.display().to_string(), values: None };
            run.inputs.extend(program.files().iter().map(input));
            return program.load(lisp);
        }
        program.forms.iter().try_for_each(|form| {
            let values = lisp.run(|m| {
                let result = eval_text(m, FORM_SOURCE, form)?;
                Ok(printed(m, m.all_values(&result)))
            });
            run.inputs.push(Input { text: form.clone(), values: values.as_ref().ok().cloned() });
            Ok(values.map(drop)?)
        })
    }
}
