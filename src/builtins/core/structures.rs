//! What `defstruct` is made of, and the tests of type that have no standard predicate.

use crate::eval::{Machine, builtins};
use crate::runtime::heap::Field;
use crate::runtime::symbol::Layout;
use crate::runtime::{Error, Kind, Record, Result, Runtime, Value};

builtins! {
    /// Records a structure type's parent and the names of all its slots.
    Assigns "%DEFINE-STRUCTURE" (m, name, parent, slot_names) => define(m, name, parent, slot_names);
    /// A new structure.
    Pure "%MAKE-STRUCTURE" (m, name ..slots) => make(m, name, slots);
    /// A new structure with the same slots.
    Reads "COPY-STRUCTURE" (m, structure) => Ok(m.heap.copy_structure(structure.require(Value::as_structure, "structure-object")?));
    /// A slot of a structure of this type.
    Reads "%SLOT" (m, object, name, index) => with_slot(m, object, name, index, Field::get);
    /// Sets a slot of a structure of this type.
    Writes "%SET-SLOT" (m, object, name, index, value) => with_slot(m, object, name, index, |slot| { slot.set(value); value });
    /// Whether an object is a structure of this type, or of one that includes it.
    Pure "%STRUCTURE-TYPEP" (m, object, name) => of_type(m, object, name).map(|found| found.is_some().into());
    /// Whether an object is a fixnum.
    Pure "%FIXNUMP" (_m, object) => Ok(object.is_fixnum().into());
    /// Whether an object is a single-float.
    Pure "%SINGLE-FLOAT-P" (_m, object) => Ok(object.as_single().is_some().into());
    /// Whether an object is a double-float.
    Pure "%DOUBLE-FLOAT-P" (_m, object) => Ok(object.as_double().is_some().into());
    /// The type of a structure, or NIL for any other object.
    Pure "%STRUCTURE-NAME" (_m, object) => Ok(object.as_structure().map_or(Value::NIL, |structure| structure.name().into()));
    /// The type that a structure type includes.
    Outside "%STRUCTURE-PARENT" (m, name) => Ok(m.symbols[name.to_symbol()?].layout.get().and_then(|layout| layout.parent).map_or(Value::NIL, Value::from));
}

fn define(rt: &mut Runtime, name: Value, parent: Value, slot_names: Value) -> Result<Value> {
    let parent = parent.is_true().then(|| parent.to_symbol()).transpose()?;
    rt.symbols[name.to_symbol()?].layout.set(Some(Layout { slot_names, parent }));
    Ok(name)
}

fn make(rt: &mut Runtime, name: Value, slots: &[Value]) -> Result<Value> {
    if slots.len() > Record::MAX_FIELDS {
        return Err(Error::about(
            Kind::Program,
            format!("the structure {{}} has more than {} slots", Record::MAX_FIELDS),
            &[name],
        ));
    }
    Ok(rt.heap.structure(name.to_symbol()?, slots))
}

fn of_type(m: &Machine, object: Value, name: Value) -> Result<Option<Record>> {
    let name = name.to_symbol()?;
    Ok(object.as_structure().filter(|structure| m.symbols.inherits(structure.name(), name)))
}

fn with_slot(
    m: &Machine,
    object: Value,
    name: Value,
    index: Value,
    access: impl FnOnce(&Field) -> Value,
) -> Result<Value> {
    let wrong = |message| {
        Error::about(
            Kind::Type { datum: object, expected: "structure-object" },
            message,
            &[object, name],
        )
        .with("EXPECTED-TYPE", name)
    };
    let structure =
        of_type(m, object, name)?.ok_or_else(|| wrong("the value {} is not of type {}"))?;
    structure
        .fields()
        .get(index.to_index()?)
        .map(access)
        .ok_or_else(|| wrong("{} was made before {} was redefined, and lacks this slot"))
}
