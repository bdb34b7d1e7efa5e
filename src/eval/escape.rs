//! Every way for a node to end, other than with one value.
//!
//! A node returns one word. Zero is a signal, and the machine's `pending` says which. The node
//! that is waiting for the value tests for zero, and leaves all else to [`Machine::settle`].

use super::Machine;
use super::builtin::BuiltinBody;
use super::frame::{Frame, Slot};
use super::node::Node;
use crate::eval::observe::counters::function_label;
use crate::printer::brief;
use crate::runtime::{Error, Kind, Result, Span, Sym, Value};

pub struct Escape;

pub type Outcome = std::result::Result<Value, Escape>;

const _: () = assert!(size_of::<Outcome>() == size_of::<u64>());

/// A value here may be `Value::MULTIPLE`.
#[derive(Clone, Copy)]
pub enum Pending {
    /// The fuel ran out. The waiting node takes a safepoint and goes on from here. This also
    /// bounds the stack that tail calls use where the compiler does not make them jumps.
    Resume {
        node: Node,
        frame: Frame,
        live: Slot,
    },
    /// A `go` or `return-from` that must first pass `skip` waiting nodes of its own function.
    Jump {
        node: Node,
        frame: Frame,
        skip: u32,
        value: Value,
    },
    Throw {
        catcher: usize,
        value: Value,
    },
    /// Multiple values, which are in the machine.
    Values,
    /// An error or a limit, which is in the machine.
    Failure,
}

/// Where a node stands, for errors.
pub struct Origin {
    pub span: Option<Span>,
    /// `None` in a top-level form.
    pub function: Option<Sym>,
    /// The slots of its frame that are in use.
    pub top: Slot,
}

pub const NOWHERE: &Origin = &Origin { span: None, function: None, top: 0 };

pub struct Failure {
    pub kind: Kind,
    pub message: String,
    /// The innermost places that it has passed, each with its function's name.
    pub places: Vec<(Span, Option<String>)>,
    pub places_left_out: usize,
    last_activation: (usize, Option<Sym>),
    /// Nothing collects before the handlers are given these.
    slots: Vec<(&'static str, Value)>,
    handlers_have_run: bool,
}

const BACKTRACE_LENGTH: usize = 8;

impl Failure {
    pub fn is_fatal(&self) -> bool {
        self.kind.is_fatal()
    }

    fn add_place(&mut self, span: Span, function: impl FnOnce() -> Option<String>) {
        if self.places.len() < BACKTRACE_LENGTH {
            self.places.push((span, function()));
        } else {
            self.places_left_out += 1;
        }
    }
}

impl Machine {
    /// Turns a result that may be `Value::MULTIPLE` into a node's outcome.
    #[inline(always)]
    pub(super) fn deliver(&mut self, result: Value) -> Outcome {
        if result == Value::MULTIPLE { self.escape(Pending::Values) } else { Ok(result) }
    }

    #[inline(always)]
    pub(super) fn escape(&mut self, pending: Pending) -> Outcome {
        self.pending = pending;
        Err(Escape)
    }

