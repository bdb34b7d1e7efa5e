//! What can go wrong while Lisp runs.

use std::time::Duration;

use super::{Span, Sym, Value};

pub type Result<T> = std::result::Result<T, Error>;

/// One word, so that a `Result<Value>` comes back in registers.
#[derive(Debug)]
pub struct Error(pub Box<Details>);

#[derive(Debug)]
pub struct Details {
    pub kind: Kind,
    /// Each `{}` stands for the next irritant, which is printed when the error is signalled.
    pub message: String,
    pub irritants: Vec<Value>,
    /// The slots of its condition, each under the name of its keyword.
    pub slots: Vec<(&'static str, Value)>,
    /// Where it happened, if the code that fails knows better than the evaluator.
    pub span: Option<Span>,
}

/// Up to `Simple`, these are Common Lisp's condition types, and handlers see them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// `expected` is the text of a type specifier.
    Type {
        datum: Value,
        expected: &'static str,
    },
    /// A type error: `datum` is not an index below `limit`.
    Index {
        datum: Value,
        limit: usize,
    },
    UnboundVariable(Sym),
    UndefinedFunction(Sym),
    DivisionByZero,
    FloatOverflow,
    Arithmetic,
    Program,
    Control,
    Reader,
    Parse,
    EndOfFile,
    File,
    Stream,
    /// Any other type, by its name in capitals. [`Error::with`] fills its slots.
    Named(&'static str),
    Simple,
    /// A condition that the handlers have seen and declined.
    Unhandled,
    /// The program's own file cannot be read.
    Unreadable,
    Limit(Limit),
    /// Under `memo`, a call needs its own result.
    Cycle,
    Interrupted,
    /// The program asked to end with this exit code, or its output was closed.
    Exit(u8),
    /// Lisp code that a builtin called is unwinding past it; the machine knows where to.
    Unwinding,
}

impl Kind {
    /// Whether the program must end, whatever its handlers and cleanup forms do.
    pub fn is_fatal(self) -> bool {
        matches!(self, Kind::Limit(_) | Kind::Cycle | Kind::Interrupted | Kind::Exit(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Steps(u64),
    Time(Duration),
    Depth(u64),
    Stack,
    Memory(usize),
}

impl Error {
    #[cold]
    pub fn new(kind: Kind, message: impl Into<String>) -> Error {
        Error::about(kind, message, &[])
    }

    /// An error whose message shows Lisp values, one for each `{}`.
    #[cold]
    pub fn about(kind: Kind, message: impl Into<String>, irritants: &[Value]) -> Error {
        Error(Box::new(Details {
            kind,
            message: message.into(),
            irritants: irritants.to_vec(),
            slots: Vec::new(),
            span: None,
        }))
    }

    /// Fills a slot of the condition, as in `with("STREAM", stream)`. The first value given stands.
    #[cold]
    pub fn with(mut self, keyword: &'static str, value: Value) -> Error {
        self.0.slots.push((keyword, value));
        self
    }

    #[cold]
    pub fn wrong_type(datum: Value, expected: &'static str) -> Error {
        let message = format!("the value {{}} is not of type {}", expected.to_uppercase());
        Error::about(Kind::Type { datum, expected }, message, &[datum])
    }

    #[cold]
    pub fn limit(limit: Limit) -> Error {
        let (what, flag) = match limit {
            Limit::Steps(steps) => {
                (format!("the step limit of {steps} was reached"), "--max-steps")
            }
            Limit::Time(time) => {
                (format!("the time limit of {} s was reached", time.as_secs_f64()), "--timeout")
            }
            Limit::Depth(depth) => {
                (format!("the depth limit of {depth} calls was reached"), "--max-depth")
            }
            Limit::Stack => (
                "the depth limit was reached: the recursion has filled the stack".to_owned(),
                "--max-depth",
            ),
            Limit::Memory(bytes) => (
                format!("the memory limit of {} MiB was reached", bytes as f32 / (1 << 20) as f32),
                "--max-memory",
            ),
        };
        Error::new(Kind::Limit(limit), format!("{what}; {flag} raises it"))
    }

    /// Refuses a `depth` of bindings, evaluations or handlers that is beyond their fixed bound.
    pub fn check_nesting(depth: usize, things: &str) -> Result<()> {
        /// A name is found by searching the scope, and an evaluation or a handler is slow to start,
        /// so filling the stack with any of them would take many seconds.
        const DEEPEST: usize = 1 << 15;
        if depth <= DEEPEST {
            return Ok(());
        }
        let message = format!("the depth limit was reached: {DEEPEST} nested {things}");
        Err(Error::new(Kind::Limit(Limit::Stack), message))
    }

    /// Places the error, unless it has a place already.
    pub fn at(mut self, span: Option<Span>) -> Error {
        self.0.span = self.0.span.or(span);
        self
    }

    pub fn kind(&self) -> Kind {
        self.0.kind
    }
}
