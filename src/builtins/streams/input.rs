//! Reading characters, lines and forms.

use std::ops::Range;

use crate::builtins::to_text;
use crate::eval::{Machine, builtins};
use crate::reader::{Reader, is_blank, readtable};
use crate::runtime::{Error, Kind, Result, Runtime, Sym, Value};
use crate::streams::{self, Input, designated, to_stream};

builtins! {
    /// Reads a form from a stream.
    Outside "READ" (m [stream, eof_error_p, eof_value, recursive_p]) =>
        read_form(m, [stream, eof_error_p, eof_value, recursive_p], false);
    /// Like READ, but leaves the white space after the form.
    Outside "READ-PRESERVING-WHITESPACE" (m [stream, eof_error_p, eof_value, recursive_p]) =>
        read_form(m, [stream, eof_error_p, eof_value, recursive_p], true);
    /// Reads a form from a string; the second value is the index of the first character not read.
    Outside "READ-FROM-STRING" (m, string [eof_error_p, eof_value] ..keys) => {
        if !readtable::is_standard_for(m, None) {
            let given = [string, eof_error_p.unwrap_or(Value::T), eof_value.unwrap_or(Value::NIL)];
            let function = m.symbols.intern("%READ-FROM-STRING").into();
            return m.call_for_values(function, &[&given, keys].concat());
        }
        let (form, index) = read_from_string(m, string, keys)?;
        m.values(&[form.map_or_else(|| at_end(eof_error_p, eof_value), Ok)?, index.into()])
    };
    /// Reads a line; the second value is true if no newline ended it.
    Outside "READ-LINE" (m [stream, eof_error_p, eof_value, _recursive_p]) => {
        let stream = input(m, stream)?;
        let (line, is_unended) = read_line(m, stream)?;
        m.values(&[line.map_or_else(|| at_end_of(stream, eof_error_p, eof_value), Ok)?, is_unended.into()])
    };
    /// Reads a character.
    Outside "READ-CHAR" (m [stream, eof_error_p, eof_value, _recursive_p]) => {
        let stream = input(m, stream)?;
        streams::read_char(m, stream)?.map_or_else(|| at_end_of(stream, eof_error_p, eof_value), |c| Ok(Value::character(c)))
    };
    /// The next character, left unread: the next that is not blank if KIND is T, or that is KIND.
    Outside "PEEK-CHAR" (m [kind, stream, eof_error_p, eof_value, _recursive_p]) => {
        let stream = input(m, stream)?;
        peek_char(m, kind, stream)?.map_or_else(|| at_end_of(stream, eof_error_p, eof_value), Ok)
    };
    /// Puts back the character that was read last.
    Outside "UNREAD-CHAR" (m, character [stream]) => {
        let (c, stream) = (character.require(Value::as_character, "character")?, input(m, stream)?);
        streams::unread_char(m, stream, c).map(|()| Value::NIL)
    };
    /// Reads an integer from a stream of bytes.
    Outside "READ-BYTE" (m, stream [eof_error_p, eof_value]) =>
        streams::read_integer(m, stream)?.map_or_else(|| at_end_of(stream, eof_error_p, eof_value), Ok);
    /// Fills a part of a vector with characters or bytes, and gives the first index not filled.
    Effects "%READ-VECTOR" (m, vector, stream, start, end, bytes) =>
        read_vector(m, vector, stream, start.to_index()?..end.to_index()?, bytes.is_true()).map(Value::from);
    /// T if input is at hand, NIL if reading would wait, and 0 at the end.
    Outside "%LISTEN" (m, stream) => {
        let stream = input(m, Some(stream))?;
        Ok(streams::listen(m, stream)?.map_or(Value::fixnum(0), Value::from))
    };
    /// Signals a reader error.
    Pure "%READER-ERROR" (_m, message) => Err(Error::new(Kind::Reader, to_text(message)?));
}

#[inline]
fn input(m: &mut Machine, designator: Option<Value>) -> Result<Value> {
    designated(m, designator, Sym::STANDARD_INPUT)
}

fn at_end_of(stream: Value, is_error: Option<Value>, value: Option<Value>) -> Result<Value> {
    at_end(is_error, value).map_err(|error| error.with("STREAM", stream))
}

fn at_end(is_error: Option<Value>, value: Option<Value>) -> Result<Value> {
    match is_error {
        Some(Value::NIL) => Ok(value.unwrap_or(Value::NIL)),
        _ => Err(Error::new(Kind::EndOfFile, "end of file: the stream has nothing more to read")),
    }
}

fn peek_char(runtime: &mut Runtime, until: Option<Value>, stream: Value) -> Result<Option<Value>> {
    while let Some(c) = streams::peek_char(runtime, stream)? {
        let is_found = match until.unwrap_or(Value::NIL) {
            Value::NIL => true,
            Value::T => !is_blank(c),
            wanted => c == wanted.require(Value::as_character, "(or character boolean)")?,
        };
        if is_found {
            return Ok(Some(Value::character(c)));
        }
        streams::read_char(runtime, stream)?;
        runtime.poll()?;
    }
    Ok(None)
}

