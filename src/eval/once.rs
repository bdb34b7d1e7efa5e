//! A definition, or a small form given to `eval`, runs once, and its nodes would cost more than that.
//! So a tree that only calls, binds and chooses is run as it stands.

use super::nodes::operand::Blank;
use super::roots::Root;
use super::{Machine, Mode, Scope};
use crate::expand::tree::{Callee, Form, Tree, Var};
use crate::runtime::{Result, Value};

/// This also bounds the recursion here.
const LARGEST: usize = 256;

pub fn suits(tree: Tree) -> bool {
    all_suit(&[tree], &mut { LARGEST })
}

fn all_suit(trees: &[Tree], room: &mut usize) -> bool {
    trees.iter().all(|tree| {
        let Some(left) = room.checked_sub(1) else { return false };
        *room = left;
        match tree.form {
            Form::Constant(_) | Form::Local(_) | Form::Global(_) | Form::Function(_) => true,
            Form::Closure(definition) => definition.lambda().captures.get().is_empty(),
            Form::SetLocal(_, a) | Form::SetGlobal(_, a) | Form::Block(_, a) => {
                all_suit(&[a], room)
            }
            Form::Or(a, b) | Form::Let(_, a, b) => all_suit(&[a, b], room),
            Form::If(a, b, c) => all_suit(&[a, b, c], room),
            Form::Progn(forms) | Form::Call(Callee::Global(_) | Callee::Builtin(_), forms) => {
                all_suit(forms, room)
            }
            _ => false,
        }
    })
}

/// The result may be `Value::MULTIPLE`.
pub fn run(m: &mut Machine, tree: Tree, in_prelude: bool) -> Result<Value> {
    Once { m: m.scope(), in_prelude, variables: Vec::new(), arguments: Vec::new() }.values(tree)
}

struct Once<'m> {
    m: Scope<'m>,
    in_prelude: bool,
    variables: Vec<(Var, Root<'m>)>,
    /// Of the calls in progress. They are rooted too.
    arguments: Vec<Value>,
}

impl<'m> Once<'m> {
    fn value(&mut self, tree: Tree) -> Result<Value> {
        self.values(tree).map(|result| self.m.first_value(result))
    }

    fn values(&mut self, tree: Tree) -> Result<Value> {
        let result = match tree.form {
            Form::Constant(value) => Ok(value),
            Form::Local(variable) => Ok(self.root_of(variable).get(&self.m)),
            Form::Global(name) => self.m.symbol_value(name),
            Form::Function(name) => self.m.global_function(name, self.in_prelude),
            Form::Closure(definition) => Ok(Blank::closure(definition.lambda(), Mode::PLAIN).fill(
                0,
                |_| Value::NIL,
                &mut self.m,
            )),
            Form::SetLocal(variable, value) => {
                self.value(value).inspect(|&value| self.root_of(variable).set(&mut self.m, value))
            }
            Form::SetGlobal(name, value) => {
                self.value(value).inspect(|&value| self.m.symbols[name].value.set(value))
            }
            Form::Block(_, body) => self.values(body),
            Form::Or(first, second) => match self.value(first)? {
                Value::NIL => self.values(second),
                value => Ok(value),
            },
            Form::Let(variable, value, body) => {
                let value = self.value(value)?;
                self.variables.push((variable, self.m.root(value)));
                self.values(body)
            }
            Form::If(test, yes, no) => {
                let way = if self.value(test)?.is_true() { yes } else { no };
                self.values(way)
            }
            Form::Progn(forms) => forms.iter().try_fold(Value::NIL, |_, form| self.values(form)),
            Form::Call(callee, arguments) => self.call(callee, arguments),
            _ => unreachable!("no other form suits"),
        };
        result.map_err(|error| error.at(tree.at.span))
    }

    fn root_of(&self, variable: Var) -> Root<'m> {
        self.variables.iter().rfind(|(bound, _)| *bound == variable).expect("it is in scope").1
    }

    fn call(&mut self, callee: Callee, arguments: &[Tree]) -> Result<Value> {
        let first = self.arguments.len();
        for argument in arguments {
            let value = self.value(argument)?;
            self.m.root(value);
            self.arguments.push(value);
        }
        let function = match callee {
            Callee::Global(name) => self.m.global_function(name, self.in_prelude)?,
            Callee::Builtin(function) => function,
            _ => unreachable!("no other call suits"),
        };
        let result = self.m.call_as_written(function, &self.arguments[first..]);
        self.arguments.truncate(first);
        result
    }
}
