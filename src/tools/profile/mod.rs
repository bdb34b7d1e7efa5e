//! A profile: the counts of a run by function, by line and by stack.

mod flame;
mod listing;
mod tables;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;

pub use self::flame::Stacks;
use self::listing::Listing;
use crate::eval::Machine;
use crate::eval::observe::Event;
use crate::eval::observe::counters::{Counters, Moment, function_label};
use crate::runtime::{Runtime, Span};
use crate::tools::report::run::{Report, Run, markdown_notes, text_notes};
use crate::tools::report::{markdown, printable, text};

#[derive(Serialize)]
pub struct Profile {
    /// Those that were called, the busiest first.
    functions: Vec<Function>,
    sources: Vec<Listing>,
    stacks: Stacks,
    counters: Counters,
}

#[derive(Serialize)]
struct Function {
    name: String,
    /// The file and line of its definition.
    place: Option<String>,
    calls: u64,
}

fn place(runtime: &Runtime, span: Span) -> String {
    let source = runtime.source(span.source);
    format!("{}:{}", source.name, source.line_and_column(span.start).0)
}

impl Profile {
    /// The observer must have counted lines.
    pub fn new(m: &Machine, start: &Moment, stacks: Stacks, counters: Counters) -> Profile {
        let events = m.events_by_place(start);

        let mut calls = IndexMap::<_, u64>::new();
        for &(event, count) in &events {
            if let (Event::Call(name, span), 1..) = (event, count) {
                *calls.entry((name, span)).or_default() += count;
            }
        }
        let function = |((name, span), calls): ((_, Option<Span>), _)| Function {
            name: function_label(m, name),
            place: span.map(|span| place(m, span)),
            calls,
        };
        let mut functions: Vec<_> = calls.into_iter().map(function).collect();
        functions.sort_by_key(|function| Reverse(function.calls));

        let mut by_source = BTreeMap::<u32, listing::Counts>::new();
        for (event, count) in events {
            if let Some(span) = listing::span_of(event) {
                by_source.entry(span.source).or_default().add(event, count);
            }
        }
        let listing = |(source, counts): (u32, listing::Counts)| counts.listing(m.source(source));
        let sources = by_source.into_iter().filter_map(listing).collect();
        Profile { functions, sources, stacks, counters }
    }

    fn notes(&self, run: &Run) -> Vec<String> {
        listing::legend(&self.sources).map(str::to_owned).chain(run.stop_note()).collect()
    }
}

impl Report for Profile {
    fn text(&self, run: &Run, colour: bool) -> String {
        let tables = self.tables().map(|table| format!("\n{}", text::table(&table, false)));
        let listings = self.sources.iter().map(|listing| {
            format!("\n{}\n{}", printable(&listing.heading()), listing.text(colour))
        });
        tables.chain(listings).chain([text_notes(&self.notes(run))]).collect()
    }

    fn markdown(&self, run: &Run) -> String {
        let tables = self.tables().map(|table| format!("\n{}", markdown::table(&table)));
        let listings = self.sources.iter().map(|listing| {
            let heading = markdown::escaped(&listing.heading());
            format!("\n## {heading}\n\n{}", markdown::code_block(&listing.text(false)))
        });
        tables.chain(listings).chain([markdown_notes(&self.notes(run))]).collect()
    }

    fn svg(&self, run: &Run) -> String {
        self.stacks.picture(run)
    }
}
