//! The call tree of a run. It is a flat list in the order of the calls, so nothing here recurses.

mod label;
mod record;
mod repeats;
mod svg;

use serde::Serialize;

pub use self::record::{Bounds, Recorder};
use crate::eval::observe::Recalled;
use crate::tools::report::markdown::code_block;
use crate::tools::report::run::{Report, Run, calls, markdown_notes, text_notes};

/// Deeper calls are numbered instead of being indented further.
const DEEPEST_INDENT: usize = 24;

#[derive(Default, Serialize)]
pub struct Trace {
    calls: Vec<Call>,
    /// All the calls that are not in the list.
    left_out: u64,
    /// The bounds that they lay beyond.
    #[serde(skip)]
    flags: Vec<&'static str>,
}

#[derive(Serialize)]
struct Call {
    function: String,
    /// Where an anonymous function is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<String>,
    arguments: Vec<Argument>,
    /// `None` if it did not return.
    values: Option<Vec<String>>,
    /// The position of the call that made this one, or that this one replaced.
    caller: Option<usize>,
    /// How many calls wait for it.
    depth: usize,
    #[serde(rename = "tail")]
    is_tail: bool,
    memo: Option<Recalled>,
    /// The position of the call that `memo` found, or whose whole subtree this one repeats.
    #[serde(skip_serializing_if = "Option::is_none")]
    first_call: Option<usize>,
    /// The number by which other calls refer to this one, or this one to its first call.
    #[serde(skip)]
    mark: Option<usize>,
    /// The calls under it that are neither in the list nor under another that is.
    left_out: u64,
}

#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize)]
struct Argument {
    /// `None` if it was delayed and never got a value.
    value: Option<String>,
    /// `None` if it was a value when the call began.
    #[serde(skip_serializing_if = "Option::is_none")]
    evaluations: Option<u64>,
    /// The delayed form as it is written, and the place of the form that first needed its value.
    #[serde(skip_serializing_if = "Option::is_none")]
    expression: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    forced_at: Option<String>,
    /// Whether an earlier call was given the same thunk.
    #[serde(skip)]
    is_passed_on: bool,
}

impl Trace {
    fn lines(&self) -> String {
        let line = |call: &Call| {
            let mut line = "│  ".repeat(call.depth.min(DEEPEST_INDENT));
            if call.depth > DEEPEST_INDENT {
                line += &format!("{}: ", call.depth + 1);
            }
            if call.is_tail {
                line += "↳ ";
            }
            line.extend(label::pieces(call, usize::MAX).into_iter().map(|(_, text)| text));
            line.extend(label::forcings(call).map(|sentence| format!(" ; {sentence}")));
            line + "\n"
        };
        self.calls.iter().map(line).collect()
    }

    /// Explains the marks that this tree uses, and what it lacks.
    fn notes(&self, run: &Run, tail_mark: &str) -> Vec<String> {
        let mut notes = Vec::new();
        if self.calls.iter().any(|call| call.is_tail) {
            notes.push(format!("{tail_mark} is a tail call, which takes its caller's place."));
        }
        notes.extend(label::legend(&self.calls).map(str::to_owned));
        if self.left_out > 0 {
            let flags = self.flags.join(" and ");
            notes.push(format!("{} left out; raise {flags} to see more.", calls(self.left_out)));
        }
        notes.extend(run.stop_note());
        notes
    }
}

impl Report for Trace {
    fn text(&self, run: &Run, _colour: bool) -> String {
        let gap = if self.calls.is_empty() { "" } else { "\n" };
        format!("{gap}{}{}", self.lines(), text_notes(&self.notes(run, "↳")))
    }

    fn markdown(&self, run: &Run) -> String {
        format!("\n{}{}", code_block(&self.lines()), markdown_notes(&self.notes(run, "↳")))
    }

    fn svg(&self, run: &Run) -> String {
        svg::picture(&run.title(), &self.calls, &self.notes(run, "A dashed arrow"))
    }
}

/// A picture with nothing in it but words.
pub fn empty_picture(title: &str, notes: &[String]) -> String {
    svg::picture(title, &[], notes)
}
