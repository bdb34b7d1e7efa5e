//! The names of characters, and the characters that are only ever in a name by accident.

use std::sync::LazyLock;

const CONTROLS: [&str; 33] = [
    "Nul",
    "Soh",
    "Stx",
    "Etx",
    "Eot",
    "Enq",
    "Ack",
    "Bel",
    "Backspace",
    "Tab",
    "Newline",
    "Vt",
    "Page",
    "Return",
    "So",
    "Si",
    "Dle",
    "Dc1",
    "Dc2",
    "Dc3",
    "Dc4",
    "Nak",
    "Syn",
    "Etb",
    "Can",
    "Em",
    "Sub",
    "Esc",
    "Fs",
    "Gs",
    "Rs",
    "Us",
    "Space",
];

/// The first name of a character is the one that is printed.
const OTHERS: [(&str, char); 16] = [
    ("Rubout", '\x7f'),
    ("NO-BREAK_SPACE", '\u{a0}'),
    ("Null", '\0'),
    ("Bell", '\x07'),
    ("Linefeed", '\n'),
    ("Formfeed", '\x0c'),
    ("Escape", '\x1b'),
    ("Altmode", '\x1b'),
    ("Delete", '\x7f'),
    ("Del", '\x7f'),
    ("Ht", '\t'),
    ("Lf", '\n'),
    ("Nl", '\n'),
    ("Ff", '\x0c'),
    ("Cr", '\r'),
    ("Sp", ' '),
];

fn names() -> impl Iterator<Item = (&'static str, char)> {
    CONTROLS.iter().copied().zip('\0'..).chain(OTHERS.iter().copied())
}

/// The name of a character that cannot be seen.
pub fn name(c: char) -> Option<String> {
    let known =
        CONTROLS.get(c as usize).or_else(|| OTHERS.iter().find(|it| it.1 == c).map(|it| &it.0));
    let known = known.map(|&name| name.to_owned());
    known
        .or_else(|| (c.is_control() || c.is_whitespace()).then(|| format!("U{:04X}", u32::from(c))))
}

/// The character with this name, in any case, or with this code as in `U+3BB`.
pub fn named(name: &str) -> Option<char> {
    names()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map(|(_, c)| c)
        .or_else(|| char::from_u32(u32::from_str_radix(name.strip_prefix(['U', 'u'])?, 16).ok()?))
}

/// Only characters that come in one-to-one pairs have case.
#[inline]
pub fn upcase(c: char) -> char {
    if c.is_ascii() { c.to_ascii_uppercase() } else { cases(c)[0] }
}

#[inline]
pub fn downcase(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { cases(c)[1] }
}

/// The upper and the lower case. Unicode's tables are slow, so those of Europe's alphabets are kept.
fn cases(c: char) -> [char; 2] {
    fn look_up(c: char) -> [char; 2] {
        let upper = c.to_uppercase().next().filter(|upper| upper.to_lowercase().eq([c]));
        let lower = c.to_lowercase().next().filter(|lower| lower.to_uppercase().eq([c]));
        [upper.unwrap_or(c), lower.unwrap_or(c)]
    }
    static KEPT: LazyLock<Vec<[char; 2]>> =
        LazyLock::new(|| ('\0'..'\u{590}').map(look_up).collect());
    KEPT.get(c as usize).copied().unwrap_or_else(|| look_up(c))
}

/// What is wrong with an unescaped `c` in a name: word processors and web pages put these in.
pub fn complaint(c: char, is_first: bool) -> Option<String> {
    let (name, remedy) = match c {
        '\u{2018}' => ("left single quotation mark", "write ' instead"),
        '\u{2019}' => ("right single quotation mark", "write ' instead"),
        '\u{b4}' if is_first => ("acute accent", "write ' instead"),
        '\u{201c}' => ("left double quotation mark", "write \" instead"),
        '\u{201d}' => ("right double quotation mark", "write \" instead"),
        '\u{201e}' => ("double low quotation mark", "write \" instead"),
        '\u{2010}' | '\u{2011}' => ("hyphen", "write - instead"),
        '\u{2013}' => ("en dash", "write - instead"),
        '\u{2014}' => ("em dash", "write - instead"),
        '\u{2212}' => ("minus sign", "write - instead"),
        '\u{ff08}' => ("fullwidth left parenthesis", "write ( instead"),
        '\u{ff09}' => ("fullwidth right parenthesis", "write ) instead"),
        '\u{ad}' => ("soft hyphen", "delete it"),
        '\u{200b}' => ("zero width space", "delete it"),
        '\u{200c}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => {
            ("invisible formatting character", "delete it")
        }
        _ if c.is_control() => ("control character", "delete it"),
        _ => return None,
    };
    Some(format!("the {name} U+{:04X} is not Lisp syntax: {remedy}", u32::from(c)))
}

/// Enough of a token for a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let visible =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    let start: String = text.chars().take(LONGEST).map(visible).collect();
    if text.chars().nth(LONGEST).is_some() { start + "..." } else { start }
}
