//! Lists under `lazy`, where either half of a cons may be a thunk.
//!
//! `car` and `cdr` force the half that they take. A list function has a twin in
//! `lisp/prelude/lazy.lisp`, named with `%lazy-`, which is as lazy as the program. Before any other
//! builtin runs, the thunks in its arguments are replaced by their values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lower::cons_path;
use super::watch::{Target, for_each_part};
use super::{Builtin, Machine, Mode, Purity, Strategy, builtins, lambda_of};
use crate::runtime::symbol::Operator;
use crate::runtime::{Cons, Kind, Result, Sym, Value, stack};

builtins! {
    /// Forces the first COUNT conses of a list, or all of them and their elements; returns it.
    Pure "%FORCE-CONSES" (m, list, count) => {
        m.force_conses(list, count.as_fixnum())?;
        Ok(list)
    };
    /// Forces all that an object contains, and returns it.
    Pure "%FORCE-WHOLE" (m, object) => {
        m.force_within(object, None, None)?;
        Ok(object)
    };
    /// Calls a standard function and not its lazy twin, on a list of arguments.
    Outside "%APPLY-STRICTLY" (m, name, arguments) => apply_strictly(m, name, arguments);
}

fn apply_strictly(m: &mut Machine, name: Value, arguments: Value) -> Result<Value> {
    m.force_conses(arguments, None)?;
    let function = m.global_function(name.to_symbol()?, true)?;
    m.call_for_values(function, &arguments.to_vec()?)
}

/// How much of its arguments a builtin looks at.
#[derive(PartialEq)]
pub enum Appetite {
    Nothing,
    /// The halves that it takes, as these As and Ds say.
    Path(&'static str),
    /// The first, whole.
    Key,
    /// The conses of a list, and its elements but not what they contain.
    Elements,
    Whole,
}

impl Appetite {
    /// A builtin that is not named here is safe, and only forces more than it needs.
    pub fn of(builtin: &Builtin) -> Appetite {
        match (builtin.purity, builtin.name) {
            (_, name) if let Some(path) = cons_path(name) => Appetite::Path(path),
            (_, "GETHASH" | "%SET-GETHASH" | "REMHASH") => Appetite::Key,
            (
                _,
                "%SET-SYMBOL-PLIST" | "LENGTH" | "ELT" | "%SET-ELT" | "NTH" | "%SET-NTH" | "LAST",
            )
            | (_, "REVERSE" | "NREVERSE" | "APPEND" | "NCONC" | "COPY-LIST" | "VALUES-LIST")
            | (
                _,
                "SUBSEQ" | "MAPCAR" | "MAPC" | "APPLY" | "SORT" | "STABLE-SORT" | "LIST-LENGTH",
            ) => Appetite::Elements,
            (Purity::Pure | Purity::Looks | Purity::Assigns, _) => Appetite::Nothing,
            (Purity::Writes, _) if matches!(Target::of(builtin), Target::Object(_)) => {
                Appetite::Nothing
            }
            // The printer forces what it shows.
            (_, "PRIN1" | "PRINC" | "PRINT" | "%WRITE" | "PRIN1-TO-STRING" | "PRINC-TO-STRING")
            | (
                _,
                "AREF" | "SVREF" | "CHAR" | "SCHAR" | "ROW-MAJOR-AREF" | "FILL-POINTER" | "%SLOT",
            )
            | (_, "ARRAY-DIMENSION" | "ARRAY-DIMENSIONS" | "ARRAY-TOTAL-SIZE" | "COPY-STRUCTURE")
            | (_, "SLOT-VALUE" | "%DISCOUNT" | "%NEW-BRANCH" | "%BRANCH-CHILD" | "%BRANCH-WITH")
            | (_, "FUNCALL" | "%PROGV" | "%APPLY-STRICTLY") => Appetite::Nothing,
            _ => Appetite::Whole,
        }
    }
}

/// The twin of each standard function that has been asked about.
#[derive(Default)]
struct Twins(FxHashMap<Value, Option<Sym>>);

impl Machine {
    /// The name of a standard function's lazy twin.
    pub(super) fn twin_name(&mut self, function: Value) -> Option<Sym> {
        let is_prelude = function.as_closure().is_none_or(|it| lambda_of(it).unit.is_prelude());
        // Only these are sure to stay alive, and so to keep their addresses.
        if !is_prelude || function.as_closure().is_some_and(|it| it.fields().len() > 1) {
            return None;
        }
        if let Some(&twin) = self.state::<Twins>().0.get(&function) {
            return twin;
        }
        let name = self.name_of(function);
        let text = format!("%LAZY-{}", self.symbols[name].name);
        let twin = self.symbols.intern(&text);
        let is_loaded = self.symbols[twin].original.get().operator != Operator::Undefined;
        let twin = (is_loaded || self.is_in_prelude(twin)).then_some(twin);
        *self.state::<Twins>().0.entry(function).or_insert(twin)
    }

    /// The function that code in this mode calls in place of another.
    pub(super) fn twin_for(&mut self, function: Value, mode: Mode) -> Result<Value> {
        let may_have_twin = mode.strategy() == Strategy::Lazy && self.is_standard(function);
        let twin = may_have_twin.then(|| self.twin_name(function)).flatten();
        twin.map_or(Ok(function), |twin| self.global_function(twin, true))
    }

