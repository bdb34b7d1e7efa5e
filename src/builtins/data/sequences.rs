//! Measuring, indexing, copying and joining sequences.

use super::lists::{nreconc, nthcdr, revappend};
use super::view::Sequence::{self, List, Vector};
use super::view::{bad_index, new_list, new_vector, store};
use crate::eval::{Machine, builtins};
use crate::runtime::{Element, Result, Sym, Value};

builtins! {
    /// The number of elements in SEQUENCE.
    Reads "LENGTH" (_m, sequence) => Ok(Sequence::of(&sequence)?.length()?.into());
    /// The element of SEQUENCE at INDEX, counted from 0.
    Reads "ELT" (m, sequence, index) => match locate(m, &sequence, index)? {
        (List(tail), _) => tail.car(),
        (Vector(vector), index) => Ok(vector.get(index).unwrap_or(Value::NIL)),
    };
    /// Replaces the element of SEQUENCE at INDEX.
    Writes "%SET-ELT" (m, sequence, index, new) => match locate(m, &sequence, index)? {
        (List(tail), _) => tail.to_cons().map(|cons| cons.set_car(new)).and(Ok(new)),
        (Vector(vector), index) => store(vector, index, new).and(Ok(new)),
    };
    /// A copy of the part of SEQUENCE from START up to END.
    Reads "SUBSEQ" (m, sequence, start [end]) =>
        subseq(m, Sequence::of(&sequence)?, Some(start), end);
    /// A copy of SEQUENCE.
    Reads "COPY-SEQ" (m, sequence) => subseq(m, Sequence::of(&sequence)?, None, None);
    /// A copy of SEQUENCE in reverse order.
    Reads "REVERSE" (m, sequence) => match Sequence::of(&sequence)? {
        List(list) => revappend(m, list, Value::NIL),
        Vector(vector) => new_vector(m, vector.element, vector.iter().rev().collect()),
    };
    /// SEQUENCE in reverse order, made by changing it.
    Writes "NREVERSE" (_m, sequence) => match Sequence::of(&sequence)? {
        List(list) => nreconc(list, Value::NIL),
        vector => vector.write(0, vector.to_vec()?.into_iter().rev()).and(Ok(sequence)),
    };
    /// Stores ITEM all over SEQUENCE, and returns SEQUENCE; takes :start and :end.
    Writes "FILL" (m, sequence, item ..options) =>
        fill(m, Sequence::of(&sequence)?, item, options).and(Ok(sequence));
    /// Copies SOURCE into TARGET, and returns TARGET; takes :start1, :end1, :start2 and :end2.
    Writes "REPLACE" (m, target, source ..options) =>
        replace(m, Sequence::of(&target)?, Sequence::of(&source)?, options).and(Ok(target));
    /// A new sequence of the type RESULT with the elements of all the SEQUENCES.
    Reads "CONCATENATE" (m, result ..sequences) => concatenate(m, result, sequences);

    /// A new list of the elements of SEQUENCE from START up to END.
    Reads "%ELEMENTS" (m, sequence [start, end]) => {
        let sequence = Sequence::of(&sequence)?;
        new_list(m, &sequence.read(sequence.range(start, end)?)?)
    };
    /// A new sequence of the same kind as MODEL with the elements of LIST.
    Reads "%SIMILAR-SEQUENCE" (m, model, list) => Sequence::of(&model)?.similar(m, list.to_vec()?);
}

/// A vector with a valid index into it, or the tail of a list that starts at the index.
#[inline]
fn locate<'a>(m: &mut Machine, sequence: &'a Value, index: Value) -> Result<(Sequence<'a>, usize)> {
    let (whole, position) = (Sequence::of(sequence)?, index.to_index()?);
    match whole {
        Vector(vector) if position < vector.length() => Ok((whole, position)),
        List(list) if let Some(tail) = nthcdr(m, position, list)?.to_list()? => {
            Ok((List(tail.into()), 0))
        }
        _ => Err(bad_index(index, *sequence, whole.length()?)),
    }
}

fn subseq(
    m: &mut Machine,
    sequence: Sequence,
    start: Option<Value>,
    end: Option<Value>,
) -> Result<Value> {
    let range = sequence.range(start, end)?;
    let Sequence::Vector(vector) = sequence else {
        return sequence.similar(m, sequence.read(range)?);
    };
    m.reserve(range.len(), size_of::<Value>())?;
    Ok(m.array(vector.part(range)))
}

fn fill(m: &mut Machine, sequence: Sequence, item: Value, options: &[Value]) -> Result<()> {
    let [start, end] = m.keywords(options, [Sym::K_START, Sym::K_END])?;
    let range = sequence.range(start, end)?;
    sequence.write(range.start, std::iter::repeat_n(item, range.len()))
}

fn replace(m: &mut Machine, target: Sequence, source: Sequence, options: &[Value]) -> Result<()> {
    let names = [Sym::K_START1, Sym::K_END1, Sym::K_START2, Sym::K_END2];
    let [start1, end1, start2, end2] = m.keywords(options, names)?;
    let (to, from) = (target.range(start1, end1)?, source.range(start2, end2)?);
    // Reading first makes overlapping parts of one sequence safe.
    target.write(to.start, source.read(from.start..from.end.min(from.start + to.len()))?)
}

fn concatenate(m: &mut Machine, result: Value, sequences: &[Value]) -> Result<Value> {
    let mut items = Vec::new();
    for &sequence in sequences {
        let sequence = Sequence::of(&sequence)?;
        let length = sequence.length()?;
        m.reserve(items.len() + length, size_of::<Value>())?;
        sequence.read_into(0..length, &mut items)?;
    }
    match result.as_symbol() {
        Some(Sym::LIST) => new_list(m, &items),
        Some(Sym::STRING) => new_vector(m, Element::Character, items),
        Some(Sym::VECTOR) => new_vector(m, Element::Any, items),
        _ => {
            let list = new_list(m, &items)?;
            m.call_named("COERCE", &[list, result])
        }
    }
}
