//! Lisp data copied out to Rust, and back.

use std::fmt;

use crate::eval::Machine;
use crate::printer::prin1;
use crate::reader::Reader;
use crate::runtime::{Error, Kind, Result, Value, stack};

/// A copy of a Lisp value. It displays as Lisp prints it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Datum {
    /// An integer that fits.
    Integer(i64),
    /// A string's characters.
    String(String),
    /// A symbol as it prints, such as `T` or `:KEY`.
    Symbol(String),
    /// A proper list. NIL is the empty one.
    List(Vec<Datum>),
    /// Anything else as it prints, such as `1/3` or `2.5`. It goes back to Lisp by being read.
    Other(String),
}

/// Deeper or larger data stays text, which also covers data that is circular.
const DEEPEST: usize = 200;
const LARGEST: usize = 1 << 22;

impl Datum {
    pub(super) fn from_value(m: &mut Machine, value: Value) -> Result<Datum> {
        let mut room = LARGEST;
        match Datum::copy(m, value, 0, &mut room)? {
            Some(datum) => Ok(datum),
            None => prin1(m, value).map(Datum::Other),
        }
    }

    fn copy(
        m: &mut Machine,
        value: Value,
        depth: usize,
        room: &mut usize,
    ) -> Result<Option<Datum>> {
        let integer = value.as_fixnum().or_else(|| i64::try_from(value.as_bignum()?).ok());
        if let Some(simple) =
            integer.map(Datum::Integer).or_else(|| value.as_text().map(Datum::String))
        {
            return Ok(Some(simple));
        }
        let Ok(elements) = value.to_vec() else {
            return prin1(m, value)
                .map(if value.as_symbol().is_some() { Datum::Symbol } else { Datum::Other })
                .map(Some);
        };
        let Some(room_left) = room.checked_sub(elements.len()).filter(|_| depth < DEEPEST) else {
            return Ok(None);
        };
        *room = room_left;
        // Printing an element may call Lisp, which could cut the others loose.
        let m = &mut m.scope();
        m.root_all(&elements);
        let copies: Result<Option<Vec<Datum>>> =
            elements.into_iter().map(|element| Datum::copy(m, element, depth + 1, room)).collect();
        Ok(copies?.map(Datum::List))
    }

    pub(super) fn to_value(&self, m: &mut Machine) -> Result<Value> {
        stack::check()?;
        let value = match self {
            Datum::Integer(n) => m.integer(*n),
            Datum::String(text) => m.string(text),
            Datum::List(items) => {
                let (m, mut values) = (&mut m.scope(), Vec::new());
                for item in items {
                    let value = item.to_value(m)?;
                    m.root(value);
                    values.push(value);
                }
                m.list(&values)
            }
            Datum::Symbol(text) | Datum::Other(text) => {
                Reader::new(text, None)
                    .next_form(m)?
                    .ok_or_else(|| {
                        Error::new(Kind::EndOfFile, "a Rust function returned empty text")
                    })?
                    .0
            }
        };
        Ok(value)
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Datum::Integer(n) => write!(f, "{n}"),
            Datum::String(text) => {
                write!(f, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
            }
            Datum::Symbol(text) | Datum::Other(text) => f.write_str(text),
            Datum::List(items) if items.is_empty() => f.write_str("NIL"),
            Datum::List(items) => {
                write!(f, "({})", items.iter().map(Datum::to_string).collect::<Vec<_>>().join(" "))
            }
        }
    }
}
