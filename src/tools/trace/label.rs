//! The words for one call, which are the same in text and in pictures.

use super::{Argument, Call};
use crate::eval::observe::Recalled;
use crate::tools::report::figures::with_commas;
use crate::tools::report::run::{calls, listed};
use crate::tools::report::{clipped, printable};

/// What a piece of a label is, so that a picture can colour it.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    Delayed,
    Unevaluated,
    Result,
    Remark,
}

/// No piece is longer than about `longest` characters.
pub fn pieces(call: &Call, longest: usize) -> Vec<(Role, String)> {
    let short = |text: &str| printable(&clipped(text, longest));
    let mut pieces = vec![(Role::Plain, format!("({}", short(&call.function)))];
    pieces.extend(call.place.iter().map(|place| (Role::Remark, format!("@{}", short(place)))));
    for Argument { value, evaluations, .. } in &call.arguments {
        let value = short(value.as_deref().unwrap_or("?"));
        pieces.push(match *evaluations {
            None => (Role::Plain, format!(" {value}")),
            Some(0) => (Role::Unevaluated, " _".to_owned()),
            Some(1) => (Role::Delayed, format!(" [{value}]")),
            Some(times) => (Role::Delayed, format!(" [{value}]×{}", with_commas(times))),
        });
    }
    pieces.push((Role::Plain, ")".to_owned()));
    if let Some(values) = &call.values {
        pieces.push((Role::Result, format!(" = {}", short(&listed(values)))));
    }
    let outcome = match (call.memo, call.first_call.and(call.mark)) {
        (Some(Recalled::Hit), Some(first)) => Some(format!("remembered from #{first}")),
        (Some(Recalled::Hit), None) => Some("remembered".to_owned()),
        (Some(Recalled::Cycle), _) => Some("needs its own result".to_owned()),
        (None, Some(first)) => Some(format!("repeats #{first}")),
        (None, None) => call.values.is_none().then(|| "did not return".to_owned()),
    };
    let mark = call.mark.filter(|_| call.first_call.is_none()).map(|mark| format!("#{mark}"));
    let left_out = (call.left_out > 0).then(|| format!("{} left out", calls(call.left_out)));
    let remarks = mark.into_iter().chain(outcome).chain(left_out);
    pieces.extend(remarks.map(|remark| (Role::Remark, format!(" ; {remark}"))));
    pieces
}

/// A sentence for each delayed form that this call is the first to be given.
pub fn forcings(call: &Call) -> impl Iterator<Item = String> {
    call.arguments.iter().filter(|argument| !argument.is_passed_on).filter_map(|argument| {
        let fate = match (&argument.forced_at, argument.evaluations?) {
            (Some(place), _) => format!("is forced at {place}"),
            (None, 0) => "is never forced".to_owned(),
            (None, _) => "is forced".to_owned(),
        };
        Some(printable(&format!("{} {fate}", argument.expression.as_ref()?)))
    })
}

/// A sentence for each kind of delayed argument that these calls have.
pub fn legend(calls: &[Call]) -> impl Iterator<Item = &'static str> {
    type Applies = fn(u64, bool) -> bool;
    const SENTENCES: [(Applies, &str); 4] = [
        (|times, _| times == 0, "_ is an argument that was never evaluated."),
        (|times, has_value| times > 0 && has_value, "[v] was passed unevaluated, and came to v."),
        (|times, _| times > 1, "[v]×n was evaluated n times in all."),
        (|times, has_value| times > 0 && !has_value, "[?] was needed, but did not return."),
    ];
    SENTENCES.into_iter().filter_map(|(applies, sentence)| {
        let mut arguments = calls.iter().flat_map(|call| &call.arguments);
        let is_one = |argument: &Argument| {
            argument.evaluations.is_some_and(|times| applies(times, argument.value.is_some()))
        };
        arguments.any(is_one).then_some(sentence)
    })
}
