//! The names of characters, and the characters that are only ever in a name by accident.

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
const OTHERS: [(&str, char); 10] = [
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
];

fn names() -> impl Iterator<Item = (&'static str, char)> {
    CONTROLS.into_iter().zip('\0'..).chain(OTHERS)
}

/// The name of a character that cannot be seen.
pub fn name(c: char) -> Option<String> {
    let known = names().find(|&(_, named)| named == c).map(|(name, _)| name.to_owned());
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
    if c.is_ascii() { c.to_ascii_uppercase() } else { upcase_beyond_ascii(c) }
}

fn upcase_beyond_ascii(c: char) -> char {
    c.to_uppercase().next().filter(|upper| upper.to_lowercase().eq([c])).unwrap_or(c)
}

#[inline]
pub fn downcase(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { downcase_beyond_ascii(c) }
}

fn downcase_beyond_ascii(c: char) -> char {
    c.to_lowercase().next().filter(|lower| lower.to_uppercase().eq([c])).unwrap_or(c)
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
