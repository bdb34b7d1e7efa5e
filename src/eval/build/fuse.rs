//! Choosing the fused node for an operation and the kinds of its operands.

use super::leaves::{Car, Cdr, Element, Field, GlobalElement, Leaf, Length, Offset, Sum};
use super::{Absorbable, Builder, Then, Wanted};
use crate::eval::Primitive;
use crate::eval::frame::Slot;
use crate::eval::node::Node;
use crate::eval::nodes::builtin::Callout;
use crate::eval::nodes::operand::{Constant, Dynamic, Fused, Global, Local, Operand, each_kind};
use crate::eval::nodes::primitive as op;
use crate::eval::nodes::step::{Branch, Return, ReturnIf, Step, Store, StoreGlobal};
use crate::expand::tree::{Form, Tree};
use crate::runtime::{Result, Sym, Value};

/// Runs `$body` with each form rebound as an operand: a leaf of the first kind that fits among those
/// listed for it, or else an `Any`. The compiler makes a copy of the body for each combination.
macro_rules! fuse {
    ($builder:ident, $top:expr; => $body:expr) => { $body };
    ($builder:ident, $top:expr; $form:ident: $($kind:ident)* $(, $others:ident: $($other_kinds:ident)*)* => $body:expr) => {
        fuse!(@one $builder, $top; $form: $($kind)* => fuse!($builder, $top + 1; $($others: $($other_kinds)*),* => $body))
    };
    (@one $builder:ident, $top:expr; $form:ident: $($kind:ident)* => $body:expr) => {
        $(if let Some($form) = $kind::of($form, $top, $builder) { $body } else)* {
            let $form = $builder.awaited($form, $top, Wanted::OneValue)?;
            $body
        }
    };
}
pub(super) use fuse;

/// Runs `$body` with a short slice rebound as an array, so that the loops over it are unrolled.
macro_rules! unroll {
    ($slice:ident => $body:expr) => {
        match *$slice {
            [a] => unroll!(@as $slice = [a] => $body),
            [a, b] => unroll!(@as $slice = [a, b] => $body),
            [a, b, c] => unroll!(@as $slice = [a, b, c] => $body),
            _ => $body,
        }
    };
    (@as $slice:ident = $array:expr => $body:expr) => {{
        let $slice = $array;
        $body
    }};
}
pub(super) use unroll;

