//! Reports. A timing table or a comparison becomes a [`Page`], which is then written as text,
//! Markdown or HTML. A page holds plain text only; each format does its own escaping.

mod chart;
mod comparison;
mod csv;
mod figures;
pub mod html;
pub mod markdown;
pub mod text;
mod timing;

use std::path::Path;

use clap::ValueEnum;
use serde::Serialize;

use self::chart::Chart;
use super::benchmark::Benchmark;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Format {
    Text,
    Markdown,
    Csv,
    Json,
    Html,
}

impl Format {
    /// The format that the name of the output file suggests.
    pub fn for_file(path: Option<&Path>) -> Format {
        match path.and_then(|path| path.extension()?.to_str()) {
            Some("md") => Format::Markdown,
            Some(extension) => Format::from_str(extension, true).unwrap_or(Format::Text),
            None => Format::Text,
        }
    }
}

pub trait Report: Serialize {
    fn page(&self) -> Page;

    fn csv(&self) -> String;

    fn render(&self, format: Format, colour: bool) -> String {
        match format {
            Format::Text => text::page(&self.page(), colour),
            Format::Markdown => markdown::page(&self.page()),
            Format::Html => html::page(&self.page()),
            Format::Csv => self.csv(),
            Format::Json => serde_json::to_string_pretty(self).expect("it is plain data") + "\n",
        }
    }
}

pub struct Page {
    title: &'static str,
    /// What was measured, and where.
    facts: Vec<(String, String)>,
    sections: Vec<Section>,
}

#[derive(Default)]
struct Section {
    heading: &'static str,
    /// Only HTML shows it.
    chart: Option<Chart>,
    table: Option<Table>,
    notes: Vec<String>,
}

pub struct Table {
    headings: Vec<String>,
    rows: Vec<Vec<Cell>>,
    /// This many columns on the left hold words. The others hold figures, and are set flush right.
    word_columns: usize,
}

#[derive(Clone, Default)]
pub struct Cell {
    text: String,
    tone: Option<Tone>,
}

#[derive(Clone, Copy)]
enum Tone {
    Good,
    Bad,
}

impl Table {
    /// Leaves out columns with nothing in them. With only the first left, there is no table.
    pub fn new(
        headings: impl IntoIterator<Item = impl Into<String>>,
        mut rows: Vec<Vec<Cell>>,
    ) -> Option<Table> {
        let mut headings: Vec<String> = headings.into_iter().map(Into::into).collect();
        for row in &mut rows {
            row.resize(headings.len(), Cell::default());
        }
        for column in (0..headings.len()).rev() {
            if rows.iter().all(|row| row[column].text.is_empty()) {
                headings.remove(column);
                rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        (headings.len() > 1).then_some(Table { headings, rows, word_columns: 1 })
    }

    pub fn with_word_columns(self, word_columns: usize) -> Table {
        Table { word_columns, ..self }
    }
}

impl Cell {
    pub fn new(text: impl ToString) -> Cell {
        Cell { text: text.to_string(), tone: None }
    }

    fn maybe(text: Option<impl ToString>) -> Cell {
        text.map(Cell::new).unwrap_or_default()
    }

    fn toned(text: impl ToString, tone: Tone) -> Cell {
        Cell { tone: Some(tone), ..Cell::new(text) }
    }
}

/// `text` on one line, with nothing that a terminal would act on.
pub fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\n' | '\t' => " ".to_owned(),
        _ if c.is_control() => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    text.chars().map(visible).collect()
}

/// The table of `tarai bench --list`.
pub fn list(benchmarks: &[Benchmark]) -> String {
    let row = |benchmark: &Benchmark| {
        let group = figures::name_of(&benchmark.group);
        [&benchmark.name, &group, &benchmark.about].map(Cell::new).to_vec()
    };
    Table::new(["benchmark", "group", "about"], benchmarks.iter().map(row).collect())
        .map(|table| text::table(&table.with_word_columns(3), false))
        .unwrap_or_default()
}
