//! Lambda lists, of functions, of macros and of `destructuring-bind`.
//!
//! A caller puts one value in a slot for each parameter, as the [`Shape`] says. Defaults and
//! nested patterns are then ordinary bindings around the body.

use super::binding::Binder;
use super::shape::{Keys, Shape};
use super::tree::{Form, Pattern, Tree, Var};
use super::{Expander, malformed};
use crate::runtime::{Result, Sym, Value, stack};

/// A parameter that has a slot.
struct Parameter {
    /// A name, or a nested pattern.
    target: Value,
    /// If it may be left out: its default form, and the name that tells whether it was.
    default: Option<(Value, Option<Value>)>,
}

pub struct LambdaList {
    pub shape: Shape,
    pub environment: Option<Value>,
    whole: Option<Value>,
    parameters: Vec<Parameter>,
    auxiliaries: Vec<Value>,
}

/// The parts of a lambda list, in the order that they must have.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Section {
    Required,
    Optional,
    Rest,
    AfterRest,
    Key,
    Auxiliary,
}

impl LambdaList {
    pub fn parse(x: &mut Expander, list: Value) -> Result<LambdaList> {
        let bad = || malformed("{} is not a lambda list", &[list]);
        let mut items = Vec::new();
        let mut conses = list.conses();
        while conses.rest().as_cons().is_some() {
            items.extend(conses.next().transpose()?.map(|cons| cons.car()));
        }
        if conses.rest().is_true() {
            items.extend([Sym::AND_REST.into(), conses.rest()]);
        }
        x.m.root_all(&items);

        let (mut environment, mut whole, mut parameters, mut auxiliaries) =
            (None, None, Vec::new(), Vec::new());
        let (mut required, mut optional, mut has_rest, mut keywords, mut allow_others) =
            (0, 0, false, None, false);
        let mut section = Section::Required;
        let mut items = items.into_iter();
        while let Some(item) = items.next() {
            let mut advance = |next: Section| {
                let is_in_order = section < next && section != Section::Rest;
                section = next;
                if is_in_order { Ok(()) } else { Err(bad()) }
            };
            match item.as_symbol() {
                Some(Sym::AND_WHOLE) => whole = Some(items.next().ok_or_else(bad)?),
                Some(Sym::AND_ENVIRONMENT) => environment = Some(items.next().ok_or_else(bad)?),
                Some(Sym::AND_OPTIONAL) => advance(Section::Optional)?,
                Some(Sym::AND_REST | Sym::AND_BODY) => advance(Section::Rest)?,
                Some(Sym::AND_KEY) => {
                    advance(Section::Key).map(|()| keywords = Some(Vec::new()))?
                }
                Some(Sym::AND_ALLOW_OTHER_KEYS) => allow_others = true,
                Some(Sym::AND_AUX) => advance(Section::Auxiliary)?,
                _ => match section {
                    Section::Required => {
                        required += 1;
                        parameters.push(Parameter { target: item, default: None });
                    }
                    Section::Optional => {
                        optional += 1;
                        parameters.push(Parameter::optional(x, item)?);
                    }
                    Section::Rest => {
                        (has_rest, section) = (true, Section::AfterRest);
                        parameters.push(Parameter { target: item, default: None });
                    }
                    Section::AfterRest => return Err(bad()),
                    Section::Key => {
                        let mut parameter = Parameter::optional(x, item)?;
                        keywords.get_or_insert_default().push(parameter.take_keyword(x)?);
                        parameters.push(parameter);
                    }
                    Section::Auxiliary => auxiliaries.push(item),
                },
            }
        }
        if section == Section::Rest {
            return Err(bad());
        }
        let keys =
            keywords.map(|keywords| Keys { keywords: x.unit.slice(&keywords), allow_others });
        let shape = Shape::new(required, optional, has_rest, keys, x.unit.keep(list));
        Ok(LambdaList { shape, environment, whole, parameters, auxiliaries })
    }

