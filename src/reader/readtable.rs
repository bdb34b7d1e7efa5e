//! What the reader and the printer need to know of `*readtable*`. A form that uses only standard
//! syntax is read here; any other is left to the prelude, which follows the table.

use std::rc::Rc;

use crate::eval::Machine;
use crate::runtime::{Result, Runtime, Sym, Value};
use crate::streams::{self, Input, Stream};

/// The slots of a readtable, as in `lisp/prelude/readtables.lisp`.
const CHANGES: usize = 0;
const CASE: usize = 1;

pub fn install(runtime: &mut Runtime) {
    let slots = [Value::NIL, Sym::K_UPCASE.into(), Value::NIL];
    let readtable = runtime.heap.structure(Sym::READTABLE_TYPE, &slots);
    runtime.symbols.define_special(Sym::READTABLE, readtable);
    runtime.symbols.define_special(Sym::READ_SUPPRESS, Value::NIL);
}

fn slot(runtime: &Runtime, index: usize) -> Option<Value> {
    let value = runtime.symbols[Sym::READTABLE].value.get();
    let readtable = value.as_structure().filter(|record| record.name() == Sym::READTABLE_TYPE)?;
    readtable.fields().get(index).map(|slot| slot.get())
}

/// The value of `readtable-case`.
pub fn case(runtime: &Runtime) -> Sym {
    slot(runtime, CASE).and_then(Value::as_symbol).unwrap_or(Sym::K_UPCASE)
}

/// Whether the standard syntax reads `text` as the current one would, or with `None`, any text.
pub fn is_standard_for(runtime: &Runtime, text: Option<&str>) -> bool {
    let is_used = |change: Value| {
        text.zip(change.as_text()).is_none_or(|(text, change)| text.contains(&change))
    };
    runtime.symbols[Sym::READ_SUPPRESS].value.get().is_nil()
        && case(runtime) == Sym::K_UPCASE
        && slot(runtime, CHANGES).is_some_and(|changes| !changes.elements().flatten().any(is_used))
}

/// The form at byte `start` of a program, and where it ends.
pub fn read(m: &mut Machine, text: &Rc<String>, start: usize) -> Result<(Option<Value>, usize)> {
    let stream = m.payload(Stream::reading(text.clone(), start));
    let m = &mut m.scope();
    m.root(stream);
    let form = m.call_named("%READ", &[stream, Value::NIL, stream, Value::NIL, Value::T])?;
    let end = match &*streams::to_stream(&stream)?.input.borrow() {
        Input::Source(source) => source.position,
        _ => text.len(),
    };
    Ok(((form != stream).then_some(form), end))
}
