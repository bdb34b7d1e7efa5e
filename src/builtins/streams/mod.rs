//! Streams: making and closing them, and the standard ones.

pub mod files;
pub mod input;
pub mod output;
pub mod reading;

use std::ops::Range;

use crate::eval::builtins;
use crate::runtime::{Array, Error, Kind, Result, Runtime, Sym, Value};
use crate::streams::{Console, Content, Input, Output, Source, Stream, Text, to_stream};

builtins! {
    /// Whether an object is a stream.
    Pure "STREAMP" (_m, object) => Ok(object.downcast::<Stream>().is_some().into());
    /// The kind of a stream, such as FILE-STREAM, or NIL for any other object.
    Pure "%STREAM-TYPE" (m, object) =>
        Ok(object.downcast::<Stream>().map_or(Sym::NIL, |it| m.symbols.intern(it.type_name)).into());
    /// Whether a stream can be read, and the list of the streams that it reads.
    Outside "%STREAM-INPUT" (m, stream) => match *to_stream(&stream)?.input.borrow() {
        Input::Streams(inputs) => m.values(&[Value::T, inputs]),
        ref other => Ok((!matches!(other, Input::None)).into()),
    };
    /// Whether a stream can be written, and the list of the streams that it writes.
    Outside "%STREAM-OUTPUT" (m, stream) => match *to_stream(&stream)?.output.borrow() {
        Output::Streams(outputs) => m.values(&[Value::T, outputs]),
        ref other => Ok((!matches!(other, Output::None)).into()),
    };
    /// Whether a stream reads a terminal itself.
    Outside "%TERMINAL-P" (_m, stream) =>
        Ok(matches!(&*to_stream(&stream)?.input.borrow(), Input::Source(source) if source.is_terminal()).into());
    /// What was stored with a stream.
    Outside "%STREAM-FACTS" (_m, stream) => Ok(to_stream(&stream)?.facts.get());
    /// Stores something with a stream.
    Outside "%SET-STREAM-FACTS" (_m, stream, facts) => to_stream(&stream).map(|it| it.facts.replace(facts));
    /// Whether a stream has not been closed.
    Outside "OPEN-STREAM-P" (_m, stream) => Ok(to_stream(&stream)?.is_open.get().into());
    /// Closes a stream.
    Outside "%CLOSE" (_m, stream, abort) => to_stream(&stream)?.close(abort.is_true()).map(|()| Value::T);
    /// A stream that reads a string, or its part from START to END.
    Outside "MAKE-STRING-INPUT-STREAM" (m, string [start, end]) =>
        Ok(m.payload(Stream::reading(substring(string, start, end)?.into(), 0)));
    /// A stream that collects what is written to it, for GET-OUTPUT-STREAM-STRING.
    Outside "MAKE-STRING-OUTPUT-STREAM" (m ..keys) =>
        m.keywords(keys, [Sym::K_ELEMENT_TYPE]).map(|_| m.payload(Stream::writing(Text::starting_at(0))));
    /// What was written to a string stream since this was last asked.
    Outside "GET-OUTPUT-STREAM-STRING" (m, stream) => match &mut *to_stream(&stream)?.output.borrow_mut() {
        Output::String(text) => Ok(m.string(&std::mem::take(text))),
        _ => Err(Error::wrong_type(stream, "(and string-stream (satisfies output-stream-p))")),
    };
    /// A stream of a type that reads one list of streams and writes another; either may be :NONE.
    Outside "%JOIN-STREAMS" (m, kind, inputs, outputs) => join(m, kind, inputs, outputs);
}

/// Defines the standard streams.
pub fn install(rt: &mut Runtime) {
    let [input, output, errors] = [
        (Input::Source(Source::standard_input().into()), Output::None),
        (Input::None, Output::Console(Console::Output)),
        (Input::None, Output::Console(Console::Errors)),
    ]
    .map(|(input, output)| {
        rt.payload(Stream { content: Content::Either, ..Stream::new("STREAM", input, output) })
    });
    let (inputs, outputs) =
        (Input::Streams(rt.list(&[input])), Output::Streams(rt.list(&[output])));
    let terminal = rt.payload(Stream::new("TWO-WAY-STREAM", inputs, outputs));
    rt.symbols.define_special(Sym::LOAD_PATHNAME, Value::NIL);
    rt.symbols.define_special(Sym::LOAD_TRUENAME, Value::NIL);
    for (name, stream) in [
        ("*STANDARD-INPUT*", input),
        ("*STANDARD-OUTPUT*", output),
        ("*TRACE-OUTPUT*", output),
        ("*ERROR-OUTPUT*", errors),
        ("*TERMINAL-IO*", terminal),
        ("*QUERY-IO*", terminal),
        ("*DEBUG-IO*", terminal),
    ] {
        let symbol = rt.symbols.intern(name);
        rt.symbols.define_special(symbol, stream);
    }
}

fn join(runtime: &mut Runtime, kind: Value, inputs: Value, outputs: Value) -> Result<Value> {
    const KINDS: [&str; 5] = [
        "SYNONYM-STREAM",
        "BROADCAST-STREAM",
        "CONCATENATED-STREAM",
        "TWO-WAY-STREAM",
        "ECHO-STREAM",
    ];
    let name = &*runtime.symbols[kind.to_symbol()?].name;
    let type_name = KINDS.into_iter().find(|&known| known == name).unwrap_or("STREAM");
    let input = if inputs.is_list() { Input::Streams(inputs) } else { Input::None };
    let output = if outputs.is_list() { Output::Streams(outputs) } else { Output::None };
    let echoed = (type_name == "ECHO-STREAM").then(Default::default);
    Ok(runtime.payload(Stream { echoed, ..Stream::new(type_name, input, output) }))
}

fn substring(string: Value, start: Option<Value>, end: Option<Value>) -> Result<String> {
    let ((array, range), mut text) = (bounded(&string, start, end)?, String::new());
    array.write_text(range, &mut text);
    Ok(text)
}

fn characters(
    string: &Value,
    start: Option<Value>,
    end: Option<Value>,
) -> Result<impl Iterator<Item = char>> {
    bounded(string, start, end).map(|(array, range)| array.characters(range))
}

fn bounded(
    string: &Value,
    start: Option<Value>,
    end: Option<Value>,
) -> Result<(&Array, Range<usize>)> {
    let array =
        string.require_ref(|value| value.as_array().filter(|array| array.is_string()), "string")?;
    let start = start.map_or(Ok(0), Value::to_index)?;
    let end = end.filter(|end| end.is_true()).map_or(Ok(array.length()), Value::to_index)?;
    let (wrong, most) = if end > array.length() { (end, array.length()) } else { (start, end) };
    if wrong > most {
        let message = format!("the bounds {start} and {end} are not within the string {{}}");
        return Err(Error::about(
            Kind::Index { datum: wrong.into(), limit: most + 1 },
            message,
            &[*string],
        ));
    }
    Ok((array, start..end))
}
