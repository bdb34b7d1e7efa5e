//! Reporting a derived run: its counts, what was derived, and what had to be run.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;

use crate::Interpreter;
use crate::eval::observe::counters::function_label;
use crate::eval::observe::tally::Tally;

#[derive(Default)]
pub struct Derivation {
    pub derived: BTreeSet<String>,
    /// The functions that were run, each with the reason if it is known.
    pub run: BTreeMap<String, Option<String>>,
}

impl Derivation {
    pub fn of(lisp: &Interpreter, tally: &Tally<String>) -> Derivation {
        let m = &lisp.machine;
        let explanations = if tally.not_derived.is_empty() { Vec::new() } else { m.explanations() };
        let with_reason = |name: &String| {
            let is_about = |function| function_label(m, function) == *name;
            let found = explanations.iter().find(|it| it.subject.function.is_some_and(is_about));
            (name.clone(), found.and_then(|it| Some(it.text.split_once(": ")?.1.to_owned())))
        };
        let run = tally.not_derived.iter().map(with_reason).collect();
        Derivation { derived: tally.derived().cloned().collect(), run }
    }

    /// A function counts as derived only if it was in every run.
    pub fn add(&mut self, other: Derivation) {
        for (name, reason) in other.run {
            self.run.entry(name).or_insert(reason);
        }
        self.derived.extend(other.derived);
        self.derived.retain(|name| !self.run.contains_key(name));
    }

    pub fn lines(&self) -> Vec<String> {
        let derived = Vec::from_iter(self.derived.iter().map(String::as_str)).join(", ");
        let run = self.run.iter().map(|(name, reason)| match reason {
            Some(reason) => format!("run: {name}, as {reason}"),
            None => format!("run: {name}"),
        });
        (!derived.is_empty())
            .then(|| format!("derived: {derived}"))
            .into_iter()
            .chain(run)
            .collect()
    }
}

/// What `--count --derive` prints.
pub fn text(lisp: &Interpreter) -> String {
    let tally = lisp.tally();
    let lines = Derivation::of(lisp, &tally).lines();
    lines.iter().fold(tally.to_string(), |text, line| text + line + "\n")
}

/// The fields of `--count=json`, and two more. serde_json has no integers of any size.
pub fn json(tally: &Tally<String>) -> String {
    fn object<'a>(fields: impl Iterator<Item = (&'a String, String)>) -> String {
        let fields = fields.map(|(name, value)| format!("{}:{value}", json!(name)));
        format!("{{{}}}", Vec::from_iter(fields).join(","))
    }
    let functions = tally.functions.iter().map(|(name, [calls, then, otherwise])| {
        (name, format!(r#"{{"calls":{calls},"then":{then},"else":{otherwise}}}"#))
    });
    let primitives = tally.primitives.iter().map(|(name, calls)| (name, calls.to_string()));
    let (functions, primitives) = (object(functions), object(primitives));
    let mut small = json!(tally.rest);
    small["derived"] = tally.derived().cloned().collect();
    small["run"] = tally.not_derived.iter().cloned().collect();
    let fields = small.as_object().into_iter().flatten().map(|(name, value)| match &**name {
        "functions" => (name, functions.clone()),
        "primitives" => (name, primitives.clone()),
        "conses" => (name, tally.conses.to_string()),
        _ => (name, value.to_string()),
    });
    object(fields) + "\n"
}