    /// Forces what a builtin needs. A `:key` function is replaced by one that forces its result, and
    /// the new arguments are then returned.
    pub(super) fn force_for(
        &mut self,
        builtin: &Builtin,
        arguments: &[Value],
    ) -> Result<Option<Vec<Value>>> {
        // Only these directives take a list apart, and a function may stand for any.
        let takes_lists = |control: &Value| {
            control.as_text().is_none_or(|text| text.contains(['{', '?']) || text.contains(":>"))
        };
        match Appetite::of(builtin) {
            Appetite::Nothing => {}
            Appetite::Path(path) => {
                path.chars().try_rfold(arguments[0], |list, half| match list.as_cons() {
                    Some(cons) if half == 'A' => self.force_car(cons),
                    Some(cons) => self.force_cdr(cons),
                    None => Ok(list),
                })?;
            }
            Appetite::Key => self.force_within(arguments[0], None, None)?,
            Appetite::Elements => {
                arguments.iter().try_for_each(|&list| self.force_conses(list, None))?
            }
            Appetite::Whole
                if builtin.name == "FORMAT" && !arguments.get(1).is_some_and(takes_lists) => {}
            Appetite::Whole => {
                arguments.iter().try_for_each(|&object| self.force_within(object, None, None))?;
                let is_key = |pair: &[Value]| pair[0] == Sym::K_KEY.into() && pair[1].is_true();
                let optional = &arguments[builtin.required..];
                if let Some(pair) = optional
                    .chunks_exact(2)
                    .position(is_key)
                    .filter(|_| builtin.purity != Purity::Outside)
                {
                    let (mut arguments, position) =
                        (arguments.to_vec(), builtin.required + 2 * pair + 1);
                    arguments[position] = self.call_named("%FORCING", &[arguments[position]])?;
                    return Ok(Some(arguments));
                }
            }
        }
        Ok(None)
    }

    fn force_car(&mut self, cons: Cons) -> Result<Value> {
        self.force(cons.car()).inspect(|&car| cons.set_car(car))
    }

    fn force_cdr(&mut self, cons: Cons) -> Result<Value> {
        self.force(cons.cdr()).inspect(|&cdr| cons.set_cdr(cdr))
    }

    /// With a `count`, the elements and the last cdr stay as they are.
    fn force_conses(&mut self, list: Value, count: Option<i64>) -> Result<()> {
        let cdrs = count.map(|count| count.saturating_sub(1).max(0) as usize);
        self.walk_forcing(list, cdrs, |m, cons| {
            count.map_or_else(|| m.force_car(cons).map(drop), |_| Ok(()))
        })
        .map(drop)
    }

    /// Visits at most `most` conses, or once round a circle, and forces the cdr of each. It gives
    /// the atom that the list ends in, if it gets there.
    fn walk_forcing(
        &mut self,
        mut list: Value,
        most: Option<usize>,
        mut visit: impl FnMut(&mut Machine, Cons) -> Result<()>,
    ) -> Result<Value> {
        let m = &mut self.scope();
        let (here, landmark) = (m.root(list), m.root(list));
        for count in 1..=most.unwrap_or(usize::MAX) {
            let Some(cons) = list.as_cons() else { return Ok(list) };
            list = visit(m, cons)
                .and_then(|()| m.force_cdr(cons))
                .inspect_err(|_| m.blame_long_list(count))?;
            if list == landmark.get(m) {
                break;
            }
            here.set(m, list);
            if count.is_power_of_two() {
                landmark.set(m, list);
            }
        }
        Ok(if list.as_cons().is_some() { Value::NIL } else { list })
    }

    /// A limit that is reached far down a list is put down to that list.
    #[cold]
    fn blame_long_list(&mut self, conses: usize) {
        const LONG: usize = 10_000;
        const HINT: &str = ". A list is needed whole here, and may be infinite: take a part of it, \
                            or set *print-length* to print it";
        if let Some(failure) = self.failure.as_mut().filter(|_| conses >= LONG)
            && matches!(failure.kind, Kind::Limit(_))
            && !failure.message.ends_with(HINT)
        {
            failure.message += HINT;
        }
    }

    /// Forces as much of an object as is printed with these bounds on length and level. The caller
    /// keeps it alive.
    pub fn force_within(
        &mut self,
        object: Value,
        length: Option<usize>,
        level: Option<usize>,
    ) -> Result<()> {
        if !self.mode.has_lazy_data() {
            return Ok(());
        }
        Forcing { length, seen: FxHashSet::default() }.object(self, object, level)
    }
}

struct Forcing {
    length: Option<usize>,
    /// Each with the levels that were left.
    seen: FxHashSet<(Value, Option<usize>)>,
}

impl Forcing {
    fn object(&mut self, m: &mut Machine, object: Value, levels: Option<usize>) -> Result<()> {
        let holds_lists = object.as_cons().is_some()
            || object.as_structure().is_some()
            || object.as_array().is_some_and(|array| !array.is_string());
        if !holds_lists || levels == Some(0) || !self.seen.insert((object, levels)) {
            return Ok(());
        }
        stack::check()?;
        let (m, inner) = (&mut m.scope(), levels.map(|levels| levels - 1));
        m.root(object);
        let mut parts = Vec::new();
        if object.as_cons().is_some() {
            parts.push(m.walk_forcing(object, self.length, |m, cons| {
                m.force_car(cons).and_then(|car| self.object(m, car, inner))
            })?);
        } else if let Some(structure) = object.as_structure() {
            // The first fields of an instance lead to its class.
            for slot in structure.fields().iter().skip(object.as_instance().map_or(0, |_| 2)) {
                slot.set(m.force(slot.get())?);
                self.object(m, slot.get(), inner)?;
            }
        } else {
            for_each_part(object, |part| parts.extend((!part.is_immediate()).then_some(part)));
        }
        m.root_all(&parts);
        parts.into_iter().try_for_each(|part| self.object(m, part, inner))
    }
}
