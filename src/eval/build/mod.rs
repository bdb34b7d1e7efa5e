//! From a lowered tree to nodes.
//!
//! A form is built after what follows it, and is told where its value goes. So a statement jumps
//! to the next, a test jumps to its branches, and most `go`s and `return-from`s cost nothing.

mod calls;
mod control;
mod fuse;
mod leaves;
mod loops;
mod switch;
mod values;

use rustc_hash::FxHashMap;

use self::fuse::unroll;
use super::escape::{NOWHERE, Origin};
use super::frame::Slot;
use super::lower::{self, Lowered};
use super::memo::Remember;
use super::memo::derive::{Charge, Derive};
use super::node::{Node, Run, building};
use super::nodes::lazy::{Force, LAZY, Postpone};
use super::nodes::observed::{Enter, Tick};
use super::nodes::operand::{Any, Blank, Capture, Function, Local, Mention};
use super::nodes::turn::Ways;
use super::nodes::values::ReturnAll;
use super::observe::NO_COUNTER;
use super::{Machine, Mode, Primitive, Site, Unit};
use crate::expand::tree::{Callee, Form, Label, Lambda, Tree, Var};
use crate::runtime::value::Tag;
use crate::runtime::{Error, Kind, Record, Result, Sym, Value, stack};

/// Where the value of a form goes.
#[derive(Clone, Copy)]
enum Then {
    /// Back to the node that is waiting.
    Return(Wanted),
    Store(Slot, Node),
    /// Nowhere.
    Next(Node),
    Branch(Node, Node),
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    OneValue,
    AllValues,
    /// All the values, and the frame is not needed again.
    Tail,
}

/// Where a block's value goes, or where a tag leads.
#[derive(Clone, Copy)]
struct Destination {
    then: Then,
    top: Slot,
    level: u32,
}

#[derive(Clone, Copy)]
enum Absorbable {
    ReturnLocal(Slot),
    ReturnConstant(Value),
    Turn(loops::Loop),
}

/// Builds the nodes of one frame: a function, a thunk or a top-level form.
struct Builder<'m> {
    m: &'m mut Machine,
    unit: Unit,
    function: Option<Sym>,
    mode: Mode,
    is_standard: bool,
    slots: FxHashMap<Var, Slot>,
    destinations: FxHashMap<Label, Destination>,
    /// Nodes so small that the node before them had better do their work itself.
    absorbable: FxHashMap<Node, Absorbable>,
    /// Copies of the ways of loops, each with its original, which is set later.
    copied_ways: Vec<(&'static Ways, &'static Ways)>,
    /// The last node that was built to branch, and its two ways.
    last_branch: Option<(Node, Node, Node)>,
    /// How many nodes of this frame are waiting for the form being built.
    level: u32,
    nodes: usize,
    most_slots: Slot,
    can_repeat: bool,
}

impl Machine {
    /// The first node of a function, built on first use. The collector may run.
    #[inline]
    pub(super) fn entry(&mut self, lambda: &'static Lambda, mode: Mode) -> Result<Node> {
        lambda.entries.of(mode).map_or_else(|| self.build_entry(lambda, mode), Ok)
    }

    #[cold]
    fn build_entry(&mut self, lambda: &'static Lambda, mode: Mode) -> Result<Node> {
        let entry = match lambda.standard.map(|purity| mode.for_standard(purity)) {
            Some(own) if own != mode => self.entry(lambda, own)?,
            _ => building(lambda.unit, mode, || function(self, lambda, mode))
                .map_err(|error| error.at(lambda.at.span))?,
        };
        lambda.entries.set(mode, entry, lambda.unit);
        if !lambda.unit.is_prelude() {
            self.code.built.push(lambda);
        }
        Ok(entry)
    }
}

fn function(m: &mut Machine, lambda: &'static Lambda, mode: Mode) -> Result<Node> {
    let Lowered { body, mut counter, is_remembered } = lower::function(m, lambda, mode)?;
    let variables = [lambda.parameters, lambda.captures.get()].concat();
    let mut builder =
        Builder::new(m, lambda.unit, Some(lambda.name), mode, lambda.standard.is_some());
    let mut node = builder.frame(body, &variables, true)?;
    if is_remembered {
        let (slots, body) = (variables.len() as Slot, Any { node, origin: NOWHERE });
        let remember = Remember { lambda, slots, body };
        node = match counter.as_mut().filter(|_| mode.is_derived()) {
            Some(counter) => {
                builder.node(Derive { counter: std::mem::replace(counter, NO_COUNTER), remember })
            }
            None => builder.node(remember),
        };
    }
    if let Some(counter) = counter {
        node = builder.node(Enter { counter, lambda, body: Any { node, origin: NOWHERE } });
    }
    Ok(node)
}

