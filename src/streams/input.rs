//! Reading from any input stream. Nothing here runs Lisp.

use std::io;
use std::ops::{Deref, Range};
use std::rc::Rc;

use dashu_int::{IBig, UBig};
use rustix::event::Timespec;

use super::stream::{constituent, not_bytes, not_characters};
use super::{Content, Input, Output, Source, Stream, console, reason, to_stream, unusable};
use crate::runtime::{Error, Kind, Result, Runtime, Value};

/// How long a wait for input goes without looking for Ctrl-C and the time limit.
const MOMENT: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };

type Supplier = fn(&mut Source, &Timespec) -> io::Result<Option<bool>>;

/// A part of a stream's text.
pub struct Piece(pub Rc<String>, pub Range<usize>);

impl Deref for Piece {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0[self.1.clone()]
    }
}

/// Applies `get` to the sources behind `stream` in turn, until one is not at its end. Each echo
/// stream on the way back is given to `echo`, with its output and what was got.
#[inline]
fn take<T>(
    runtime: &mut Runtime,
    stream: Value,
    get: &mut impl FnMut(&mut Runtime, Value, Content, &mut Source) -> Result<Option<T>>,
    echo: &impl Fn(&mut Runtime, &Stream, Value, &T) -> Result<()>,
) -> Result<Option<T>> {
    let object = to_stream(&stream)?;
    object.turn(false)?;
    let mut inputs = match &mut *object.input.borrow_mut() {
        Input::Source(source) => return get(runtime, stream, object.content, source),
        Input::Streams(inputs) => *inputs,
        Input::None => return Err(not_input(stream)),
    };
    while let Some(cons) = inputs.as_cons() {
        object.input.replace(Input::Streams(inputs));
        let inner = constituent(runtime, cons.car())?;
        if let Some(got) = take(runtime, inner, get, echo)? {
            if let (Some(_), &Output::Streams(outputs)) = (&object.echoed, &*object.output.borrow())
            {
                echo(runtime, object, outputs.car()?, &got)?;
            }
            return Ok(Some(got));
        }
        inputs = cons.cdr();
    }
    Ok(None)
}

fn not_input(stream: Value) -> Error {
    unusable(stream, "an input stream", "(and stream (satisfies input-stream-p))")
}

fn no_echo<T>(_: &mut Runtime, _: &Stream, _: Value, _: &T) -> Result<()> {
    Ok(())
}

fn try_supply(source: &mut Source, supply: Supplier, wait: &Timespec) -> Result<Option<bool>> {
    supply(source, wait).map_err(|error| {
        Error::new(Kind::Stream, format!("cannot read the input: {}", reason(&error)))
    })
}

/// Waits for more input, and says whether any came.
#[cold]
fn wait_for(runtime: &mut Runtime, source: &mut Source, supply: Supplier) -> Result<bool> {
    if source.is_device() {
        // The prompt comes before the wait.
        console::flush()?;
    }
    loop {
        runtime.reserve(source.rest().len(), size_of::<Value>())?;
        runtime.poll()?;
        if let Some(has_more) = try_supply(source, supply, &MOMENT)? {
            return Ok(has_more);
        }
    }
}

#[inline]
fn has_text(
    runtime: &mut Runtime,
    stream: Value,
    content: Content,
    source: &mut Source,
) -> Result<bool> {
    if let Content::Integers { .. } = content {
        return Err(not_characters(stream));
    }
    Ok(source.position < source.text.len() || wait_for(runtime, source, Source::refill)?)
}

/// Reads as many bytes of the text at hand, which is not empty, as `length` chooses.
#[inline]
pub fn read_text(
    runtime: &mut Runtime,
    stream: Value,
    length: impl Fn(&str) -> usize,
) -> Result<Option<Piece>> {
    let mut get = |runtime: &mut Runtime, stream, content, source: &mut Source| {
        Ok(has_text(runtime, stream, content, source)?.then(|| {
            let start = source.position;
            source.position += length(source.rest());
            Piece(source.text.clone(), start..source.position)
        }))
    };
    take(runtime, stream, &mut get, &|runtime, echo, output, piece| {
        let Some(echoed) = &echo.echoed else { return Ok(()) };
        let known = piece.floor_char_boundary(echoed.get());
        echoed.set(echoed.get() - known);
        super::write(runtime, output, &piece[known..])
    })
}

#[inline]
pub fn read_char(runtime: &mut Runtime, stream: Value) -> Result<Option<char>> {
    if let Input::Source(source) = &mut *to_stream(&stream)?.input.borrow_mut()
        && let Some(c) = source.rest().chars().next()
    {
        source.position += c.len_utf8();
        return Ok(Some(c));
    }
    let piece = read_text(runtime, stream, |text| text.ceil_char_boundary(1))?;
    Ok(piece.and_then(|piece| piece.chars().next()))
}

#[inline]
pub fn peek_char(runtime: &mut Runtime, stream: Value) -> Result<Option<char>> {
    if let Input::Source(source) = &*to_stream(&stream)?.input.borrow()
        && let Some(c) = source.rest().chars().next()
    {
        return Ok(Some(c));
    }
    let mut get = |runtime: &mut Runtime, stream, content, source: &mut Source| {
        has_text(runtime, stream, content, source).map(|_| source.rest().chars().next())
    };
    take(runtime, stream, &mut get, &no_echo)
}

