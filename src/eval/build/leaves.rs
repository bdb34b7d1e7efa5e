//! The kinds of operand that are compiled into the node that uses them, and how to recognise each.

use super::Builder;
use crate::eval::frame::Slot;
pub use crate::eval::nodes::operand::{Car, Cdr, Offset};
use crate::eval::nodes::operand::{Constant, Dynamic, Fused, Global, Local, Small};
use crate::eval::nodes::primitive::{self as op, Operation};
use crate::expand::tree::{Form, Tree};

// An operation on leaves is a leaf, provided that its builtin never collects: the values of the
// operands before it wait in registers.
pub type Sum = Fused<op::Add, (Local, Local)>;
pub type Length = Fused<op::Length, (Local,)>;
pub type Element = Fused<op::Aref, (Local, Local)>;
pub type GlobalElement = Fused<op::Aref, (Global, Local)>;
pub type Field = Fused<op::Slot, (Local, Constant, Constant)>;

pub(super) trait Leaf: Sized {
    /// The operand for a form, if the form is of this kind.
    fn of(tree: Tree, top: Slot, builder: &Builder) -> Option<Self>;
}

impl Leaf for Local {
    fn of(tree: Tree, _: Slot, builder: &Builder) -> Option<Local> {
        let (Form::Local(variable) | Form::Unforced(variable)) = tree.form else { return None };
        Some(Local(builder.slots[&variable]))
    }
}

impl Leaf for Constant {
    fn of(tree: Tree, _: Slot, _: &Builder) -> Option<Constant> {
        let Form::Constant(value) = tree.form else { return None };
        Some(Constant(value))
    }
}

impl Leaf for Small {
    fn of(tree: Tree, top: Slot, builder: &Builder) -> Option<Small> {
        Constant::of(tree, top, builder)?.0.as_fixnum()?.try_into().ok().map(Small)
    }
}

impl Leaf for Global {
    fn of(tree: Tree, top: Slot, builder: &Builder) -> Option<Global> {
        let Form::Global(name) = tree.form else { return None };
        Some(Global(builder.unit.symbol(builder.m, name), builder.mention(name, tree, top)))
    }
}

impl<O: Operation, A: Leaves> Leaf for Fused<O, A> {
    fn of(tree: Tree, top: Slot, builder: &Builder) -> Option<Self> {
        let Form::Primitive(primitive, arguments) = tree.form else { return None };
        let operands = (primitive == O::PRIMITIVE).then(|| A::of(arguments, top, builder))??;
        Some(Fused::new(operands, top, builder.fallback(tree, primitive, top)))
    }
}

impl Leaf for Dynamic {
    fn of(tree: Tree, top: Slot, builder: &Builder) -> Option<Dynamic> {
        (Local::of(tree, top, builder).map(Dynamic::Local))
            .or_else(|| Constant::of(tree, top, builder).map(Dynamic::Constant))
            .or_else(|| Global::of(tree, top, builder).map(Dynamic::Global))
            .or_else(|| Offset::of(tree, top, builder).map(Dynamic::Offset))
            .or_else(|| Car::of(tree, top, builder).map(Dynamic::Car))
            .or_else(|| Cdr::of(tree, top, builder).map(Dynamic::Cdr))
    }
}

trait Leaves: Sized {
    fn of(trees: &[Tree], top: Slot, builder: &Builder) -> Option<Self>;
}

macro_rules! leaf_tuple {
    ($($kind:ident $index:tt),*) => {
        impl<$($kind: Leaf),*> Leaves for ($($kind,)*) {
            fn of(trees: &[Tree], top: Slot, builder: &Builder) -> Option<Self> {
                Some(($($kind::of(trees[$index], top + $index, builder)?,)*))
            }
        }
    };
}

leaf_tuple!(A 0);
leaf_tuple!(A 0, B 1);
leaf_tuple!(A 0, B 1, C 2);