    /// Deals with a signal on behalf of a waiting node. Multiple values become
    /// `Value::MULTIPLE`; a signal that is returned is meant for a node further out.
    #[cold]
    #[inline(never)]
    pub(super) fn settle(&mut self, origin: &Origin, own_frame: Frame) -> Outcome {
        loop {
            let outcome = match self.pending {
                Pending::Values => return Ok(Value::MULTIPLE),
                Pending::Resume { node, frame, live } => match self.safepoint(frame.offset(live)) {
                    Ok(()) => node.run(frame, self),
                    Err(error) => self.fail(error, NOWHERE, frame),
                },
                Pending::Jump { node, frame, skip: 0, .. } => node.run(frame, self),
                Pending::Jump { ref mut skip, .. } => {
                    *skip -= 1;
                    return Err(Escape);
                }
                Pending::Throw { .. } => return Err(Escape),
                Pending::Failure => {
                    self.trace(origin, own_frame);
                    self.run_handlers(own_frame.offset(origin.top));
                    return Err(Escape);
                }
            };
            if outcome.is_ok() {
                return outcome;
            }
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn settle_for_one_value(&mut self, origin: &Origin, frame: Frame) -> Outcome {
        self.settle(origin, frame).map(|result| self.first_value(result))
    }

    /// Waits for a node on behalf of Rust code, whose free slots start at `top`.
    #[inline(always)]
    pub(super) fn conclude(&mut self, outcome: Outcome, top: Frame) -> Result<Value> {
        let settled = outcome.or_else(|Escape| self.settle(NOWHERE, top));
        self.top = top;
        settled.map_err(|Escape| Error::new(Kind::Unwinding, ""))
    }

    /// Starts unwinding because of an error in Rust code, or goes on with it.
    #[cold]
    #[inline(never)]
    pub(super) fn fail(&mut self, error: Error, origin: &Origin, frame: Frame) -> Outcome {
        let details = *error.0;
        if details.kind != Kind::Unwinding {
            let mut pieces = details.message.splitn(details.irritants.len() + 1, "{}");
            let mut message = pieces.next().unwrap_or_default().to_owned();
            for (&irritant, piece) in details.irritants.iter().zip(pieces) {
                message += &(brief(self, irritant) + piece);
            }
            self.pending = Pending::Failure;
            self.failure = Some(Failure {
                kind: details.kind,
                message,
                places: Vec::new(),
                places_left_out: 0,
                last_activation: (0, None),
                slots: details.slots,
                handlers_have_run: false,
            });
        }
        if let (Pending::Failure, Some(failure), Some(span)) =
            (self.pending, &mut self.failure, details.span)
        {
            let is_known = |&(known, _): &(Span, _)| {
                known.source == span.source && span.start <= known.start && known.end <= span.end
            };
            if !failure.places.last().is_some_and(is_known) {
                failure.add_place(span, || None);
            }
        }
        self.trace(origin, frame);
        Err(Escape)
    }

    /// Adds a place to the backtrace, one for each activation.
    fn trace(&mut self, origin: &Origin, frame: Frame) {
        if let (Pending::Failure, Some(failure), Some(span)) =
            (self.pending, &mut self.failure, origin.span)
        {
            let activation = (frame.id(), origin.function);
            if std::mem::replace(&mut failure.last_activation, activation) != activation {
                failure.add_place(span, || {
                    origin.function.map(|name| function_label(&self.runtime, name))
                });
            }
        }
    }

    /// Shows a builtin's error to the program's handlers. Nothing has been unbound yet, since
    /// whatever binds is a waiting node too.
    fn run_handlers(&mut self, top: Frame) {
        let Some(mut failure) = self.failure.take_if(|failure| !failure.handlers_have_run) else {
            return;
        };
        failure.handlers_have_run = true;
        self.top = top;
        let has_handlers = [Sym::HANDLERS, Sym::BREAK_ON_SIGNALS, Sym::DEBUGGER_HOOK]
            .iter()
            .any(|&name| ![Value::NIL, Value::UNBOUND].contains(&self.symbols[name].value.get()));
        match if has_handlers { self.signal_condition(&failure) } else { Ok(()) } {
            Ok(()) => (self.pending, self.failure) = (Pending::Failure, Some(failure)),
            Err(error) => drop(self.fail(error, NOWHERE, top)),
        }
    }

    /// Tells an error which call of a builtin it comes from, if its condition has slots for that.
    #[cold]
    #[inline(never)]
    pub(super) fn blame(&mut self, error: Error, run: BuiltinBody, arguments: &[Value]) -> Error {
        use Kind::*;
        let is_wanted = matches!(
            error.kind(),
            DivisionByZero | FloatOverflow | Arithmetic | Reader | EndOfFile | File | Stream
        );
        match self.builtins.iter().find(|it| is_wanted && std::ptr::fn_addr_eq(it.run, run)) {
            Some(&builtin) => error
                .with("OPERATION", self.symbols.intern(builtin.name).into())
                .with("OPERANDS", self.list(arguments)),
            None => error,
        }
    }

    fn signal_condition(&mut self, failure: &Failure) -> Result<()> {
        let (condition, implied) = match failure.kind {
            Kind::Type { datum, expected } => {
                ("TYPE-ERROR", vec![("DATUM", datum), ("TYPE-TEXT", self.string(expected))])
            }
            Kind::Index { datum, limit } => {
                ("TYPE-ERROR", vec![("DATUM", datum), ("LIMIT", limit.into())])
            }
            Kind::UnboundVariable(name) => ("UNBOUND-VARIABLE", vec![("NAME", name.into())]),
            Kind::UndefinedFunction(name) => {
                ("UNDEFINED-FUNCTION", vec![("NAME", self.written_name(name))])
            }
            Kind::DivisionByZero => ("DIVISION-BY-ZERO", vec![]),
            Kind::FloatOverflow => ("FLOATING-POINT-OVERFLOW", vec![]),
            Kind::Arithmetic => ("FLOATING-POINT-INVALID-OPERATION", vec![]),
            Kind::Program => ("PROGRAM-ERROR", vec![]),
            Kind::Control => ("CONTROL-ERROR", vec![]),
            Kind::Reader => ("READER-ERROR", vec![]),
            Kind::Parse => ("PARSE-ERROR", vec![]),
            Kind::EndOfFile => ("END-OF-FILE", vec![]),
            Kind::File => ("FILE-ERROR", vec![]),
            Kind::Stream => ("STREAM-ERROR", vec![]),
            Kind::Named(name) => (name, vec![]),
            Kind::Simple => ("SIMPLE-ERROR", vec![]),
            _ => return Ok(()),
        };
        let mut arguments =
            vec![self.symbols.intern(condition).into(), self.string(&failure.message)];
        for &(name, value) in failure.slots.iter().chain(&implied) {
            arguments.extend([self.symbols.keyword(name).into(), value]);
        }
        self.call_named("%SIGNAL-BUILTIN-ERROR", &arguments).map(drop)
    }

    /// Ends the unwinding that `error` stands for. It gives `None`, and goes on unwinding, for a
    /// `throw` or for a failure that `is_wanted` declines.
    pub fn take_failure(
        &mut self,
        error: Error,
        is_wanted: impl FnOnce(Kind) -> bool,
    ) -> Option<Failure> {
        let _ = self.fail(error, NOWHERE, self.top);
        let failure = self.failure.take_if(|failure| {
            matches!(self.pending, Pending::Failure) && is_wanted(failure.kind)
        })?;
        self.guard.end_grace();
        Some(failure)
    }
}