pub fn top_level(m: &mut Machine, unit: Unit, tree: Tree) -> Result<Node> {
    let mode = if unit.is_prelude() { Mode::PLAIN } else { m.mode };
    let body = lower::top_level(m, unit, tree, mode)?;
    Builder::new(m, unit, None, mode, unit.is_prelude()).frame(body, &[], false)
}

impl<'m> Builder<'m> {
    fn new(
        m: &'m mut Machine,
        unit: Unit,
        function: Option<Sym>,
        mode: Mode,
        is_standard: bool,
    ) -> Builder<'m> {
        let (slots, destinations, absorbable, copied_ways) = Default::default();
        Builder {
            m,
            unit,
            function,
            mode,
            is_standard,
            slots,
            destinations,
            absorbable,
            copied_ways,
            last_branch: None,
            level: 0,
            nodes: 0,
            most_slots: 0,
            can_repeat: false,
        }
    }

    /// Builds a body whose frame starts with these variables.
    fn frame(&mut self, body: Tree, variables: &[Var], is_called: bool) -> Result<Node> {
        self.slots.extend(variables.iter().copied().zip(0..));
        let wanted = if is_called { Wanted::Tail } else { Wanted::AllValues };
        let node = self.build(body, variables.len() as Slot, Then::Return(wanted))?;
        self.close_loops();
        self.m.allow_for_code(
            self.nodes.max(self.most_slots as usize),
            is_called || self.can_repeat,
        )?;
        Ok(node)
    }

    /// The slots from `top` on are free for the form to use.
    fn build(&mut self, tree: Tree, top: Slot, then: Then) -> Result<Node> {
        stack::check()?;
        self.most_slots = self.most_slots.max(top);
        match (tree.form, then) {
            (Form::Constant(_) | Form::Local(_) | Form::Closure(_), Then::Next(next)) => Ok(next),
            (Form::Constant(value), Then::Branch(yes, no)) => {
                Ok(if value.is_true() { yes } else { no })
            }
            (Form::Constant(_) | Form::Local(_) | Form::Unforced(_) | Form::Global(_), _) => {
                self.fused(tree, top, then)
            }
            (
                Form::Primitive(..) | Form::Call(..),
                Then::Return(Wanted::AllValues | Wanted::Tail),
            ) if let Some(node) = self.several_values(tree, top, ReturnAll)? => Ok(node),
            (
                Form::Primitive(gethash @ Primitive::Gethash, arguments),
                Then::Return(Wanted::AllValues | Wanted::Tail),
            ) => self.builtin_call(tree, self.m.builtin_of(gethash), arguments, top, then),
            (Form::Receive(pattern, source, body), _) => {
                self.receive(tree, (pattern, source, body), top, then)
            }
            (Form::Primitive(primitive, arguments), _) => {
                self.primitive(tree, primitive, arguments, top, then)
            }
            (Form::Call(Callee::Builtin(builtin), arguments), _)
                if let Some(builtin) =
                    self.m.builtin(builtin).filter(|builtin| builtin.takes(arguments.len())) =>
            {
                self.builtin_call(tree, builtin, arguments, top, then)
            }
            (Form::Function(name), _) => {
                let function =
                    Function(self.unit.symbol(self.m, name), self.mention(name, tree, top));
                Ok(self.step(function, top, then))
            }
            (Form::Force(variable), _) => Ok(self.step(
                Force { slot: self.slots[&variable], origin: self.origin(tree, top) },
                top,
                then,
            )),
            (Form::Closure(definition), _) => {
                let lambda = definition.lambda();
                let (blank, slots) =
                    (Blank::closure(lambda, self.mode), self.captured(lambda.captures.get())?);
                Ok(unroll!(slots => self.step(Capture(blank, slots), top, then)))
            }
            (Form::Delay(body, variables, site), _) => {
                let site = self.m.delays.numbered(site);
                let (blank, slots) =
                    (self.thunk(body, variables, site)?, self.captured(variables)?);
                let (pass, origin) = (site.pass(), self.origin(tree, top));
                Ok(unroll!(slots => if site.kind == LAZY {
                    self.step(Capture(blank, slots), top, then)
                } else {
                    self.step(Postpone { thunk: Capture(blank, slots), pass, origin }, top, then)
                }))
            }
            (Form::SetLocal(variable, value), _) => {
                let next = self.build(self.unit.tree(Form::Local(variable), tree.at), top, then)?;
                let slot = self.slots[&variable];
                let node = self.build(value, top, Then::Store(slot, next))?;
                if self.function.is_some()
                    && matches!(value.form, Form::Force(forced) if forced == variable)
                {
                    self.m.code.forcing_entries.insert(node, (slot, next));
                }
                Ok(node)
            }
            (Form::SetGlobal(name, value), _) => self.set_global(tree, name, value, top, then),
            (Form::Let(variable, value, body), _) => {
                self.slots.insert(variable, top);
                let next = self.build(body, top + 1, then)?;
                self.build(value, top, Then::Store(top, next))
            }
            (Form::Progn(forms), _) => {
                let last = self.build(forms[forms.len() - 1], top, then)?;
                forms[..forms.len() - 1]
                    .iter()
                    .try_rfold(last, |next, form| self.build(form, top, Then::Next(next)))
            }
            (Form::If(..), _) if let Some(node) = self.switch(tree, top, then)? => Ok(node),
            (Form::If(test, yes, no), _) => {
                let branch = Then::Branch(self.build(yes, top, then)?, self.build(no, top, then)?);
                self.build(test, top, branch)
            }
            (Form::Or(first, second), _) => {
                let second = self.build(second, top, then)?;
                if let Then::Next(found) | Then::Branch(found, _) = then {
                    return self.build(first, top, Then::Branch(found, second));
                }
                let found = self.step(Local(top), top, then);
                let test = self.step(Local(top), top, Then::Branch(found, second));
                self.build(first, top, Then::Store(top, test))
            }
            (Form::Tick(counter, form), _) => {
                let next = self.build(form, top, then)?;
                Ok(if self.mode.is_derived() {
                    self.node(Charge(counter, next))
                } else {
                    self.node(Tick(counter, next))
                })
            }
            _ => self.control(tree, top, then),
        }
    }

    fn node(&mut self, data: impl Run) -> Node {
        self.nodes += 1;
        self.unit.node(data)
    }

    /// Builds a form that another node waits for.
    fn awaited(&mut self, tree: Tree, top: Slot, wanted: Wanted) -> Result<Any> {
        self.level += 1;
        let node = self.build(tree, top, Then::Return(wanted))?;
        self.level -= 1;
        Ok(Any { node, origin: self.origin(tree, top) })
    }

    fn origin(&self, tree: Tree, top: Slot) -> &'static Origin {
        self.unit.alloc(self.place(tree, top))
    }

    fn place(&self, tree: Tree, top: Slot) -> Origin {
        Origin { span: tree.at.span.filter(|_| !self.is_standard), function: self.function, top }
    }

    fn mention(&self, name: Sym, tree: Tree, top: Slot) -> &'static Mention {
        self.unit.alloc(Mention {
            name,
            origin: self.origin(tree, top),
            in_prelude: self.unit.is_prelude(),
        })
    }

    fn captured(&mut self, variables: &[Var]) -> Result<&'static [Slot]> {
        if variables.len() + 1 >= Record::MAX_FIELDS {
            return Err(Error::new(
                Kind::Program,
                format!("a closure captures {} variables, which is too many", variables.len()),
            ));
        }
        let slots: Vec<Slot> = variables.iter().map(|variable| self.slots[variable]).collect();
        Ok(self.unit.slice(&slots))
    }

    fn thunk(&mut self, body: Tree, variables: &[Var], site: &'static Site) -> Result<Blank> {
        self.unit.outlive_evaluation();
        let mut builder =
            Builder::new(self.m, self.unit, self.function, self.mode, self.is_standard);
        let node = builder.frame(body, variables, true)?;
        self.m.delays.add_site(node, site);
        let (name, code) = (site.kind, node.to_field());
        Ok(Blank { tag: Tag::Thunk, name, code, flag: false })
    }
}
