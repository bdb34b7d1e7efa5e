//! A page as Markdown.

use super::Page;
use crate::tools::report::markdown::{escaped, table};

pub fn page(page: &Page) -> String {
    let mut out = format!("# {}\n\n", page.title);
    for (name, fact) in &page.facts {
        out += &format!("- **{}**: {}\n", escaped(name), escaped(fact));
    }
    for section in &page.sections {
        out += &format!("\n## {}\n", section.heading);
        if let Some(contents) = &section.table {
            out += &format!("\n{}", table(contents));
        }
        for note in &section.notes {
            out += &format!("\n{}\n", escaped(note.trim_start()));
        }
    }
    out
}
