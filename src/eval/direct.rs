//! `eval` of calls and conditionals, as in a formula that a program has made. They are run straight
//! from their conses, as expanding them would cost several times as much.

use super::{Machine, Mode, Scope};
use crate::expand::special::SPECIAL_FORMS;
use crate::expand::{Author, evaluate};
use crate::runtime::symbol::{Operator, Variable};
use crate::runtime::{Error, Result, Sym, Value, stack};

/// A form with more operands goes the usual way.
const MOST_OPERANDS: usize = 4;

impl Machine {
    /// Evaluates a form that the program gives. It may return `Value::MULTIPLE`.
    pub fn eval_for_program(&mut self, form: Value) -> Result<Value> {
        Error::check_nesting(self.evals_in_progress + 1, "calls of eval or load")?;
        self.evals_in_progress += 1;
        let result = self.values_of(form);
        self.evals_in_progress -= 1;
        result
    }

    fn values_of(&mut self, form: Value) -> Result<Value> {
        if self.mode == Mode::PLAIN
            && let Some(result) =
                self.directly(form).map_err(|it| it.at(self.sources.span(form)))?
        {
            return Ok(result);
        }
        evaluate(self, form, Author::Program)
    }

    /// `None`, with nothing done, for any other kind of form.
    fn directly(&mut self, form: Value) -> Result<Option<Value>> {
        if let Some(name) = form.as_symbol() {
            let symbol = &self.symbols[name];
            let is_macro = symbol.meaning.get().variable == Variable::Macro;
            return Ok(Some(symbol.value.get()).filter(|&it| it != Value::UNBOUND && !is_macro));
        }
        let Some(cons) = form.as_cons() else { return Ok(Some(form)) };
        let (mut operands, mut count, mut rest) = ([Value::NIL; MOST_OPERANDS], 0, cons.cdr());
        while let Some(cons) = rest.as_cons().filter(|_| count < MOST_OPERANDS) {
            (operands[count], count, rest) = (cons.car(), count + 1, cons.cdr());
        }
        let Some(name) = cons.car().as_symbol().filter(|_| rest.is_nil()) else { return Ok(None) };
        let symbol = &self.symbols[name];
        // What a redefined standard name means depends on who wrote the form.
        if symbol.is_redefined() && symbol.home().is_some_and(|home| home.is_system()) {
            return Ok(None);
        }
        let operator = symbol.meaning.get().operator;
        stack::check()?;
        self.poll()?;
        let m = &mut self.scope();
        m.root_all(&operands);
        m.root(form);
        let special = match operator {
            Operator::Function(_) => return call(m, name, &mut operands[..count]).map(Some),
            Operator::Special(index) => SPECIAL_FORMS[usize::from(index)].name,
            _ => return Ok(None),
        };
        let last = match (special, count) {
            ("QUOTE", 1) => return Ok(Some(operands[0])),
            ("IF", 2 | 3) => operands[if value(m, operands[0])?.is_true() { 1 } else { 2 }],
            ("AND" | "OR" | "PROGN", 1..) => {
                for &operand in &operands[..count - 1] {
                    let value = value(m, operand)?;
                    if special == if value.is_true() { "OR" } else { "AND" } {
                        return Ok(Some(value));
                    }
                }
                operands[count - 1]
            }
            _ => return Ok(None),
        };
        m.values_of(last).map(Some)
    }
}

fn value(m: &mut Machine, form: Value) -> Result<Value> {
    m.values_of(form).map(|result| m.first_value(result))
}

fn call(m: &mut Scope, name: Sym, operands: &mut [Value]) -> Result<Value> {
    for operand in operands.iter_mut() {
        *operand = value(m, *operand)?;
        m.root(*operand);
    }
    let function = m.global_function(name, false)?;
    m.call_as_written(function, operands)
}