pub fn unread_char(runtime: &mut Runtime, stream: Value, c: char) -> Result<()> {
    let refused = || {
        let message = "cannot unread {}: it is not the character that was read last";
        Error::about(Kind::Stream, message, &[Value::character(c)])
    };
    let mut get = |_: &mut Runtime, _, _, source: &mut Source| {
        source.position = source.text[..source.position].strip_suffix(c).ok_or_else(refused)?.len();
        Ok(Some(()))
    };
    let note = |_: &mut Runtime, echo: &Stream, _, _: &()| {
        echo.echoed.iter().for_each(|echoed| echoed.update(|known| known + c.len_utf8()));
        Ok(())
    };
    take(runtime, stream, &mut get, &note)?.ok_or_else(refused)
}

/// Whether there is input at hand, or `None` at the end.
pub fn listen(runtime: &mut Runtime, stream: Value) -> Result<Option<bool>> {
    let mut get = |_: &mut Runtime, _, content, source: &mut Source| {
        let (is_at_hand, supply): (_, Supplier) = match content {
            Content::Integers { .. } => (!source.bytes().is_empty(), Source::fetch),
            _ => (!source.rest().is_empty(), Source::refill),
        };
        let outcome =
            if is_at_hand { Some(true) } else { try_supply(source, supply, &Timespec::default())? };
        Ok((outcome != Some(false)).then_some(outcome.is_some()))
    };
    take(runtime, stream, &mut get, &no_echo)
}

/// Gives `take` the unsigned bytes that a stream has at hand itself. It says how many it has read.
#[inline(always)]
pub fn read_octets(stream: Value, take: impl FnOnce(&[u8]) -> Result<usize>) -> Result<usize> {
    let object = to_stream(&stream)?;
    object.turn(false)?;
    match (object.content, &mut *object.input.borrow_mut()) {
        (Content::Integers { bytes: 1, is_signed: false }, Input::Source(source)) => {
            take(source.bytes()).inspect(|&count| source.skip_bytes(count))
        }
        _ => Ok(0),
    }
}

#[inline]
pub fn read_integer(runtime: &mut Runtime, stream: Value) -> Result<Option<Value>> {
    let mut get = |runtime: &mut Runtime, stream, content, source: &mut Source| {
        let (count, is_signed) = match content {
            Content::Characters => return Err(not_bytes(stream)),
            Content::Either => (1, false),
            Content::Integers { bytes, is_signed } => (bytes, is_signed),
        };
        while source.bytes().len() < count {
            if !wait_for(runtime, source, Source::fetch)? {
                return Ok(None);
            }
        }
        let integer = match (&source.bytes()[..count], is_signed) {
            (&[byte], false) => Value::fixnum(byte.into()),
            (bytes, false) => runtime.integer(UBig::from_le_bytes(bytes)),
            (bytes, true) => runtime.integer(IBig::from_le_bytes(bytes)),
        };
        source.skip_bytes(count);
        Ok(Some(integer))
    };
    take(runtime, stream, &mut get, &|runtime, _, output, &n| {
        super::write_integer(runtime, output, n)
    })
}

/// The coming text, left unread: whole lines, so that no token is split, and `at_least` that many
/// bytes unless the stream ends sooner.
pub fn lookahead(runtime: &mut Runtime, stream: Value, at_least: usize) -> Result<Piece> {
    let object = to_stream(&stream)?;
    object.turn(false)?;
    let inputs = match &mut *object.input.borrow_mut() {
        Input::Source(source) => {
            let mut has_more = has_text(runtime, stream, object.content, source)?;
            while has_more && source.lines_end < source.position.saturating_add(at_least) {
                has_more = wait_for(runtime, source, Source::refill)?;
            }
            return Ok(Piece(source.text.clone(), source.position..source.lines_end));
        }
        Input::Streams(inputs) => *inputs,
        Input::None => return Err(not_input(stream)),
    };
    let mut joined = String::new();
    for cons in inputs.conses() {
        let (cons, wanted) = (cons?, at_least.saturating_sub(joined.len()).max(1));
        let inner = constituent(runtime, cons.car())?;
        let piece = lookahead(runtime, inner, wanted)?;
        let lines = if cons.cdr().is_nil() {
            piece.len()
        } else {
            piece.rfind('\n').map_or(0, |at| at + 1)
        };
        if lines >= wanted && joined.is_empty() {
            return Ok(Piece(piece.0, piece.1.start..piece.1.start + lines));
        }
        runtime.reserve(joined.len() + piece.len(), 1)?;
        joined += if lines >= wanted { &piece[..lines] } else { &piece };
        if lines >= wanted {
            break;
        }
    }
    let length = joined.len();
    Ok(Piece(joined.into(), 0..length))
}

/// Reads this many bytes of what [`lookahead`] has shown.
pub fn consume(runtime: &mut Runtime, stream: Value, mut length: usize) -> Result<()> {
    while length > 0
        && let Some(piece) = read_text(runtime, stream, |text| text.ceil_char_boundary(length))?
    {
        length = length.saturating_sub(piece.len());
    }
    Ok(())
}
