//! Which objects a builtin changes.

use rustc_hash::FxHashSet;

use super::{for_each_part, is_buffer};
use crate::eval::Builtin;
use crate::runtime::{Sym, Value};

/// Where among its arguments a builtin writes.
#[derive(Clone, Copy)]
pub enum Target {
    Object(usize),
    /// An array, or the conses of a list.
    Spine(usize),
    /// Those of every argument but the last.
    Spines,
    /// Those of the lists in a list.
    InnerSpines,
    /// All that the arguments contain.
    Contents,
}

impl Target {
    /// A builtin that is not named here is safe, and only costs more.
    pub fn of(builtin: &Builtin) -> Target {
        match builtin.name {
            "RPLACA"
            | "RPLACD"
            | "%SET-CAR"
            | "%SET-CDR"
            | "%SET-SLOT"
            | "%SET-SLOT-VALUE"
            | "%SET-AREF"
            | "%SET-SVREF"
            | "%SET-CHAR"
            | "%SET-SCHAR"
            | "%SET-BIT"
            | "%SET-SBIT"
            | "%SET-ROW-MAJOR-AREF"
            | "%SET-FILL-POINTER"
            | "VECTOR-POP"
            | "CLRHASH"
            | "ADJUST-ARRAY" => Target::Object(0),
            "%SET-GETHASH" | "REMHASH" | "VECTOR-PUSH" | "VECTOR-PUSH-EXTEND" => Target::Object(1),
            "NREVERSE" | "SORT" | "STABLE-SORT" | "FILL" | "REPLACE" | "%SET-ELT" | "MAP-INTO" => {
                Target::Spine(0)
            }
            "DELETE" | "DELETE-IF" | "DELETE-IF-NOT" | "%SET-NTH" => Target::Spine(1),
            "NCONC" | "NRECONC" => Target::Spines,
            "%NCONC-ALL" => Target::InnerSpines,
            _ => Target::Contents,
        }
    }

    pub fn change(self, arguments: &[Value]) -> Change {
        let mut objects: Vec<Value> = match self {
            Target::Object(position) => vec![arguments[position]],
            Target::Spine(position) => spine(arguments[position]).collect(),
            Target::Spines => {
                arguments.iter().rev().skip(1).flat_map(|&list| spine(list)).collect()
            }
            Target::InnerSpines => {
                arguments[0].elements().map_while(Result::ok).flat_map(spine).collect()
            }
            Target::Contents => {
                let (mut seen, mut pending) = (FxHashSet::default(), arguments.to_vec());
                while let Some(object) = pending.pop() {
                    if !object.is_immutable() && !object.is_function() && seen.insert(object) {
                        for_each_part(object, |part| pending.push(part));
                    }
                }
                seen.into_iter().collect()
            }
        };
        // A displaced array has its elements in another.
        let target = |array: &Value| Some(array.as_array()?.displacement()?.0);
        let targets = objects.iter().flat_map(|array| std::iter::successors(target(array), target));
        objects.append(&mut targets.collect());
        Change::Objects(objects)
    }
}

fn spine(sequence: Value) -> impl Iterator<Item = Value> {
    let conses = sequence.conses().map_while(|cons| cons.ok().map(Value::from));
    conses.chain((!sequence.is_list()).then_some(sequence))
}

/// What is about to change.
pub enum Change {
    /// A symbol among them stands for its value, function and properties.
    Objects(Vec<Value>),
    /// The strings that a stream may add to.
    Buffers,
    Anything,
}

impl Change {
    pub fn of_symbol(name: Sym, properties: Value) -> Change {
        Change::Objects(spine(properties).chain([name.into()]).collect())
    }

    /// Says of an object whether it is among them.
    pub fn test(&self) -> impl Fn(Value) -> bool {
        const FEW: usize = 8;
        let many: FxHashSet<Value> = match self {
            Change::Objects(objects) if objects.len() > FEW => objects.iter().copied().collect(),
            _ => Default::default(),
        };
        move |object| match self {
            Change::Objects(objects) if objects.len() > FEW => many.contains(&object),
            Change::Objects(objects) => objects.contains(&object),
            Change::Buffers => is_buffer(object),
            Change::Anything => true,
        }
    }
}
