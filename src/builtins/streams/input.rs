//! Reading characters, lines and forms.

use std::cell::RefMut;

use crate::builtins::to_text;
use crate::eval::{Machine, builtins};
use crate::reader::{Reader, is_blank, readtable};
use crate::runtime::{Error, Kind, Result, Sym, Value};
use crate::streams::{Ends, Source, console, designated, reason, to_stream, unusable};

builtins! {
    /// Reads a form from a stream.
    Effects "READ" (m [stream, eof_error_p, eof_value, recursive_p]) =>
        read_form(m, [stream, eof_error_p, eof_value, recursive_p], false);
    /// Like READ, but leaves the white space after the form.
    Effects "READ-PRESERVING-WHITESPACE" (m [stream, eof_error_p, eof_value, recursive_p]) =>
        read_form(m, [stream, eof_error_p, eof_value, recursive_p], true);
    /// Reads a form from a string; the second value is the index of the first character not read.
    Effects "READ-FROM-STRING" (m, string [eof_error_p, eof_value] ..keys) => {
        if !readtable::is_standard_for(m, None) {
            let given = [string, eof_error_p.unwrap_or(Value::T), eof_value.unwrap_or(Value::NIL)];
            let function = m.symbols.intern("%READ-FROM-STRING").into();
            return m.call_for_values(function, &[&given, keys].concat());
        }
        let (form, index) = read_from_string(m, string, keys)?;
        m.values(&[form.map_or_else(|| at_end(eof_error_p, eof_value), Ok)?, index.into()])
    };
    /// Reads a line; the second value is true if no newline ended it.
    Outside "READ-LINE" (m [stream, eof_error_p, eof_value, _recursive_p]) =>
        read_line(m, stream, eof_error_p, eof_value);
    /// Reads a character.
    Outside "READ-CHAR" (m [stream, eof_error_p, eof_value, _recursive_p]) =>
        read_char(m, stream)?.map_or_else(|| at_end(eof_error_p, eof_value), |c| Ok(Value::character(c)));
    /// The next character, left unread: the next that is not blank if KIND is T, or that is KIND.
    Outside "PEEK-CHAR" (m [kind, stream, eof_error_p, eof_value, _recursive_p]) =>
        peek_char(m, kind, stream)?.map_or_else(|| at_end(eof_error_p, eof_value), Ok);
    /// Puts back the character that was read last.
    Outside "UNREAD-CHAR" (m, character [stream]) => unread_char(m, character, stream);
    /// Whether a character can be read without waiting.
    Outside "LISTEN" (m [stream]) => listen(m, stream);
    /// Whether an input stream holds bytes.
    Outside "%BINARY-STREAM-P" (m, stream) => Ok(source(&input(m, Some(stream))?)?.is_binary.into());
    /// Signals a reader error.
    Pure "%READER-ERROR" (_m, message) => Err(Error::new(Kind::Reader, to_text(message)?));
}

/// The stream that a designator reads from in the end.
fn input(m: &mut Machine, designator: Option<Value>) -> Result<Value> {
    let mut stream = designated(m, designator, Sym::STANDARD_INPUT)?;
    loop {
        let inner = match &*to_stream(&stream)?.ends.borrow() {
            Ends::Joined(Some(inner), _) => *inner,
            _ => return Ok(stream),
        };
        stream = inner;
    }
}

/// No Lisp may run while it is held.
fn source(input: &Value) -> Result<RefMut<'_, Source>> {
    let found = RefMut::filter_map(to_stream(input)?.ends.borrow_mut(), |ends| match ends {
        Ends::Input(source) => Some(source),
        _ => None,
    });
    found.map_err(|ends| unusable(*input, &ends, "input"))
}

fn try_refill(source: &mut Source) -> Result<Option<bool>> {
    source.refill().map_err(|error| {
        Error::new(Kind::Stream, format!("cannot read the input: {}", reason(&error)))
    })
}

/// Waits for more text, and says whether any came.
fn refill(m: &mut Machine, source: &mut Source) -> Result<bool> {
    if source.is_whole() {
        return Ok(false);
    }
    // The prompt comes before the wait.
    console::flush()?;
    loop {
        m.reserve(source.buffered(), size_of::<Value>())?;
        match try_refill(source)? {
            Some(has_more) => return Ok(has_more),
            None => m.poll()?,
        }
    }
}

fn peek(m: &mut Machine, source: &mut Source) -> Result<Option<char>> {
    while source.rest().is_empty() && refill(m, source)? {}
    Ok(source.rest().chars().next())
}

