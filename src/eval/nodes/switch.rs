//! A choice among many constants, as `case` makes, by one look in a table.

use crate::eval::escape::Outcome;
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run};
use crate::eval::{Machine, Unit};
use crate::runtime::Value;

/// The table is hashed, so it serves symbols and characters as well as dense integers. A vacant
/// place has no key, and leads to the default.
pub struct Switch {
    slot: Slot,
    shift: u32,
    table: &'static [(Option<Value>, Node)],
}

/// Multiplying by the golden ratio spreads neighbouring keys evenly, so that few share a place.
#[inline(always)]
fn place(key: Value, shift: u32) -> usize {
    (key.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize
}

impl Switch {
    /// The first of a repeated key wins.
    pub fn new(unit: Unit, slot: Slot, cases: &[(Value, Node)], default: Node) -> Switch {
        let places = (3 * cases.len()).next_power_of_two();
        let shift = u64::BITS - places.ilog2();
        // There is room after the last place for all that may spill over.
        let mut table = vec![(None, default); places + cases.len()];
        for &(key, node) in cases {
            let vacancy = table[place(key, shift)..].iter_mut().find(|entry| entry.0.is_none());
            *vacancy.expect("there is room for every key") = (Some(key), node);
        }
        Switch { slot, shift, table: unit.slice(&table) }
    }
}

impl Run for Switch {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let value = frame.get(self.slot);
        let mut index = place(value, self.shift);
        while self.table[index].0.is_some_and(|key| key != value) {
            index += 1;
        }
        self.table[index].1.run(frame, m)
    }
}
