//! The quick paths of CLOS: a generic function's cache, and an instance's local slots. Whatever
//! they cannot answer is left to `lisp/prelude/dispatch.lisp` and `slots.lisp`, which also say
//! what the records hold.

use super::Machine;
use super::escape::Outcome;
use super::frame::{Frame, Slot};
use super::invoke::Caller;
use super::node::Run;
use crate::runtime::heap::Field;
use crate::runtime::{Element, Record, Runtime, Sym, Value};

/// What a slot with no value holds.
const NO_VALUE: Value = Value::symbol(Sym::NO_VALUE);

#[inline(always)]
fn field(record: Record, index: usize) -> Option<Value> {
    record.fields().get(index).map(Field::get)
}

/// The `%generic` record of a generic function.
#[inline(always)]
pub fn generic_of(function: Value) -> Option<Value> {
    field(function.as_closure().filter(|closure| closure.name() == Sym::GENERIC_FUNCTION)?, 1)
}

pub fn generic_name(function: Value) -> Option<Sym> {
    field(generic_of(function)?.as_structure()?, 3)?.as_symbol()
}

/// Whether this is a generic function whose calls are the program's, and not the language's.
pub fn is_programs_generic(function: Value) -> bool {
    generic_of(function).and_then(|generic| field(generic.as_structure()?, 2)) == Some(Value::NIL)
}

/// Gives `access` the place of a local slot.
#[inline(always)]
pub fn with_slot<T>(object: Value, name: Value, access: impl FnOnce(&Field) -> T) -> Option<T> {
    let instance = object.as_instance()?;
    let names = field(instance, 1)?.as_structure()?;
    with_slot_at(instance, names.fields().iter().position(|other| other.get() == name)?, access)
}

#[inline(always)]
fn with_slot_at<T>(instance: Record, index: usize, access: impl FnOnce(&Field) -> T) -> Option<T> {
    field(instance, 2)?.as_structure()?.fields().get(index).map(access)
}

#[inline(always)]
pub fn slot_value(object: Value, name: Value) -> Option<Value> {
    with_slot(object, name, Field::get).filter(|&value| value != NO_VALUE)
}

#[inline(always)]
fn has_element(mut list: Value, element: Value) -> bool {
    while let Some(cons) = list.as_cons().filter(|cons| cons.car() != element) {
        list = cons.cdr();
    }
    list.is_true()
}

/// Whether this is an instance whose layout has the class in its precedence list.
#[inline(always)]
pub fn is_instance_of(object: Value, class: Value) -> bool {
    let precedence = || field(field(object.as_instance()?, 0)?.as_structure()?, 2);
    precedence().is_some_and(|classes| has_element(classes, class))
}

/// A value that two objects share only if they are of the same class.
fn class_key(object: Value) -> Value {
    common_class_key(object).unwrap_or_else(|| rarer_class_key(object).into())
}

#[inline(always)]
fn common_class_key(object: Value) -> Option<Value> {
    Some(match object.as_structure() {
        Some(record) if record.name() == Sym::INSTANCE => field(record, 0)?,
        Some(structure) => Value::symbol(structure.name()),
        None if object.is_fixnum() => Value::fixnum(0),
        None if object.as_cons().is_some() => Value::fixnum(1),
        None if object.as_symbol().is_some() => Value::fixnum(2 + i64::from(object.is_nil())),
        None if object.as_character().is_some() => Value::fixnum(4),
        None if object.as_single().is_some() => Value::fixnum(5),
        None if object.as_double().is_some() => Value::fixnum(6),
        None => return None,
    })
}

fn rarer_class_key(object: Value) -> usize {
    let bits = |facts: &[bool]| facts.iter().fold(1, |bits, &fact| 2 * bits + usize::from(fact));
    if let Some(array) = object.as_array() {
        let holds = |element| array.element == element;
        bits(&[
            array.adjustable,
            array.rank() == 1,
            array.is_string(),
            holds(Element::Bit),
            holds(Element::Any),
        ])
    } else if let Some(payload) = object.as_payload() {
        payload.type_name().as_ptr().addr()
    } else {
        let is_generic = generic_of(object).is_some();
        bits(&[
            object.is_function(),
            is_generic,
            object.as_bignum().is_some(),
            object.as_ratio().is_some(),
        ])
    }
}

/// A branch of the cache. Its record has the position of an argument, whether that is taken by
/// identity and not by class, the child for any other object, and a table of keys and children.
#[derive(Clone, Copy)]
pub struct Branch(pub Record);

/// With the table at most half full, as many as a record has room for.
const MOST_KEYS: usize = 1024;

impl Branch {
    /// It takes the argument by identity if there are `objects`.
    pub fn empty(runtime: &mut Runtime, position: Value, objects: &[Value]) -> Value {
        let entries: Vec<_> = objects.iter().map(|&object| [object, Value::NIL]).collect();
        Branch::build(runtime, [position, (!objects.is_empty()).into(), Value::NIL], &entries)
    }

    fn build(runtime: &mut Runtime, head: [Value; 3], entries: &[[Value; 2]]) -> Value {
        let kept = &entries[entries.len().saturating_sub(MOST_KEYS)..];
        let size = (2 * kept.len()).next_power_of_two();
        let mut table = vec![[Value::UNBOUND; 2]; size];
        for &entry in kept {
            let mut places = (hash(entry[0], head[1].is_true())..).map(|place| place % size);
            let free = places.find(|&place| table[place][0] == Value::UNBOUND);
            table[free.unwrap_or_default()] = entry;
        }
        runtime.heap.structure(Sym::T, &[&head, table.as_flattened()].concat())
    }

