//! Text to forms, one form at a time.
//!
//! `token` splits the text, this file drops what `#+` and `#-` exclude, the grammar checks the
//! shape of what is left, and only then does `build` make Lisp data of it.

mod atom;
mod build;
pub mod character;
mod decode;
pub mod labels;
pub mod number;
pub mod readtable;
mod token;
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/reader/grammar.rs"
);

use std::ops::Range;
use std::rc::Rc;

use lalrpop_util::ParseError;
use logos::{Lexer, Logos};

pub use build::RANK_LIMIT;
pub use decode::decode;
pub use token::{Token, ends_word, is_blank};

use crate::eval::Machine;
use crate::runtime::{Error, Kind, Pkg, Result, Runtime, Span, Sym, Value, stack};
use build::{Action, Builder, Step};
use token::{Leaf, Prefix, Unfinished};

/// The variables that change how text is read.
#[derive(Clone, Copy)]
struct Syntax {
    base: u32,
    doubles: bool,
    evaluates: bool,
    package: Pkg,
    /// In a program, `a:x` makes the symbol if there is none.
    is_program: bool,
}

impl Syntax {
    const STANDARD: Syntax =
        Syntax { base: 10, doubles: false, evaluates: true, package: Pkg::TARAI, is_program: true };

    fn current(m: &mut Machine, is_program: bool) -> Result<Syntax> {
        let package = m.symbol_value(Sym::PACKAGE)?;
        if package.downcast::<Pkg>().is_none_or(|&it| m.symbols.package(it).names.is_empty()) {
            // Or nothing could be read again, not even the form that would mend it.
            m.symbols.enter(Pkg::USER);
            let kind = Kind::Type { datum: package, expected: "package" };
            return Err(Error::about(kind, "*PACKAGE* was {}, and is now CL-USER", &[package]));
        }
        Ok(Syntax {
            base: number::radix(m.symbol_value(Sym::READ_BASE)?)?,
            doubles: number::doubles_are_default(m)?,
            evaluates: m.symbol_value(Sym::READ_EVAL)?.is_true(),
            package: m.symbols.current_package(),
            is_program,
        })
    }
}

pub fn install(rt: &mut Runtime) {
    let features = ["TARAI", "COMMON-LISP"].map(|name| rt.symbols.keyword(name).into());
    let features = rt.list(&features);
    rt.symbols.define_special(Sym::FEATURES, features);
    readtable::install(rt);
    rt.symbols.define_special(Sym::READ_BASE, Value::fixnum(10));
    rt.symbols.define_special(Sym::READ_EVAL, Value::T);
    rt.symbols.define_special(Sym::READ_FLOAT_FORMAT, Sym::SINGLE_FLOAT.into());
}

/// Whether `text` stops in the middle of a form, so that an editor should ask for more.
pub fn is_unfinished(text: &str) -> bool {
    let (mut depth, mut last) = (0_usize, Token::Close);
    for token in Token::lexer(text) {
        let Ok(token) = token else { return true };
        match token {
            Token::Open | Token::OpenVector => depth += 1,
            Token::Close if depth == 0 => return false,
            Token::Close => depth -= 1,
            Token::Prefix(Prefix::Unsupported) if depth == 0 => return false,
            _ => {}
        }
        last = token;
    }
    depth > 0 || matches!(last, Token::Prefix(_) | Token::Feature(_))
}

const BYTES_A_TOKEN: usize = 48;

type Spanned = (usize, Token, usize);

pub struct Reader<'a> {
    lexer: Lexer<'a, Token>,
    source: Option<u32>,
    /// `None` if the reader's variables decide.
    fixed: Option<Syntax>,
    /// A copy of the text, made if a macro character needs a stream.
    copy: Option<Rc<String>>,
}

impl<'a> Reader<'a> {
    /// With a `source`, the span of each list is recorded, and errors have a place.
    pub fn new(text: &'a str, source: Option<u32>) -> Reader<'a> {
        let mut lexer = Token::lexer(text);
        if source.is_some() && text.starts_with("#!") {
            lexer.bump(text.find('\n').unwrap_or(text.len()));
        }
        Reader { lexer, source, fixed: None, copy: None }
    }

    /// Ignores `*read-base*` and its kin: the prelude means the same whenever it is read.
    pub fn standard(self) -> Reader<'a> {
        self.in_package(Pkg::TARAI)
    }