    /// Only macros and `destructuring-bind` take patterns, `&whole` and `&environment`.
    pub fn is_ordinary(&self) -> bool {
        self.whole.is_none()
            && self.environment.is_none()
            && self.parameters.iter().all(|parameter| !parameter.target.is_list())
    }
}

impl Parameter {
    fn optional(x: &mut Expander, item: Value) -> Result<Parameter> {
        let parts = if item.as_cons().is_some() { x.elements(item)? } else { vec![item] };
        if parts.len() > 3 {
            return Err(malformed("{} is not a parameter", &[item]));
        }
        Ok(Parameter {
            target: parts[0],
            default: Some((parts.get(1).copied().unwrap_or(Value::NIL), parts.get(2).copied())),
        })
    }

    fn take_keyword(&mut self, x: &mut Expander) -> Result<Sym> {
        if let Some(name) = self.target.as_symbol() {
            let name = x.m.symbols[name].name.clone();
            return Ok(x.m.symbols.keyword(&name));
        }
        let [keyword, target] = x.elements(self.target)?[..] else {
            return Err(malformed("{} is not a keyword and a variable", &[self.target]));
        };
        self.target = target;
        Ok(x.symbol(keyword.to_symbol()?))
    }
}

impl Expander<'_> {
    /// A variable for each slot of a lambda list.
    pub(super) fn slots_for(
        &mut self,
        list: &LambdaList,
        binder: &Binder,
    ) -> Result<&'static [Var]> {
        let slots = list.parameters.iter().map(|parameter| match parameter {
            Parameter { target, default: None } if !target.is_list() => {
                self.variable_for(*target, binder)
            }
            _ => Ok(self.unit.variable(self.captures.depth(), false)),
        });
        let slots = slots.collect::<Result<Vec<_>>>()?;
        Ok(self.unit.slice(&slots))
    }

    /// Binds the names of a lambda list, once its slots are filled.
    pub(super) fn bind_parameters(
        &mut self,
        list: &LambdaList,
        slots: &[Var],
        binder: &mut Binder,
    ) -> Result<()> {
        for (parameter, &slot) in list.parameters.iter().zip(slots) {
            let given = self.implicit(Form::Local(slot));
            match parameter.default {
                None if !parameter.target.is_list() => {
                    self.introduce(parameter.target, slot, binder)?
                }
                None => self.bind_target(parameter.target, given, binder)?,
                Some((default, supplied)) => {
                    let (missing, default) =
                        (self.implicit(Form::Missing(slot)), self.expand(default)?);
                    self.bind_target(
                        parameter.target,
                        self.implicit(Form::If(missing, default, given)),
                        binder,
                    )?;
                    if let Some(name) = supplied {
                        let form =
                            Form::If(missing, self.constant(Value::NIL), self.constant(Value::T));
                        self.bind(name, self.implicit(form), binder)?;
                    }
                }
            }
        }
        list.auxiliaries.iter().try_for_each(|&binding| {
            let (name, value) = self.name_and_value(binding)?;
            self.bind(name, value, binder)
        })
    }

    fn bind_target(&mut self, target: Value, value: Tree, binder: &mut Binder) -> Result<()> {
        if !target.is_list() {
            return self.bind(target, value, binder);
        }
        stack::check()?;
        let list = LambdaList::parse(self, target)?;
        self.destructure(&list, value, false, binder)
    }

    /// Binds a lambda list to the parts of a list. For a macro call, that is all but the first.
    pub(super) fn destructure(
        &mut self,
        list: &LambdaList,
        value: Tree,
        is_call: bool,
        binder: &mut Binder,
    ) -> Result<()> {
        let variable = self.hidden_variable();
        binder.define(variable, value);
        let whole = self.implicit(Form::Local(variable));
        if let Some(target) = list.whole {
            self.bind_target(target, whole, binder)?;
        }
        let variables = self.slots_for(list, binder)?;
        let parts = if is_call { self.call_builtin("CDR", &[whole]) } else { whole };
        binder.receive(
            self.unit.alloc(Pattern { variables, shape: list.shape, of_list: true }),
            parts,
        );
        self.bind_parameters(list, variables, binder)
    }
}
