//! Lowering: the resolved tree rewritten for one mode. Boxes, primitives, thunks and counters all
//! become explicit here, so that the builder need know none of the reasons for them.

mod bits;
mod calls;
mod counting;
mod inline;
mod lazy;
mod open_code;
mod strictness;
mod uses;
mod watching;

pub use inline::cons_path;
use rustc_hash::FxHashSet;

use super::nodes::operand::Blank;
use super::{Machine, Mode, Primitive, Strategy, Unit};
use crate::eval::observe::Event;
use crate::expand::tree::{Form, Lambda, Position, Tree, Var};
use crate::runtime::{Result, Sym, Value, stack};

pub struct Lowered {
    pub body: Tree,
    /// The counter of its calls, if they are observed.
    pub counter: Option<usize>,
    pub is_remembered: bool,
}

struct Lowerer<'m> {
    m: &'m mut Machine,
    unit: Unit,
    mode: Mode,
    /// `None` for a top-level form.
    lambda: Option<&'static Lambda>,
    is_standard: bool,
    at: Position,
    /// The function's name, and the conditional whose two ways out are counted.
    outermost: Option<(Sym, Tree)>,
    /// What has happened by the time that the form being lowered starts: see `counting`.
    events: Vec<Event>,
    /// Variables that cannot hold a thunk, although the mode is lazy.
    evaluated: FxHashSet<Var>,
    /// Under `lazy`: the variables that thunks share through a box, and those of `uses`.
    shared: FxHashSet<Var>,
    recursive: FxHashSet<Var>,
    last_uses: uses::LastUses,
}

pub fn top_level(m: &mut Machine, unit: Unit, tree: Tree, mode: Mode) -> Result<Tree> {
    Lowerer::new(m, unit, mode, None)
        .whole_body(tree, |this| this.sealed(None, |this| this.lower(tree)))
}

pub fn function(m: &mut Machine, lambda: &'static Lambda, mode: Mode) -> Result<Lowered> {
    let is_remembered = mode.strategy() == Strategy::Memo && lambda.at.written;
    let is_counted = mode.is_observed() && lambda.at.written;
    let name = if lambda.name == Sym::NIL { Sym::LAMBDA } else { lambda.name };
    let mut lowerer = Lowerer::new(m, lambda.unit, mode, Some(lambda));
    lowerer.at = lambda.at;
    lowerer.outermost = is_counted
        .then(|| counting::outermost_conditional(lambda.body))
        .flatten()
        .map(|conditional| (name, conditional));

    let lower_body = |this: &mut Lowerer| {
        let mut prologue = this.force_on_entry(lambda)?;
        prologue.extend(this.box_variables(lambda.parameters));
        let is_open = &mut prologue.iter().all(|tree| counting::is_simple(tree));
        prologue.push(this.following(is_open, |this| this.lower(lambda.body))?);
        Ok(this.progn(&prologue))
    };
    // A remembered call does not reach the body, which therefore has a counter of its own.
    let mut body = lowerer.whole_body(lambda.body, |this| {
        if is_counted && !is_remembered { lower_body(this) } else { this.sealed(None, lower_body) }
    })?;
    lowerer.events.push(Event::Call(name, lambda.at.span));
    let counter =
        is_counted.then(|| lowerer.m.observer.new_counter(std::mem::take(&mut lowerer.events)));

    // Observing and remembering tell a tail call by its frame, so no other call may share that.
    if (is_counted || is_remembered) && lambda.parameters.is_empty() {
        body = lowerer.tree(Form::Let(lowerer.temporary(), lowerer.constant(Value::NIL), body));
    }
    Ok(Lowered { body, counter, is_remembered })
}

