//! Makes Lisp data from the grammar's plan of a form.

use super::labels::Labels;
use super::token::{Leaf, Prefix};
use super::{Syntax, atom, span};
use crate::eval::Machine;
use crate::runtime::{Array, Element, Error, Kind, Result, Sym, Value};

/// The same as `array-rank-limit`.
pub const RANK_LIMIT: usize = 129;

#[derive(Clone, Copy)]
pub enum Action {
    Leaf(Leaf),
    /// Gathers this many finished forms.
    List(usize),
    /// Gathers this many, and one more as the tail.
    DottedList(usize),
    Vector(usize),
    /// Comes before the steps of the form that has this prefix, as `Leave` comes after them.
    Enter(Prefix),
    Leave(Prefix),
}

/// An action, and the bytes of text it stands for.
pub struct Step {
    pub action: Action,
    pub start: usize,
    pub end: usize,
}

pub struct Builder<'a> {
    m: &'a mut Machine,
    text: &'a str,
    source: Option<u32>,
    syntax: Syntax,
    /// Finished forms, newest first. It is a Lisp list, so one root keeps them all, and its
    /// conses become those of the lists that are read.
    finished: Value,
    backquotes: usize,
    labels: Labels,
    /// Saves an allocation for each symbol.
    name: String,
}

