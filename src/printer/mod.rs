//! Values to text, as SBCL prints them when `*print-pretty*` is nil.

mod atom;
pub mod number;
mod sharing;
mod style;

pub use style::{Style, install};

use dashu_base::BitTest;

use crate::eval::{Machine, Scope};
use crate::runtime::{
    Array, Cons, Element, Error, Kind, Pkg, Record, Result, Runtime, Sym, Value, stack,
};
use crate::streams::{self, Pathname, Text};
use sharing::Sharing;

/// About the most that an error message shows of one value.
const BRIEF_LENGTH: usize = 240;

/// Adds `value` to `out`. A structure may have its own printer, so this may collect.
pub fn print(m: &mut Machine, out: &mut Text, value: Value, style: Style) -> Result<()> {
    m.force_within(value, style.length, style.level)?;
    let sharing =
        if style.circle { Sharing::within(m, value, style.escape) } else { Sharing::default() };
    let mut m = m.scope();
    m.root_all(&sharing.shared());
    Printer { host: Host::Machine(m), out, style, sharing, path: Vec::new() }.value(value, 0)
}

pub fn prin1(m: &mut Machine, value: Value) -> Result<String> {
    let (mut out, style) = (Text::default(), Style::escaping(m, true)?);
    print(m, &mut out, value, style)?;
    Ok(out.into_string())
}

/// A symbol as it is written in `package`.
pub fn symbol_in(runtime: &Runtime, symbol: Sym, package: Pkg) -> String {
    let mut out = String::new();
    atom::symbol(&mut out, &runtime.symbols, symbol, &Style { package, ..Style::STANDARD });
    out
}

/// A short `prin1` for messages. It calls no Lisp, and ignores the printer's variables.
pub fn brief(runtime: &Runtime, value: Value) -> String {
    let mut out = Text::default();
    let (length, level, package) = (Some(12), Some(5), runtime.symbols.current_package());
    let style = Style { length, level, package, is_terse: true, ..Style::STANDARD };
    let printed = Printer {
        host: Host::Message(runtime),
        out: &mut out,
        style,
        sharing: Sharing::default(),
        path: Vec::new(),
    }
    .value(value, 0);
    if printed.is_ok() && out.len() <= BRIEF_LENGTH {
        return out.into_string();
    }
    format!("{}...", &out[..out.floor_char_boundary(BRIEF_LENGTH)])
}

enum Host<'a> {
    Machine(Scope<'a>),
    Message(&'a Runtime),
}

impl Host<'_> {
    /// Keeps a value for as long as the printing lasts, if any Lisp can run in it.
    fn root(&mut self, value: Value) {
        if let Host::Machine(m) = self {
            m.root(value);
        }
    }

    fn runtime(&self) -> &Runtime {
        match self {
            Host::Machine(m) => m,
            Host::Message(runtime) => runtime,
        }
    }
}

struct Printer<'a> {
    host: Host<'a>,
    out: &'a mut Text,
    style: Style,
    sharing: Sharing,
    /// The arrays, structures and conses whose parts are being printed, outermost first.
    path: Vec<Value>,
}

