//! A page for the terminal.

use super::Page;
use crate::tools::report::printable;
use crate::tools::report::text::{painted, table};

pub fn page(page: &Page, colour: bool) -> String {
    let mut out = String::new();
    let width = page.facts.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    for (name, fact) in &page.facts {
        out += &format!("{:width$}  {}\n", printable(name), printable(fact));
    }
    for section in &page.sections {
        out += &format!("\n{}\n", painted("1", section.heading, colour));
        if let Some(contents) = &section.table {
            out += &table(contents, colour);
        }
        for note in &section.notes {
            let lines: Vec<_> = note.lines().map(printable).collect();
            out += &format!("{}\n", lines.join("\n  "));
        }
    }
    // On a terminal, the end is what is seen.
    if !page.summary.is_empty() {
        out += "\n";
        out.extend(page.summary.iter().map(|line| painted("1", &printable(line), colour) + "\n"));
    }
    out
}
