//! The tokens of Lisp source. A token's text is interpreted later, and only if it is not skipped.

use logos::{FilterResult, Lexer, Logos};

/// What the text ended inside of.
#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub enum Unfinished {
    #[default]
    Dispatch,
    String,
    Escape,
    Comment,
}

/// A token that is a whole form.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Leaf {
    /// A symbol or a number.
    Word,
    String,
    Character,
    Uninterned,
    Radix,
    Bits,
    Reference,
}

/// A token that changes the form after it.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Prefix {
    Quote,
    Function,
    Backquote,
    Comma,
    Splice,
    Evaluate,
    Array,
    /// `#S`, `#P`, `#C`, or `#A` with no rank.
    Object,
    Label,
    Unsupported,
}

#[derive(Logos, Clone, Copy, PartialEq, Debug)]
#[logos(error = Unfinished)]
#[logos(skip r"[ \t\n\r\x0b\x0c]+")]
pub enum Token {
    #[token("(")]
    Open,
    #[regex(r"#[0-9]*\(")]
    OpenVector,
    #[token(")")]
    Close,
    /// A word that is one dot.
    Dot,
    #[token("#+", |_| true)]
    #[token("#-", |_| false)]
    Feature(bool),

    #[regex(r"[!$-&*+\--:<-\[\]-_a-{}~][!#-&*+\--:<-\[\]-_a-{}~]*", |lexer| word(lexer, Leaf::Word))]
    #[regex(r"[\x00-\x08\x0e-\x1f\x7f-\u{10ffff}]", unusual_start)]
    #[token("|", |lexer| close(lexer, '|', Unfinished::Escape).and_then(|()| word(lexer, Leaf::Word)))]
    #[token("\\", |lexer| escaped(lexer, Leaf::Word))]
    #[token("\"", |lexer| close(lexer, '"', Unfinished::String).map(|()| Leaf::String))]
    #[token("#\\", |lexer| escaped(lexer, Leaf::Character))]
    #[token("#:", |lexer| word(lexer, Leaf::Uninterned))]
    #[regex(r"#([bBoOxX]|[0-9]+[rR])", |lexer| word(lexer, Leaf::Radix))]
    #[regex(r"#[0-9]*\*", |lexer| word(lexer, Leaf::Bits))]
    #[regex(r"#[0-9]+#", |_| Leaf::Reference)]
    #[token(";", line_comment)]
    #[token("#|", block_comment)]
    Leaf(Leaf),

    #[token("'", |_| Prefix::Quote)]
    #[token("#'", |_| Prefix::Function)]
    #[token("`", |_| Prefix::Backquote)]
    #[token(",", |_| Prefix::Comma)]
    #[regex(r",[@.]", |_| Prefix::Splice)]
    #[token("#.", |_| Prefix::Evaluate)]
    #[regex(r"#[0-9]+[aA]", |_| Prefix::Array)]
    #[regex(r"#[sSpPcCaA]", |_| Prefix::Object)]
    #[regex(r"#[0-9]+=", |_| Prefix::Label)]
    #[regex(r"#[0-9]*[^0-9]", |_| Prefix::Unsupported, priority = 1)]
    Prefix(Prefix),
}

type Skipping = FilterResult<Leaf, Unfinished>;

/// Besides Lisp's own white space, what word processors and web pages put in its place.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

pub fn ends_word(c: char) -> bool {
    matches!(c, '(' | ')' | '\'' | '"' | '`' | ',' | ';') || is_blank(c)
}

/// Takes the rest of a word, with its escapes.
fn word(lexer: &mut Lexer<Token>, leaf: Leaf) -> Result<Leaf, Unfinished> {
    while let Some(c) = lexer.remainder().chars().next().filter(|&c| !ends_word(c)) {
        lexer.bump(c.len_utf8());
        match c {
            '|' => close(lexer, '|', Unfinished::Escape)?,
            '\\' => take_character(lexer)?,
            _ => {}
        }
    }
    Ok(leaf)
}

fn unusual_start(lexer: &mut Lexer<Token>) -> Skipping {
    if lexer.slice().starts_with(is_blank) {
        return FilterResult::Skip;
    }
    word(lexer, Leaf::Word).map_or_else(FilterResult::Error, FilterResult::Emit)
}

fn escaped(lexer: &mut Lexer<Token>, leaf: Leaf) -> Result<Leaf, Unfinished> {
    take_character(lexer)?;
    word(lexer, leaf)
}

fn take_character(lexer: &mut Lexer<Token>) -> Result<(), Unfinished> {
    let c = lexer.remainder().chars().next().ok_or(Unfinished::Escape)?;
    lexer.bump(c.len_utf8());
    Ok(())
}

/// Takes everything up to a `delimiter` that is not escaped, and that too.
fn close(lexer: &mut Lexer<Token>, delimiter: char, inside: Unfinished) -> Result<(), Unfinished> {
    loop {
        lexer.bump(lexer.remainder().find([delimiter, '\\']).ok_or(inside)? + 1);
        if lexer.slice().ends_with(delimiter) {
            return Ok(());
        }
        take_character(lexer).map_err(|_| inside)?;
    }
}

fn line_comment(lexer: &mut Lexer<Token>) -> Skipping {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
    FilterResult::Skip
}

fn block_comment(lexer: &mut Lexer<Token>) -> Skipping {
    let text = lexer.remainder().as_bytes();
    let (mut depth, mut at) = (1_usize, 0);
    while depth > 0 {
        (depth, at) = match text[at..] {
            [b'|', b'#', ..] => (depth - 1, at + 2),
            [b'#', b'|', ..] => (depth + 1, at + 2),
            [] => return FilterResult::Error(Unfinished::Comment),
            _ => (depth, at + 1),
        };
    }
    lexer.bump(at);
    FilterResult::Skip
}