impl<'a> Builder<'a> {
    pub fn new(
        m: &'a mut Machine,
        text: &'a str,
        source: Option<u32>,
        syntax: Syntax,
    ) -> Builder<'a> {
        let (labels, name) = (Labels::default(), String::with_capacity(32));
        Builder { m, text, source, syntax, finished: Value::NIL, backquotes: 0, labels, name }
    }

    pub fn run(mut self, plan: &[Step]) -> Result<Value> {
        for step in plan {
            self.perform(step)
                .map_err(|error| error.at(span(self.source, step.start..step.end)))?;
        }
        Ok(self.labels.resolve(self.finished.car()?))
    }

    fn perform(&mut self, step: &Step) -> Result<()> {
        let text = &self.text[step.start..step.end];
        let form = match step.action {
            Action::Leaf(leaf) => self.leaf(leaf, text)?,
            Action::List(count) => self.gather(count, Value::NIL)?,
            Action::DottedList(count) => {
                let tail = self.pop()?;
                self.gather(count, tail)?
            }
            Action::Vector(count) => {
                let items = self.gather(count, Value::NIL)?.to_vec()?;
                self.vector(Element::Any, items, text)?
            }
            Action::Enter(prefix) => return self.enter(prefix, text),
            Action::Leave(prefix) => self.leave(prefix, text)?,
        };
        if let (Some(list), Some(span)) = (form.as_cons(), span(self.source, step.start..step.end))
        {
            self.m.sources.set_span(list, span);
        }
        self.finished = self.m.cons(form, self.finished);
        Ok(())
    }

    fn pop(&mut self) -> Result<Value> {
        self.gather(1, Value::NIL)?.car()
    }

    fn gather(&mut self, count: usize, mut list: Value) -> Result<Value> {
        for _ in 0..count {
            let cons = self.finished.to_cons()?;
            self.finished = cons.cdr();
            cons.set_cdr(list);
            list = cons.into();
        }
        Ok(list)
    }

    fn leaf(&mut self, leaf: Leaf, text: &str) -> Result<Value> {
        match leaf {
            Leaf::Word => atom::word(self.m, text, self.syntax, &mut self.name),
            Leaf::String => atom::string(self.m, text),
            Leaf::Character => atom::character(text),
            Leaf::Uninterned => atom::uninterned(self.m, text),
            Leaf::Radix => atom::in_radix(self.m, text, argument(text)?),
            Leaf::Bits => self.vector(Element::Bit, atom::bits(text)?, text),
            Leaf::Reference => self.labels.refer(self.m, argument(text)?.unwrap_or(0)),
        }
    }

    /// In `#5(a b)` and `#5*10`, the last item fills the vector.
    fn vector(&mut self, element: Element, mut items: Vec<Value>, text: &str) -> Result<Value> {
        if let Some(length) = argument(text)?.filter(|&length| length != items.len()) {
            let Some(&last) = items.last().filter(|_| items.len() < length) else {
                return Err(refusal(format!(
                    "a vector of length {length} cannot be made of {} items",
                    items.len()
                )));
            };
            self.m.reserve(length, size_of::<Value>())?;
            items.resize(length, last);
        }
        Ok(self.m.array(Array::vector(element, items)))
    }

    fn enter(&mut self, prefix: Prefix, text: &str) -> Result<()> {
        match prefix {
            Prefix::Backquote => self.backquotes += 1,
            Prefix::Comma | Prefix::Splice => {
                self.backquotes = self
                    .backquotes
                    .checked_sub(1)
                    .ok_or_else(|| refusal("a comma is outside any backquote"))?;
            }
            Prefix::Label => self.labels.open(argument(text)?.unwrap_or(0))?,
            Prefix::Evaluate if !self.syntax.evaluates => {
                return Err(refusal("#. is refused while *READ-EVAL* is NIL"));
            }
            _ => {}
        }
        Ok(())
    }

    fn leave(&mut self, prefix: Prefix, text: &str) -> Result<Value> {
        let form = self.pop()?;
        match prefix {
            Prefix::Backquote => self.backquotes -= 1,
            Prefix::Comma | Prefix::Splice => self.backquotes += 1,
            _ => {}
        }
        let operator = match prefix {
            Prefix::Quote => Sym::QUOTE,
            Prefix::Function => Sym::FUNCTION,
            Prefix::Backquote => Sym::QUASIQUOTE,
            Prefix::Comma => Sym::UNQUOTE,
            Prefix::Splice => Sym::UNQUOTE_SPLICING,
            Prefix::Evaluate => return self.run_lisp(form, |m| m.eval(form)),
            Prefix::Object | Prefix::Unsupported => {
                let letter = Value::character(text.as_bytes()[1].into());
                return self.run_lisp(form, |m| m.call_named("%READ-OBJECT", &[letter, form]));
            }
            Prefix::Array => return self.array(form, argument(text)?.unwrap_or(0)),
            Prefix::Label => return self.labels.close(self.m, argument(text)?.unwrap_or(0), form),
        };
        Ok(self.m.list(&[operator.into(), form]))
    }

    fn run_lisp(
        &mut self,
        form: Value,
        run: impl FnOnce(&mut Machine) -> Result<Value>,
    ) -> Result<Value> {
        let m = &mut self.m.scope();
        m.root_all(&[form, self.finished, self.labels.values()]);
        run(m)
    }

    fn array(&mut self, contents: Value, rank: usize) -> Result<Value> {
        if rank >= RANK_LIMIT {
            return Err(refusal(format!("an array's rank must be below {RANK_LIMIT}")));
        }
        let uneven = || {
            Error::about(
                Kind::Reader,
                format!("{{}} is not the contents of an array of rank {rank}"),
                &[contents],
            )
        };
        let (mut dimensions, mut items) = (Vec::new(), vec![contents]);
        for axis in 0..rank {
            for row in std::mem::take(&mut items) {
                let row = match row.as_array() {
                    Some(vector) if vector.rank() == 1 => {
                        (0..vector.length()).filter_map(|index| vector.get(self.m, index)).collect()
                    }
                    _ => row.to_vec().map_err(|_| uneven())?,
                };
                if dimensions.len() == axis {
                    dimensions.push(row.len());
                } else if dimensions[axis] != row.len() {
                    return Err(uneven());
                }
                self.m.poll()?;
                self.m.reserve(items.len() + row.len(), 4 * size_of::<Value>())?;
                items.extend(row);
            }
        }
        dimensions.resize(rank, 0);
        Ok(self.m.array(Array::new(Element::Any, &dimensions, items)))
    }
}

/// The number after the `#` that `text` starts with.
fn argument(text: &str) -> Result<Option<usize>> {
    let digits =
        text[1..].split(|c: char| !c.is_ascii_digit()).next().filter(|digits| !digits.is_empty());
    digits.map(str::parse).transpose().map_err(|_| refusal("the number after # is too large"))
}

pub fn refusal(message: impl Into<String>) -> Error {
    Error::new(Kind::Reader, message)
}
