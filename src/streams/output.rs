//! Writing to any output stream. Only [`compose`] and [`capture`] let Lisp run.

use super::stream::{constituent, not_bytes, not_characters};
use super::{Content, Output, Stream, Text, console, to_stream, unusable};
use crate::eval::Machine;
use crate::runtime::{Error, Kind, Result, Runtime, Value};

/// Applies `put` to the console, the strings and the files behind `stream`.
#[inline]
fn each_output(
    runtime: &mut Runtime,
    stream: Value,
    put: &mut impl FnMut(&mut Runtime, Value, Content, &mut Output) -> Result<()>,
) -> Result<()> {
    let object = to_stream(&stream)?;
    object.turn(true)?;
    let outputs = match &mut *object.output.borrow_mut() {
        Output::Streams(outputs) => *outputs,
        Output::None => {
            let expected = "(and stream (satisfies output-stream-p))";
            return Err(unusable(stream, "an output stream", expected));
        }
        output => return put(runtime, stream, object.content, output),
    };
    outputs.elements().try_for_each(|element| {
        let inner = constituent(runtime, element?)?;
        each_output(runtime, inner, put)
    })
}

#[inline]
pub fn write(runtime: &mut Runtime, stream: Value, text: &str) -> Result<()> {
    each_output(runtime, stream, &mut |runtime, stream, content, output| match (output, content) {
        (Output::String(string), _) => {
            runtime.reserve(string.len() + text.len(), size_of::<Value>())?;
            runtime.grow(text.len(), 1)?;
            string.push_str(text);
            Ok(())
        }
        (Output::Console(console), _) => console.write(text),
        (Output::File(file), Content::Characters | Content::Either) => {
            file.borrow_mut().write(text)
        }
        _ if text.is_empty() => Ok(()),
        _ => Err(not_characters(stream)),
    })
}

#[inline]
pub fn write_integer(runtime: &mut Runtime, stream: Value, integer: Value) -> Result<()> {
    each_output(runtime, stream, &mut |_, stream, content, output| {
        let mut put = |bytes: &[u8]| match output {
            Output::Console(console) => console.write_bytes(bytes),
            Output::File(file) => file.borrow_mut().write_bytes(bytes),
            _ => Err(not_bytes(stream)),
        };
        match content {
            Content::Characters => Err(not_bytes(stream)),
            Content::Either | Content::Integers { bytes: 1, is_signed: false } => {
                put(&[integer.require(|n| u8::try_from(n.as_fixnum()?).ok(), "(unsigned-byte 8)")?])
            }
            Content::Integers { bytes, is_signed } => put(&in_bytes(integer, bytes, is_signed)?),
        }
    })
}

fn in_bytes(integer: Value, count: usize, is_signed: bool) -> Result<Vec<u8>> {
    let (n, is_negative) = (integer.to_integer()?, integer.sign()?.is_lt());
    let bytes =
        if is_signed { Some(n.to_le_bytes()) } else { n.as_ubig().map(|n| n.to_le_bytes()) };
    let mut bytes = bytes.filter(|bytes| bytes.len() <= count).map(Vec::from).ok_or_else(|| {
        let element = if is_signed { "a signed" } else { "an unsigned" };
        let message = format!("{{}} is not {element} integer of {} bits", 8 * count);
        Error::about(
            Kind::Type { datum: integer, expected: "(unsigned-byte 7)" },
            message,
            &[integer],
        )
    })?;
    bytes.resize(count, if is_negative { 0xff } else { 0 });
    Ok(bytes)
}

/// That of the last output, if there are several.
pub fn column(runtime: &mut Runtime, stream: Value) -> Result<usize> {
    let mut column = 0;
    each_output(runtime, stream, &mut |_, _, _, output| {
        column = match output {
            Output::Console(console) => console.column(),
            Output::File(file) => file.borrow().column,
            Output::String(string) => string.column(),
            _ => 0,
        };
        Ok(())
    })?;
    Ok(column)
}

pub fn flush(runtime: &mut Runtime, stream: Value) -> Result<()> {
    each_output(runtime, stream, &mut |_, _, _, output| match output {
        Output::Console(_) => console::flush(),
        Output::File(file) => file.borrow_mut().flush(),
        _ => Ok(()),
    })
}

/// Writes what `compose` adds to a text that starts at the stream's column, even if it then fails.
pub fn compose<T>(
    m: &mut Machine,
    stream: Value,
    compose: impl FnOnce(&mut Machine, &mut Text) -> Result<T>,
) -> Result<T> {
    let mut text = Text::starting_at(column(m, stream)?);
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
    let stream = m.payload(Stream::writing(Text::starting_at(out.column())));
    let m = &mut m.scope();
    m.root(stream);
    let result = run(m, stream)?;
    if let Output::String(text) = &*to_stream(&stream)?.output.borrow() {
        out.push_str(text);
    }
    to_stream(&stream)?.close(false)?;
    Ok(result)
}
