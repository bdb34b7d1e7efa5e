//! A source file with counts beside its lines.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::eval::observe::Event;
use crate::eval::observe::places::Conditional;
use crate::library::is_embedded;
use crate::runtime::Span;
use crate::runtime::source::Source;
use crate::tools::report::figures::with_commas;
use crate::tools::report::run::FORM_SOURCE;
use crate::tools::report::{printable, text::painted};

const TAB_WIDTH: usize = 8;
/// A generated program may be one line with thousands of tests.
const MOST_POINTERS: usize = 20;

#[derive(Serialize)]
pub struct Listing {
    name: String,
    lines: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    #[serde(rename = "line")]
    number: usize,
    text: String,
    /// The count of the busiest form that starts on it, if any does.
    count: Option<u64>,
    /// How many of those forms never ran.
    forms_never_run: usize,
    branches: Vec<Branch>,
}

#[derive(Serialize)]
struct Branch {
    /// In characters, from 1.
    column: usize,
    #[serde(rename = "true")]
    yes: u64,
    #[serde(rename = "false")]
    no: u64,
}

/// The counts of one source, before they are sorted into lines.
#[derive(Default)]
pub struct Counts {
    /// By offset, and by whether the count is of a function's calls.
    forms: FxHashMap<(u32, bool), u64>,
    /// The times false, then the times true.
    branches: IndexMap<Conditional, [u64; 2]>,
}

pub fn span_of(event: Event) -> Option<Span> {
    match event {
        Event::Call(_, span) => span,
        Event::Form(span) => Some(span),
        Event::Branch(conditional, _) => Some(conditional.place()),
        _ => None,
    }
}

impl Counts {
    pub fn add(&mut self, event: Event, count: u64) {
        *match event {
            Event::Call(_, Some(span)) => self.forms.entry((span.start, true)).or_default(),
            Event::Form(span) => self.forms.entry((span.start, false)).or_default(),
            Event::Branch(conditional, way) => {
                &mut self.branches.entry(conditional).or_default()[usize::from(way)]
            }
            _ => return,
        } += count;
    }

    /// An embedded library's file is listed only if a function in it was called, and a form from
    /// the command line only if it has a function or a test.
    pub fn listing(mut self, source: &Source) -> Option<Listing> {
        let is_called = self.forms.iter().any(|(&(_, is_call), &count)| is_call && count > 0);
        let is_plain = self.branches.is_empty() && self.forms.keys().all(|&(_, is_call)| !is_call);
        if (!is_called && is_embedded(source)) || (is_plain && source.name == FORM_SOURCE) {
            return None;
        }
        let text = &*source.text;
        let starts: Vec<usize> =
            [0].into_iter().chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect();
        let line_at = |offset: u32| starts.partition_point(|&start| start <= offset as usize) - 1;
        let line = |(index, text): (usize, &str)| Line {
            number: index + 1,
            text: text.to_owned(),
            count: None,
            forms_never_run: 0,
            branches: Vec::new(),
        };
        let mut lines: Vec<Line> = text.lines().enumerate().map(line).collect();

        self.branches.sort_by_key(|conditional, _| conditional.place().start);
        for (conditional, counts) in self.branches {
            let place = conditional.place();
            let index = line_at(place.start);
            let column = 1 + text[starts[index]..place.start as usize].chars().count();
            lines[index].branches.push(Branch { column, yes: counts[1], no: counts[0] });
            if conditional.span.source == place.source {
                for (arm, way) in conditional.atom_arms(text) {
                    self.forms.entry((arm.start, false)).or_insert(counts[usize::from(way)]);
                }
            }
        }
        for ((offset, _), count) in self.forms {
            let line = &mut lines[line_at(offset)];
            line.count = line.count.max(Some(count));
            line.forms_never_run += usize::from(count == 0);
        }
        Some(Listing { name: source.name.clone(), lines })
    }
}

impl Line {
    fn is_never_run(&self) -> bool {
        self.count == Some(0)
    }

    fn is_partly_run(&self) -> bool {
        self.forms_never_run > 0 && !self.is_never_run()
    }

    /// Its rows: the count, a mark, the times true and false, the line number and the text. Where
    /// there are several tests, each has a row of its own that points to it.
    fn rows(&self) -> Vec<[String; 6]> {
        let count = match self.count {
            Some(0) => "never".to_owned(),
            count => count.map(with_commas).unwrap_or_default(),
        };
        let mark = if self.is_partly_run() { "*" } else { "" }.to_owned();
        let (number, text, blank) = (self.number.to_string(), visible(&self.text), String::new);
        if let [Branch { yes, no, .. }] = self.branches[..] {
            return vec![[count, mark, with_commas(yes), with_commas(no), number, text]];
        }
        let pointer = |&Branch { column, yes, no }: &Branch| {
            let before = visible(&self.text.chars().take(column - 1).collect::<String>());
            let pointer = format!("{}^", " ".repeat(before.chars().count()));
            [blank(), blank(), with_commas(yes), with_commas(no), blank(), pointer]
        };
        let pointers = self.branches.iter().take(MOST_POINTERS).map(pointer);
        let more = self.branches.len().checked_sub(MOST_POINTERS).filter(|&more| more > 0);
        let more = more.map(|more| {
            [blank(), blank(), blank(), blank(), blank(), format!("and {more} more tests")]
        });
        [[count, mark, blank(), blank(), number, text]]
            .into_iter()
            .chain(pointers)
            .chain(more)
            .collect()
    }
}

fn visible(line: &str) -> String {
    let mut out = String::new();
    for (index, part) in line.split('\t').enumerate() {
        if index > 0 {
            out += &" ".repeat(TAB_WIDTH - out.chars().count() % TAB_WIDTH);
        }
        out += &printable(part);
    }
    out
}

impl Listing {
    pub fn heading(&self) -> String {
        let counted = self.lines.iter().filter(|line| line.count.is_some());
        let run = counted.clone().filter(|line| !line.is_never_run());
        format!("{}: {} of {} lines of code ran", self.name, run.count(), counted.count())
    }

    pub fn text(&self, colour: bool) -> String {
        let headings = ["count", "", "true", "false", "line", ""].map(String::from);
        let mut rows = vec![(headings, false)];
        for line in &self.lines {
            rows.extend(line.rows().into_iter().map(|row| (row, line.is_never_run())));
        }
        let width =
            |column: usize| rows.iter().map(|(row, _)| row[column].len()).max().unwrap_or(0);
        let [a, b, c, d] = [0, 2, 3, 4].map(width);
        let row = |([count, mark, yes, no, number, text], is_never_run): &([String; 6], bool)| {
            let row = format!("{count:>a$}{mark:1} {yes:>b$}  {no:>c$}  {number:>d$} │ {text}");
            let row = row.trim_end();
            painted("31", row, colour && *is_never_run) + "\n"
        };
        rows.iter().map(row).collect()
    }
}

pub fn legend(listings: &[Listing]) -> impl Iterator<Item = &'static str> {
    let is_used = listings.iter().flat_map(|listing| &listing.lines).any(Line::is_partly_run);
    is_used.then_some("* marks a line of which some part never ran.").into_iter()
}
