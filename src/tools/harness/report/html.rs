//! A page as one HTML file, with no scripts and nothing to fetch.

use super::Page;
use crate::tools::report::html::{document, escaped, table};

pub fn page(page: &Page) -> String {
    let strong = |line: &String| format!("<p><strong>{}</strong></p>\n", escaped(line));
    let mut out = page.summary.iter().map(strong).collect::<String>() + "<dl>\n";
    for (name, fact) in &page.facts {
        out += &format!("<dt>{}</dt><dd>{}</dd>\n", escaped(name), escaped(fact));
    }
    out += "</dl>\n";
    for section in &page.sections {
        out += &format!("<h2>{}</h2>\n", section.heading);
        out.extend(section.chart.as_ref().and_then(|chart| chart.figure()));
        out.extend(section.table.as_ref().map(table));
        for note in &section.notes {
            let lines: Vec<_> = note.lines().map(escaped).collect();
            let tag = if lines.len() > 1 { "pre" } else { "p" };
            out += &format!("<{tag}>{}</{tag}>\n", lines.join("\n"));
        }
    }
    document(page.title, &out)
}
