//! Building the tree as the program runs. Beyond the bounds, calls are only counted.

use rustc_hash::FxHashMap;

use super::{Argument, Call, Trace, repeats};
use crate::Strategy;
use crate::eval::explain::{form_text, place_text};
use crate::eval::lambda_of;
use crate::eval::observe::counters::function_label;
use crate::eval::observe::{Recalled, Watcher};
use crate::expand::tree::Lambda;
use crate::printer::brief;
use crate::runtime::heap::Marker;
use crate::runtime::{Runtime, Span, Sym, Value};
use crate::tools::report::run::{MOST_VALUES, printed};

#[derive(Clone, Copy)]
pub struct Bounds {
    pub calls: usize,
    pub depth: usize,
}

/// An argument that had no value when it was first passed.
#[derive(Default)]
struct Delayed {
    argument: Argument,
    /// Each call that was given it, and which argument it was.
    places: Vec<(usize, usize)>,
}

pub struct Recorder {
    bounds: Bounds,
    trace: Trace,
    /// The recorded calls in progress. Each is followed by the tail calls that took its place.
    open: Vec<usize>,
    /// How many more calls are in progress inside those.
    hidden_depth: u64,
    is_last_call_recorded: bool,
    delayed: Vec<Delayed>,
    /// The thunks that may yet be evaluated, each with its position in `delayed`.
    thunks: FxHashMap<Value, usize>,
    /// The recorded call that made each entry of the memo table.
    entries: FxHashMap<usize, usize>,
}

impl Recorder {
    pub fn new(bounds: Bounds) -> Recorder {
        Recorder {
            bounds,
            trace: Trace::default(),
            open: Vec::new(),
            hidden_depth: 0,
            is_last_call_recorded: false,
            delayed: Vec::new(),
            thunks: FxHashMap::default(),
            entries: FxHashMap::default(),
        }
    }

    pub fn finish(mut self, strategy: Strategy) -> Trace {
        for Delayed { mut argument, places } in self.delayed {
            argument.evaluations.get_or_insert(0);
            for (call, position) in places {
                self.trace.calls[call].arguments[position] = argument.clone();
                argument.is_passed_on = true;
            }
        }
        if strategy == Strategy::Value {
            repeats::link_equal_subtrees(&mut self.trace.calls);
        }
        repeats::number_links(&mut self.trace.calls);
        self.trace
    }

    fn delayed_argument(&mut self, thunk: Value) -> Option<&mut Argument> {
        Some(&mut self.delayed[*self.thunks.get(&thunk)?].argument)
    }

    /// The flag that would have to be raised for a call at this depth to be recorded.
    fn bound_passed(&self, depth: usize) -> Option<&'static str> {
        if depth >= self.bounds.depth {
            Some("--show-depth")
        } else {
            (self.trace.calls.len() >= self.bounds.calls).then_some("--show-calls")
        }
    }

    /// Values are printed at once, since the call may change them.
    fn argument(&mut self, runtime: &Runtime, position: usize, held: Value) -> Argument {
        let value = match held.as_thunk() {
            None => Some(held),
            Some(thunk) if thunk.flag() => Some(thunk.fields()[0].get()),
            Some(_) => {
                let index = *self.thunks.entry(held).or_insert_with(|| {
                    self.delayed.push(Delayed::default());
                    self.delayed.len() - 1
                });
                self.delayed[index].places.push((self.trace.calls.len(), position));
                None
            }
        };
        Argument { value: value.map(|value| shown(runtime, value)), ..Argument::default() }
    }

    fn arguments(
        &mut self,
        runtime: &Runtime,
        function: &Lambda,
        slots: &[Value],
    ) -> Vec<Argument> {
        let values = as_passed(function, slots);
        let mut arguments: Vec<_> = (0..)
            .zip(values.iter().take(MOST_VALUES))
            .map(|(position, &value)| self.argument(runtime, position, value))
            .collect();
        if values.len() > MOST_VALUES {
            arguments.push(Argument { value: Some("...".to_owned()), ..Argument::default() });
        }
        arguments
    }
}

fn anonymous_place(runtime: &Runtime, function: &Lambda) -> Option<String> {
    function.at.span.filter(|_| function.name == Sym::NIL).map(|span| place_text(runtime, span))
}

