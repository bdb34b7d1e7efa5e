//! What CLOS is made of.

use crate::eval::dispatch::{Branch, generic_of, is_instance_of, slot_value, with_slot};
use crate::eval::{Machine, builtins};
use crate::runtime::{Result, Value};

builtins! {
    /// The value of a slot of an instance, a condition or a structure.
    Reads "SLOT-VALUE" (m, object, name) =>
        slot_value(object, name).map_or_else(|| m.call_named("%SLOT-VALUE", &[object, name]), Ok);
    /// Sets a slot.
    Writes "%SET-SLOT-VALUE" (m, object, name, value) => with_slot(object, name, |slot| slot.set(value))
        .map_or_else(|| m.call_named("%STORE-SLOT-VALUE", &[object, name, value]), |()| Ok(value));
    /// Whether an instance has a local slot of this name, and a value in it.
    Reads "%LOCAL-SLOT-BOUNDP" (_m, object, name) => Ok(slot_value(object, name).is_some().into());
    /// Whether an object is an instance of a class that has this one among its ancestors.
    Reads "%INSTANCE-OF-P" (_m, object, class) => Ok(is_instance_of(object, class).into());
    /// The record of a generic function, or NIL for any other object.
    Pure "%GENERIC-OF" (_m, object) => Ok(generic_of(object).unwrap_or(Value::NIL));
    /// A branch of a cache for the argument at a position; it tells these objects apart, or else classes.
    Reads "%NEW-BRANCH" (m, position, objects) => Ok(Branch::empty(m, position, &objects.to_vec()?));
    /// Where an argument leads from a branch, or NIL.
    Reads "%BRANCH-CHILD" (_m, branch, argument) => Ok(to_branch(branch)?.child::<false>(argument).unwrap_or(Value::NIL));
    /// A copy of a branch in which an argument leads to a child.
    Reads "%BRANCH-WITH" (m, branch, argument, child) => Ok(to_branch(branch)?.with(m, argument, child).unwrap_or(Value::NIL));
    /// Calls a function by value, and leaves what it does out of the counts.
    Outside "%UNCOUNTED" (m, function) => uncounted(m, function);
    /// A list that only passes values on, and whose conses are therefore left out of the counts.
    Reads "%DISCOUNT" (m, list) => { m.observer.leave_out_conses(list.conses().count() as u64); Ok(list) };
}

fn to_branch(branch: Value) -> Result<Branch> {
    branch.require(Value::as_structure, "structure-object").map(Branch)
}

fn uncounted(m: &mut Machine, function: Value) -> Result<Value> {
    let suspended = m.stop_counting();
    let result = m.call(function, &[]);
    m.resume_counting(suspended);
    result
}
