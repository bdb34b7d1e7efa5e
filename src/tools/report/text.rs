//! Tables and colour for the terminal.

use comfy_table::{CellAlignment, LineStyle, TableStyle};

use super::{Table, Tone, printable};

pub fn painted(code: &str, text: &str, colour: bool) -> String {
    if colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
}

pub fn table(table: &Table, colour: bool) -> String {
    let mut layout = comfy_table::Table::new();
    layout.load_style(TableStyle::new().header_separator(LineStyle::none().fill('─')));
    layout.set_header(table.headings.iter().map(|heading| folded(&printable(heading))));
    for row in &table.rows {
        layout.add_row(row.iter().map(|cell| printable(&cell.text)));
    }
    for (index, column) in layout.column_iter_mut().enumerate() {
        column.set_padding((if index == 0 { 0 } else { 2 }, 0));
        if index >= table.word_columns {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    // Colour goes on after the layout, which would count its codes as characters.
    let mut lines: Vec<_> = layout.lines().map(|line| line.trim_end().to_owned()).collect();
    for (line, row) in lines.iter_mut().rev().zip(table.rows.iter().rev()) {
        match row.iter().find_map(|cell| cell.tone) {
            Some(Tone::Good) => *line = painted("32", line, colour),
            Some(Tone::Bad) => *line = painted("31", line, colour),
            None => {}
        }
    }
    lines.join("\n") + "\n"
}

/// Breaks a long heading at the space nearest its middle, to keep the column narrow.
fn folded(heading: &str) -> String {
    let spaces = heading.match_indices(' ').filter(|_| heading.len() > 12);
    match spaces.min_by_key(|(at, _)| at.abs_diff(heading.len() / 2)) {
        Some((at, _)) => format!("{}\n{}", &heading[..at], &heading[at + 1..]),
        None => heading.to_owned(),
    }
}
