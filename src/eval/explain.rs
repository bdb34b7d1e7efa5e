//! Why a strategy held back. The reasons are noted as they arise, and put into words on request.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::observe::counters::function_label;
use super::{Failure, Machine};
use crate::runtime::{Kind, Limit, Runtime, Span, Sym, Value};

/// A program that makes code without end must not fill the memory with notes on it.
const MOST_NOTES: usize = 10_000;

#[derive(Clone, Copy)]
pub struct Reason {
    /// `{}` stands for the culprit.
    pub words: &'static str,
    pub culprit: Sym,
    pub place: Option<Span>,
}

impl Reason {
    pub fn new(words: &'static str, culprit: Sym, place: Option<Span>) -> Reason {
        Reason { words, culprit, place }
    }

    pub fn plain(words: &'static str) -> Reason {
        Reason::new(words, Sym::NIL, None)
    }

    /// The same deed, told of a form or a call that did not do it.
    pub fn of_another(self) -> Reason {
        match self.words {
            _ if self.place.is_none() => self,
            "it assigns {}" | "it binds {}" => {
                Reason { words: "it may read {}, which changes there", ..self }
            }
            _ => Reason { words: "{} changes what it may read", ..self },
        }
    }

    /// The same deed, told of a form that only holds the function that does it.
    pub fn as_possible(self) -> Reason {
        match self.words {
            "it calls {}" => {
                Reason { words: "it may call {}, through a function that it can reach", ..self }
            }
            _ => self,
        }
    }

    fn text(self, runtime: &Runtime) -> String {
        let name = function_label(runtime, self.culprit);
        let name = match name.split_once("%SET-").or(name.split_once("%STORE-")) {
            Some((_, place)) => format!("(SETF {place})"),
            None => name,
        };
        let place = self.place.map(|span| format!(" at {}", place_text(runtime, span)));
        self.words.replace("{}", &(name + &place.unwrap_or_default()))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Verdict {
    NotDelayed,
    ForcedEarly,
    NotRemembered,
    Forgotten,
}

/// A verdict on a form in a function, or on the function itself. `None` is the top level.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Subject {
    pub verdict: Verdict,
    pub function: Option<Sym>,
    pub place: Option<Span>,
}

#[derive(Default)]
pub struct Notes {
    reasons: IndexMap<Subject, Reason, FxBuildHasher>,
    places: IndexSet<Span, FxBuildHasher>,
}

impl Notes {
    /// The first reason for each subject stands.
    pub fn add(&mut self, subject: Subject, reason: Reason) {
        if self.reasons.len() < MOST_NOTES {
            self.reasons.entry(subject).or_insert(reason);
        }
    }

    /// A place as a constant, for code to pass to a builtin.
    pub fn number(&mut self, place: Option<Span>) -> Value {
        place.map_or(Value::NIL, |span| self.places.insert_full(span).0.into())
    }

    pub fn place(&self, number: Value) -> Option<Span> {
        self.places.get_index(number.as_fixnum()? as usize).copied()
    }
}

/// One line of `--explain`.
pub struct Explanation {
    pub subject: Subject,
    /// Whether no call of the function is in the memo table, for want of one that could be.
    pub is_never_remembered: bool,
    pub text: String,
}

impl Machine {
    /// In the order of the source.
    pub fn explanations(&self) -> Vec<Explanation> {
        let remembered = self.memo.functions_remembered();
        let explain = |(&subject, reason): (&Subject, &Reason)| {
            let name = subject.function.map(|name| function_label(self, name));
            let is_anonymous = subject.function == Some(Sym::NIL);
            let function = match (name.clone().unwrap_or_default(), subject.place) {
                (name, Some(span)) if is_anonymous => {
                    format!("{name} at {}", place_text(self, span))
                }
                (name, _) => name,
            };
            let form = || {
                let within = name.as_ref().map(|name| format!(" in {name}")).unwrap_or_default();
                subject.place.map_or("an argument".to_owned(), |span| {
                    format!("{} at {}", form_text(self, span), place_text(self, span))
                }) + &within
            };
            let is_never_remembered = subject.verdict == Verdict::NotRemembered
                && !remembered.contains(&(subject.function, subject.place));
            let verdict = match subject.verdict {
                Verdict::NotDelayed => format!("{} is not delayed", form()),
                Verdict::ForcedEarly => format!("{} is forced early", form()),
                Verdict::NotRemembered if is_never_remembered => {
                    format!("{function} is not remembered")
                }
                Verdict::NotRemembered => format!("{function} is not always remembered"),
                Verdict::Forgotten => format!("calls of {function} are forgotten"),
            };
            let text = format!("{verdict}: {}", reason.text(self));
            Explanation { subject, is_never_remembered, text }
        };
        let mut explanations: Vec<_> = self.notes.reasons.iter().map(explain).collect();
        explanations.sort_by_key(|it| it.subject.place.map(|span| (span.source, span.start)));
        explanations
    }

    /// The form that is most to blame for a full stack: one that was not delayed, and that the
    /// innermost calls were evaluating.
    pub fn leading_reason(&self, failure: &Failure) -> Option<String> {
        let is_overflow = matches!(failure.kind, Kind::Limit(Limit::Stack | Limit::Depth(_)));
        let mut explanations = (is_overflow && self.mode.is_lazy()).then(|| self.explanations())?;
        explanations.retain(|it| it.subject.verdict == Verdict::NotDelayed);
        let encloses = |it: &Explanation, inner: Span| {
            it.subject.place.is_some_and(|span| {
                span.source == inner.source && span.start <= inner.start && inner.end <= span.end
            })
        };
        let position = (failure.places.iter())
            .find_map(|&(place, _)| explanations.iter().rposition(|it| encloses(it, place)))?;
        Some(explanations.swap_remove(position).text)
    }
}

/// Such as `p.lisp:2:15`.
pub fn place_text(runtime: &Runtime, span: Span) -> String {
    let source = runtime.source(span.source);
    let (line, column) = source.line_and_column(span.start);
    format!("{}:{line}:{column}", source.name)
}

/// A form as it is written, on one short line.
pub fn form_text(runtime: &Runtime, span: Span) -> String {
    const LONGEST: usize = 40;
    let source = &runtime.source(span.source).text;
    let mut text = String::new();
    for word in source.get(span.start as usize..span.end as usize).unwrap_or("").split_whitespace()
    {
        if text.len() + word.len() > LONGEST {
            return text + " …";
        }
        let _ = write!(text, "{}{word}", if text.is_empty() { "" } else { " " });
    }
    text
}