/// The printer would show all anonymous functions alike.
fn shown(runtime: &Runtime, value: Value) -> String {
    match value.as_closure().and_then(|closure| anonymous_place(runtime, lambda_of(closure))) {
        Some(place) => format!("#<LAMBDA@{place}>"),
        None => brief(runtime, value),
    }
}

/// The arguments as a caller would write them, from the slots that they were sorted into.
fn as_passed(function: &Lambda, slots: &[Value]) -> Vec<Value> {
    let is_given = |value: &Value| *value != Value::UNBOUND;
    let (positional, others) = slots.split_at(function.shape.positional as usize);
    let mut values: Vec<_> = positional.iter().copied().filter(is_given).collect();
    if function.shape.has_rest {
        values.extend(others[0].elements().map_while(Result::ok).take(MOST_VALUES + 1));
    } else {
        let pairs = function.shape.keywords().iter().zip(others);
        let given = pairs.filter(|(_, value)| is_given(value));
        values.extend(given.flat_map(|(&keyword, &value)| [keyword.into(), value]));
    }
    values
}

impl Watcher for Recorder {
    fn enter(&mut self, runtime: &Runtime, function: &Lambda, slots: &[Value], is_tail: bool) {
        let caller = self.open.last().copied();
        let depth =
            caller.map_or(0, |caller| self.trace.calls[caller].depth + usize::from(!is_tail));
        let bound = self.bound_passed(depth);
        self.is_last_call_recorded = self.hidden_depth == 0 && bound.is_none();
        if !self.is_last_call_recorded {
            if self.hidden_depth == 0 {
                self.trace.flags.extend(bound.filter(|flag| !self.trace.flags.contains(flag)));
            }
            self.hidden_depth += u64::from(!is_tail);
            self.trace.left_out += 1;
            caller.into_iter().for_each(|caller| self.trace.calls[caller].left_out += 1);
            return;
        }
        let call = Call {
            function: function_label(runtime, function.name),
            place: anonymous_place(runtime, function),
            arguments: self.arguments(runtime, function, slots),
            values: None,
            caller,
            depth,
            is_tail,
            memo: None,
            first_call: None,
            mark: None,
            left_out: 0,
        };
        self.open.push(self.trace.calls.len());
        self.trace.calls.push(call);
    }

    fn leave(&mut self, runtime: &Runtime, values: Option<&[Value]>) {
        if self.hidden_depth > 0 {
            self.hidden_depth -= 1;
            return;
        }
        let values = values.map(|values| match values {
            &[value] => vec![shown(runtime, value)],
            _ => printed(runtime, values),
        });
        while let Some(call) = self.open.pop().map(|index| &mut self.trace.calls[index]) {
            call.values.clone_from(&values);
            if !call.is_tail {
                break;
            }
        }
    }

    fn recall(&mut self, found: Recalled, entry: usize) {
        if let Some(call) = self.trace.calls.last_mut().filter(|_| self.is_last_call_recorded) {
            call.memo = Some(found);
            call.first_call = self.entries.get(&entry).copied().filter(|_| found == Recalled::Hit);
        }
    }

    fn remember(&mut self, entry: usize) {
        if self.is_last_call_recorded {
            self.entries.insert(entry, self.trace.calls.len() - 1);
        } else {
            self.entries.remove(&entry);
        }
    }

    fn describe(&mut self, runtime: &Runtime, thunk: Value, form: Span) {
        if let Some(argument) = self.delayed_argument(thunk) {
            argument.expression.get_or_insert_with(|| form_text(runtime, form));
        }
    }

    fn need(&mut self, runtime: &Runtime, thunk: Value, place: Span) {
        if let Some(argument) = self.delayed_argument(thunk) {
            argument.forced_at.get_or_insert_with(|| place_text(runtime, place));
        }
    }

    fn force(&mut self, runtime: &Runtime, thunk: Value, value: Option<Value>, is_last: bool) {
        let Some(delayed) = self.delayed_argument(thunk) else { return };
        *delayed.evaluations.get_or_insert(0) += 1;
        if delayed.value.is_none() {
            delayed.value = value.map(|value| shown(runtime, value));
        }
        if is_last && value.is_some() {
            self.thunks.remove(&thunk);
        }
    }

    /// A thunk is known by its address, which must not be given to another.
    fn mark(&self, marker: &mut Marker) {
        marker.mark_all(self.thunks.keys().copied());
    }
}
