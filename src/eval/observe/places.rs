//! Which parts of a resolved tree stand for something in the source, and so get a count.

use logos::Logos;

use super::Event;
use crate::expand::tree::{Form, Lambda, Tree};
use crate::reader::Token;
use crate::runtime::Span;

/// A form of the source may expand into many trees, which all have its span. The outermost one
/// stands for it, so that each evaluation is counted once.
pub fn form(tree: Tree, around: Option<Span>) -> Option<Span> {
    let encloses = |span: &Span, inner: Span| {
        span.source == inner.source && span.start <= inner.start && inner.end <= span.end
    };
    // The count beside a function is that of its calls.
    let is_function = matches!(tree.form, Form::Closure(_) | Form::Function(_));
    tree.at.span.filter(|span| !is_function && !around.is_some_and(|inner| encloses(span, inner)))
}

/// A test with two ways out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Conditional {
    pub span: Span,
    test: Test,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Test {
    Written(Span),
    /// A variable, or the work of a macro. The address of its tree tells it from its neighbours.
    Unplaced(usize),
}

impl Conditional {
    /// Leaves out the tests that the language's own macros make up.
    pub fn of(tree: Tree) -> Option<Conditional> {
        let (Form::If(test, ..) | Form::Or(test, _)) = tree.form else { return None };
        let unplaced = tree.at.written.then(|| Test::Unplaced(std::ptr::from_ref(tree).addr()));
        let test = form(test, tree.at.span).map(Test::Written).or(unplaced)?;
        Some(Conditional { span: tree.at.span?, test })
    }

    /// The test, or else the form that it is in.
    pub fn place(&self) -> Span {
        if let Test::Written(span) = self.test { span } else { self.span }
    }

    /// Atoms have no spans. This finds in the source the arms that are atoms, each with the
    /// outcome of the test that leads to it.
    pub fn atom_arms(&self, source: &str) -> Vec<(Span, bool)> {
        let elements = elements(source, self.span).unwrap_or_default();
        let text = |span: &Span| &source[span.start as usize..span.end as usize];
        let Some(first) = elements.first() else { return Vec::new() };
        let arms: &[(usize, bool)] = match &*text(first).to_ascii_lowercase() {
            _ if self.test == Test::Written(*first) => &[(1, true)],
            "if" => &[(2, true), (3, false)],
            "when" => &[(2, true)],
            "unless" => &[(2, false)],
            _ => &[],
        };
        let arms = arms.iter().filter_map(|&(index, way)| Some((*elements.get(index)?, way)));
        arms.filter(|(span, _)| !text(span).ends_with(')')).collect()
    }
}

/// The spans of a list's elements, unless `#+` or `#-` makes that uncertain.
fn elements(source: &str, list: Span) -> Option<Vec<Span>> {
    let inside = source.get(list.start as usize..list.end as usize)?.strip_prefix('(')?;
    let (mut elements, mut depth, mut start) = (Vec::new(), 0_usize, None);
    for (token, range) in Token::lexer(inside).spanned() {
        let offset = |offset: usize| list.start + 1 + offset as u32;
        let element_start = *start.get_or_insert(offset(range.start));
        match token.ok()? {
            Token::Feature(_) if depth == 0 => return None,
            Token::Close if depth == 0 => break,
            Token::Open | Token::OpenVector => depth += 1,
            Token::Close => depth -= 1,
            Token::Prefix(_) => continue,
            _ => {}
        }
        if depth == 0 {
            elements.push(Span { start: element_start, end: offset(range.end), ..list });
            start = None;
        }
    }
    Some(elements)
}

/// All that could be counted in a function, whether or not it was ever called.
pub fn events_in(function: &Lambda) -> Vec<Event> {
    let span = function.at.span;
    let mut events =
        Vec::from_iter(function.at.written.then_some(Event::Call(function.name, span)));
    let mut pending = vec![(function.body, span)];
    while let Some((tree, around)) = pending.pop() {
        events.extend(form(tree, around).map(Event::Form));
        events.extend(Conditional::of(tree).map(|conditional| Event::Branch(conditional, true)));
        pending.extend(tree.children().into_iter().rev().map(|child| (child, tree.at.span)));
    }
    events
}