    /// Likewise, but for text that is not the prelude's.
    pub fn in_package(self, package: Pkg) -> Reader<'a> {
        Reader { fixed: Some(Syntax { package, ..Syntax::STANDARD }), ..self }
    }

    /// How many bytes have been read.
    pub fn position(&self) -> usize {
        self.lexer.span().end
    }

    /// The next form, or `None` at the end of the text. `#.` and `#S` run Lisp, so it may collect.
    pub fn next_form(&mut self, m: &mut Machine) -> Result<Option<(Value, Option<Span>)>> {
        let syntax = self.fixed.map_or_else(|| Syntax::current(m, self.source.is_some()), Ok)?;
        self.read(m, syntax)
    }

    fn read(&mut self, m: &mut Machine, syntax: Syntax) -> Result<Option<(Value, Option<Span>)>> {
        let start = self.position();
        let plan = match self.plan(m) {
            Err(error) if !matches!(error.kind(), Kind::Reader | Kind::EndOfFile) => {
                return Err(error);
            }
            plan => plan,
        };
        let text = self.lexer.source();
        // A feature expression is a part of the form around it.
        let follows_table = self.source.is_some() && syntax.package != Pkg::KEYWORD;
        if follows_table && !readtable::is_standard_for(m, Some(&text[start..self.position()])) {
            return self.read_by_table(m, start);
        }
        let plan = plan?;
        let Some(whole) = plan.last() else { return Ok(None) };
        let form = Builder::new(m, text, self.source, syntax).run(&plan)?;
        Ok(Some((form, span(self.source, whole.start..whole.end))))
    }

    /// Reads from `start` again, as the readtable says.
    fn read_by_table(
        &mut self,
        m: &mut Machine,
        start: usize,
    ) -> Result<Option<(Value, Option<Span>)>> {
        let text = self.lexer.source();
        let copy = self.copy.get_or_insert_with(|| Rc::new(text.to_owned()));
        let first = Token::lexer(&text[start..]).spanned().next().map_or(0..0, |(_, place)| place);
        let (form, end) = readtable::read(m, copy, start)
            .map_err(|error| error.at(span(self.source, start + first.start..start + first.end)))?;
        self.lexer = Token::lexer(text);
        self.lexer.bump(end);
        Ok(form.map(|form| (form, span(self.source, end.min(start + first.start)..end))))
    }

    /// The steps that make the next form; none at the end of the text.
    fn plan(&mut self, m: &mut Machine) -> Result<Vec<Step>> {
        let first = match self.next_token(m)? {
            None => return Ok(Vec::new()),
            Some((start, Token::Leaf(leaf), end)) => {
                m.poll()?;
                return Ok(vec![Step { action: Action::Leaf(leaf), start, end }]);
            }
            Some(token) => token,
        };
        let mut plan = Vec::with_capacity(32);
        let mut extent = Extent::default();
        let mut pending = Some(first);
        let tokens = std::iter::from_fn(|| {
            if extent.is_complete {
                return None;
            }
            // The plan and the parser's stack are outside the heap, but count against its limit.
            if extent.tokens % 64 == 0
                && let Err(limit) = m.reserve(extent.tokens, BYTES_A_TOKEN).and_then(|()| m.poll())
            {
                return Some(Err(limit));
            }
            let next = pending.take().map(Ok).or_else(|| self.next_token(m).transpose())?;
            match next {
                Ok((start, Token::Prefix(Prefix::Unsupported), end)) => {
                    Some(Err(self.unsupported(start..end)))
                }
                _ => Some(next.inspect(|&token| extent.add(token))),
            }
        });
        let outcome = grammar::FormParser::new().parse(&mut plan, tokens);
        outcome.map_err(|error| self.explain(error, &extent))?;
        Ok(plan)
    }

    /// The next token that no `#+` or `#-` excludes.
    #[inline(always)]
    fn next_token(&mut self, m: &mut Machine) -> Result<Option<Spanned>> {
        while let Some(token) = self.lexer.next() {
            let Range { start, end } = self.lexer.span();
            match token.map_err(|inside| self.ended_inside(inside, start))? {
                Token::Feature(wanted) => self.conditional(m, wanted, start..end)?,
                Token::Leaf(Leaf::Word) if self.lexer.slice() == "." => {
                    return Ok(Some((start, Token::Dot, end)));
                }
                token => return Ok(Some((start, token, end))),
            }
        }
        Ok(None)
    }

    /// Reads a feature expression, and skips the next form unless its truth is `wanted`.
    fn conditional(&mut self, m: &mut Machine, wanted: bool, place: Range<usize>) -> Result<()> {
        stack::check()?;
        let place = span(self.source, place);
        let missing =
            |kind| Error::new(kind, "#+ and #- need a feature and a form after them").at(place);
        let evaluates = self.fixed.is_some() || m.symbol_value(Sym::READ_EVAL)?.is_true();
        let syntax = Syntax { package: Pkg::KEYWORD, evaluates, ..Syntax::STANDARD };
        let (feature, _) = self.read(m, syntax)?.ok_or_else(|| missing(Kind::EndOfFile))?;
        if has_feature(m, feature).map_err(|error| error.at(place))? == wanted {
            return Ok(());
        }
        let mut extent = Extent::default();
        while !extent.is_complete {
            match self.next_token(m)? {
                Some((_, Token::Close, _)) if extent.depth == 0 => {
                    return Err(missing(Kind::Reader));
                }
                Some(token) => extent.add(token),
                None if extent.depth == 0 => return Err(missing(Kind::EndOfFile)),
                None => return Err(self.unclosed(&extent)),
            }
        }
        Ok(())
    }

    #[cold]
    fn unsupported(&self, place: Range<usize>) -> Error {
        let message = match &self.lexer.source()[place.clone()] {
            "#<" => "an object that was printed as #<...> cannot be read back".to_owned(),
            text => format!("unknown reader syntax {}", character::excerpt(text)),
        };
        Error::new(Kind::Reader, message).at(span(self.source, place))
    }

    fn explain(&self, error: ParseError<usize, Token, Error>, extent: &Extent) -> Error {
        let (start, token, end) = match error {
            ParseError::User { error } => return error,
            ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token } => token,
            _ => return self.unclosed(extent),
        };
        let message = match token {
            Token::Close if extent.opening.is_none() => "unmatched close parenthesis",
            Token::Close => "a form is missing before this close parenthesis",
            Token::Dot => "a dot belongs inside a list, between the last two forms",
            _ => "only one form may follow the dot in a list",
        };
        Error::new(Kind::Reader, message).at(span(self.source, start..end))
    }

    fn unclosed(&self, extent: &Extent) -> Error {
        let (message, place) = match extent.opening.clone() {
            Some(opening) => (
                format!(
                    "this parenthesis is never closed: the text ends {} short",
                    parentheses(extent.depth)
                ),
                opening,
            ),
            None => ("the text ends where a form should follow".to_owned(), extent.last.clone()),
        };
        Error::new(Kind::EndOfFile, message).at(span(self.source, place))
    }

    fn ended_inside(&self, inside: Unfinished, start: usize) -> Error {
        let message = match inside {
            Unfinished::Dispatch => "the text ends after #",
            Unfinished::String => "this string is never closed",
            Unfinished::Escape => "the text ends inside a | or \\ escape",
            Unfinished::Comment => "this #| comment is never closed",
        };
        let end = self.lexer.source().ceil_char_boundary(start + 1);
        Error::new(Kind::EndOfFile, message).at(span(self.source, start..end))
    }
}

