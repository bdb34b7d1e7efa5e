//! Reports. A timing table or a comparison becomes a [`Page`], which is then written as text,
//! Markdown or HTML. A page holds plain text only; each format does its own escaping.

mod chart;
mod comparison;
mod csv;
mod html;
mod markdown;
mod text;
mod timing;

use clap::ValueEnum;
use serde::Serialize;

use self::chart::Chart;
use super::benchmark::Benchmark;
use crate::tools::report::{Cell, Table};

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Markdown,
    Csv,
    Json,
    Html,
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
    /// The finding, in a line or two.
    summary: Vec<String>,
    /// What was measured, and where.
    facts: Vec<(String, String)>,
    sections: Vec<Section>,
}

#[derive(Default)]
struct Section {
    heading: &'static str,
    /// Markdown shows it only to a reader who asks.
    is_folded: bool,
    /// Only HTML shows it.
    chart: Option<Chart>,
    table: Option<Table>,
    notes: Vec<String>,
}

/// The name that a variant of a plain enum has in JSON.
fn name_of(variant: &impl Serialize) -> String {
    let json = serde_json::to_value(variant).unwrap_or_default();
    json.as_str().unwrap_or_default().to_owned()
}

/// The table of `tarai bench --list`.
pub fn list(benchmarks: &[Benchmark]) -> String {
    let row = |benchmark: &Benchmark| {
        let group = name_of(&benchmark.group);
        [&benchmark.name, &group, &benchmark.about].map(Cell::new).to_vec()
    };
    Table::new(["benchmark", "group", "about"], benchmarks.iter().map(row).collect())
        .map(|table| crate::tools::report::text::table(&table.with_word_columns(3), false))
        .unwrap_or_default()
}
