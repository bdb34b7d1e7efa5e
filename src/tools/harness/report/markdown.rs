//! A page as Markdown.

use super::Page;
use crate::tools::report::markdown::{escaped, table};

pub fn page(page: &Page) -> String {
    // The headings are small, to fit in a pull request or under a page's own.
    let mut out = format!("### {}\n\n", page.title);
    for finding in &page.summary {
        out += &format!("**{}**\n\n", escaped(finding));
    }
    for (name, fact) in &page.facts {
        out += &format!("- **{}**: {}\n", escaped(name), escaped(fact));
    }
    for section in &page.sections {
        out += &match section.is_folded {
            true => format!("\n<details><summary>{}</summary>\n", section.heading),
            false => format!("\n#### {}\n", section.heading),
        };
        if let Some(contents) = &section.table {
            out += &format!("\n{}", table(contents));
        }
        for note in &section.notes {
            out += &format!("\n{}\n", escaped(note.trim_start()));
        }
        if section.is_folded {
            out += "\n</details>\n";
        }
    }
    out
}
