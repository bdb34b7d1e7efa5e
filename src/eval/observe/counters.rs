//! Reading the counters: what has happened since a moment, by name.

use std::collections::BTreeMap;
use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use super::{Event, Observer};
use crate::printer::symbol_in;
use crate::runtime::Pkg;
use crate::runtime::symbol::Operator;
use crate::runtime::{Runtime, Sym};

/// What a program did. All but `gc` is the same on every run and machine.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Counters {
    /// The program's own functions, by name.
    pub functions: BTreeMap<String, FunctionCounts>,
    /// Calls of the language's functions that the program's text makes, by name.
    pub primitives: BTreeMap<String, u64>,
    /// Conses made.
    pub conses: u64,
    /// The most calls in progress at once. A tail call replaces its caller.
    pub max_depth: u64,
    /// The most delayed expressions that were being evaluated at once, each for the one before.
    pub max_forcing_depth: u64,
    /// Delayed expressions.
    pub thunks: ThunkCounts,
    /// Calls under `memo`.
    pub memo: MemoCounts,
    /// The collector's work.
    pub gc: GcCounts,
}

/// The counts of one function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FunctionCounts {
    /// Calls, including those answered from memory.
    pub calls: u64,
    /// Times that the test of its outermost conditional was true.
    pub then: u64,
    /// Times that it was false.
    #[serde(rename = "else")]
    pub otherwise: u64,
}

/// The counts of delayed expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ThunkCounts {
    /// Times that an expression was delayed.
    pub created: u64,
    /// Times that one was evaluated.
    pub forced: u64,
}

/// The counts of the memo table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MemoCounts {
    /// Calls answered from memory.
    pub hits: u64,
    /// Calls that were run and entered in the table.
    pub misses: u64,
}

/// The counts of the collector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GcCounts {
    /// Collections.
    pub collections: u64,
}

impl Counters {
    /// The calls of all the program's functions.
    pub fn calls(&self) -> u64 {
        self.functions.values().map(|function| function.calls).sum()
    }
}

/// The counters at one moment.
#[derive(Default)]
pub struct Moment {
    counts: Vec<u64>,
    conses: u64,
    memo: MemoCounts,
    collections: u64,
}

/// [`Counters`] whose functions and primitives are still symbols.
pub struct Tally {
    pub functions: IndexMap<Sym, FunctionCounts>,
    pub primitives: IndexMap<Sym, u64>,
    pub totals: Counters,
}

impl Observer {
    /// Also starts the search for the greatest depth afresh.
    pub fn moment(&mut self, runtime: &Runtime) -> Moment {
        (self.max_depth, self.max_forcing_depth) = (self.depth, self.forcing_depth);
        Moment {
            counts: self.counts.clone(),
            conses: self.conses(runtime),
            memo: MemoCounts { hits: self.memo_hits, misses: self.memo_misses },
            collections: runtime.heap.collections,
        }
    }

    /// Each event with its count, which may be zero. An event may come more than once.
    pub fn events_since(&self, moment: &Moment) -> impl Iterator<Item = (Event, u64)> {
        let before = moment.counts.iter().chain(std::iter::repeat(&0));
        let counts = self.counts.iter().zip(before).map(|(now, before)| now - before);
        self.events
            .iter()
            .zip(counts)
            .flat_map(|(events, count)| events.iter().map(move |&event| (event, count)))
    }