fn parentheses(count: usize) -> String {
    format!("{count} {}", if count == 1 { "parenthesis" } else { "parentheses" })
}

/// Follows the tokens of one form to see where it ends, so that nothing after it is looked at.
#[derive(Default)]
struct Extent {
    tokens: usize,
    depth: usize,
    is_complete: bool,
    /// The outermost parenthesis.
    opening: Option<Range<usize>>,
    last: Range<usize>,
}

impl Extent {
    fn add(&mut self, (start, token, end): Spanned) {
        self.tokens += 1;
        self.last = start..end;
        match token {
            Token::Open | Token::OpenVector => {
                self.opening.get_or_insert(start..end);
                self.depth += 1;
            }
            Token::Close => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        self.is_complete = self.depth == 0 && !matches!(token, Token::Prefix(_));
    }
}

fn span(source: Option<u32>, range: Range<usize>) -> Option<Span> {
    source.map(|source| Span { source, start: range.start as u32, end: range.end as u32 })
}

fn has_feature(m: &mut Machine, expression: Value) -> Result<bool> {
    stack::check()?;
    m.poll()?;
    let invalid = || Error::about(Kind::Reader, "{} is not a feature expression", &[expression]);
    let Some(cons) = expression.as_cons() else {
        expression.as_symbol().ok_or_else(invalid)?;
        return Ok(m.symbol_value(Sym::FEATURES)?.to_vec()?.contains(&expression));
    };
    let operator = m.symbols[cons.car().as_symbol().ok_or_else(invalid)?].name.clone();
    let truths: Vec<bool> =
        cons.cdr().elements().map(|part| has_feature(m, part?)).collect::<Result<_>>()?;
    match (&*operator, &truths[..]) {
        ("AND", _) => Ok(!truths.contains(&false)),
        ("OR", _) => Ok(truths.contains(&true)),
        ("NOT", [truth]) => Ok(!truth),
        _ => Err(invalid()),
    }
}