fn at_end(is_error: Option<Value>, value: Option<Value>) -> Result<Value> {
    match is_error {
        Some(Value::NIL) => Ok(value.unwrap_or(Value::NIL)),
        _ => Err(Error::new(Kind::EndOfFile, "end of file: the stream has nothing more to read")),
    }
}

fn read_char(m: &mut Machine, stream: Option<Value>) -> Result<Option<char>> {
    let input = input(m, stream)?;
    let mut source = source(&input)?;
    Ok(peek(m, &mut source)?.inspect(|c| source.position += c.len_utf8()))
}

fn peek_char(
    m: &mut Machine,
    until: Option<Value>,
    stream: Option<Value>,
) -> Result<Option<Value>> {
    let input = input(m, stream)?;
    let mut source = source(&input)?;
    while let Some(c) = peek(m, &mut source)? {
        let is_found = match until.unwrap_or(Value::NIL) {
            Value::NIL => true,
            Value::T => !is_blank(c),
            wanted => c == wanted.require(Value::as_character, "(or character boolean)")?,
        };
        if is_found {
            return Ok(Some(Value::character(c)));
        }
        source.position += c.len_utf8();
        m.poll()?;
    }
    Ok(None)
}

fn unread_char(m: &mut Machine, character: Value, stream: Option<Value>) -> Result<Value> {
    let c = character.require(Value::as_character, "character")?;
    let input = input(m, stream)?;
    let mut source = source(&input)?;
    if !source.text[..source.position].ends_with(c) {
        return Err(Error::about(
            Kind::Stream,
            "cannot unread {}: it is not the character that was read last",
            &[character],
        ));
    }
    source.position -= c.len_utf8();
    Ok(Value::NIL)
}

fn listen(m: &mut Machine, stream: Option<Value>) -> Result<Value> {
    let input = input(m, stream)?;
    let mut source = source(&input)?;
    Ok((!source.rest().is_empty() || try_refill(&mut source)? == Some(true)).into())
}

fn read_line(
    m: &mut Machine,
    stream: Option<Value>,
    eof_error_p: Option<Value>,
    eof_value: Option<Value>,
) -> Result<Value> {
    let input = input(m, stream)?;
    let mut source = source(&input)?;
    if peek(m, &mut source)?.is_none() {
        return m.values(&[at_end(eof_error_p, eof_value)?, Value::T]);
    }
    let newline = source.rest().find('\n');
    let length = newline.unwrap_or(source.rest().len());
    m.reserve(length, size_of::<Value>())?;
    let line = m.string(&source.rest()[..length]);
    source.position += length + usize::from(newline.is_some());
    m.values(&[line, newline.is_none().into()])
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
    let stream = designated(m, designator, Sym::STANDARD_INPUT)?;
    let m = &mut m.scope();
    m.root(stream);
    loop {
        let (text, start) = source(&input(m, Some(stream))?)
            .map(|source| (source.text.clone(), source.position))?;
        let mut reader = Reader::new(&text[start..], None);
        let outcome = reader.next_form(m);
        let mut end = start + reader.position();

        let input = input(m, Some(stream))?;
        let mut source = source(&input)?;
        if is_cut_short(&outcome) {
            drop(text);
            if refill(m, &mut source)? {
                continue;
            }
            end = source.text.len();
        } else if takes_blank {
            end += text[end..].chars().next().filter(|&c| is_blank(c)).map_or(0, char::len_utf8);
        }
        source.position = source.text.ceil_char_boundary(end);
        return outcome
            .map(|form| form.map(|(form, _)| form))
            .map_err(|error| name_file(error, stream, &source, start));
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
    let mut rest = super::characters(&string, start, end)?.peekable();
    let mut text = String::new();
    loop {
        let enough = 4 * text.len() + 64;
        while let Some(c) = rest.next_if(|_| text.len() < enough || !text.ends_with(is_blank)) {
            text.push(c);
        }
        let mut reader = Reader::new(&text, None);
        let outcome = reader.next_form(m);
        if rest.peek().is_some() && (is_cut_short(&outcome) || reader.position() == text.len()) {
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

/// Says where in a data file the form at byte `start` is.
fn name_file(mut error: Error, stream: Value, source: &Source, start: usize) -> Error {
    if let (Kind::Reader | Kind::EndOfFile, Ok(Some(path)), true) =
        (error.kind(), to_stream(&stream).map(|stream| &stream.path), source.is_whole())
    {
        let start = source.text.len() - source.text[start..].trim_start().len();
        let line = 1 + source.text[..start].matches('\n').count();
        error.0.message += &format!(" (in the form that starts on line {line} of {path})");
    }
    error
}
