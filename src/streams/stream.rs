//! The stream object, and writing to one.

use std::cell::RefCell;
use std::rc::Rc;

use super::console::{self, Console};
use super::{OutputFile, Source, Text};
use crate::eval::Machine;
use crate::runtime::{Error, Kind, Payload, Result, Sym, Value, stack};

pub enum Ends {
    Input(Source),
    Console(Console),
    String(Text),
    File(Rc<RefCell<OutputFile>>),
    /// A two-way or broadcast stream: the stream it reads from, and those it writes to.
    Joined(Option<Value>, Vec<Value>),
    Closed,
}

pub struct Stream {
    pub ends: RefCell<Ends>,
    pub path: Option<String>,
    type_name: &'static str,
}

impl Payload for Stream {
    fn type_name(&self) -> &'static str {
        self.type_name
    }

    fn trace(&self, visit: &mut dyn FnMut(Value)) {
        if let Ends::Joined(input, outputs) = &*self.ends.borrow() {
            input.iter().chain(outputs).copied().for_each(visit);
        }
    }

    fn bytes(&self) -> usize {
        // An open file is made to look large, so that forgotten ones are closed before the system runs out.
        const OPEN_FILE: usize = 16 << 10;
        size_of::<Stream>()
            + match &*self.ends.borrow() {
                Ends::Input(source) => source.text.len(),
                Ends::String(text) => text.len(),
                Ends::File(_) => OPEN_FILE,
                _ => 0,
            }
    }
}

pub fn make(m: &mut Machine, ends: Ends, path: Option<String>) -> Value {
    let type_name = match &ends {
        _ if path.is_some() => "FILE-STREAM",
        Ends::Input(source) if source.is_whole() => "STRING-STREAM",
        Ends::String(_) => "STRING-STREAM",
        Ends::Joined(None, _) => "BROADCAST-STREAM",
        Ends::Joined(..) => "TWO-WAY-STREAM",
        _ => "STREAM",
    };
    m.payload(Stream { ends: RefCell::new(ends), path, type_name })
}

pub fn to_stream(value: &Value) -> Result<&Stream> {
    value.require_ref(Value::downcast, "stream")
}

/// The stream that an optional argument stands for: NIL is the value of `standard`, T the terminal.
pub fn designated(m: &mut Machine, designator: Option<Value>, standard: Sym) -> Result<Value> {
    match designator.unwrap_or(Value::NIL) {
        Value::NIL => m.symbol_value(standard),
        Value::T => m.symbol_value(Sym::TERMINAL_IO),
        stream => Ok(stream),
    }
}

pub fn unusable(stream: Value, ends: &Ends, direction: &'static str) -> Error {
    match ends {
        Ends::Closed => Error::about(Kind::Stream, "the stream {} is closed", &[stream]),
        _ => Error::about(
            Kind::Type { datum: stream, expected: "stream" },
            format!("{{}} is not an {direction} stream"),
            &[stream],
        ),
    }
}

pub fn write(m: &mut Machine, stream: Value, text: &str) -> Result<()> {
    let outputs = match &mut *to_stream(&stream)?.ends.borrow_mut() {
        Ends::Console(console) => return console.write(text),
        Ends::File(file) => return file.borrow_mut().write(text),
        Ends::String(string) => {
            m.reserve(string.len() + text.len(), size_of::<Value>())?;
            m.grow(text.len(), 1)?;
            string.push_str(text);
            return Ok(());
        }
        Ends::Joined(_, outputs) => outputs.clone(),
        other => return Err(unusable(stream, other, "output")),
    };
    stack::check().and_then(|()| m.poll())?;
    outputs.into_iter().try_for_each(|output| write(m, output, text))
}

pub fn column(mut stream: Value) -> Result<usize> {
    loop {
        let last = match &mut *to_stream(&stream)?.ends.borrow_mut() {
            Ends::Console(console) => return Ok(console.column()),
            Ends::File(file) => return Ok(file.borrow().column),
            Ends::String(string) => return Ok(string.column()),
            Ends::Joined(_, outputs) if outputs.is_empty() => return Ok(0),
            Ends::Joined(_, outputs) => outputs[outputs.len() - 1],
            other => return Err(unusable(stream, other, "output")),
        };
        stream = last;
    }
}

pub fn flush(m: &mut Machine, stream: Value) -> Result<()> {
    let outputs = match &*to_stream(&stream)?.ends.borrow() {
        Ends::Console(_) => return console::flush(),
        Ends::File(file) => return file.borrow_mut().flush(),
        Ends::String(_) => return Ok(()),
        Ends::Joined(_, outputs) => outputs.clone(),
        other => return Err(unusable(stream, other, "output")),
    };
    stack::check().and_then(|()| m.poll())?;
    outputs.into_iter().try_for_each(|output| flush(m, output))
}

/// Writes what `compose` adds to a text that starts at the stream's column, even if it then fails.
pub fn compose<T>(
    m: &mut Machine,
    stream: Value,
    compose: impl FnOnce(&mut Machine, &mut Text) -> Result<T>,
) -> Result<T> {
    let mut text = Text::starting_at(column(stream)?);
    let m = &mut m.scope();
    m.root(stream);
    let outcome = compose(m, &mut text);
    // After a limit or an interrupt the text may be huge.
    if !outcome
        .as_ref()
        .is_err_and(|error| matches!(error.kind(), Kind::Limit(_) | Kind::Interrupted))
    {
        write(m, stream, &text)?;
    }
    outcome
}

/// Adds to `out` what Lisp code writes to the stream that `run` is given.
pub fn capture<T>(
    m: &mut Machine,
    out: &mut Text,
    run: impl FnOnce(&mut Machine, Value) -> Result<T>,
) -> Result<T> {
    let stream = make(m, Ends::String(Text::starting_at(out.column())), None);
    let m = &mut m.scope();
    m.root(stream);
    let result = run(m, stream)?;
    if let Ends::String(text) = to_stream(&stream)?.ends.replace(Ends::Closed) {
        out.push_str(&text);
    }
    Ok(result)
}
