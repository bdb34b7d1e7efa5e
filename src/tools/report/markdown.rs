//! Tables, text and code as GitHub's Markdown.

use super::{Table, printable};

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

pub fn code_span(code: &str) -> String {
    let fence = fence_for(code, 1);
    let gap = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{gap}{}{gap}{fence}", code.replace('\n', " "))
}

pub fn code_block(lines: &str) -> String {
    let fence = fence_for(lines, 3);
    format!("{fence}text\n{lines}{fence}\n")
}

/// More backticks than `code` has in a row.
fn fence_for(code: &str, shortest: usize) -> String {
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(shortest.max(longest_run + 1))
}
