//! A malformed form that may never run does not stop a program from loading. As in SBCL, it is a
//! warning when it is expanded, and a `program-error` when it runs.

use super::Expander;
use super::scope::Binding;
use super::tree::{Callee, Form, Tree};
use crate::runtime::{Error, Kind, Result, Sym};
use crate::streams::Console;

impl Expander<'_> {
    /// Code that signals `error`, if the form is in a function or under a handler of its own.
    /// `finished` is how many functions had been expanded before the form.
    #[cold]
    pub(super) fn postpone(&mut self, error: Error, finished: usize) -> Result<Tree> {
        let is_handled = |binding: &Binding| matches!(binding, Binding::Special(Sym::HANDLERS));
        let can_wait = self.captures.depth() > 0 || self.scope.iter().any(is_handled);
        if self.unit.is_prelude() || !can_wait || error.kind().is_fatal() {
            return Err(error);
        }
        let Some(failure) = self.m.take_failure(error, |kind| !kind.is_fatal()) else {
            return Err(Error::new(Kind::Unwinding, ""));
        };
        self.captures.forget_after(finished);
        let span = failure.places.last().map(|&(span, _)| span);
        let place = span.map_or(String::new(), |span| {
            let source = self.m.source(span.source);
            let (line, column) = source.line_and_column(span.start);
            format!(" at {}:{line}:{column}", source.name)
        });
        Console::Errors
            .write(&format!("warning: the form{place} cannot run: {}\n", failure.message))?;
        let signal = Callee::Global(self.m.symbols.intern("%MALFORMED"));
        let message = self.m.string(&failure.message);
        let call = Form::Call(signal, self.unit.slice(&[self.constant(message)]));
        Ok(self.unit.tree(call, super::Position { span, written: false }))
    }
}
