//! Walking the program's data, within a budget.

use crate::runtime::Value;

/// Visits what an object holds, but for the numbers and characters of an array made for them. A
/// symbol holds nothing here, and a closure or a thunk only its variables.
pub fn for_each_part(object: Value, mut visit: impl FnMut(Value)) {
    if let Some(cons) = object.as_cons() {
        visit(cons.cdr());
        visit(cons.car());
    } else if let Some(array) = object.as_array() {
        array.references().iter().copied().for_each(visit);
    } else if let Some(payload) = object.as_payload() {
        payload.trace(&mut visit);
    } else if let Some(record) = object.as_structure().or(object.as_closure()).or(object.as_thunk())
    {
        let has_code = object.as_structure().is_none() && object.past_thunk() == object;
        record.fields().iter().skip(has_code.into()).for_each(|field| visit(field.get()));
    }
}

/// Whether output can change an object.
pub fn is_buffer(object: Value) -> bool {
    object.as_array().is_some_and(|array| array.is_string() && array.fill_pointer().is_some())
}

/// Keeps a strategy's own work in proportion to the program's. It grows with the steps that the
/// program takes, so that it runs out at the same point in every run.
#[derive(Default)]
pub struct Allowance<const AT_FIRST: usize, const FOR_A_STEP: usize> {
    spent: usize,
    steps: u64,
}

impl<const AT_FIRST: usize, const FOR_A_STEP: usize> Allowance<AT_FIRST, FOR_A_STEP> {
    pub fn spend(&mut self, work: usize) {
        self.spent += work;
    }

    pub fn is_left(&mut self, steps: u64) -> bool {
        let taken = steps.saturating_sub(std::mem::replace(&mut self.steps, steps));
        self.spent = self.spent.saturating_sub((taken as usize).saturating_mul(FOR_A_STEP));
        self.spent < AT_FIRST
    }
}
