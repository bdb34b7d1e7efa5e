//! The print family.

use std::ops::Range;

use crate::eval::{Machine, builtins};
use crate::printer::{self, Style};
use crate::runtime::{Result, Runtime, Sym, Value};
use crate::streams::{Text, column, compose, designated, flush, write, write_integer};

builtins! {
    /// Prints an object so that READ can read it back.
    Outside "PRIN1" (m, object [stream]) => print(m, object, stream, Some(true), ["", ""]);
    /// Prints an object for people: without quotes or escapes.
    Outside "PRINC" (m, object [stream]) => print(m, object, stream, Some(false), ["", ""]);
    /// Prints a newline, the object as PRIN1 does, and a space.
    Outside "PRINT" (m, object [stream]) => print(m, object, stream, Some(true), ["\n", " "]);
    /// Prints an object as the printer's variables say.
    Outside "%WRITE" (m, object, stream) => print(m, object, Some(stream), None, ["", ""]);
    /// A number that no other object has while this one lives.
    Outside "%IDENTITY" (m, object) => Ok(m.integer(object.bits()));
    /// What PRIN1 would print, as a string.
    Outside "PRIN1-TO-STRING" (m, object) => to_string(m, object, true);
    /// What PRINC would print, as a string.
    Outside "PRINC-TO-STRING" (m, object) => to_string(m, object, false);
    /// Writes a character.
    Outside "WRITE-CHAR" (m, character [stream]) => {
        let c = character.require(Value::as_character, "character")?;
        write_to(m, stream, c.encode_utf8(&mut [0; 4])).map(|()| character)
    };
    /// Writes an integer to a stream of bytes.
    Outside "WRITE-BYTE" (m, integer, stream) => write_integer(m, stream, integer).map(|()| integer);
    /// Writes the characters and integers in a part of a vector.
    Outside "%WRITE-VECTOR" (m, vector, stream, start, end) => write_vector(m, vector, stream, start.to_index()?..end.to_index()?);
    /// Writes a string, or its part from :START to :END.
    Outside "WRITE-STRING" (m, string [stream] ..keys) => write_string(m, string, stream, keys, "");
    /// Like WRITE-STRING, and then a newline.
    Outside "WRITE-LINE" (m, string [stream] ..keys) => write_string(m, string, stream, keys, "\n");
    /// Writes a newline.
    Outside "TERPRI" (m [stream]) => write_to(m, stream, "\n").map(|()| Value::NIL);
    /// Writes a newline unless the stream is at the start of a line, and says whether it did.
    Outside "FRESH-LINE" (m [stream]) => fresh_line(m, stream).map(Value::from);
    /// Sends on whatever a stream has buffered.
    Outside "FINISH-OUTPUT" (m [stream]) => finish_output(m, stream);
    /// The same as FINISH-OUTPUT.
    Outside "FORCE-OUTPUT" (m [stream]) => finish_output(m, stream);
}

fn output(m: &mut Machine, designator: Option<Value>) -> Result<Value> {
    designated(m, designator, Sym::STANDARD_OUTPUT)
}

fn write_to(m: &mut Machine, designator: Option<Value>, text: &str) -> Result<()> {
    output(m, designator).and_then(|stream| write(m, stream, text))
}

fn finish_output(m: &mut Machine, designator: Option<Value>) -> Result<Value> {
    output(m, designator).and_then(|stream| flush(m, stream))?;
    Ok(Value::NIL)
}

fn fresh_line(m: &mut Machine, designator: Option<Value>) -> Result<bool> {
    let stream = output(m, designator)?;
    let is_needed = column(m, stream)? > 0;
    if is_needed {
        write(m, stream, "\n")?;
    }
    Ok(is_needed)
}

/// Without `escape`, `*print-escape*` decides.
fn print(
    m: &mut Machine,
    object: Value,
    stream: Option<Value>,
    escape: Option<bool>,
    [before, after]: [&str; 2],
) -> Result<Value> {
    let stream = output(m, stream)?;
    let style = match escape {
        Some(escape) => Style::escaping(m, escape)?,
        None => Style::current(m)?,
    };
    compose(m, stream, |m, text| {
        text.push_str(before);
        printer::print(m, text, object, style)?;
        text.push_str(after);
        Ok(object)
    })
}

fn to_string(m: &mut Machine, object: Value, escape: bool) -> Result<Value> {
    let (mut text, style) = (Text::default(), Style::escaping(m, escape)?);
    printer::print(m, &mut text, object, style)?;
    m.reserve(text.len(), size_of::<Value>())?;
    Ok(m.string(&text))
}

fn write_vector(
    rt: &mut Runtime,
    vector: Value,
    stream: Value,
    part: Range<usize>,
) -> Result<Value> {
    let array = vector.require_ref(Value::as_array, "vector")?;
    for index in part {
        let element = array.get(rt, index).unwrap_or(Value::NIL);
        match element.as_character() {
            Some(c) => write(rt, stream, c.encode_utf8(&mut [0; 4]))?,
            None => write_integer(rt, stream, element)?,
        }
    }
    Ok(vector)
}

fn write_string(
    m: &mut Machine,
    string: Value,
    stream: Option<Value>,
    keys: &[Value],
    ending: &str,
) -> Result<Value> {
    let [start, end] =
        if keys.is_empty() { [None; 2] } else { m.keywords(keys, [Sym::K_START, Sym::K_END])? };
    let (array, range) = super::bounded(&string, start, end)?;
    let mut text = String::with_capacity(range.len() + ending.len());
    array.write_text(range, &mut text);
    text.push_str(ending);
    write_to(m, stream, &text).map(|()| string)
}
