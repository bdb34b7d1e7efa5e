//! Text under construction, which knows the column it has reached.

use std::ops::{Deref, DerefMut};

/// The column after `text` is written at `column`.
pub fn column_after(column: usize, text: &str) -> usize {
    if let &[byte] = text.as_bytes() {
        return if byte == b'\n' { 0 } else { column + 1 };
    }
    match text.rfind('\n') {
        Some(newline) => text[newline + 1..].chars().count(),
        None => column + text.chars().count(),
    }
}

/// A string that is only ever added to.
#[derive(Default)]
pub struct Text {
    string: String,
    /// The column at byte `measured`, so that no part is measured twice.
    column: usize,
    measured: usize,
}

impl Text {
    pub fn starting_at(column: usize) -> Text {
        // Room for a line saves growing it several times.
        Text { column, string: String::with_capacity(128), measured: 0 }
    }

    pub fn column(&mut self) -> usize {
        self.column = column_after(self.column, &self.string[self.measured..]);
        self.measured = self.string.len();
        self.column
    }

    pub fn into_string(self) -> String {
        self.string
    }
}

impl Deref for Text {
    type Target = String;

    fn deref(&self) -> &String {
        &self.string
    }
}

impl DerefMut for Text {
    fn deref_mut(&mut self) -> &mut String {
        &mut self.string
    }
}
