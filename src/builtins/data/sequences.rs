//! Measuring, indexing, copying and joining sequences.

use super::lists::{nreconc, nthcdr, repeated, revappend};
use super::make_array::filled_vector;
use super::specifiers::SequenceType;
use super::view::Sequence::{self, List, Vector};
use super::view::bad_index;
use crate::eval::{Machine, builtins};
use crate::runtime::list::ListBuilder;
use crate::runtime::{Array, Result, Runtime, Sym, Value};

builtins! {
    /// The number of elements in SEQUENCE.
    Reads "LENGTH" (_m, sequence) => Ok(Sequence::of(&sequence)?.length()?.into());
    /// The element of SEQUENCE at INDEX, counted from 0.
    Reads "ELT" (m, sequence, index) => match locate(m, &sequence, index)? {
        (List(tail), _) => tail.car(),
        (Vector(vector), index) => vector.get(m, index).ok_or_else(Array::shrunk),
    };
    /// Replaces the element of SEQUENCE at INDEX.
    Writes "%SET-ELT" (m, sequence, index, new) => match locate(m, &sequence, index)? {
        (List(tail), _) => {
            tail.to_cons()?.set_car(new);
            Ok(new)
        },
        (Vector(vector), index) => {
            vector.set(m, index, new)?;
            Ok(new)
        },
    };
    /// A copy of the part of SEQUENCE from START up to END.
    Reads "SUBSEQ" (m, sequence, start [end]) => subseq(m, sequence, Some(start), end);
    /// A copy of SEQUENCE.
    Reads "COPY-SEQ" (m, sequence) => subseq(m, sequence, None, None);
    /// A copy of SEQUENCE in reverse order.
    Reads "REVERSE" (m, sequence) => match Sequence::of(&sequence)? {
        List(list) => revappend(m, list, Value::NIL),
        Vector(_) => subseq(m, sequence, None, None).and_then(nreverse),
    };
    /// SEQUENCE in reverse order, made by changing it.
    Writes "NREVERSE" (_m, sequence) => nreverse(sequence);
    /// Stores ITEM all over SEQUENCE, and returns SEQUENCE; takes :start and :end.
    Writes "FILL" (m, sequence, item ..options) => {
        fill(m, Sequence::of(&sequence)?, item, options)?;
        Ok(sequence)
    };
    /// Copies SOURCE into TARGET, and returns TARGET; takes :start1, :end1, :start2 and :end2.
    Writes "REPLACE" (m, target, source ..options) => {
        replace(m, Sequence::of(&target)?, Sequence::of(&source)?, options)?;
        Ok(target)
    };
    /// A new sequence of the type RESULT with the elements of all the SEQUENCES.
    Reads "CONCATENATE" (m, result ..sequences) => concatenate(m, result, sequences);
    /// A new sequence of the type RESULT with SIZE elements; takes :initial-element.
    Reads "MAKE-SEQUENCE" (m, result, size ..options) => make_sequence(m, result, size, options);

    /// A new list of the elements of SEQUENCE from START up to END.
    Reads "%ELEMENTS" (m, sequence [start, end]) => {
        let sequence = Sequence::of(&sequence)?;
        sequence.to_list(m, sequence.range(start, end)?)
    };
}

/// A vector with a valid index into it, or the tail of a list that starts at the index.
#[inline]
fn locate<'a>(
    rt: &mut Runtime,
    sequence: &'a Value,
    index: Value,
) -> Result<(Sequence<'a>, usize)> {
    let (whole, position) = (Sequence::of(sequence)?, index.to_index()?);
    match whole {
        Vector(vector) if position < vector.length() => Ok((whole, position)),
        List(list) if let Some(tail) = nthcdr(rt, position, list)?.to_list()? => {
            Ok((List(tail.into()), 0))
        }
        _ => Err(bad_index(index, *sequence, whole.length()?)),
    }
}

pub fn subseq(
    rt: &mut Runtime,
    sequence: Value,
    start: Option<Value>,
    end: Option<Value>,
) -> Result<Value> {
    let sequence = Sequence::of(&sequence)?;
    sequence.copy(rt, sequence.range(start, end)?)
}

fn nreverse(sequence: Value) -> Result<Value> {
    match Sequence::of(&sequence)? {
        List(list) => return nreconc(list, Value::NIL),
        Vector(vector) => vector.reverse(),
    }
    Ok(sequence)
}

fn fill(rt: &mut Runtime, sequence: Sequence, item: Value, options: &[Value]) -> Result<()> {
    let [start, end] = rt.keywords(options, [Sym::K_START, Sym::K_END])?;
    let range = sequence.range(start, end)?;
    match sequence {
        Vector(vector) => vector.fill(rt, range, item),
        List(list) => (list.conses().take(range.end).skip(range.start))
            .try_for_each(|cons| cons.map(|cons| cons.set_car(item))),
    }
}

fn replace(rt: &mut Runtime, target: Sequence, source: Sequence, options: &[Value]) -> Result<()> {
    let names = [Sym::K_START1, Sym::K_END1, Sym::K_START2, Sym::K_END2];
    let [start1, end1, start2, end2] = rt.keywords(options, names)?;
    let (to, from) = (target.range(start1, end1)?, source.range(start2, end2)?);
    let from = from.start..from.end.min(from.start + to.len());
    if let (Vector(target), Vector(source)) = (target, source) {
        return target.copy_from(rt, to.start, source, from);
    }
    // Reading first makes overlapping parts of one list safe.
    let items = source.read(rt, from)?;
    target.write(rt, to.start, &items)
}

fn concatenate(m: &mut Machine, result: Value, sequences: &[Value]) -> Result<Value> {
    let result = SequenceType::of(m, result)?;
    let Some(element) = result.element else {
        let mut list = ListBuilder::default();
        for sequence in sequences {
            let sequence = Sequence::of(sequence)?;
            sequence.add_to(m, 0..sequence.length()?, &mut list)?;
        }
        return result.check(m, list.finish(Value::NIL));
    };
    let mut size = 0;
    for sequence in sequences {
        size += Sequence::of(sequence)?.length()?;
        m.reserve(element.bytes(size, None), 1)?;
    }
    let (joined, mut at) = (Array::blank(element, size), 0);
    for sequence in sequences {
        match Sequence::of(sequence)? {
            Vector(vector) => {
                joined.copy_from(m, at, vector, 0..vector.length())?;
                at += vector.length();
            }
            List(list) => {
                for item in list.elements() {
                    joined.set(m, at, item?)?;
                    at += 1;
                }
            }
        }
    }
    let joined = m.array(joined);
    result.check(m, joined)
}

fn make_sequence(m: &mut Machine, result: Value, size: Value, options: &[Value]) -> Result<Value> {
    let [initial] = m.keywords(options, [Sym::K_INITIAL_ELEMENT])?;
    let (result, size) = (SequenceType::of(m, result)?, size.to_index()?);
    let sequence = match result.element {
        None => repeated(m, size, initial.unwrap_or(Value::NIL))?,
        Some(element) => filled_vector(m, element, size, initial).map(|vector| m.array(vector))?,
    };
    result.check(m, sequence)
}
