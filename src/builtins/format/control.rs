//! Parses a control string into a tree of directives.

use dashu_int::IBig;

use crate::reader::character::excerpt;
use crate::runtime::{Error, Kind, Result, Value};

/// Deeper nesting is refused, so that dropping the tree needs little stack.
const DEEPEST: usize = 1000;

#[derive(Clone, Copy)]
pub enum Parameter {
    /// NIL if it was left out.
    Given(Value),
    NextArgument,
    ArgumentsLeft,
}

pub enum Piece<'a> {
    Text(&'a str),
    Directive(Directive<'a>),
}

impl Piece<'_> {
    pub fn is_for_pretty_printer(&self) -> bool {
        let Piece::Directive(it) = self else { return false };
        matches!((it.letter, it.colon), ('W' | '_' | 'I', _) | ('T', true)) || it.is_logical_block()
    }
}

pub struct Directive<'a> {
    /// In capitals.
    pub letter: char,
    pub parameters: Vec<Parameter>,
    pub colon: bool,
    pub at: bool,
    /// What a bracketing directive encloses, split at each `~;`.
    pub clauses: Vec<Clause<'a>>,
    /// The function that `~/` calls.
    pub name: &'a str,
    control: &'a str,
    start: usize,
}

pub struct Clause<'a> {
    pub pieces: Vec<Piece<'a>>,
    /// The `~;` or closing bracket after it.
    pub end: Directive<'a>,
}

impl Directive<'_> {
    pub fn is_logical_block(&self) -> bool {
        self.letter == '<' && self.clauses.last().is_some_and(|last| last.end.colon)
    }

    pub fn error(&self, problem: &str) -> Error {
        let column = 1 + self.control[..self.start].chars().count();
        Error::new(
            Kind::Simple,
            format!("FORMAT: {problem}, at character {column} of \"{}\"", excerpt(self.control)),
        )
    }
}

pub fn parse(control: &str) -> Result<Vec<Piece<'_>>> {
    match (Parser { control, rest: control }).pieces(0)? {
        (pieces, None) => check_line_breaking(&pieces).map(|()| pieces),
        (_, Some(stray)) => {
            Err(stray.error(&format!("~{} is outside the brackets it belongs to", stray.letter)))
        }
    }
}

/// The standard forbids one control string to break lines in both of its ways.
fn check_line_breaking(pieces: &[Piece]) -> Result<()> {
    for piece in pieces {
        if let Piece::Directive(it @ Directive { letter: '<', .. }) = piece
            && matches!(&it.clauses[..], [first, _, ..] if first.end.colon)
            && pieces.iter().any(Piece::is_for_pretty_printer)
        {
            return Err(it.error("~<...~:;...~> cannot go with ~W, ~_, ~I, ~:T or ~<...~:>"));
        }
    }
    Ok(())
}

