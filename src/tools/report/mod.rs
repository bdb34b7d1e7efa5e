//! What every report is made of: tables, figures, and text that is safe in each format.

pub mod figures;
pub mod html;
pub mod markdown;
pub mod progress;
pub mod run;
mod table;
pub mod text;

pub use table::{Cell, Table, Tone};

/// `text` on one line, with nothing that a terminal would act on.
pub fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\n' | '\t' => " ".to_owned(),
        _ if c.is_control() => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    text.chars().map(visible).collect()
}

pub fn clipped(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