    pub fn tally_since(&self, moment: &Moment, runtime: &Runtime) -> Tally {
        let totals = Counters {
            conses: self.conses(runtime) - moment.conses,
            max_depth: self.max_depth - self.depth,
            max_forcing_depth: self.max_forcing_depth - self.forcing_depth,
            memo: MemoCounts {
                hits: self.memo_hits - moment.memo.hits,
                misses: self.memo_misses.saturating_sub(moment.memo.misses),
            },
            gc: GcCounts { collections: runtime.heap.collections - moment.collections },
            ..Counters::default()
        };
        let mut tally = Tally { functions: IndexMap::new(), primitives: IndexMap::new(), totals };
        for (event, count) in self.events_since(moment).filter(|&(_, count)| count > 0) {
            *match event {
                Event::Call(name, _) => &mut tally.functions.entry(name).or_default().calls,
                Event::Then(name) => &mut tally.functions.entry(name).or_default().then,
                Event::Else(name) => &mut tally.functions.entry(name).or_default().otherwise,
                Event::Primitive(name) => tally.primitives.entry(name).or_default(),
                Event::ThunkCreated => &mut tally.totals.thunks.created,
                Event::ThunkForced => &mut tally.totals.thunks.forced,
                Event::Form(_) | Event::Branch(..) => continue,
            } += count;
        }
        tally
    }
}

impl Tally {
    /// Different uninterned symbols can print alike, and their counts are then added.
    pub fn named(self, runtime: &Runtime) -> Counters {
        let mut counters = self.totals;
        for (name, counts) in self.functions {
            let sum = counters.functions.entry(function_label(runtime, name)).or_default();
            *sum = FunctionCounts {
                calls: sum.calls + counts.calls,
                then: sum.then + counts.then,
                otherwise: sum.otherwise + counts.otherwise,
            };
        }
        for (name, count) in self.primitives {
            *counters.primitives.entry(function_label(runtime, name)).or_default() += count;
        }
        counters
    }
}

/// A function's name as Lisp prints it, with a prefix only if another package has a function of
/// that name too. NIL stands for an anonymous function.
pub fn function_label(runtime: &Runtime, name: Sym) -> String {
    let symbols = &runtime.symbols;
    let is_defined = |other| symbols[other].meaning.get().operator != Operator::Undefined;
    let home = symbols[symbols[name].accessor.unwrap_or(name)].home();
    let is_ambiguous = symbols.namesakes(name).any(is_defined);
    let package = match home {
        _ if name == Sym::NIL => return "LAMBDA".to_owned(),
        None if symbols[name].name.starts_with("(METHOD ") => {
            return symbols[name].name.to_string();
        }
        Some(home) if home.is_system() || !is_ambiguous => home,
        _ => Pkg::USER,
    };
    symbol_in(runtime, name, package)
}

/// A count with its digits in groups of three.
pub fn with_commas(count: impl fmt::Display) -> String {
    let digits = count.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// The text that `--count` prints.
impl fmt::Display for Counters {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names = self.functions.keys().chain(self.primitives.keys());
        let longest =
            if self.max_forcing_depth > 0 { "max forcing depth" } else { "thunks created" };
        let width = names.map(|name| name.chars().count()).fold(longest.len(), usize::max);
        let mut row = |name: &str, cells: &[String]| {
            write!(f, "{name:width$}")?;
            cells.iter().try_for_each(|cell| write!(f, " {cell:>13}"))?;
            writeln!(f)
        };
        if !self.functions.is_empty() {
            row("function", &["calls", "then", "else"].map(String::from))?;
        }
        for (name, counts) in &self.functions {
            row(name, &[counts.calls, counts.then, counts.otherwise].map(with_commas))?;
        }
        if !self.primitives.is_empty() {
            row("primitive", &["calls".to_owned()])?;
        }
        self.primitives.iter().try_for_each(|(name, &count)| row(name, &[with_commas(count)]))?;
        row("conses", &[with_commas(self.conses)])?;
        row("max depth", &[with_commas(self.max_depth)])?;
        let occasional = [
            ("thunks created", self.thunks.created),
            ("thunks forced", self.thunks.forced),
            ("max forcing depth", self.max_forcing_depth),
            ("memo hits", self.memo.hits),
            ("memo misses", self.memo.misses),
            ("collections", self.gc.collections),
        ];
        occasional
            .into_iter()
            .filter(|&(_, count)| count > 0)
            .try_for_each(|(name, count)| row(name, &[with_commas(count)]))
    }
}
