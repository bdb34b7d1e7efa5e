//! Calling the function that a builtin was given, once for each element of some data.

use super::frame::Slot;
use super::nodes::primitive::QuickCase;
use super::{Builtin, Machine, Primitive, Purity};
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Value};

/// For each builtin, its quick case with one argument and with two.
#[derive(Default)]
pub struct QuickCases(Vec<[Option<QuickCase>; 2]>);

impl Machine {
    pub(super) fn note_quick_cases(&mut self) {
        self.quick_cases.0.resize(self.builtins.len(), [None; 2]);
        for &primitive in Primitive::ALL {
            let (arity, function) = (primitive.arity(), self.builtin_named(primitive.builtin()));
            if let Some(index) = function.as_builtin()
                && (1..=2).contains(&arity)
                && only_reads(self.builtins[index], arity)
            {
                self.quick_cases.0[index][arity - 1] = Some(primitive.quick_case());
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
        if let Some(quick) = self.quick_cases.0[index][N - 1]
            && self.fuel.has_room()
            && let Some(value) = quick(first, last, self)
        {
            self.fuel.step();
            return Ok(value);
        }
        self.call_back_builtin::<N>(index, first, last)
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