impl<'m> Lowerer<'m> {
    fn new(
        m: &'m mut Machine,
        unit: Unit,
        mode: Mode,
        lambda: Option<&'static Lambda>,
    ) -> Lowerer<'m> {
        Lowerer {
            m,
            unit,
            mode,
            lambda,
            is_standard: lambda.map_or(unit.is_prelude(), |lambda| lambda.standard.is_some()),
            at: Position::default(),
            outermost: None,
            events: Vec::new(),
            evaluated: Default::default(),
            shared: Default::default(),
            recursive: Default::default(),
            last_uses: Default::default(),
        }
    }

    /// Under `lazy`, a variable needs a box if a thunk assigns it. That is found out only after the
    /// variable has been bound, so the body is then lowered again.
    fn whole_body(
        &mut self,
        body: Tree,
        lower: impl Fn(&mut Self) -> Result<Tree>,
    ) -> Result<Tree> {
        if self.mode.strategy() == Strategy::Lazy {
            self.last_uses.find(body)?;
            self.lambda.iter().for_each(|_| self.last_uses.leave_out_tail_calls(body));
            self.recursive = uses::defined_recursively(body);
            self.shared = self.recursive.clone();
        }
        loop {
            let known = self.shared.len();
            let lowered = lower(self)?;
            if self.shared.len() == known {
                return Ok(lowered);
            }
            (self.events, self.evaluated) = Default::default();
        }
    }

    fn is_boxed(&self, variable: Var) -> bool {
        variable.is_boxed() || self.shared.contains(&variable)
    }

    fn lower(&mut self, tree: Tree) -> Result<Tree> {
        stack::check()?;
        self.count_line(tree);
        let outer = std::mem::replace(&mut self.at, tree.at);
        let lowered = self.lower_form(tree);
        self.at = outer;
        lowered
    }

    fn lower_form(&mut self, tree: Tree) -> Result<Tree> {
        let is_open = &mut true;
        let form = match tree.form {
            Form::Local(variable) if self.is_boxed(variable) => {
                return Ok(self.primitive(Primitive::Car, &[tree]));
            }
            Form::Local(variable) if self.may_hold_thunk(variable) => Form::Force(variable),
            Form::Missing(variable) => {
                return Ok(self.primitive(
                    Primitive::Eq,
                    &[self.slot(variable), self.constant(Value::UNBOUND)],
                ));
            }
            Form::SetLocal(variable, value) if self.is_boxed(variable) => {
                let value = self.lower(value)?;
                return Ok(self.set_box(variable, value));
            }
            Form::SetLocal(variable, value) => Form::SetLocal(variable, self.lower(value)?),
            Form::SetGlobal(name, value) => Form::SetGlobal(name, self.lower(value)?),
            Form::Closure(definition) if definition.lambda().captures.get().is_empty() => {
                let closure =
                    Blank::closure(definition.lambda(), self.mode).fill(0, |_| Value::NIL, self.m);
                return Ok(self.constant(self.unit.keep(closure)));
            }
            Form::Call(callee, arguments) => return self.call(callee, arguments),
            Form::Primitive(primitive, arguments) => {
                Form::Primitive(primitive, self.unit.slice(&self.lower_all(arguments)?))
            }
            Form::If(test, yes, no) => Form::If(
                self.lower(test)?,
                self.branch(tree, true, yes)?,
                self.branch(tree, false, no)?,
            ),
            Form::Or(first, second) if self.counts_lines() => {
                return self.counted_or(tree, first, second);
            }
            Form::Or(first, second) => {
                Form::Or(self.lower(first)?, self.sealed(None, |this| this.lower(second))?)
            }
            Form::Progn(forms) => Form::Progn(self.unit.slice(&self.lower_all(forms)?)),
            Form::Let(variable, value, body) => {
                let value = self.following(is_open, |this| this.initial_value(variable, value))?;
                let value = if self.is_boxed(variable) {
                    self.primitive(Primitive::MakeBox, &[value])
                } else {
                    value
                };
                Form::Let(variable, value, self.following(is_open, |this| this.lower(body))?)
            }
            Form::Receive(pattern, source, body) => {
                let (mut source, mut forms) = (self.lower(source)?, Vec::new());
                if pattern.of_list && self.mode.has_lazy_data() {
                    source = self.with_conses_forced(source, Some(pattern));
                    forms = self.force_strict(pattern.variables);
                } else {
                    self.evaluated.extend(pattern.variables);
                }
                forms.extend(self.box_variables(pattern.variables));
                forms.push(self.sealed(None, |this| this.lower(body))?);
                Form::Receive(pattern, source, self.progn(&forms))
            }
            Form::Bind(bindings, body) => Form::Bind(bindings, self.lower(body)?),
            Form::Block(label, body) => Form::Block(label, self.lower(body)?),
            Form::Exit(label, value) => Form::Exit(label, self.lower(value)?),
            Form::Tagbody(statements) => {
                let lower = |&(label, statement)| {
                    Ok((label, self.sealed(None, |this| this.lower(statement))?))
                };
                let statements = statements.iter().map(lower).collect::<Result<Vec<_>>>()?;
                Form::Tagbody(self.unit.slice(&statements))
            }
            Form::Catch(tag, body) => Form::Catch(tag, self.lower(body)?),
            Form::Throw(tag, value, exit) => Form::Throw(tag, self.lower(value)?, exit),
            Form::Protect(body, cleanup) => {
                Form::Protect(self.lower(body)?, self.sealed(None, |this| this.lower(cleanup))?)
            }
            _ => return self.watched(tree),
        };
        self.watched(self.tree(form))
    }

    /// Lowers forms that are evaluated one after another.
    fn lower_all(&mut self, trees: &[Tree]) -> Result<Vec<Tree>> {
        let is_open = &mut true;
        trees.iter().map(|tree| self.following(is_open, |this| this.lower(tree))).collect()
    }

    fn box_variables(&self, variables: &[Var]) -> Vec<Tree> {
        let boxing = |&variable: &Var| {
            self.tree(Form::SetLocal(
                variable,
                self.primitive(Primitive::MakeBox, &[self.slot(variable)]),
            ))
        };
        variables.iter().filter(|&&variable| self.is_boxed(variable)).map(boxing).collect()
    }

    fn tree(&self, form: Form) -> Tree {
        self.unit.tree(form, self.at)
    }

    fn progn(&self, forms: &[Tree]) -> Tree {
        self.unit.progn(forms, self.at)
    }

    /// Whatever is in a variable's slot: perhaps a box or a thunk.
    fn slot(&self, variable: Var) -> Tree {
        self.tree(if self.may_hold_thunk(variable) {
            Form::Unforced(variable)
        } else {
            Form::Local(variable)
        })
    }

    fn constant(&self, value: Value) -> Tree {
        self.tree(Form::Constant(value))
    }

    fn primitive(&self, primitive: Primitive, arguments: &[Tree]) -> Tree {
        self.tree(Form::Primitive(primitive, self.unit.slice(arguments)))
    }

    fn temporary(&self) -> Var {
        self.unit.variable(0, true)
    }

    /// Evaluates forms in order, and gives `body` a form for each value that is safe to repeat.
    fn with_temporaries(
        &mut self,
        values: &[Tree],
        body: impl FnOnce(&mut Self, &[Tree]) -> Result<Tree>,
    ) -> Result<Tree> {
        let is_stable = |tree: Tree| match tree.form {
            // Its slot may be emptied by a later form.
            Form::Local(_) | Form::Unforced(_) if self.mode.strategy() == Strategy::Lazy => false,
            Form::Local(variable) | Form::Unforced(variable) => !variable.assigned.get(),
            form => matches!(form, Form::Constant(_)),
        };
        let temporary = |value: Tree| self.unit.variable(0, !value.may_be_thunk());
        let temporaries: Vec<_> =
            values.iter().map(|&value| (!is_stable(value)).then(|| temporary(value))).collect();
        let stand_ins: Vec<_> = temporaries
            .iter()
            .zip(values)
            .map(|(temporary, &value)| temporary.map_or(value, |variable| self.slot(variable)))
            .collect();
        let body = body(self, &stand_ins)?;
        Ok(temporaries.iter().zip(values).rfold(body, |body, (temporary, value)| {
            temporary.map_or(body, |variable| self.tree(Form::Let(variable, value, body)))
        }))
    }
}
