//! How characters are spelled in bytes: the `:external-format` of a stream.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, PartialEq)]
enum Scheme {
    /// UTF-16 after its mark, and otherwise UTF-8 in which a stray byte is Windows-1252.
    Detected,
    /// Each byte below this limit is the character of that code: ASCII and Latin-1.
    Codes(u32),
    /// UTF-8, UTF-16, or one with a byte for each character.
    Named(&'static encoding_rs::Encoding),
}

#[derive(Clone, Copy)]
pub struct Encoding {
    scheme: Scheme,
    /// What stands for a character that cannot be read or written.
    pub replacement: Option<char>,
}

impl Encoding {
    pub const DETECTED: Encoding = Encoding { scheme: Scheme::Detected, replacement: None };

    pub fn named(name: &str) -> Option<Encoding> {
        let scheme = match name.to_lowercase().replace('-', "").as_str() {
            "ascii" | "usascii" => Scheme::Codes(128),
            "latin1" | "iso88591" => Scheme::Codes(256),
            "utf16le" | "ucs2le" => Scheme::Named(UTF_16LE),
            "utf16be" | "ucs2be" => Scheme::Named(UTF_16BE),
            joined => {
                let known = |label: &str| encoding_rs::Encoding::for_label(label.as_bytes());
                let found = known(name).or_else(|| known(joined))?;
                let is_simple = found.is_single_byte() || [UTF_8, UTF_16LE].contains(&found);
                is_simple.then_some(Scheme::Named(found))?
            }
        };
        Some(Encoding { scheme, replacement: None })
    }

    pub fn is_utf8(self) -> bool {
        self.scheme == Scheme::Detected || self.scheme == Scheme::Named(UTF_8)
    }

    pub fn is_utf16(self) -> bool {
        [UTF_16LE, UTF_16BE].map(Scheme::Named).contains(&self.scheme)
    }

    /// Obeys a byte-order mark at the start of `bytes`, and gives its length.
    pub fn obey_mark(&mut self, bytes: &[u8]) -> usize {
        let Some((marked, length)) = encoding_rs::Encoding::for_bom(bytes) else { return 0 };
        if marked == UTF_8 {
            return if self.is_utf8() { length } else { 0 };
        }
        if self.scheme != Scheme::Detected && !self.is_utf16() {
            return 0;
        }
        self.scheme = Scheme::Named(marked);
        length
    }

    /// The first character and its length. Unless `is_all`, one that is cut short waits for more.
    pub fn decode_one(self, bytes: &[u8], is_all: bool) -> Option<(char, usize)> {
        let (first, head) = (*bytes.first()?, &bytes[..bytes.len().min(4)]);
        let by_table = |table: &'static encoding_rs::Encoding| {
            table.decode_without_bom_handling(&[first]).0.chars().next()
        };
        let (c, length) = match self.scheme {
            Scheme::Codes(limit) => ((u32::from(first) < limit).then_some(first.into()), 1),
            Scheme::Named(table) if table.is_single_byte() => (by_table(table), 1),
            Scheme::Named(order) if order != UTF_8 => {
                let unit = if order == UTF_16LE { u16::from_le_bytes } else { u16::from_be_bytes };
                match char::decode_utf16(head.as_chunks().0.iter().map(|&pair| unit(pair))).next() {
                    Some(Ok(c)) => (Some(c), 2 * c.len_utf16()),
                    _ if head.len() < 4 && !is_all => return None,
                    _ => (None, head.len().min(2)),
                }
            }
            _ => match head.utf8_chunks().next()?.valid().chars().next() {
                Some(c) => (Some(c), c.len_utf8()),
                None if !is_all && str::from_utf8(head).err()?.error_len().is_none() => {
                    return None;
                }
                None => (by_table(WINDOWS_1252).filter(|_| self.scheme == Scheme::Detected), 1),
            },
        };
        Some((c.or(self.replacement).unwrap_or(char::REPLACEMENT_CHARACTER), length))
    }

    /// Adds characters to `text`, and gives the number of bytes that they took.
    pub fn decode(self, bytes: &[u8], is_all: bool, text: &mut String) -> usize {
        let mut rest = bytes;
        loop {
            if self.is_utf8() {
                let (valid, after) = rest.split_at(encoding_rs::Encoding::utf8_valid_up_to(rest));
                text.push_str(str::from_utf8(valid).unwrap_or_default());
                rest = after;
            }
            let Some((c, length)) = self.decode_one(rest, is_all) else {
                return bytes.len() - rest.len();
            };
            text.push(c);
            rest = &rest[length..];
        }
    }

    /// The error is a character that this encoding lacks.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let in_one_byte = |c: char| match self.scheme {
            Scheme::Named(table) => match table.encode(c.encode_utf8(&mut [0; 4])) {
                (bytes, _, false) => Some(bytes[0]),
                _ => None,
            },
            Scheme::Codes(limit) => (u32::from(c) < limit).then_some(c as u8),
            Scheme::Detected => None,
        };
        if self.is_utf8() {
            Ok(text.into())
        } else if self.is_utf16() {
            let is_little = self.scheme == Scheme::Named(UTF_16LE);
            let bytes = if is_little { u16::to_le_bytes } else { u16::to_be_bytes };
            Ok(text.encode_utf16().flat_map(bytes).collect())
        } else {
            let byte = |c| in_one_byte(c).or_else(|| in_one_byte(self.replacement?)).ok_or(c);
            text.chars().map(byte).collect()
        }
    }
}
