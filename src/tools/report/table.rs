//! A table of plain text, which each format lays out and escapes in its own way.

pub struct Table {
    pub(super) headings: Vec<String>,
    pub(super) rows: Vec<Vec<Cell>>,
    /// This many columns on the left hold words. The others hold figures, and are set flush right.
    pub(super) word_columns: usize,
}

#[derive(Clone, Default)]
pub struct Cell {
    pub(super) text: String,
    pub(super) tone: Option<Tone>,
}

#[derive(Clone, Copy)]
pub enum Tone {
    Good,
    Bad,
}

impl Table {
    /// Leaves out columns with nothing in them. With only the first left, there is no table.
    pub fn new(
        headings: impl IntoIterator<Item = impl Into<String>>,
        mut rows: Vec<Vec<Cell>>,
    ) -> Option<Table> {
        let mut headings: Vec<String> = headings.into_iter().map(Into::into).collect();
        for row in &mut rows {
            row.resize(headings.len(), Cell::default());
        }
        for column in (0..headings.len()).rev() {
            if rows.iter().all(|row| row[column].text.is_empty()) {
                headings.remove(column);
                rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        (headings.len() > 1).then_some(Table { headings, rows, word_columns: 1 })
    }

    pub fn with_word_columns(self, word_columns: usize) -> Table {
        Table { word_columns, ..self }
    }
}

impl Cell {
    pub fn new(text: impl ToString) -> Cell {
        Cell { text: text.to_string(), tone: None }
    }

    pub fn maybe(text: Option<impl ToString>) -> Cell {
        text.map(Cell::new).unwrap_or_default()
    }

    pub fn toned(text: impl ToString, tone: Tone) -> Cell {
        Cell { tone: Some(tone), ..Cell::new(text) }
    }
}
