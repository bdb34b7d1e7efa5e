//! Calls of standard functions that become primitives.

use super::Lowerer;
use crate::eval::{Builtin, Mode, Primitive, lambda_of};
use crate::expand::tree::{Callee, Expr, Form, Lambda, Tree};
use crate::runtime::{Result, Value};

impl Lowerer<'_> {
    /// The arguments are lowered already.
    pub(super) fn inline(&mut self, function: Value, arguments: &[Tree]) -> Result<Option<Tree>> {
        match (self.m.builtin(function), function.as_closure()) {
            (Some(builtin), _) if arguments.len() >= builtin.required => {
                match self.folded(builtin, arguments) {
                    Some(constant) => Ok(Some(constant)),
                    None => self.inline_builtin(builtin.name, arguments),
                }
            }
            (_, Some(closure)) => self.inline_wrapper(lambda_of(closure), arguments),
            _ => Ok(None),
        }
    }

    /// The value of arithmetic on small constants, such as `(1- (expt 2 32))`, unless it fails.
    fn folded(&mut self, builtin: &Builtin, arguments: &[Tree]) -> Option<Tree> {
        let is_small = |value: &Value| value.as_wide().is_some() || value.as_float().is_some();
        let constant = |tree: &Tree| match tree.form {
            Form::Constant(value) => Some(value),
            _ => None,
        };
        let values: Vec<Value> = arguments.iter().map(constant).collect::<Option<_>>()?;
        let is_cheap = match (builtin.name, &values[..]) {
            ("+" | "-" | "*" | "/", [_] | [_, _] | [_, _, _]) | ("1+" | "1-", [_]) => {
                values.iter().all(is_small)
            }
            ("EXPT" | "ASH", [n, power]) => {
                n.is_fixnum() && (0..=128).contains(&power.as_fixnum()?)
            }
            ("CHAR-CODE", [_]) => true,
            _ => false,
        };
        if !is_cheap || self.mode != Mode::PLAIN {
            return None;
        }
        let value = (builtin.run)(self.m, &values).ok().filter(is_small)?;
        Some(self.constant(self.unit.keep(value)))
    }

    fn inline_builtin(&mut self, name: &str, arguments: &[Tree]) -> Result<Option<Tree>> {
        use Primitive::*;
        if let Some(tree) = self.inline_bits(name, arguments) {
            return Ok(Some(tree));
        }
        let (zero, one, nil) = (
            self.constant(Value::fixnum(0)),
            self.constant(Value::fixnum(1)),
            self.constant(Value::NIL),
        );
        let not = |test| self.tree(Form::If(test, nil, self.constant(Value::T)));
        let is_immediate =
            |tree: Tree| matches!(tree.form, Form::Constant(value) if value.is_immediate());
        Ok(Some(match (name, arguments) {
            ("NOT" | "NULL", &[x]) => not(x),
            (_, &[a, b])
                if is_immediate(a)
                    && !is_immediate(b)
                    && let Some(mirror) = mirrored(name) =>
            {
                return self.inline_builtin(mirror, &[b, a]);
            }
            ("ATOM", _) if arguments.len() == 1 => not(self.primitive(Consp, arguments)),
            ("ODDP", &[_]) => not(self.primitive(Evenp, arguments)),
            // No float here is a NaN, so these are the opposites of the strict comparisons.
            ("<=", &[_, _]) => not(self.primitive(Greater, arguments)),
            (">=", &[_, _]) => not(self.primitive(Less, arguments)),
            ("/=", &[_, _]) => not(self.primitive(NumberEqual, arguments)),
            ("CHAR<=", &[_, _]) => not(self.primitive(CharGreater, arguments)),
            ("CHAR>=", &[_, _]) => not(self.primitive(CharLess, arguments)),
            ("CHAR/=", &[_, _]) => not(self.primitive(CharEqual, arguments)),
            ("1+", &[n]) => self.primitive(Add, &[n, one]),
            ("1-", &[n]) => self.primitive(Add, &[n, self.constant(Value::fixnum(-1))]),
            // Subtracting zero is not adding it: they differ on the float -0.0.
            ("-", &[n, &Expr { form: Form::Constant(amount), .. }])
                if let Some(amount @ 1..) = amount.as_fixnum() =>
            {
                self.primitive(Add, &[n, self.constant(Value::fixnum(-amount))])
            }
            ("ZEROP", &[n]) => self.primitive(NumberEqual, &[n, zero]),
            ("PLUSP", &[n]) => self.primitive(Greater, &[n, zero]),
            ("MINUSP", &[n]) => self.primitive(Less, &[n, zero]),
            // The nodes expect a constant on the right.
            ("+" | "=" | "LOGAND" | "LOGIOR" | "LOGXOR" | "CHAR=", &[a, b])
                if is_immediate(a) && !is_immediate(b) =>
            {
                return self.inline_builtin(name, &[b, a]);
            }
            ("<" | "<=" | "CHAR<" | "CHAR<=", &[_, _, _]) => self.in_range(name, arguments)?,
            ("EQ" | "EQL" | "EQUAL", &[a, b]) if is_immediate(a) => self.primitive(Eq, &[b, a]),
            ("EQL" | "EQUAL", &[_, b]) if is_immediate(b) => self.primitive(Eq, arguments),
            ("SVREF" | "CHAR" | "SCHAR", &[_, _]) => self.primitive(Aref, arguments),
            ("%SET-SVREF" | "%SET-CHAR" | "%SET-SCHAR", &[_, _, _]) => {
                self.primitive(SetAref, arguments)
            }
            ("SBIT", &[_, _]) => self.primitive(Bit, arguments),
            ("%SET-SBIT", &[_, _, _]) => self.primitive(SetBit, arguments),
            ("GETHASH", &[key, table]) => self.primitive(Gethash, &[key, table, nil]),
            ("%SET-GETHASH", &[key, table, &Expr { form: Form::Constant(_), .. }, value]) => {
                self.primitive(SetGethash, &[key, table, value])
            }
            ("LIST", _) if arguments.len() <= 3 => {
                arguments.iter().rfold(nil, |rest, item| self.primitive(Cons, &[item, rest]))
            }
            ("RPLACA" | "RPLACD", &[cons, value]) => {
                let store = if name == "RPLACA" { SetCar } else { SetCdr };
                self.with_temporaries(&[cons], |this, cons| {
                    Ok(this.progn(&[this.primitive(store, &[cons[0], value]), cons[0]]))
                })?
            }
            (_, &[list]) if let Some(path) = cons_path(name) => {
                path.chars().rfold(list, |list, half| {
                    self.primitive(if half == 'A' { Car } else { Cdr }, &[list])
                })
            }
            ("ACONS", &[key, value, alist]) => {
                self.primitive(Cons, &[self.primitive(Cons, &[key, value]), alist])
            }
            ("+" | "-" | "*" | "LOGAND" | "LOGIOR" | "LOGXOR", [first, rest @ ..])
                if (2..8).contains(&rest.len()) =>
            {
                let Some(primitive) = Primitive::named(name, 2) else { return Ok(None) };
                rest.iter().fold(first, |result, next| self.primitive(primitive, &[result, next]))
            }
            _ => {
                return Ok(Primitive::named(name, arguments.len())
                    .map(|primitive| self.primitive(primitive, arguments)));
            }
        }))
    }

    /// A comparison of three. If the first pair fails, the builtin still checks the last one's type.
    fn in_range(&mut self, name: &str, arguments: &[Tree]) -> Result<Tree> {
        self.with_temporaries(arguments, |this, values| {
            let general = this.call_of(Callee::Builtin(this.m.builtin_named(name)), values);
            let is_sound = match values[2].form {
                Form::Constant(last) if name.starts_with("CHAR") => last.as_character().is_some(),
                Form::Constant(last) => last.is_fixnum(),
                _ => false,
            };
            let below = if is_sound { this.constant(Value::NIL) } else { general };
            let first = this.inline_builtin(name, &values[..2])?;
            let second = this.inline_builtin(name, &values[1..])?;
            Ok(first.zip(second).map_or(general, |(a, b)| this.tree(Form::If(a, b, below))))
        })
    }

    /// Inlines a function whose body is one builtin call on its parameters, in order, and on
    /// constants. A structure's accessors are like that.
    fn inline_wrapper(&mut self, lambda: &Lambda, arguments: &[Tree]) -> Result<Option<Tree>> {
        let Form::Block(_, &Expr { form: Form::Call(Callee::Global(name), operands), .. }) =
            lambda.body.form
        else {
            return Ok(None);
        };
        let mut parameters = lambda.parameters.iter().zip(arguments);
        let substitute = |&operand: &Tree| match operand.form {
            Form::Constant(_) => Some(operand),
            Form::Local(variable) => parameters
                .next()
                .filter(|(parameter, _)| **parameter == variable)
                .map(|(_, &argument)| argument),
            _ => None,
        };
        let substituted: Option<Vec<Tree>> = operands.iter().map(substitute).collect();
        let fits = parameters.next().is_none() && lambda.shape.exact as usize == arguments.len();
        let builtin = self
            .m
            .assume_function(name, lambda.unit.is_prelude())?
            .and_then(|function| Some((function, self.m.builtin(function)?)));
        let (Some(operands), Some((function, builtin)), true) = (substituted, builtin, fits) else {
            return Ok(None);
        };
        if let Some(call) = self.watched_call(None, function, &operands)? {
            return Ok(Some(call));
        }
        Ok(Some(
            self.inline_builtin(builtin.name, &operands)?
                .unwrap_or_else(|| self.call_of(Callee::Builtin(function), &operands)),
        ))
    }
}

/// The comparison that gives the same answer with its arguments exchanged.
fn mirrored(name: &str) -> Option<&'static str> {
    const PAIRS: [[&str; 2]; 4] =
        [["<", ">"], ["<=", ">="], ["CHAR<", "CHAR>"], ["CHAR<=", "CHAR>="]];
    PAIRS.iter().find_map(|&[a, b]| (name == a).then_some(b).or((name == b).then_some(a)))
}

/// The As and Ds of a name such as CADR.
pub fn cons_path(name: &str) -> Option<&str> {
    match name {
        "FIRST" => Some("A"),
        "REST" => Some("D"),
        "SECOND" => Some("AD"),
        "THIRD" => Some("ADD"),
        "FOURTH" => Some("ADDD"),
        _ => name
            .strip_prefix('C')?
            .strip_suffix('R')
            .filter(|path| path.chars().all(|half| half == 'A' || half == 'D')),
    }
}