/// The line, unless the stream was at its end, and whether no newline ended it.
fn read_line(runtime: &mut Runtime, stream: Value) -> Result<(Option<Value>, bool)> {
    let to_newline =
        |text: &str| memchr::memchr(b'\n', text.as_bytes()).map_or(text.len(), |at| at + 1);
    let mut line = String::new();
    while let Some(piece) = streams::read_text(runtime, stream, to_newline)? {
        runtime.reserve(line.len() + piece.len(), size_of::<Value>())?;
        match piece.strip_suffix('\n') {
            Some(all) if line.is_empty() => return Ok((Some(runtime.string(all)), false)),
            Some(last) => return Ok((Some(runtime.string(&(line + last))), false)),
            None => line += &piece,
        }
    }
    Ok(((!line.is_empty()).then(|| runtime.string(&line)), true))
}

fn read_vector(
    runtime: &mut Runtime,
    vector: Value,
    stream: Value,
    part: Range<usize>,
    wants_bytes: bool,
) -> Result<usize> {
    let array = vector.require_ref(Value::as_array, "vector")?;
    let mut index = part.start;
    while index < part.end {
        let wanted = part.end - index;
        let mut store = |runtime: &mut Runtime, element| {
            index += 1;
            array.set(runtime, index - 1, element)
        };
        if !wants_bytes {
            let some = |text: &str| text.ceil_char_boundary(wanted);
            let Some(text) = streams::read_text(runtime, stream, some)? else { break };
            text.chars().try_for_each(|c| store(runtime, Value::character(c)))?;
            continue;
        }
        let count = streams::read_octets(stream, |bytes| {
            let bytes = &bytes[..wanted.min(bytes.len())];
            bytes.iter().try_for_each(|&byte| store(runtime, Value::fixnum(byte.into())))?;
            Ok(bytes.len())
        })?;
        if count == 0 {
            let Some(integer) = streams::read_integer(runtime, stream)? else { break };
            store(runtime, integer)?;
        }
    }
    Ok(index)
}

/// A recursive read is part of a form that a readtable is reading.
fn read_form(m: &mut Machine, arguments: [Option<Value>; 4], preserves: bool) -> Result<Value> {
    let [stream, _, eof_value, recursive_p] = arguments.map(|given| given.unwrap_or(Value::NIL));
    let eof_error_p = arguments[1].unwrap_or(Value::T);
    if recursive_p.is_true() || !readtable::is_standard_for(m, None) {
        return m
            .call_named("%READ", &[stream, eof_error_p, eof_value, recursive_p, preserves.into()]);
    }
    read(m, Some(stream), !preserves)?
        .map_or_else(|| at_end(Some(eof_error_p), Some(eof_value)), Ok)
}

fn read(m: &mut Machine, designator: Option<Value>, takes_blank: bool) -> Result<Option<Value>> {
    let stream = input(m, designator)?;
    let m = &mut m.scope();
    m.root(stream);
    let mut wanted = 1;
    loop {
        let text = streams::lookahead(m, stream, wanted)?;
        let mut reader = Reader::new(&text, None);
        let outcome = reader.next_form(m);
        let mut end = reader.position();
        if is_cut_short(&outcome) {
            if text.len() >= wanted {
                wanted = text.len() + 1;
                continue;
            }
            end = text.len();
        } else if takes_blank {
            end += text[end..].chars().next().filter(|&c| is_blank(c)).map_or(0, char::len_utf8);
        }
        let outcome = outcome.map_err(|error| name_file(error, stream));
        drop(text);
        streams::consume(m, stream, end)?;
        return Ok(outcome?.map(|(form, _)| form));
    }
}

/// It looks at ever more words until the form ends before they do, so that reading a long string
/// form by form takes linear time.
fn read_from_string(
    m: &mut Machine,
    string: Value,
    keys: &[Value],
) -> Result<(Option<Value>, usize)> {
    let [start, end, preserves] =
        m.keywords(keys, [Sym::K_START, Sym::K_END, Sym::K_PRESERVE_WHITESPACE])?;
    let (array, mut rest) = super::bounded(&string, start, end)?;
    let mut text = String::new();
    loop {
        let enough = rest.end.min(rest.start + 3 * text.len() + 128);
        let is_boundary = |&index: &usize| array.character(index - 1).is_some_and(is_blank);
        let taken = (enough..rest.end).find(is_boundary).unwrap_or(rest.end);
        array.write_text(std::mem::replace(&mut rest.start, taken)..taken, &mut text);
        let mut reader = Reader::new(&text, None);
        let outcome = reader.next_form(m);
        if !rest.is_empty() && (is_cut_short(&outcome) || reader.position() == text.len()) {
            continue;
        }
        let (read, unread) = text.split_at(reader.position());
        let takes_blank = preserves.is_none_or(Value::is_nil) && unread.starts_with(is_blank);
        let index =
            start.map_or(Ok(0), Value::to_index)? + read.chars().count() + usize::from(takes_blank);
        return Ok((outcome?.map(|(form, _)| form), index));
    }
}

fn is_cut_short<T>(outcome: &Result<Option<T>>) -> bool {
    outcome.as_ref().map_or_else(|error| error.kind() == Kind::EndOfFile, Option::is_none)
}

/// Says where in a data file the form is that has not been read.
fn name_file(mut error: Error, stream: Value) -> Error {
    if let (Kind::Reader | Kind::EndOfFile, Ok(stream)) = (error.kind(), to_stream(&stream))
        && let (Some(path), Input::Source(source)) = (&stream.path, &*stream.input.borrow())
    {
        let start = source.text.len() - source.rest().trim_start().len();
        let line = 1 + source.lines_before + source.text[..start].matches('\n').count();
        error.0.message += &format!(" (in the form that starts on line {line} of {path})");
    }
    error
}