impl Printer<'_> {
    /// Shared data can take far longer to print than it took to make.
    #[inline(always)]
    fn check_limits(&mut self) -> Result<()> {
        match &mut self.host {
            Host::Machine(m) => {
                m.poll().and_then(|()| m.reserve(self.out.len(), size_of::<Value>()))
            }
            Host::Message(_) if self.out.len() > BRIEF_LENGTH => {
                Err(Error::new(Kind::Simple, "too long for a message"))
            }
            Host::Message(_) => Ok(()),
        }
    }

    fn value(&mut self, value: Value, level: usize) -> Result<()> {
        let value = value.past_thunk();
        if self.style.circle && self.sharing.label(self.out, value) {
            return Ok(());
        }
        if let Some(symbol) = value.as_symbol() {
            self.symbol(symbol);
        } else if let Some((mark, form)) = backquote_part(value) {
            self.out.push_str(mark);
            self.nest(value, level, |printer| printer.part(form, level))?;
        } else if let Some(cons) = value.as_cons() {
            self.nest(value, level, |printer| printer.list(cons, level + 1))?;
        } else if value.as_thunk().is_some() {
            self.out.push('_');
        } else if let Some(c) = value.as_character() {
            atom::character(self.out, c, self.style.escape);
        } else if let Some(array) = value.as_array() {
            // In `#2A()` there is no row to show the second dimension.
            let hides_size = || array.dimensions().windows(2).any(|it| it[0] == 0 && it[1] > 0);
            let hides_type = array.element != Element::Any
                && (array.element != Element::Bit || array.rank() != 1);
            let is_lossy = self.style.readably && (hides_type || hides_size());
            if array.is_string() || self.style.array && !is_lossy {
                self.array(value, array, level)?;
            } else {
                self.opaque(value)?;
            }
        } else if let Some(structure) =
            value.as_structure().filter(|structure| structure.name() != Sym::READTABLE_TYPE)
        {
            self.structure(value, structure, level)?;
        } else if let Some(Pathname { namestring, .. }) = value.downcast() {
            if self.style.escape {
                self.out.push_str("#P");
                atom::quoted(self.out, namestring.chars(), '"');
            } else {
                self.out.push_str(namestring);
            }
        } else if let (Host::Message(_), Some(bits)) = (&self.host, huge_size(value)) {
            self.out.push_str(&format!("#<a number of {bits} bits>"));
        } else if !number::number(self.out, value, &self.style) {
            if self.style.readably {
                self.opaque(value)?
            } else {
                atom::unreadable(self.out, &self.host.runtime().symbols, value)
            }
        }
        Ok(())
    }

    fn symbol(&mut self, symbol: Sym) {
        atom::symbol(self.out, &self.host.runtime().symbols, symbol, &self.style);
    }

    /// Leaves to the prelude what the printer's variables forbid to be printed as usual.
    fn opaque(&mut self, value: Value) -> Result<()> {
        let Host::Machine(m) = &mut self.host else { return Ok(()) };
        let function = m.symbols.intern("%PRINT-OPAQUE").into();
        call_printer(m, function, value, self.out, self.style.escape)
    }

    /// Prints the parts of `holder`, unless they are below `*print-level*`.
    fn nest(
        &mut self,
        holder: Value,
        level: usize,
        parts: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.style.level.is_some_and(|deepest| level >= deepest) {
            self.out.push('#');
            return Ok(());
        }
        if let Host::Machine(_) = self.host {
            stack::check()?;
        }
        self.path.push(holder);
        parts(self)?;
        self.path.pop();
        Ok(())
    }

    /// Prints a part of the last holder on the path. A descent without end repeats itself, so
    /// sooner or later that holder is also the one halfway up.
    #[inline(always)]
    fn part(&mut self, part: Value, level: usize) -> Result<()> {
        if let [outer @ .., holder] = &self.path[..]
            && outer.get(outer.len() / 2) == Some(holder)
            && self.style.level.is_none()
            && !self.style.circle
        {
            return Err(circular(self.path[0]));
        }
        match part.as_symbol() {
            Some(symbol) if !self.style.circle => self.symbol(symbol),
            _ => self.value(part, level)?,
        }
        Ok(())
    }

    /// Starts the element at `index`, and says whether `*print-length*` lets it be printed.
    #[inline(always)]
    fn next_element(&mut self, index: usize) -> Result<bool> {
        self.check_limits()?;
        if index > 0 {
            self.out.push(' ');
        }
        let is_cut = self.style.length.is_some_and(|longest| index >= longest);
        if is_cut {
            self.out.push_str("...");
        }
        Ok(!is_cut)
    }

    fn list(&mut self, mut cons: Cons, level: usize) -> Result<()> {
        self.out.push('(');
        let mut landmark = cons;
        self.host.root(cons.into());
        let mut index = 0;
        while self.next_element(index)? {
            self.part(cons.car(), level)?;
            let rest = cons.cdr().past_thunk();
            let is_tail = self.sharing.is_shared(rest) || backquote_part(rest).is_some();
            let Some(next) = rest.as_cons().filter(|_| !is_tail) else {
                if rest.is_true() {
                    self.out.push_str(" . ");
                    self.part(rest, level)?;
                }
                break;
            };
            if next == landmark && self.style.length.is_none() {
                return Err(circular(rest));
            }
            index += 1;
            if index.is_power_of_two() {
                landmark = next;
                self.host.root(rest);
            }
            cons = next;
            self.path.pop();
            self.path.push(rest);
        }
        self.out.push(')');
        Ok(())
    }

    fn array(&mut self, value: Value, array: &Array, level: usize) -> Result<()> {
        match (array.rank(), array.element) {
            (1, Element::Character | Element::BaseChar) => {
                let characters = array.characters(0..array.length());
                if self.style.escape {
                    atom::quoted(self.out, characters, '"')
                } else {
                    self.out.extend(characters)
                }
            }
            (1, Element::Bit) => {
                self.out.push_str("#*");
                self.out.extend(
                    array.values().map(|bit| if bit == Value::fixnum(0) { '0' } else { '1' }),
                );
            }
            (1, _) => self.nest(value, level, |printer| {
                printer.out.push('#');
                printer.rows(array, &[array.length()], 0, level)
            })?,
            (rank, _) => {
                // Rank 0 has no rows to count the level or check the limits.
                self.check_limits().and_then(|()| stack::check())?;
                self.out.push_str(&format!("#{rank}A"));
                self.path.push(value);
                self.rows(array, &array.dimensions(), 0, level)?;
                self.path.pop();
            }
        }
        Ok(())
    }

    /// Prints the `position`th block of these `dimensions`.
    fn rows(
        &mut self,
        array: &Array,
        dimensions: &[usize],
        position: usize,
        level: usize,
    ) -> Result<()> {
        let Some((&count, inner)) = dimensions.split_first() else {
            if let Some(decimal) = array.unboxed(position).and_then(number::Decimal::of_double) {
                number::float(self.out, decimal, &self.style);
                return self.check_limits();
            }
            return self.part(array.value(position).unwrap_or(Value::NIL), level);
        };
        if self.style.level.is_some_and(|deepest| level >= deepest) {
            self.out.push('#');
            return Ok(());
        }
        self.out.push('(');
        for index in 0..count {
            if !self.next_element(index)? {
                break;
            }
            self.rows(array, inner, position.wrapping_mul(count).wrapping_add(index), level + 1)?;
        }
        self.out.push(')');
        Ok(())
    }

    fn structure(&mut self, value: Value, structure: Record, level: usize) -> Result<()> {
        if let Host::Machine(m) = &mut self.host
            && let Some(function) = own_printer(m, structure.name())
        {
            // The function may cut loose the data that is still to be printed.
            let m = &mut m.scope();
            m.root_all(&self.path);
            return call_printer(m, function, value, self.out, self.style.escape);
        }
        if let Some(layout) =
            value.as_instance().and_then(|it| it.fields().first()?.get().as_structure())
        {
            self.out.push_str("#<");
            self.value(layout.fields().first().map_or(Value::NIL, |name| name.get()), level)?;
            self.out.push('>');
            return Ok(());
        }
        self.nest(value, level, |printer| {
            printer.out.push_str("#S(");
            let escaping = Style { escape: true, ..printer.style };
            let symbols = &printer.host.runtime().symbols;
            let symbol = &symbols[structure.name()];
            atom::symbol(printer.out, symbols, structure.name(), &escaping);
            let names =
                symbol.layout.get().map_or(Value::NIL, |layout| layout.slot_names).to_vec()?;
            names.iter().for_each(|&name| printer.host.root(name));
            for (index, (name, slot)) in names.into_iter().zip(structure.fields()).enumerate() {
                if index == 0 {
                    printer.out.push(' ');
                }
                if !printer.next_element(index)? {
                    break;
                }
                printer.out.push(':');
                let name = &printer.host.runtime().symbols[name.to_symbol()?].name;
                atom::name(printer.out, name, &escaping);
                printer.out.push(' ');
                printer.part(slot.get(), level + 1)?;
            }
            printer.out.push(')');
            Ok(())
        })
    }
}

