//! The stream object.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{Console, OutputFile, Source, Text};
use crate::eval::Machine;
use crate::runtime::{Error, Kind, Payload, Result, Runtime, Sym, Value};

/// In a list of streams, a symbol stands for its value. That is all that a synonym stream is.
pub enum Input {
    None,
    Source(Box<Source>),
    /// Each is read to its end in turn.
    Streams(Value),
}

pub enum Output {
    None,
    Console(Console),
    String(Text),
    File(Rc<RefCell<OutputFile>>),
    /// All are written.
    Streams(Value),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Characters,
    /// Characters or single bytes, as on the console.
    Either,
    /// Little-endian.
    Integers {
        bytes: usize,
        is_signed: bool,
    },
}

pub struct Stream {
    pub type_name: &'static str,
    pub input: RefCell<Input>,
    pub output: RefCell<Output>,
    pub content: Content,
    pub is_open: Cell<bool>,
    /// For a file that is both read and written, which of the two knows the position.
    pub is_writing: Cell<bool>,
    /// For an echo stream, the bytes that were unread and must not be echoed again.
    pub echoed: Option<Cell<usize>>,
    /// The name of its file, for messages.
    pub path: Option<String>,
    /// What the prelude knows of it.
    pub facts: Cell<Value>,
}

impl Payload for Stream {
    fn type_name(&self) -> &'static str {
        self.type_name
    }

    fn trace(&self, visit: &mut dyn FnMut(Value)) {
        visit(self.facts.get());
        if let Input::Streams(inputs) = *self.input.borrow() {
            visit(inputs);
        }
        if let Output::Streams(outputs) = *self.output.borrow() {
            visit(outputs);
        }
    }

    fn bytes(&self) -> usize {
        // An open file is made to look large, so that forgotten ones are closed before the system runs out.
        const OPEN_FILE: usize = 16 << 10;
        let held = match (&*self.input.borrow(), &*self.output.borrow()) {
            (Input::Source(source), _) => source.bytes_held(),
            (_, Output::String(text)) => text.len(),
            _ => 0,
        };
        size_of::<Stream>()
            + held
            + OPEN_FILE * usize::from(self.path.is_some() && self.is_open.get())
    }
}

impl Stream {
    pub fn new(type_name: &'static str, input: Input, output: Output) -> Stream {
        Stream {
            type_name,
            input: input.into(),
            output: output.into(),
            content: Content::Characters,
            is_open: true.into(),
            is_writing: false.into(),
            echoed: None,
            path: None,
            facts: Value::NIL.into(),
        }
    }

    /// A stream that reads `text` from the byte `start` on.
    pub fn reading(text: Rc<String>, start: usize) -> Stream {
        Stream::new(
            "STRING-STREAM",
            Input::Source(Source::string(text, start).into()),
            Output::None,
        )
    }

    pub fn writing(text: Text) -> Stream {
        Stream::new("STRING-STREAM", Input::None, Output::String(text))
    }

    /// Gets a file that is both read and written ready for one or the other.
    #[inline]
    pub fn turn(&self, is_writing: bool) -> Result<()> {
        if self.is_writing.replace(is_writing) != is_writing
            && let (Input::Source(source), Output::File(file)) =
                (&mut *self.input.borrow_mut(), &*self.output.borrow())
        {
            file.borrow_mut().share_position(source, is_writing)?;
        }
        Ok(())
    }

    /// The process's own output stays open: errors must still be reported.
    pub fn close(&self, is_abort: bool) -> Result<()> {
        if matches!(*self.output.borrow(), Output::Console(_)) {
            return Ok(());
        }
        self.is_open.set(false);
        self.input.replace(Input::None);
        match self.output.replace(Output::None) {
            Output::File(file) => file.borrow_mut().close(is_abort),
            _ => Ok(()),
        }
    }
}

#[inline]
pub fn to_stream(value: &Value) -> Result<&Stream> {
    value.require_ref(Value::downcast, "stream")
}

/// The stream that an optional argument stands for: NIL is the value of `standard`, T the terminal.
#[inline]
pub fn designated(m: &mut Machine, designator: Option<Value>, standard: Sym) -> Result<Value> {
    match designator.unwrap_or(Value::NIL) {
        Value::NIL => m.symbol_value(standard),
        Value::T => m.symbol_value(Sym::TERMINAL_IO),
        stream => Ok(stream),
    }
}

/// The stream that an element of a list of streams stands for. A synonym may lead back to itself.
pub fn constituent(runtime: &mut Runtime, element: Value) -> Result<Value> {
    crate::runtime::stack::check()?;
    runtime.poll()?;
    let Some(name) = element.as_symbol() else { return Ok(element) };
    Some(runtime.symbols[name].value.get()).filter(|&value| value != Value::UNBOUND).ok_or_else(
        || Error::about(Kind::UnboundVariable(name), "the variable {} is not bound", &[element]),
    )
}

/// The error for a stream that is closed, or is not of the `expected` type, which is `kind`.
#[cold]
pub fn unusable(stream: Value, kind: &str, expected: &'static str) -> Error {
    if to_stream(&stream).is_ok_and(|stream| !stream.is_open.get()) {
        return Error::about(Kind::Stream, "the stream {} is closed", &[stream]);
    }
    Error::about(Kind::Type { datum: stream, expected }, format!("{{}} is not {kind}"), &[stream])
}

pub fn not_characters(stream: Value) -> Error {
    unusable(stream, "a stream of characters", "(satisfies %character-stream-p)")
}

pub fn not_bytes(stream: Value) -> Error {
    unusable(stream, "a stream of bytes", "(not (satisfies %character-stream-p))")
}