struct Parser<'a> {
    control: &'a str,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    /// Parses up to a `~;` or a closing bracket, which it returns too, or else to the end.
    fn pieces(&mut self, depth: usize) -> Result<(Vec<Piece<'a>>, Option<Directive<'a>>)> {
        let mut pieces = Vec::with_capacity(8);
        while !self.rest.is_empty() {
            if !self.rest.starts_with('~') {
                let length = self.rest.bytes().position(|byte| byte == b'~');
                let (text, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
                pieces.push(Piece::Text(text));
                self.rest = rest;
                continue;
            }
            let mut directive = self.directive()?;
            match directive.letter {
                ';' | ')' | ']' | '}' | '>' => return Ok((pieces, Some(directive))),
                '(' => self.clauses(&mut directive, ')', depth)?,
                '[' => self.clauses(&mut directive, ']', depth)?,
                '{' => self.clauses(&mut directive, '}', depth)?,
                '<' => self.clauses(&mut directive, '>', depth)?,
                '/' => {
                    directive.name = self.take_while(|c| c != '/');
                    self.next().ok_or_else(|| directive.error("~/ has no closing slash"))?;
                }
                '\n' if !directive.colon => drop(self.take_while(char::is_whitespace)),
                _ => {}
            }
            pieces.push(Piece::Directive(directive));
        }
        Ok((pieces, None))
    }

    fn clauses(&mut self, opening: &mut Directive<'a>, closing: char, depth: usize) -> Result<()> {
        if depth == DEEPEST {
            return Err(opening.error(&format!("brackets are nested more than {DEEPEST} deep")));
        }
        loop {
            let (pieces, end) = self.pieces(depth + 1)?;
            let end = end.ok_or_else(|| {
                opening.error(&format!("~{} has no ~{closing} to close it", opening.letter))
            })?;
            let is_last = end.letter == closing;
            if !(is_last || (end.letter == ';' && matches!(closing, ']' | '>'))) {
                return Err(
                    end.error(&format!("~{} stands where ~{closing} is expected", end.letter))
                );
            }
            opening.clauses.push(Clause { pieces, end });
            if is_last {
                return Ok(());
            }
        }
    }

    fn directive(&mut self) -> Result<Directive<'a>> {
        let (control, start) = (self.control, self.control.len() - self.rest.len());
        let mut directive = Directive {
            letter: '~',
            parameters: Vec::new(),
            colon: false,
            at: false,
            clauses: Vec::new(),
            name: "",
            control,
            start,
        };
        self.next();
        // Most directives are a letter alone.
        if let Some(letter @ (b'%' | b'&' | b'A'..=b'U' | b'X'..=b'}')) =
            self.rest.bytes().next().map(|byte| byte.to_ascii_uppercase())
        {
            self.rest = &self.rest[1..];
            return Ok(Directive { letter: letter.into(), ..directive });
        }
        loop {
            let parameter = self.parameter(&directive)?;
            if !self.skip(b',') {
                directive.parameters.extend(parameter);
                break;
            }
            directive.parameters.push(parameter.unwrap_or(Parameter::Given(Value::NIL)));
        }
        let modifiers = self.take_while(|c| c == ':' || c == '@');
        if !matches!(modifiers, "" | ":" | "@" | ":@" | "@:") {
            return Err(directive.error("a modifier is repeated"));
        }
        (directive.colon, directive.at) = (modifiers.contains(':'), modifiers.contains('@'));
        // Blanks that an editor left at the end of a line do not spoil a tilde-newline.
        self.rest = Some(self.rest.trim_start_matches([' ', '\t', '\r']))
            .filter(|rest| rest.starts_with('\n'))
            .unwrap_or(self.rest);
        directive.letter = self
            .next()
            .ok_or_else(|| directive.error("the string ends inside a directive"))?
            .to_ascii_uppercase();
        Ok(directive)
    }

    fn parameter(&mut self, directive: &Directive) -> Result<Option<Parameter>> {
        Ok(if self.skip(b'V') {
            Some(Parameter::NextArgument)
        } else if self.skip(b'#') {
            Some(Parameter::ArgumentsLeft)
        } else if self.skip(b'\'') {
            self.next().map(|c| Parameter::Given(Value::character(c)))
        } else if self.rest.starts_with(['+', '-'])
            || self.rest.starts_with(|c: char| c.is_ascii_digit())
        {
            let number = self.take_while(|c| matches!(c, '0'..='9' | '+' | '-')).parse::<IBig>();
            let number = number.map_err(|_| directive.error("a parameter is not an integer"))?;
            let number = number.clamp(Value::MIN_FIXNUM.into(), Value::MAX_FIXNUM.into());
            i64::try_from(number).ok().map(|number| Parameter::Given(Value::fixnum(number)))
        } else {
            None
        })
    }

    fn next(&mut self) -> Option<char> {
        self.rest.chars().next().inspect(|c| self.rest = &self.rest[c.len_utf8()..])
    }

    #[inline]
    fn skip(&mut self, ascii: u8) -> bool {
        let is_next =
            self.rest.bytes().next().is_some_and(|byte| byte.eq_ignore_ascii_case(&ascii));
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !test(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }
}