    /// If `QUICK`, this gives up where it would have to call a function.
    #[inline(always)]
    pub fn child<const QUICK: bool>(self, argument: Value) -> Option<Value> {
        let ([_, by_identity, otherwise], table) = self.0.fields().split_first_chunk()?;
        let (by_identity, (table, _)) = (by_identity.get().is_true(), table.as_chunks());
        let key = match (by_identity, QUICK) {
            (false, true) => common_class_key(argument)?,
            (false, false) => class_key(argument),
            (true, true) if !argument.is_immediate() && argument.as_structure().is_none() => {
                return None;
            }
            (true, _) => argument,
        };
        let mut place = hash(key, by_identity && !QUICK);
        loop {
            let [known, child] = table.get(place & table.len().wrapping_sub(1))?;
            match known.get() {
                known if known == key => return Some(child.get()),
                Value::UNBOUND => return Some(otherwise.get()),
                known if !QUICK && known.eql(key) => return Some(child.get()),
                _ => place += 1,
            }
        }
    }

    /// A copy in which `argument` leads to `child`.
    pub fn with(self, runtime: &mut Runtime, argument: Value, child: Value) -> Option<Value> {
        let fields: Vec<_> = self.0.fields().iter().map(Field::get).collect();
        let (&(mut head @ [_, by_identity, _]), table) = fields.split_first_chunk()?;
        let key = if by_identity.is_true() { argument } else { class_key(argument) };
        let mut entries = table.as_chunks().0.to_vec();
        entries.retain(|&[known, _]| known != Value::UNBOUND);
        match entries.iter_mut().find(|[known, _]| known.eql(key)) {
            Some(entry) => entry[1] = child,
            None if by_identity.is_true() => head[2] = child,
            None => entries.push([key, child]),
        }
        Some(Branch::build(runtime, head, &entries))
    }
}

/// Numbers that are `eql` may be at different addresses.
#[inline(always)]
fn hash(key: Value, by_identity: bool) -> usize {
    let is_boxed_number = by_identity && !key.is_immediate() && key.is_number();
    if is_boxed_number {
        0
    } else {
        (key.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as usize
    }
}

enum Answer {
    Call(Value),
    Value(Value),
    /// It would set a slot, which must first be reported.
    Write,
}

#[inline(always)]
fn look_up<const QUICK: bool>(
    generic: Record,
    arguments: &[Value],
    may_write: bool,
) -> Option<Answer> {
    let (arity, mut found) = (field(generic, 1)?, field(generic, 0)?);
    if arity != Value::fixnum(arguments.len() as i64) && arity.is_true() {
        return None;
    }
    while let Some(branch) = found.as_structure() {
        found = Branch(branch)
            .child::<QUICK>(*arguments.get(field(branch, 0)?.as_fixnum()? as usize)?)?;
    }
    if let Some(index) = found.as_fixnum() {
        if !may_write && arguments.len() == 2 {
            return Some(Answer::Write);
        }
        let value = with_slot_at(arguments.last()?.as_instance()?, index as usize, |slot| {
            if let &[new, _] = arguments {
                slot.set(new);
            }
            slot.get()
        })?;
        (value != NO_VALUE).then_some(Answer::Value(value))
    } else if let Some(checked) = found.as_cons() {
        are_accepted(checked.cdr(), arguments)?.then_some(Answer::Call(checked.car()))
    } else {
        found.is_true().then_some(Answer::Call(found))
    }
}

/// `accepted` is `(start . keywords)`, where T stands for any keywords.
#[inline(always)]
fn are_accepted(accepted: Value, arguments: &[Value]) -> Option<bool> {
    let (start, keywords) = accepted.as_cons().map(|cons| (cons.car(), cons.cdr()))?;
    let mut options = arguments.get(start.as_fixnum()? as usize..).unwrap_or(&[]);
    while let [keyword, _, rest @ ..] = options
        && (keywords == Value::T || has_element(keywords, *keyword))
    {
        options = rest;
    }
    Some(options.is_empty())
}

/// What a call of a generic function is linked to, if it passes no thunks.
pub(super) struct Dispatch {
    pub function: Value,
    pub generic: Record,
    pub count: Slot,
    pub caller: Caller,
}

impl Run for Dispatch {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let answer = if m.mode.is_watched() {
            None
        } else {
            look_up::<true>(self.generic, frame.slots(self.count), true)
        };
        let function = match answer {
            Some(Answer::Value(value)) => return Ok(value),
            Some(Answer::Call(method)) => method,
            Some(Answer::Write) | None => self.function,
        };
        m.invoke(function, frame, self.count, &self.caller)
    }
}

impl Machine {
    /// Runs a generic function whose arguments are in place and evaluated.
    #[inline(never)]
    pub(super) fn dispatch(
        &mut self,
        function: Value,
        closure: Record,
        frame: Frame,
        count: Slot,
        caller: &Caller,
    ) -> Outcome {
        let generic = field(closure, 1).and_then(Value::as_structure);
        let answer = |may_write| look_up::<false>(generic?, frame.slots(count), may_write);
        let mut found = answer(!self.mode.is_watched());
        if self.mode.is_watched() {
            std::hint::cold_path();
            self.top = frame.offset(count);
            let is_write = matches!(found, Some(Answer::Write));
            let reported =
                self.watch_dispatch(function, frame.slots(count), is_write, caller.origin.span);
            reported.or_else(|error| self.fail_in_call(error, frame, caller).map(drop))?;
            found = if is_write { answer(true) } else { found };
        }
        match found {
            Some(Answer::Value(value)) => Ok(value),
            Some(Answer::Call(method)) => self.invoke(method, frame, count, caller),
            Some(Answer::Write) | None => self.run_closure(closure, frame, count, caller),
        }
    }
}
