//! Calls by stack, and their flame graph.
//!
//! Recursion is folded: a call of a function that is already on the stack is counted in that
//! earlier frame. So the graph's size depends on the program's text, not on how deep it runs.

use inferno::flamegraph::{self, Options, TextTruncateDirection};
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

use crate::eval::observe::Watcher;
use crate::eval::observe::counters::function_label;
use crate::expand::tree::Lambda;
use crate::runtime::{Runtime, Sym, Value};
use crate::tools::report::run::Run;
use crate::tools::report::{clipped, printable};
use crate::tools::trace::empty_picture;

/// Past either bound, the calls that a frame makes are counted together in one called `…`.
const MOST_EDGES: usize = 50_000;
const MOST_LEVELS: usize = 100;
const TOP_LEVEL: usize = 0;
/// In place of a function's address.
const OTHERS: usize = 0;

struct Frame {
    name: String,
    /// The function's address. Code that has made a function is never freed.
    function: usize,
    parent: usize,
    calls: u64,
}

pub struct Stacks {
    frames: Vec<Frame>,
    /// Where the call of a function from a frame is counted.
    edges: FxHashMap<(usize, usize), usize>,
    current: usize,
    /// The frames to go back to as the calls in progress return.
    callers: Vec<usize>,
}

impl Default for Stacks {
    fn default() -> Stacks {
        let top = Frame { name: String::new(), function: usize::MAX, parent: TOP_LEVEL, calls: 0 };
        Stacks { frames: vec![top], edges: Default::default(), current: TOP_LEVEL, callers: vec![] }
    }
}

impl Stacks {
    /// A frame and those under it, innermost first.
    fn path(&self, frame: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(frame), |&frame| Some(self.frames[frame].parent))
            .take_while(|&frame| frame != TOP_LEVEL)
    }

    /// The frame for a call from the current one. `name` is asked only for a new frame.
    fn frame_for(&mut self, function: usize, name: &dyn Fn() -> String) -> usize {
        let parent = self.current;
        if let Some(&frame) = self.edges.get(&(parent, function)) {
            return frame;
        }
        let is_full = self.edges.len() >= MOST_EDGES;
        let earlier = self.path(parent).find(|&frame| self.frames[frame].function == function);
        let frame = match earlier {
            Some(frame) if is_full => return frame,
            Some(frame) => frame,
            None if function != OTHERS && (is_full || self.path(parent).count() >= MOST_LEVELS) => {
                return self.frame_for(OTHERS, &|| "…".to_owned());
            }
            None => {
                self.frames.push(Frame { name: name(), function, parent, calls: 0 });
                self.frames.len() - 1
            }
        };
        self.edges.insert((parent, function), frame);
        frame
    }

    /// Each stack, outermost function first, with the calls of its last function.
    fn stacks(&self) -> impl Iterator<Item = (Vec<&str>, u64)> {
        (TOP_LEVEL + 1..self.frames.len()).map(|frame| {
            let mut names: Vec<_> = self.path(frame).map(|at| &*self.frames[at].name).collect();
            names.reverse();
            (names, self.frames[frame].calls)
        })
    }

    pub fn picture(&self, run: &Run) -> String {
        // To inferno a semicolon ends a name, so a look-alike stands in for it.
        let name = |name: &str| printable(name).replace(';', "\u{37e}");
        let line = |(names, calls): (Vec<&str>, u64)| {
            format!("{} {calls}", names.into_iter().map(name).collect::<Vec<_>>().join(";"))
        };
        let lines: Vec<String> = self.stacks().map(line).collect();
        if lines.is_empty() {
            return empty_picture(&run.title(), &Vec::from_iter(run.stop_note()));
        }
        let mut options = Options::default();
        options.title = clipped(&run.title(), 90);
        options.subtitle = Some(match run.stop_note() {
            Some(note) => clipped(&note, 120),
            None => "Width is the number of calls. Recursion is folded into one frame.".to_owned(),
        });
        options.count_name = "calls".to_owned();
        options.image_width = Some(960);
        options.text_truncate_direction = TextTruncateDirection::Right;
        options.deterministic = true;
        let mut svg = Vec::new();
        flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg)
            .expect("there are stacks, and they are written to memory");
        String::from_utf8_lossy(&svg).into_owned() + "\n"
    }
}

impl Watcher for Stacks {
    /// A tail call stands on its caller like any other: the graph shows who causes the work.
    fn enter(&mut self, runtime: &Runtime, function: &Lambda, _: &[Value], is_tail: bool) {
        if !is_tail {
            self.callers.push(self.current);
        }
        let name = || match (function_label(runtime, function.name), function.at.span) {
            (name, Some(span)) if function.name == Sym::NIL => {
                format!("{name} at {}", super::place(runtime, span))
            }
            (name, _) => name,
        };
        self.current = self.frame_for(std::ptr::from_ref(function).addr(), &name);
        self.frames[self.current].calls += 1;
    }

    fn leave(&mut self, _: &Runtime, _: Option<&[Value]>) {
        self.current = self.callers.pop().unwrap_or(TOP_LEVEL);
    }
}

impl Serialize for Stacks {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stack = |(names, calls)| serde_json::json!({ "stack": names, "calls": calls });
        serializer.collect_seq(self.stacks().map(stack))
    }
}
