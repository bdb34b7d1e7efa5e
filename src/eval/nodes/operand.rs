//! The ways for a node to get a value. All but [`Any`] are compiled into the node that uses them,
//! so `(f (1- x) y)` is one node and not five.

use std::marker::PhantomData;

use super::builtin::Callout;
use super::operands::Operands;
use super::primitive::{self, Operation};
use crate::eval::escape::{Escape, Origin, Outcome};
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, keep_branch};
use crate::eval::{Machine, Mode};
use crate::expand::tree::Lambda;
use crate::runtime::symbol::Operator;
use crate::runtime::value::Tag;
use crate::runtime::{Runtime, Sym, Symbol, Value};

pub trait Operand: Copy + 'static {
    /// A leaf runs no other node, so it never collects, and `quick` is worth trying.
    const IS_LEAF: bool = true;

    /// The common case, with no calls, and with no effect if it gives up.
    fn quick(&self, frame: Frame, m: &mut Machine) -> Option<Value>;

    #[inline(always)]
    fn value(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.quick(frame, m).ok_or(Escape)
    }

    /// One copy of the general case serves all of a leaf's continuations, if it is rare.
    #[inline(never)]
    fn value_when_not_quick(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.value(frame, m)
    }
}

#[derive(Clone, Copy)]
pub struct Local(pub Slot);

impl Operand for Local {
    #[inline(always)]
    fn quick(&self, frame: Frame, _: &mut Machine) -> Option<Value> {
        Some(frame.get(self.0))
    }
}

#[derive(Clone, Copy)]
pub struct Constant(pub Value);

impl Operand for Constant {
    #[inline(always)]
    fn quick(&self, _: Frame, _: &mut Machine) -> Option<Value> {
        Some(self.0)
    }
}

/// A constant that the compiler knows to be a fixnum, which spares the check.
#[derive(Clone, Copy)]
pub struct Small(pub i32);

impl Operand for Small {
    #[inline(always)]
    fn quick(&self, _: Frame, _: &mut Machine) -> Option<Value> {
        Some(Value::fixnum(self.0.into()))
    }
}

/// The name of a global variable or function, for when it has no value.
pub struct Mention {
    pub name: Sym,
    pub origin: &'static Origin,
    pub in_prelude: bool,
}

#[derive(Clone, Copy)]
pub struct Global(pub &'static Symbol, pub &'static Mention);

impl Operand for Global {
    #[inline(always)]
    fn quick(&self, _: Frame, _: &mut Machine) -> Option<Value> {
        Some(self.0.value.get()).filter(|&value| value != Value::UNBOUND)
    }

    #[inline(always)]
    fn value(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.quick(frame, m).map_or_else(|| m.borrow_value(self.1.name, self.1.origin, frame), Ok)
    }
}

/// `#'name`. Finding it may load it from the prelude, so it is never an operand of another.
#[derive(Clone, Copy)]
pub struct Function(pub &'static Symbol, pub &'static Mention);

impl Operand for Function {
    #[inline(always)]
    fn quick(&self, _: Frame, _: &mut Machine) -> Option<Value> {
        match self.0.meaning_to(self.1.in_prelude).operator {
            Operator::Function(function) => Some(function),
            _ => None,
        }
    }

    fn value(&self, frame: Frame, m: &mut Machine) -> Outcome {
        m.top = frame.offset(self.1.origin.top);
        m.global_function(self.1.name, self.1.in_prelude)
            .or_else(|error| m.fail(error, self.1.origin, frame))
    }
}

/// All of a closure or a thunk but what it captures.
#[derive(Clone, Copy)]
pub struct Blank {
    pub tag: Tag,
    pub name: Sym,
    pub code: Value,
    /// For a closure: whether what it captures may be thunks.
    pub flag: bool,
}

impl Blank {
    pub fn closure(lambda: &'static Lambda, mode: Mode) -> Blank {
        Blank {
            tag: Tag::Closure,
            name: lambda.name,
            code: crate::eval::node::closure_field(lambda),
            flag: mode.is_lazy() && !lambda.captures.get().is_empty(),
        }
    }

    #[inline(always)]
    pub fn fill(self, count: usize, captured: impl Fn(usize) -> Value, rt: &mut Runtime) -> Value {
        rt.heap.record(self.tag, self.name, self.flag, self.code, count, captured)
    }
}

/// Makes a closure or a thunk, with a copy of the slots that it captures.
#[derive(Clone, Copy)]
pub struct Capture<S>(pub Blank, pub S);

