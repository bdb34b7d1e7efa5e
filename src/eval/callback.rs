//! Calling the function that a builtin was given, once for each element of some data.

use super::frame::Slot;
use super::nodes::primitive::QuickCase;
use super::{Builtin, Machine, Primitive, Purity};
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Value};

/// For each builtin, its quick case with one argument and with two.
#[derive(Default)]
pub struct QuickCases(Vec<[Option<QuickCase>; 2]>);

/// Those of the builtins that nodes spell with other primitives, with their numbers of arguments.
const OTHER_QUICK_CASES: [(&str, usize, QuickCase); 14] = [
    ("ZEROP", 1, |n, _, _| Some((n.as_fixnum()? == 0).into())),
    ("PLUSP", 1, |n, _, _| Some((n.as_fixnum()? > 0).into())),
    ("MINUSP", 1, |n, _, _| Some((n.as_fixnum()? < 0).into())),
    ("ODDP", 1, |n, _, _| Some((n.as_fixnum()? % 2 != 0).into())),
    ("1+", 1, |n, _, _| Value::try_fixnum(n.as_fixnum()? + 1)),
    ("1-", 1, |n, _, _| Value::try_fixnum(n.as_fixnum()? - 1)),
    ("<=", 2, |a, b, _| Some((a.as_fixnum()? <= b.as_fixnum()?).into())),
    (">=", 2, |a, b, _| Some((a.as_fixnum()? >= b.as_fixnum()?).into())),
    ("NULL", 1, |x, _, _| Some(x.is_nil().into())),
    ("ATOM", 1, |x, _, _| Some(x.as_cons().is_none().into())),
    ("FIRST", 1, |list, _, _| Some(list.as_cons()?.car())),
    ("REST", 1, |list, _, _| Some(list.as_cons()?.cdr())),
    ("SECOND", 1, |list, _, _| Some(list.as_cons()?.cdr().as_cons()?.car())),
    ("CADR", 1, |list, _, _| Some(list.as_cons()?.cdr().as_cons()?.car())),
];

impl Machine {
    pub(super) fn note_quick_cases(&mut self) {
        self.quick_cases.0.resize(self.builtins.len(), [None; 2]);
        let has_one_value = |it: &&_| !matches!(it, Primitive::Floor | Primitive::Truncate);
        let of_nodes = Primitive::ALL
            .iter()
            .filter(has_one_value)
            .map(|it| (it.builtin(), it.arity(), it.quick_case()));
        for (name, arity, quick_case) in of_nodes.chain(OTHER_QUICK_CASES) {
            if let Some(index) = self.builtin_named(name).as_builtin()
                && (1..=2).contains(&arity)
                && only_reads(self.builtins[index], arity)
            {
                self.quick_cases.0[index][arity - 1] = Some(quick_case);
            }
        }
    }

    /// Like [`Self::call`], for one or two arguments. A builtin such as `+`, `car` or `char=` is
    /// first tried as the nodes try it.
    #[inline(always)]
    pub fn call_back<const N: usize>(
        &mut self,
        function: Value,
        arguments: [Value; N],
    ) -> Result<Value> {
        let (first, last) = (arguments[0], arguments[N - 1]);
        let Some(index) = function.as_builtin().filter(|_| self.takes_shortcuts()) else {
            return self.call_back_in_general::<N>(function, first, last);
        };
        if self.fuel.has_room()
            && let Some(value) = self.try_quick_case(index, N, first, last)
        {
            self.fuel.step();
            return Ok(value);
        }
        self.call_back_builtin::<N>(index, first, last)
    }

    #[inline(always)]
    pub(super) fn try_quick_case(
        &mut self,
        builtin: usize,
        count: usize,
        first: Value,
        last: Value,
    ) -> Option<Value> {
        self.quick_cases.0[builtin][count - 1]?(first, last, self)
    }

    /// Like [`Self::call_back`], for the hottest loops: a closure is entered with no call in between.
    #[inline(always)]
    pub fn call_back_in_line(&mut self, function: Value, argument: Value) -> Result<Value> {
        if function.as_closure().is_none() {
            return self.call_back(function, [argument]);
        }
        self.call_in_line(function, &[argument]).map(|result| self.first_value(result))
    }

    /// The other strategies must see every call.
    #[inline(always)]
    fn takes_shortcuts(&self) -> bool {
        !self.mode.is_watched()
    }

    /// The arguments come apart, so that they stay in registers.
    #[inline(never)]
    fn call_back_in_general<const N: usize>(
        &mut self,
        mut function: Value,
        first: Value,
        last: Value,
    ) -> Result<Value> {
        if let Some(name) = function.as_symbol().filter(|_| self.takes_shortcuts())
            && let Operator::Function(named) = self.symbols[name].meaning_to(false).operator
        {
            if let Some(index) = named.as_builtin() {
                return self.call_back_builtin::<N>(index, first, last);
            }
            function = named;
        }
        self.call_in_line(function, &[first, last][..N]).map(|result| self.first_value(result))
    }

    /// One that only reads is run as it is, with no frame of its own.
    #[inline(never)]
    fn call_back_builtin<const N: usize>(
        &mut self,
        index: usize,
        first: Value,
        last: Value,
    ) -> Result<Value> {
        let (builtin, top) = (self.builtins[index], self.top);
        if !only_reads(builtin, N) || !self.fuel.has_room() {
            return self.call(Value::builtin(index), &[first, last][..N]);
        }
        self.stack.check_room(top, N)?;
        top.set(0, first);
        top.set(N as Slot - 1, last);
        self.top = top.offset(N as Slot);
        self.fuel.step();
        self.hurry_safepoint();
        let result = (builtin.run)(self, top.slots(N as Slot));
        self.top = top;
        result.map(|result| self.first_value(result))
    }
}

#[inline(always)]
fn only_reads(builtin: &Builtin, count: usize) -> bool {
    matches!(builtin.purity, Purity::Pure | Purity::Reads) && builtin.takes(count)
}
