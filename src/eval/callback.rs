//! Calling the function that a builtin was given, once for each element of some data.

use super::{Machine, Purity};
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Value};

impl Machine {
    /// Like [`Self::call`]. A builtin that only reads, such as `+`, `car` or `char=`, is run as it
    /// is, with no frame.
    #[inline(never)]
    pub fn call_back<const N: usize>(
        &mut self,
        mut function: Value,
        arguments: [Value; N],
    ) -> Result<Value> {
        if let Some(name) = function.as_symbol()
            && let Operator::Function(named) = self.symbols[name].meaning_to(false).operator
        {
            function = named;
        }
        let Some(builtin) = self.builtin(function).filter(|builtin| {
            matches!(builtin.purity, Purity::Pure | Purity::Reads) && builtin.takes(N)
        }) else {
            return self.call(function, &arguments);
        };
        let top = self.top;
        self.stack.check_room(top, N)?;
        top.fill(arguments.into_iter());
        if !self.fuel.step() {
            self.safepoint(top.offset(N as _))?;
        }
        self.top = top.offset(N as _);
        self.hurry_safepoint();
        let result = (builtin.run)(self, &arguments);
        self.top = top;
        result.map(|result| self.first_value(result))
    }
}
