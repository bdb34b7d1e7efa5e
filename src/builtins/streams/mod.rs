//! Streams: making and closing them, and the standard ones.

pub mod files;
pub mod input;
pub mod output;
pub mod reading;

use crate::eval::{Machine, builtins};
use crate::runtime::{Error, Kind, Payload, Result, Sym, Value};
use crate::streams::{Console, Ends, Source, Stream, Text, make, to_stream};

builtins! {
    /// Whether an object is a stream.
    Pure "STREAMP" (_m, object) => Ok(object.downcast::<Stream>().is_some().into());
    /// The kind of a stream, such as FILE-STREAM, or NIL for any other object.
    Pure "%STREAM-TYPE" (m, object) =>
        Ok(object.downcast::<Stream>().map_or(Sym::NIL, |it| m.symbols.intern(it.type_name())).into());
    /// Whether a stream can be read.
    Outside "INPUT-STREAM-P" (_m, stream) =>
        has_ends(stream, |ends| matches!(ends, Ends::Input(_) | Ends::Joined(Some(_), _)));
    /// Whether a stream can be written.
    Outside "OUTPUT-STREAM-P" (_m, stream) =>
        has_ends(stream, |ends| !matches!(ends, Ends::Input(_) | Ends::Closed));
    /// Whether a stream has not been closed.
    Outside "OPEN-STREAM-P" (_m, stream) => has_ends(stream, |ends| !matches!(ends, Ends::Closed));
    /// Closes a stream. What was written is kept, even with :ABORT.
    Outside "CLOSE" (m, stream ..keys) => m.keywords(keys, [Sym::K_ABORT]).and_then(|_| close(stream));
    /// A stream that reads a string, or its part from START to END.
    Outside "MAKE-STRING-INPUT-STREAM" (m, string [start, end]) =>
        Ok(make(m, Ends::Input(Source::whole(substring(string, start, end)?)), None));
    /// A stream that collects what is written to it, for GET-OUTPUT-STREAM-STRING.
    Outside "MAKE-STRING-OUTPUT-STREAM" (m ..keys) =>
        m.keywords(keys, [Sym::K_ELEMENT_TYPE]).map(|_| make(m, Ends::String(Text::default()), None));
    /// What was written to a string stream since this was last asked.
    Outside "GET-OUTPUT-STREAM-STRING" (m, stream) => take_string(m, stream);
    /// A stream that writes to all of these; with none, it discards its output.
    Outside "MAKE-BROADCAST-STREAM" (m ..streams) => join(m, None, streams);
    /// A stream that reads from one stream and writes to another.
    Outside "MAKE-TWO-WAY-STREAM" (m, input, output) => join(m, Some(input), &[output]);
}

/// Defines the standard streams.
pub fn install(m: &mut Machine) {
    let input = make(m, Ends::Input(Source::standard_input()), None);
    let output = make(m, Ends::Console(Console::Output), None);
    let errors = make(m, Ends::Console(Console::Errors), None);
    let terminal = make(m, Ends::Joined(Some(input), vec![output]), None);
    for (name, stream) in [
        ("*STANDARD-INPUT*", input),
        ("*STANDARD-OUTPUT*", output),
        ("*TRACE-OUTPUT*", output),
        ("*ERROR-OUTPUT*", errors),
        ("*TERMINAL-IO*", terminal),
        ("*QUERY-IO*", terminal),
        ("*DEBUG-IO*", terminal),
    ] {
        let symbol = m.symbols.intern(name);
        m.symbols.define_special(symbol, stream);
    }
}

fn has_ends(stream: Value, test: fn(&Ends) -> bool) -> Result<Value> {
    Ok(test(&to_stream(&stream)?.ends.borrow()).into())
}

fn close(stream: Value) -> Result<Value> {
    let mut ends = to_stream(&stream)?.ends.borrow_mut();
    // The process's own streams stay open: errors must still be reported.
    if !matches!(*ends, Ends::Console(_))
        && let Ends::File(file) = std::mem::replace(&mut *ends, Ends::Closed)
    {
        file.borrow_mut().flush()?;
    }
    Ok(Value::T)
}

fn take_string(m: &mut Machine, stream: Value) -> Result<Value> {
    match &mut *to_stream(&stream)?.ends.borrow_mut() {
        Ends::String(text) => Ok(m.string(&std::mem::take(text))),
        _ => Err(Error::wrong_type(stream, "string-stream")),
    }
}

fn join(m: &mut Machine, input: Option<Value>, outputs: &[Value]) -> Result<Value> {
    input.iter().chain(outputs).try_for_each(|&stream| to_stream(&stream).map(drop))?;
    Ok(make(m, Ends::Joined(input, outputs.to_vec()), None))
}

fn substring(string: Value, start: Option<Value>, end: Option<Value>) -> Result<String> {
    Ok(characters(&string, start, end)?.collect())
}

fn characters(
    string: &Value,
    start: Option<Value>,
    end: Option<Value>,
) -> Result<impl Iterator<Item = char>> {
    let array =
        string.require_ref(|value| value.as_array().filter(|array| array.is_string()), "string")?;
    let start = start.map_or(Ok(0), Value::to_index)?;
    let end = end.filter(|end| end.is_true()).map_or(Ok(array.length()), Value::to_index)?;
    if start > end || end > array.length() {
        let kind = Kind::Type { datum: end.into(), expected: "(integer 0 *)" };
        return Err(Error::about(
            kind,
            format!("the bounds {start} and {end} are not within the string {{}}"),
            &[*string],
        ));
    }
    Ok((start..end).filter_map(|index| array.character(index)))
}
