//! A page as Markdown, with GitHub's tables.

use super::{Page, Table, printable};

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

pub fn table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let rule = |column| if column < table.word_columns { "---" } else { "--:" }.to_owned();
    let mut out = line(table.headings.iter().map(|heading| escaped(heading)).collect());
    out += &line((0..table.headings.len()).map(rule).collect());
    for row in &table.rows {
        out += &line(row.iter().map(|cell| escaped(&cell.text)).collect());
    }
    out
}

pub fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).chars() {
        let starts_list = out.is_empty() && "-+".contains(c);
        if starts_list || "\\`*_[]<>|&~#$@".contains(c) {
            out.push('\\');
        }
        out.push(c);
    }
    out
}