/// The mark and the form of what a backquote or a comma was read as.
fn backquote_part(value: Value) -> Option<(&'static str, Value)> {
    let mark = match value.as_cons()?.car().as_symbol()? {
        Sym::QUASIQUOTE => "`",
        Sym::UNQUOTE => ",",
        Sym::UNQUOTE_SPLICING => ",@",
        _ => return None,
    };
    let rest = value.as_cons()?.cdr().as_cons()?;
    rest.cdr().is_nil().then(|| (mark, rest.car()))
}

fn circular(value: Value) -> Error {
    Error::about(
        Kind::Simple,
        "cannot print the circular data {} unless *PRINT-CIRCLE* is true",
        &[value],
    )
}

/// The size in bits of a number that has too many digits for a message.
fn huge_size(value: Value) -> Option<usize> {
    let ratio_bits =
        value.as_ratio().map(|ratio| ratio.numerator().bit_len() + ratio.denominator().bit_len());
    value.as_bignum().map(BitTest::bit_len).or(ratio_bits).filter(|&bits| bits > 3 * BRIEF_LENGTH)
}

/// The `%printer` property of a structure type.
fn own_printer(runtime: &Runtime, name: Sym) -> Option<Value> {
    let mut plist = runtime.symbols[name].plist.get().elements().map_while(Result::ok);
    std::iter::from_fn(|| plist.next().zip(plist.next()))
        .find_map(|(key, function)| (key == Sym::PRINTER.into()).then_some(function))
}

fn call_printer(
    m: &mut Scope,
    function: Value,
    object: Value,
    out: &mut Text,
    escape: bool,
) -> Result<()> {
    let outer_escape = m.symbols[Sym::PRINT_ESCAPE].value.replace(escape.into());
    m.root_all(&[object, outer_escape]);
    let outcome = streams::capture(m, out, |m, stream| m.call(function, &[object, stream]));
    m.symbols[Sym::PRINT_ESCAPE].value.set(outer_escape);
    outcome.map(drop)
}