impl<S: AsRef<[Slot]> + Copy + 'static> Operand for Capture<S> {
    #[inline(always)]
    fn quick(&self, frame: Frame, m: &mut Machine) -> Option<Value> {
        let slots = self.1.as_ref();
        Some(self.0.fill(slots.len(), |index| frame.get(slots[index]), m))
    }
}

/// Any other form: a node of its own, which this one waits for.
#[derive(Clone, Copy)]
pub struct Any {
    pub node: Node,
    pub origin: &'static Origin,
}

impl Any {
    /// All the values: the result may be `Value::MULTIPLE`.
    #[inline(always)]
    pub fn values(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.node.run(frame, m).or_else(|Escape| m.settle(self.origin, frame))
    }
}

impl Operand for Any {
    const IS_LEAF: bool = false;

    fn quick(&self, _: Frame, _: &mut Machine) -> Option<Value> {
        None
    }

    #[inline(always)]
    fn value(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.node.run(frame, m).or_else(|Escape| m.settle_for_one_value(self.origin, frame))
    }
}

/// An operation on operands.
#[derive(Clone, Copy)]
pub struct Fused<O, A> {
    operands: A,
    top: Slot,
    /// The builtin that does all that the quick case does not.
    fallback: &'static Callout,
    operation: PhantomData<O>,
}

impl<O, A> Fused<O, A> {
    pub fn new(operands: A, top: Slot, fallback: &'static Callout) -> Fused<O, A> {
        Fused { operands, top, fallback, operation: PhantomData }
    }
}

impl<O: Operation, A: Operands<Values = O::Arguments>> Operand for Fused<O, A> {
    const IS_LEAF: bool = A::ARE_LEAVES;

    #[inline(always)]
    fn quick(&self, frame: Frame, m: &mut Machine) -> Option<Value> {
        O::quick(self.operands.quick(frame, m)?, m)
    }

    #[inline(always)]
    fn value(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let arguments = self.operands.values(frame, self.top, m)?;
        if let Some(value) = O::quick(arguments, m) {
            return Ok(value);
        }
        std::hint::cold_path();
        A::store(arguments, frame.offset(self.top));
        self.fallback.run_apart(frame, m)
    }
}

/// A local plus a small constant.
pub type Offset = Fused<primitive::Add, (Local, Small)>;
pub type Car = Fused<primitive::Car, (Local,)>;
pub type Cdr = Fused<primitive::Cdr, (Local,)>;

/// An operand whose kind is chosen at run time, for nodes that are not worth a copy for each.
#[derive(Clone, Copy)]
pub enum Dynamic {
    Local(Local),
    Constant(Constant),
    Global(Global),
    Offset(Offset),
    Car(Car),
    Cdr(Cdr),
    Any(Any),
}

/// Runs `$body` with a [`Dynamic`] operand bound at its own type.
macro_rules! each_kind {
    ($dynamic:expr, $operand:ident => $body:expr) => {
        match $dynamic {
            Dynamic::Local($operand) => $body,
            Dynamic::Constant($operand) => $body,
            Dynamic::Global($operand) => $body,
            Dynamic::Offset($operand) => $body,
            Dynamic::Car($operand) => $body,
            Dynamic::Cdr($operand) => $body,
            Dynamic::Any($operand) => $body,
        }
    };
}
pub(crate) use each_kind;

impl Dynamic {
    #[cold]
    #[inline(never)]
    fn value_in_general(&self, frame: Frame, m: &mut Machine) -> Outcome {
        each_kind!(self, operand => operand.value(frame, m))
    }

    /// All the values: the result may be `Value::MULTIPLE`.
    #[inline(always)]
    pub fn values(&self, frame: Frame, m: &mut Machine) -> Outcome {
        if let Dynamic::Any(any) = self { any.values(frame, m) } else { self.value(frame, m) }
    }
}

impl Operand for Dynamic {
    const IS_LEAF: bool = false;

    #[inline(always)]
    fn quick(&self, frame: Frame, m: &mut Machine) -> Option<Value> {
        // Most operands are locals, and a test for one is cheaper than a jump on the kind.
        if let Dynamic::Local(local) = self {
            return local.quick(frame, m);
        }
        keep_branch();
        each_kind!(self, operand => operand.quick(frame, m))
    }

    #[inline(always)]
    fn value(&self, frame: Frame, m: &mut Machine) -> Outcome {
        if let Dynamic::Any(any) = self {
            return any.value(frame, m);
        }
        keep_branch();
        self.quick(frame, m).map_or_else(|| self.value_in_general(frame, m), Ok)
    }
}
