//! Bytes to text, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::runtime::{Error, Kind, Result};

/// A program's text, with every line ended by `\n`.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    let unreadable =
        |why: String| Error::new(Kind::Unreadable, format!("cannot read {name}: {why}"));
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(unreadable("it is UTF-32 text; save it as UTF-8".to_owned()));
    }
    let mut text = decode_characters(bytes);
    // DOS ends a file with Ctrl-Z, and CP/M pads it with more.
    let padding = text.trim_end_matches(['\x1a', '\0', '\r', '\n']).len();
    if let Some(mark) = text[padding..].find('\x1a') {
        text.truncate(padding + mark);
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some(at) = text.find('\0') {
        let line = 1 + text[..at].matches('\n').count();
        return Err(unreadable(format!(
            "it is a binary file, not Lisp source (line {line} has a NUL byte)"
        )));
    }
    if u32::try_from(text.len()).is_err() {
        return Err(unreadable("it is larger than 4 GiB".to_owned()));
    }
    Ok(text)
}

/// UTF-16 if the bytes say so, and otherwise UTF-8, in which a byte that is not valid is taken as
/// Windows-1252 (a superset of Latin-1). A file that was saved in both therefore reads rightly.
fn decode_characters(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes[mark..].utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
