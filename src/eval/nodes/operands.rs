//! Several operands together: the arguments of a call or of an operation.

use super::operand::{Dynamic, Operand};
use crate::eval::Machine;
use crate::eval::escape::Escape;
use crate::eval::frame::{Frame, Slot};
use crate::runtime::Value;

/// They are evaluated from left to right.
pub trait Operands: Copy + 'static {
    const ARE_LEAVES: bool;
    type Values: Copy;

    fn quick(&self, frame: Frame, m: &mut Machine) -> Option<Self::Values>;
    /// Operand `i` may use the slots from `top + i` on.
    fn values(&self, frame: Frame, top: Slot, m: &mut Machine) -> Result<Self::Values, Escape>;
    fn store(values: Self::Values, destination: Frame);
}

macro_rules! operand_tuple {
    ($count:literal; $($kind:ident $index:tt),*) => {
        #[allow(unused_variables, clippy::unused_unit)]
        impl<$($kind: Operand),*> Operands for ($($kind,)*) {
            const ARE_LEAVES: bool = true $(&& $kind::IS_LEAF)*;
            type Values = [Value; $count];

            #[inline(always)]
            fn quick(&self, frame: Frame, m: &mut Machine) -> Option<Self::Values> {
                Some([$(self.$index.quick(frame, m)?),*])
            }

            #[inline(always)]
            fn values(&self, frame: Frame, top: Slot, m: &mut Machine) -> Result<Self::Values, Escape> {
                // A value waits in the frame, where the collector sees it, if a later operand runs a node.
                let last_node = const {
                    let last: Slot = 0;
                    $(let last = if $kind::IS_LEAF { last } else { $index };)*
                    last
                };
                let waiting = frame.offset(top);
                let values: Self::Values = [$({
                    let value = self.$index.value(frame, m)?;
                    if $index < last_node {
                        waiting.set($index, value);
                    }
                    value
                }),*];
                Ok([$(if $index < last_node { waiting.get($index) } else { values[$index] }),*])
            }

            #[inline(always)]
            fn store(values: Self::Values, destination: Frame) {
                $(destination.set($index, values[$index]);)*
            }
        }
    };
}

operand_tuple!(0;);
operand_tuple!(1; A 0);
operand_tuple!(2; A 0, B 1);
operand_tuple!(3; A 0, B 1, C 2);
operand_tuple!(4; A 0, B 1, C 2, D 3);
operand_tuple!(5; A 0, B 1, C 2, D 3, E 4);

/// A loop of up to six turns that is sure to be unrolled.
macro_rules! unrolled {
    ($index:ident < $count:ident => $body:expr) => {
        unrolled!($index, $count, $body; 0 1 2 3 4 5)
    };
    ($index:ident, $count:ident, $body:expr; $($turn:literal)*) => {{
        const { assert!($count <= 6) };
        $({
            let $index: usize = $turn;
            if $index < $count {
                $body;
            }
        })*
    }};
}

/// A few operands whose kinds are chosen at run time. Each place has a branch of its own, which
/// the processor predicts well.
#[derive(Clone, Copy)]
pub struct Row<const N: usize, const ARE_LEAVES: bool>(pub [Dynamic; N]);

#[allow(unconditional_panic, reason = "the turns past the end are not taken")]
impl<const N: usize, const ARE_LEAVES: bool> Operands for Row<N, ARE_LEAVES> {
    const ARE_LEAVES: bool = ARE_LEAVES;
    type Values = [Value; N];

    #[inline(always)]
    fn quick(&self, frame: Frame, m: &mut Machine) -> Option<[Value; N]> {
        let mut values = [Value::NIL; N];
        unrolled!(index < N => values[index] = self.0[index].quick(frame, m)?);
        Some(values)
    }

    #[inline(always)]
    fn values(&self, frame: Frame, top: Slot, m: &mut Machine) -> Result<[Value; N], Escape> {
        let waiting = frame.offset(top);
        unrolled!(index < N => waiting.set(index as Slot, self.0[index].value(frame, m)?));
        Ok(std::array::from_fn(|index| waiting.get(index as Slot)))
    }

    #[inline(always)]
    fn store(values: [Value; N], destination: Frame) {
        unrolled!(index < N => destination.set(index as Slot, values[index]));
    }
}

/// Any number of operands. Their values stay in the frame.
impl Operands for &'static [Dynamic] {
    const ARE_LEAVES: bool = false;
    type Values = (Frame, Slot);

    fn quick(&self, _: Frame, _: &mut Machine) -> Option<(Frame, Slot)> {
        None
    }

    #[inline(always)]
    fn values(&self, frame: Frame, top: Slot, m: &mut Machine) -> Result<(Frame, Slot), Escape> {
        let waiting = frame.offset(top);
        for (slot, operand) in (0..).zip(*self) {
            waiting.set(slot, operand.value(frame, m)?);
        }
        Ok((waiting, self.len() as Slot))
    }

    #[inline(always)]
    fn store((waiting, count): (Frame, Slot), destination: Frame) {
        if waiting != destination {
            destination.fill((0..count).map(|slot| waiting.get(slot)));
        }
    }
}