impl Builder<'_> {
    pub(super) fn primitive(
        &mut self,
        tree: Tree,
        primitive: Primitive,
        arguments: &'static [Tree],
        top: Slot,
        then: Then,
    ) -> Result<Node> {
        if let Some(leaf) = Dynamic::of(tree, top, self) {
            return Ok(self.dynamic_step(leaf, top, then));
        }
        let fallback = self.fallback(tree, primitive, top);

        // One line for each group of operations: the method below that makes its node, by how its
        // value is mostly used, and the kinds of operand that are worth a node type. Each kind
        // multiplies the code that is compiled.
        macro_rules! table {
            ($($($name:ident)+ => $finish:ident $kinds:tt;)*) => {
                match primitive {
                    $($(Primitive::$name => table!(@row $name $finish $kinds),)+)*
                }
            };
            (@row $name:ident $finish:ident ($($operand:ident: $($kind:ident)*),*)) => {{
                let [$($operand),*] = *arguments else { unreachable!("lowering has checked the arity") };
                fuse!(self, top; $($operand: $($kind)*),* => self.$finish(Fused::<op::$name, _>::new(($($operand,)*), top, fallback), top, then))
            }};
        }
        Ok(table! {
            Add => value (a: Local Constant Global Car Element, b: Local Constant Car Element);
            Subtract Multiply => value (a: Local Constant Global Element, b: Local Constant Element);
            Less => test (a: Local Global Car, b: Local Constant Global Length);
            Greater NumberEqual => test (a: Local Global Car, b: Local Constant Global);
            Eq => test (a: Local Car Cdr Field, b: Local Constant);
            Divide Floor Truncate Mod Rem Logand Logior Logxor Ash Min Max => value (a: Local, b: Local Constant);
            MaskedProduct => value (a: Local, b: Constant, mask: Constant);
            Eql Equal => test (a: Local Car, b: Local);
            StructureTypep InstanceOf => test (object: Local, name: Constant);
            Consp Symbolp Numberp => test (x: Local Car);
            CharEqual => test (a: Local Element GlobalElement, b: Local Constant);
            SameLetter => test (a: Local Element, b: Local);
            CharLess CharGreater => test (a: Local, b: Local Constant);
            CodeChar => value (code:);
            AlphaCharP => test (c: Local Element);
            Alphanumericp => test (c: Local);
            DigitCharP => step (c: Local);
            Listp Endp Evenp Fixnump Integerp Floatp Characterp Stringp => test (x: Local);
            Abs Length CharCode CharUpcase CharDowncase MakeBox => value (x: Local);
            Car Cdr => step (list: Local Global Car Cdr);
            Cons => value (car: Local Constant Car, cdr: Local Constant);
            SetCar SetCdr => value (cons: Local, value: Local);
            Aref => step (vector: Local Global, index: Local Offset Sum Element GlobalElement);
            SetAref => value (vector: Local Global, index: Local, value: Local Constant);
            Aref2 => step (matrix: Local Global, row: Local, column: Local);
            SetAref2 => value (matrix: Local, row: Local, column: Local, value:);
            Aref3 => value (array: Local, i: Local, j: Local, k: Local);
            SetAref3 => value (array: Local, i: Local, j: Local, k: Local, value:);
            Bit Elt => value (vector: Local, index: Local);
            SetBit => value (vector: Local, index: Local, bit: Constant);
            Nth Member Assoc VectorPush SameString => value (a: Local, b: Local);
            Get Getf => value (holder: Local, indicator: Constant);
            SetGet => value (symbol: Local, indicator: Constant, value:);
            Gethash => value (key: Local, table: Local, default: Constant);
            SetGethash => value (key: Local, table: Local, value:);
            Slot => step (object: Local, name: Constant, index: Constant);
            SlotValue => value (object: Local, name: Constant);
            SetSlotValue => value (object: Local, name: Constant, value:);
            SetSlot => value (object: Local, name: Constant, index: Constant, value: Local);
        })
    }

    /// Builds a form that is a leaf operand.
    pub(super) fn fused(&mut self, tree: Tree, top: Slot, then: Then) -> Result<Node> {
        let operand = self.operand(tree, top, Wanted::OneValue)?;
        Ok(self.dynamic_step(operand, top, then))
    }

    fn dynamic_step(&mut self, operand: Dynamic, top: Slot, then: Then) -> Node {
        let node = match then {
            Then::Store(slot, next)
                if let Some(&Absorbable::Turn(back)) = self.absorbable.get(&next) =>
            {
                self.store_and_turn(operand, slot, back)
            }
            Then::Branch(..) => each_kind!(operand, operand => self.test(operand, top, then)),
            _ => each_kind!(operand, operand => self.value(operand, top, then)),
        };
        match (operand, then) {
            (Dynamic::Local(local), Then::Return(_)) => {
                self.absorbable.insert(node, Absorbable::ReturnLocal(local.0))
            }
            (Dynamic::Constant(constant), Then::Return(_)) => {
                self.absorbable.insert(node, Absorbable::ReturnConstant(constant.0))
            }
            _ => None,
        };
        node
    }

    pub(super) fn set_global(
        &mut self,
        tree: Tree,
        name: Sym,
        value: Tree,
        top: Slot,
        then: Then,
    ) -> Result<Node> {
        let next = match then {
            Then::Next(next) => next,
            _ => self.fused(self.unit.tree(Form::Global(name), tree.at), top, then)?,
        };
        let store = StoreGlobal(self.unit.symbol(self.m, name), next);
        Ok(fuse!(self, top; value: Local Constant => self.node(Step(value, store))))
    }

    pub(super) fn operand(&mut self, tree: Tree, top: Slot, wanted: Wanted) -> Result<Dynamic> {
        let leaf = Dynamic::of(tree, top, self);
        leaf.map_or_else(|| self.awaited(tree, top, wanted).map(Dynamic::Any), Ok)
    }

    pub(super) fn fallback(&self, tree: Tree, primitive: Primitive, top: Slot) -> &'static Callout {
        self.callout(tree, self.m.builtin_of(primitive), primitive.arity(), top, true)
    }

    /// A node for an operand whose value may be used in any way.
    pub(super) fn step(&mut self, operand: impl Operand, top: Slot, then: Then) -> Node {
        match then {
            Then::Branch(yes, no) => self.node(Step(operand, Branch(yes, no))),
            _ => self.value(operand, top, then),
        }
    }

    /// A node for an operand that is seldom a test.
    fn value(&mut self, operand: impl Operand, top: Slot, then: Then) -> Node {
        let store = match then {
            Then::Return(_) => return self.node(Step(operand, Return)),
            Then::Store(slot, next) => Store(slot, next),
            Then::Next(next) => Store(top, next),
            Then::Branch(yes, no) => Store(top, self.node(Step(Local(top), Branch(yes, no)))),
        };
        self.node(Step(operand, store))
    }

    /// A node for an operand that is a test, or else gives only T or NIL.
    fn test(&mut self, operand: impl Operand, top: Slot, then: Then) -> Node {
        let branch = self.as_branch(top, then);
        let Branch(yes, no) = branch;
        let node = match self.as_return(&branch) {
            Some(exit) => self.node(Step(operand, exit)),
            None => self.node(Step(operand, branch)),
        };
        self.last_branch = Some((node, yes, no));
        node
    }

    fn as_branch(&mut self, top: Slot, then: Then) -> Branch {
        let mut answer = |value| self.dynamic_step(Dynamic::Constant(Constant(value)), top, then);
        match then {
            Then::Branch(yes, no) => Branch(yes, no),
            _ => Branch(answer(Value::T), answer(Value::NIL)),
        }
    }

    fn as_return(&self, &Branch(yes, no): &Branch) -> Option<ReturnIf> {
        [(true, yes, no), (false, no, yes)].into_iter().find_map(|(truth, way, otherwise)| {
            match *self.absorbable.get(&way)? {
                Absorbable::ReturnLocal(slot) => {
                    Some(ReturnIf { truth, constant: Value::UNBOUND, slot, otherwise })
                }
                Absorbable::ReturnConstant(constant) if constant != Value::UNBOUND => {
                    Some(ReturnIf { truth, constant, slot: 0, otherwise })
                }
                _ => None,
            }
        })
    }
}
