//! The texts that were read, and where in them each list began.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Value;

pub struct Source {
    pub name: String,
    pub text: String,
    /// The offsets of the newlines, once a place has been asked for.
    newlines: OnceLock<Vec<usize>>,
}

impl Source {
    /// The line and column of a byte offset, both from 1.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let offset = self.text.floor_char_boundary(offset as usize);
        let newlines = self
            .newlines
            .get_or_init(|| memchr::memchr_iter(b'\n', self.text.as_bytes()).collect());
        let before = &newlines[..newlines.partition_point(|&newline| newline < offset)];
        let line_start = before.last().map_or(0, |newline| newline + 1);
        (1 + before.len(), 1 + self.text[line_start..offset].chars().count())
    }
}

/// A range of bytes in one source.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

#[derive(Default)]
pub struct Sources {
    sources: Vec<Arc<Source>>,
    /// Keyed by a list's first cons. It does not keep the list alive.
    spans: FxHashMap<Value, Span>,
    /// Likewise, the lists that the prelude's backquote templates have made.
    templates: FxHashSet<Value>,
}

impl Sources {
    /// A text that is loaded again and again is kept once.
    pub fn add(&mut self, name: &str, text: String) -> u32 {
        const RECENT: usize = 64;
        let mut recent = self.sources.iter().enumerate().rev().take(RECENT);
        if let Some((id, _)) = recent.find(|(_, known)| known.name == name && known.text == text) {
            return id as u32;
        }
        self.sources.push(Arc::new(Source {
            name: name.to_owned(),
            text,
            newlines: OnceLock::new(),
        }));
        self.sources.len() as u32 - 1
    }

    pub fn get(&self, source: u32) -> &Arc<Source> {
        &self.sources[source as usize]
    }

    pub fn span(&self, form: Value) -> Option<Span> {
        self.spans.get(&form).copied()
    }

    pub fn set_span(&mut self, list: super::Cons, span: Span) {
        self.spans.insert(list.into(), span);
    }

    pub fn is_template(&self, form: Value) -> bool {
        self.templates.contains(&form)
    }

    /// Gives the list back.
    pub fn note_template(&mut self, list: Value) -> Value {
        self.templates.extend(list.as_cons().map(Value::from));
        list
    }

    pub(super) fn retain_lists(&mut self, is_live: impl Fn(Value) -> bool) {
        self.spans.retain(|&form, _| is_live(form));
        self.templates.retain(|&form| is_live(form));
        // Every collection walks the tables, so they must not stay as large as they once were.
        self.spans.shrink_to(4 * self.spans.len() + 1024);
        self.templates.shrink_to(4 * self.templates.len() + 1024);
    }
}
