//! The directives that run other directives: `~(`, `~[`, `~{`, `~<` and `~?`, and `~^` that leaves them.

use super::call::{Arguments, Call};
use super::control::{Clause, Piece};
use super::{Flow, Formatter, control};
use crate::reader::character::{downcase, upcase};
use crate::runtime::{Result, Value};
use crate::streams::Text;

/// What `~<...~:;...~>` takes the width of a line to be.
const LINE_WIDTH: usize = 72;

impl Formatter<'_> {
    /// Runs `pieces` into a string of their own.
    fn aside(
        &mut self,
        column: usize,
        pieces: &[Piece],
        arguments: &mut Arguments,
    ) -> Result<(String, Flow)> {
        let mut out = Text::starting_at(column);
        let flow = Formatter { m: self.m, out: &mut out }.run(pieces, arguments)?;
        Ok((out.into_string(), flow))
    }

    /// Gives `work` the elements of `list`, which a structure's printer might otherwise cut loose.
    fn with_list<T>(
        &mut self,
        list: Value,
        work: impl FnOnce(&mut Formatter, &mut Arguments) -> Result<T>,
    ) -> Result<T> {
        let (mut elements, mut tail) = (Vec::new(), list.to_list().map(|_| list)?);
        let mut conses = list.conses();
        while tail.as_cons().is_some()
            && let Some(cons) = conses.next().transpose()?
        {
            elements.push(cons.car());
            tail = cons.cdr();
        }
        let m = &mut self.m.scope();
        m.root_all(&elements);
        m.root(tail);
        let mut arguments = Arguments::new(&elements);
        arguments.tail = tail;
        work(&mut Formatter { m, out: self.out }, &mut arguments)
    }

    pub fn indirect(&mut self, call: &Call, arguments: &mut Arguments) -> Result<()> {
        let control = arguments.next(call)?;
        if call.at {
            return self.control(control, arguments).map(drop);
        }
        self.with_list(arguments.next(call)?, |this, inner| this.control(control, inner).map(drop))
    }

    pub fn convert_case(&mut self, call: &Call, arguments: &mut Arguments) -> Result<Flow> {
        let column = self.out.column();
        let (text, flow) = self.aside(column, &call.clauses[0].pieces, arguments)?;
        let (mut is_in_word, mut has_begun) = (false, false);
        for c in text.chars() {
            let is_capital = match (call.colon, call.at) {
                (false, false) => false,
                (true, false) => !is_in_word,
                (false, true) => !has_begun,
                (true, true) => true,
            };
            self.out.push(if is_capital { upcase(c) } else { downcase(c) });
            is_in_word = c.is_alphanumeric();
            has_begun |= is_in_word;
        }
        Ok(flow)
    }

    pub fn select(&mut self, call: &Call, arguments: &mut Arguments) -> Result<Flow> {
        let chosen = match (call.colon, call.at, &call.clauses[..]) {
            (true, false, [no, yes]) => {
                Some(if arguments.next(call)?.is_true() { yes } else { no })
            }
            (false, true, [only]) => {
                let is_true = arguments.next(call)?.is_true();
                arguments.skip(call, -i64::from(is_true))?;
                is_true.then_some(only)
            }
            (false, false, clauses) => {
                let selector = call
                    .integer(0)?
                    .map_or_else(|| arguments.next(call), |given| Ok(Value::fixnum(given)))?;
                if selector.as_integer().is_none() {
                    return Err(call.error("the argument of ~[ is not an integer"));
                }
                let default = match clauses {
                    [.., before, last] if before.end.colon => Some(last),
                    _ => None,
                };
                selector
                    .as_fixnum()
                    .and_then(|index| clauses.get(usize::try_from(index).ok()?))
                    .or(default)
            }
            _ => return Err(call.error("~:[ takes two clauses, and ~@[ one")),
        };
        chosen.map_or(Ok(Flow::Onward), |clause| self.run(&clause.pieces, arguments))
    }

    pub fn iterate(&mut self, call: &Call, arguments: &mut Arguments) -> Result<()> {
        let control =
            call.clauses[0].pieces.is_empty().then(|| arguments.next(call)).transpose()?;
        if call.at {
            return self.turns(call, control, arguments);
        }
        self.with_list(arguments.next(call)?, |this, inner| this.turns(call, control, inner))
    }

    /// A `control` string or function stands in for an empty body.
    fn turns(
        &mut self,
        call: &Call,
        control: Option<Value>,
        arguments: &mut Arguments,
    ) -> Result<()> {
        let text = control.and_then(Value::as_text);
        let parsed = text.as_deref().map(control::parse).transpose()?;
        let run_body = |this: &mut Formatter, arguments: &mut Arguments| match (&parsed, control) {
            (Some(pieces), _) => this.run(pieces, arguments),
            (None, Some(function)) => this.control(function, arguments),
            (None, None) => this.run(&call.clauses[0].pieces, arguments),
        };
        let most = call.integer(0)?;
        for turn in 0..most.unwrap_or(i64::MAX) {
            self.m.poll()?;
            let left = arguments.left();
            if left == 0 && !(turn == 0 && call.clauses[0].end.colon) {
                break;
            }
            if call.colon {
                let sublist = if left == 0 { Value::NIL } else { arguments.next(call)? };
                let flow = self.with_list(sublist, |this, inner| {
                    inner.is_last_sublist = Some(left <= 1);
                    run_body(this, inner)
                })?;
                if flow == Flow::EscapeAll {
                    break;
                }
            } else if run_body(self, arguments)? != Flow::Onward {
                break;
            } else if most.is_none() && left > 0 && left == arguments.left() {
                return Err(call.error("~{ would never end, since its body uses no argument"));
            }
        }
        Ok(())
    }

    pub fn justify(&mut self, call: &Call, arguments: &mut Arguments) -> Result<()> {
        if call.is_logical_block() {
            return self.logical_block(call, arguments);
        }
        if call.clauses.iter().flat_map(|clause| &clause.pieces).any(Piece::is_for_pretty_printer) {
            return Err(call.error("~<...~> cannot hold ~W, ~_, ~I, ~:T or ~<...~:>"));
        }
        let mut segments = Vec::new();
        let mut overflow = None;
        for (index, Clause { pieces, end }) in call.clauses.iter().enumerate() {
            let (text, Flow::Onward) = self.aside(0, pieces, arguments)? else { break };
            if index == 0 && end.colon {
                let limits = Call::new(end, arguments)?;
                overflow = Some((
                    text,
                    limits.size(0)?.unwrap_or(0),
                    limits.size(1)?.unwrap_or(LINE_WIDTH),
                ));
            } else {
                self.m.grow(text.len(), 1)?;
                segments.push(text);
            }
        }
        let (width, least) = (call.size(0)?.unwrap_or(0), call.size(2)?.unwrap_or(0));
        let length: usize = segments.iter().map(|segment| segment.chars().count()).sum();
        // As in SBCL, the gap before a lone segment need not have the least padding.
        let is_lone = segments.len() <= 1 && !call.colon && !call.at;
        if call.colon || is_lone {
            segments.insert(0, String::new());
        }
        if call.at || segments.len() == 1 {
            segments.push(String::new());
        }
        let gaps = segments.len() - 1;
        let least = if is_lone { 0 } else { gaps.saturating_mul(least) };
        self.m.reserve(least, size_of::<Value>())?;
        let width =
            width + (length + least).saturating_sub(width).next_multiple_of(call.step(1, 1)?);
        if let Some((text, spare, line_width)) = overflow
            && self.out.column() + width + spare > line_width
        {
            self.out.push_str(&text);
        }
        let mut padding = width - length;
        for (segment, gaps_left) in segments.iter().zip((0..=gaps).rev()) {
            let gap = padding.checked_div(gaps_left).unwrap_or(0);
            self.out.push_str(segment);
            self.repeat(call.padding(3)?, gap)?;
            padding -= gap;
        }
        Ok(())
    }

    /// `~<prefix~;body~;suffix~:>`, which without a pretty printer breaks no lines.
    fn logical_block(&mut self, call: &Call, arguments: &mut Arguments) -> Result<()> {
        let parentheses = [[Piece::Text("(")], [Piece::Text(")")]];
        let [open, close] = parentheses.each_ref().map(|pieces| &pieces[..usize::from(call.colon)]);
        let parts: [&[Piece]; 3] = match &call.clauses[..] {
            [body] => [open, &body.pieces, close],
            [prefix, body] => [&prefix.pieces, &body.pieces, close],
            [prefix, body, suffix] => [&prefix.pieces, &body.pieces, &suffix.pieces],
            _ => return Err(call.error("~<...~:> takes at most three clauses")),
        };
        if parts[0].iter().chain(parts[2]).any(|piece| matches!(piece, Piece::Directive(_))) {
            return Err(call.error("the prefix and suffix of ~<...~:> cannot hold directives"));
        }
        let run = |this: &mut Formatter, inner: &mut Arguments| {
            parts.iter().try_for_each(|part| this.run(part, inner).map(drop))
        };
        if call.at {
            return run(self, &mut Arguments::new(arguments.take_rest()));
        }
        match arguments.next(call)? {
            list if list.is_list() => self.with_list(list, run),
            atom => self.run(&control::parse("~W")?, &mut Arguments::new(&[atom])).map(drop),
        }
    }
}

pub fn escape(call: &Call, arguments: &Arguments) -> Result<Flow> {
    let count = call.values().iter().rposition(|value| value.is_true()).map_or(0, |last| last + 1);
    let rank = |value: Value| value.as_character().map_or(value, |c| (c as usize).into());
    let is_done = match call.values()[..count] {
        [] if call.colon => {
            arguments.is_last_sublist.ok_or_else(|| call.error("~:^ is outside any ~:{"))?
        }
        [] => arguments.left() == 0,
        [only] => only == Value::fixnum(0),
        [first, second] => first.eql(second),
        [first, second, third, ..] => {
            rank(first).compare(rank(second))?.is_le() && rank(second).compare(rank(third))?.is_le()
        }
    };
    Ok(match (is_done, call.colon) {
        (false, _) => Flow::Onward,
        (true, false) => Flow::Escape,
        (true, true) => Flow::EscapeAll,
    })
}
