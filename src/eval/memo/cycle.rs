//! A call that is met again while it is running, with nothing changed, needs its own result.

use super::table::Call;
use crate::eval::Machine;
use crate::printer::brief;
use crate::runtime::{Error, Kind, Sym, Value};

const LONGEST_CYCLE_SHOWN: usize = 12;

impl Machine {
    /// The last cycle that was reported, as a list of calls.
    pub fn last_cycle(&mut self) -> Value {
        let calls: Vec<Value> =
            self.memo.cycle.iter().map(|call| self.runtime.list(call)).collect();
        self.list(&calls)
    }

    pub(super) fn cycle_through(&mut self, position: usize) -> Error {
        let table = &self.memo.table;
        let positions = table
            .running
            .iter()
            .map(|running| running.position)
            .skip_while(|&running| running != position)
            .chain([position]);
        let calls = positions.filter_map(|position| table.entries.get_index(position)).map(
            |(Call(lambda, slots), _)| {
                let name = if lambda.name == Sym::NIL { Sym::LAMBDA } else { lambda.name };
                let arguments = slots.as_ref()[..lambda.parameters.len()]
                    .iter()
                    .copied()
                    .filter(|&value| value != Value::UNBOUND);
                [name.into()].into_iter().chain(arguments).collect()
            },
        );
        self.memo.cycle = calls.collect();
        let show = |call: &Vec<Value>| {
            format!(
                "({})",
                call.iter()
                    .map(|&part| brief(self, part))
                    .collect::<Vec<_>>()
                    .join(" ")
                    .to_lowercase()
            )
        };
        let (cycle, half) = (&self.memo.cycle, LONGEST_CYCLE_SHOWN / 2);
        let shown: Vec<String> = match cycle.len().checked_sub(LONGEST_CYCLE_SHOWN) {
            None | Some(0) => cycle.iter().map(show).collect(),
            Some(hidden) => cycle[..half]
                .iter()
                .map(show)
                .chain([format!("{hidden} more calls")])
                .chain(cycle[half + hidden..].iter().map(show))
                .collect(),
        };
        Error::new(Kind::Cycle, format!("a call needs its own result: {}", shown.join(" → ")))
    }
}
