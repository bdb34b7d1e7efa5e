//! `format`: its destinations, and the directives that need little code.

mod brackets;
mod call;
mod control;
mod floats;
mod integers;
mod words;

use crate::eval::{Machine, builtins};
use crate::printer::{self, Style};
use crate::reader::{Reader, character};
use crate::runtime::{Result, Sym, Value, stack};
use crate::streams::{self, Text};
use call::{Arguments, Call};
use control::Piece;

builtins! {
    /// Writes arguments as a control string directs: to a stream, to standard output (T) or to a new string (NIL).
    Outside "FORMAT" (m, destination, control ..arguments) => format(m, destination, control, arguments);
    /// Formats to a stream, and gives the arguments that were not used, as FORMATTER's function must.
    Outside "%FORMAT-SOME" (m, stream, control ..arguments) => {
        let mut arguments = Arguments::new(arguments);
        streams::compose(m, stream, |m, out| Formatter { m, out }.control(control, &mut arguments))?;
        Ok(m.list(arguments.rest()))
    };
}

fn format(
    m: &mut Machine,
    destination: Value,
    control: Value,
    arguments: &[Value],
) -> Result<Value> {
    let run = |m: &mut Machine, out: &mut Text| {
        Formatter { m, out }.control(control, &mut Arguments::new(arguments))
    };
    if destination.is_true() && destination.as_array().is_none() {
        let designator = (destination != Value::T).then_some(destination);
        let stream = streams::designated(m, designator, Sym::STANDARD_OUTPUT)?;
        return streams::compose(m, stream, run).map(|_| Value::NIL);
    }
    let column = destination.as_array().map_or(0, |string| {
        let newline = string.position(Value::character('\n'), 0..string.length(), true);
        string.length() - newline.map_or(0, |at| at + 1)
    });
    let mut out = Text::starting_at(column);
    run(m, &mut out)?;
    m.reserve(out.len(), size_of::<Value>())?;
    let string = m.string(&out);
    if destination.is_nil() {
        Ok(string)
    } else {
        m.call_named("%APPEND-TO-STRING", &[destination, string])
    }
}

/// Whether `~^` has cut the run short.
#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Onward,
    Escape,
    /// `~:^` ends all the turns of a `~:{`.
    EscapeAll,
}

struct Formatter<'a> {
    m: &'a mut Machine,
    out: &'a mut Text,
}

impl Formatter<'_> {
    /// Runs a control string, or a function such as `formatter` makes.
    fn control(&mut self, control: Value, arguments: &mut Arguments) -> Result<Flow> {
        if control.is_function() {
            let rest = arguments.take_rest();
            let unused = streams::capture(self.m, self.out, |m, stream| {
                m.call(control, &[&[stream], rest].concat())
            })?;
            arguments.position -= unused.to_vec().map_or(0, |unused| unused.len().min(rest.len()));
            return Ok(Flow::Onward);
        }
        let control = control.require(Value::as_text, "(or string function)")?;
        self.run(&control::parse(&control)?, arguments)
    }

    fn run(&mut self, pieces: &[Piece], arguments: &mut Arguments) -> Result<Flow> {
        stack::check()?;
        for piece in pieces {
            self.m.poll()?;
            self.m.reserve(self.out.len(), size_of::<Value>())?;
            match piece {
                Piece::Text(text) => self.out.push_str(text),
                Piece::Directive(directive) => {
                    match self.perform(&Call::new(directive, arguments)?, arguments)? {
                        Flow::Onward => {}
                        escape => return Ok(escape),
                    }
                }
            }
        }
        Ok(Flow::Onward)
    }

    fn perform(&mut self, call: &Call, arguments: &mut Arguments) -> Result<Flow> {
        match call.letter {
            'A' | 'S' => self.object(call, arguments.next(call)?)?,
            'W' => {
                let style = Style::current(self.m)?;
                printer::print(self.m, self.out, arguments.next(call)?, style)?;
            }
            'C' => self.character(call, arguments.next(call)?)?,
            'D' => self.integer(call, 0, 10, arguments.next(call)?)?,
            'B' => self.integer(call, 0, 2, arguments.next(call)?)?,
            'O' => self.integer(call, 0, 8, arguments.next(call)?)?,
            'X' => self.integer(call, 0, 16, arguments.next(call)?)?,
            'R' => self.radix(call, arguments.next(call)?)?,
            'F' | 'E' | 'G' | '$' => self.float(call, arguments.next(call)?)?,
            'P' => self.plural(call, arguments)?,
            '%' => self.repeat('\n', call.size(0)?.unwrap_or(1))?,
            '|' => self.repeat('\x0c', call.size(0)?.unwrap_or(1))?,
            '~' => self.repeat('~', call.size(0)?.unwrap_or(1))?,
            '&' => {
                let has_one = usize::from(self.out.column() == 0);
                self.repeat('\n', call.size(0)?.unwrap_or(1).saturating_sub(has_one))?;
            }
            '\n' => self.repeat('\n', call.at.into())?,
            'T' if !call.colon => self.tabulate(call)?,
            // These only direct a pretty printer.
            'T' | '_' | 'I' => {}
            '*' if call.at => {
                arguments.skip(call, call.integer(0)?.unwrap_or(0) - arguments.position as i64)?
            }
            '*' => arguments
                .skip(call, call.integer(0)?.unwrap_or(1) * if call.colon { -1 } else { 1 })?,
            '/' => self.call_function(call, arguments.next(call)?)?,
            '?' => self.indirect(call, arguments)?,
            '{' => self.iterate(call, arguments)?,
            '<' => self.justify(call, arguments)?,
            '(' => return self.convert_case(call, arguments),
            '[' => return self.select(call, arguments),
            '^' => return brackets::escape(call, arguments),
            other => {
                return Err(call.error(&format!("there is no directive ~{}", other.escape_debug())));
            }
        }
        Ok(Flow::Onward)
    }

    /// All padding is made here, so a parameter costs memory only for what it really adds.
    fn repeat(&mut self, c: char, count: usize) -> Result<()> {
        self.m.reserve(count, size_of::<Value>())?;
        self.out.extend(std::iter::repeat_n(c, count));
        Ok(())
    }

    fn pad_left(&mut self, text: &str, width: usize, padding: char) -> Result<()> {
        self.repeat(padding, width.saturating_sub(text.chars().count()))?;
        self.out.push_str(text);
        Ok(())
    }

    fn printed(&mut self, value: Value, style: Style) -> Result<String> {
        let mut text = Text::default();
        printer::print(self.m, &mut text, value, style)?;
        Ok(text.into_string())
    }

    fn object(&mut self, call: &Call, value: Value) -> Result<()> {
        let style = Style::escaping(self.m, call.letter == 'S')?;
        let text = if call.colon && value.is_nil() {
            "()".to_owned()
        } else if call.parameters.is_empty() {
            return printer::print(self.m, self.out, value, style);
        } else {
            self.printed(value, style)?
        };
        let least = call.size(2)?.unwrap_or(0);
        let missing = call.size(0)?.unwrap_or(0).saturating_sub(text.chars().count() + least);
        let count = least + missing.next_multiple_of(call.step(1, 1)?);
        let (before, after) = if call.at { (count, 0) } else { (0, count) };
        self.repeat(call.padding(3)?, before)?;
        self.out.push_str(&text);
        self.repeat(call.padding(3)?, after)
    }

    fn character(&mut self, call: &Call, value: Value) -> Result<()> {
        let c = value
            .as_character()
            .ok_or_else(|| call.error("the argument of ~C is not a character"))?;
        match character::name(c) {
            Some(name) if call.colon => self.out.push_str(&name),
            _ => printer::print(
                self.m,
                self.out,
                value,
                Style { escape: call.at && !call.colon, ..Style::STANDARD },
            )?,
        }
        Ok(())
    }

    fn plural(&mut self, call: &Call, arguments: &mut Arguments) -> Result<()> {
        arguments.skip(call, -i64::from(call.colon))?;
        let (one, many) = if call.at { ("y", "ies") } else { ("", "s") };
        self.out.push_str(if arguments.next(call)? == Value::fixnum(1) { one } else { many });
        Ok(())
    }

    fn tabulate(&mut self, call: &Call) -> Result<()> {
        let (target, step) = (call.size(0)?.unwrap_or(1), call.size(1)?.unwrap_or(1));
        let column = self.out.column();
        let spaces = if call.at {
            (column + target).next_multiple_of(step.max(1)) - column
        } else if column < target {
            target - column
        } else {
            (column - target).checked_rem(step).map_or(0, |past| step - past)
        };
        self.repeat(' ', spaces)
    }

    fn call_function(&mut self, call: &Call, value: Value) -> Result<()> {
        let name =
            Reader::new(call.name, None).in_package(crate::runtime::Pkg::USER).next_form(self.m)?;
        let (name, _) = name.ok_or_else(|| call.error("~/ names no function"))?;
        let arguments =
            |stream| [&[stream, value, call.colon.into(), call.at.into()], call.values()].concat();
        streams::capture(self.m, self.out, |m, stream| m.call(name, &arguments(stream))).map(drop)
    }
}
