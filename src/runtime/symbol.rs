//! Symbols, and what they mean.

use std::cell::Cell;
use std::ops::Index;
use std::rc::Rc;

use super::Value;
use super::package::{Package, Pkg};

/// A symbol's number. The well-known ones are constants, so Rust can `match` on them.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, PartialOrd, Ord)]
pub struct Sym(pub(super) u32);

macro_rules! well_known {
    ($($constant:ident $name:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant),* }
        impl Sym {
            $(pub const $constant: Sym = Sym(Position::$constant as u32);)*
        }
        const WELL_KNOWN: &[&str] = &[$($name),*];
    };
}

// A leading colon makes a keyword.
well_known! {
    NIL "NIL"
    T "T"

    QUOTE "QUOTE"
    FUNCTION "FUNCTION"
    QUASIQUOTE "QUASIQUOTE"
    UNQUOTE "%UNQUOTE"
    UNQUOTE_SPLICING "%UNQUOTE-SPLICING"
    FEATURES "*FEATURES*"

    PACKAGE "*PACKAGE*"
    PACKAGES "%*PACKAGES*"
    READTABLE "*READTABLE*"
    READTABLE_TYPE "%READTABLE"
    READ_SUPPRESS "*READ-SUPPRESS*"
    PRINT_ARRAY "*PRINT-ARRAY*"
    K_INHERITED ":INHERITED"
    K_INVERT ":INVERT"
    PRINTER "%PRINTER"
    PRINT_BASE "*PRINT-BASE*"
    PRINT_CASE "*PRINT-CASE*"
    PRINT_CIRCLE "*PRINT-CIRCLE*"
    PRINT_ESCAPE "*PRINT-ESCAPE*"
    PRINT_GENSYM "*PRINT-GENSYM*"
    PRINT_LENGTH "*PRINT-LENGTH*"
    PRINT_LEVEL "*PRINT-LEVEL*"
    PRINT_RADIX "*PRINT-RADIX*"
    PRINT_READABLY "*PRINT-READABLY*"
    READ_BASE "*READ-BASE*"
    READ_EVAL "*READ-EVAL*"
    READ_FLOAT_FORMAT "*READ-DEFAULT-FLOAT-FORMAT*"
    SINGLE_FLOAT "SINGLE-FLOAT"
    STANDARD_INPUT "*STANDARD-INPUT*"
    STANDARD_OUTPUT "*STANDARD-OUTPUT*"
    TERMINAL_IO "*TERMINAL-IO*"
    LOAD_PATHNAME "*LOAD-PATHNAME*"
    LOAD_TRUENAME "*LOAD-TRUENAME*"
    K_CAPITALIZE ":CAPITALIZE"
    K_DOWNCASE ":DOWNCASE"
    K_PRESERVE_WHITESPACE ":PRESERVE-WHITESPACE"
    K_UPCASE ":UPCASE"
    K_ELEMENT_TYPE ":ELEMENT-TYPE"
    K_END ":END"
    K_START ":START"
    RANDOM_STATE "*RANDOM-STATE*"
    K_START1 ":START1"
    K_END1 ":END1"
    K_START2 ":START2"
    K_END2 ":END2"
    K_RADIX ":RADIX"
    K_JUNK_ALLOWED ":JUNK-ALLOWED"

    LAMBDA "LAMBDA"
    MACROEXPAND_HOOK "*MACROEXPAND-HOOK*"
    SETF "SETF"
    DECLARE "DECLARE"
    SPECIAL "SPECIAL"
    STANDARD "%STANDARD"
    PURITY "%PURITY"
    HANDLERS "%*HANDLERS*"
    BREAK_ON_SIGNALS "*BREAK-ON-SIGNALS*"
    DEBUGGER_HOOK "*DEBUGGER-HOOK*"
    GENERIC_FUNCTION "%GENERIC-FUNCTION"
    INSTANCE "%INSTANCE"
    NO_VALUE "%UNBOUND"
    AND_OPTIONAL "&OPTIONAL"
    AND_REST "&REST"
    AND_BODY "&BODY"
    AND_KEY "&KEY"
    AND_ALLOW_OTHER_KEYS "&ALLOW-OTHER-KEYS"
    AND_AUX "&AUX"
    AND_WHOLE "&WHOLE"
    AND_ENVIRONMENT "&ENVIRONMENT"

    K_ALLOW_OTHER_KEYS ":ALLOW-OTHER-KEYS"
    K_KEY ":KEY"
    K_TEST ":TEST"
    K_TEST_NOT ":TEST-NOT"
    K_FROM_END ":FROM-END"
    K_COUNT ":COUNT"
    K_INITIAL_ELEMENT ":INITIAL-ELEMENT"
    K_INITIAL_CONTENTS ":INITIAL-CONTENTS"
    K_ADJUSTABLE ":ADJUSTABLE"
    K_FILL_POINTER ":FILL-POINTER"
    K_DISPLACED_TO ":DISPLACED-TO"
    K_DISPLACED_INDEX_OFFSET ":DISPLACED-INDEX-OFFSET"
    K_INITIAL_VALUE ":INITIAL-VALUE"
    K_WEAKNESS ":WEAKNESS"
    K_SYNCHRONIZED ":SYNCHRONIZED"
    K_SIZE ":SIZE"
    K_REHASH_SIZE ":REHASH-SIZE"
    K_REHASH_THRESHOLD ":REHASH-THRESHOLD"
    K_INTERNAL ":INTERNAL"
    K_EXTERNAL ":EXTERNAL"

    LIST "LIST"
    VECTOR "VECTOR"
    STRING "STRING"
    CHARACTER "CHARACTER"
    BIT "BIT"
    FIXNUM "FIXNUM"
    BASE_CHAR "BASE-CHAR"
    INTEGER "INTEGER"
    UNSIGNED_BYTE "UNSIGNED-BYTE"
    SIGNED_BYTE "SIGNED-BYTE"
    COMPLEX "COMPLEX"
    SIMPLE_ARRAY "SIMPLE-ARRAY"
    SIMPLE_VECTOR "SIMPLE-VECTOR"
    SIMPLE_STRING "SIMPLE-STRING"
    BIT_VECTOR "BIT-VECTOR"
    ASTERISK "*"
    DOUBLE_FLOAT "DOUBLE-FLOAT"
    GENSYM_COUNTER "*GENSYM-COUNTER*"
}

/// What a name means as a variable, unless a local declaration says otherwise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    Lexical,
    Special,
    Constant,
    /// The symbol's value is the form that it stands for.
    Macro,
}

/// What a name means as an operator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Undefined,
    Function(Value),
    Macro(Value),
    /// A place in the expander's table of special forms.
    Special(u8),
}

#[derive(Clone, Copy)]
pub struct Meaning {
    pub variable: Variable,
    pub operator: Operator,
}

/// The slots of a structure type, inherited ones first.
#[derive(Clone, Copy)]
pub struct Layout {
    pub slot_names: Value,
    pub parent: Option<Sym>,
}

pub struct Symbol {
    /// The innermost dynamic binding, or `Value::UNBOUND`.
    pub value: Cell<Value>,
    pub plist: Cell<Value>,
    pub meaning: Cell<Meaning>,
    /// What the prelude takes it to mean, whatever a program has redefined.
    pub original: Cell<Meaning>,
    pub layout: Cell<Option<Layout>>,
    pub name: Rc<str>,
    /// The symbol that holds the function `(setf name)`, once that has been named.
    pub setter: Cell<Option<Sym>>,
    /// For such a symbol, the name.
    pub accessor: Option<Sym>,
    /// Whether the prelude may have definitions for it that are still to be evaluated.
    pub awaits_prelude: Cell<bool>,
    home: Cell<Option<Pkg>>,
    /// A symbol that has ever been in a package is never collected.
    is_permanent: Cell<bool>,
    marked: Cell<bool>,
}

impl Symbol {
    fn new(name: Rc<str>) -> Symbol {
        let meaning = Meaning { variable: Variable::Lexical, operator: Operator::Undefined };
        Symbol {
            value: Cell::new(Value::UNBOUND),
            plist: Cell::new(Value::NIL),
            meaning: Cell::new(meaning),
            original: Cell::new(meaning),
            layout: Cell::new(None),
            name,
            setter: Cell::new(None),
            accessor: None,
            awaits_prelude: Cell::new(false),
            home: Cell::new(None),
            is_permanent: Cell::new(false),
            marked: Cell::new(false),
        }
    }

    pub fn home(&self) -> Option<Pkg> {
        self.home.get()
    }

    pub fn is_keyword(&self) -> bool {
        self.home() == Some(Pkg::KEYWORD)
    }

    pub(super) fn settle_in(&self, package: Pkg) {
        self.home.set(self.home().or(Some(package)));
        self.is_permanent.set(true);
        self.marked.set(true);
    }

    pub(super) fn leave(&self, package: Pkg) {
        self.home.set(self.home().filter(|&home| home != package));
    }

    /// Changes what the name means to programs and, if `original`, to the prelude as well.
    pub fn redefine(&self, original: bool, change: impl Fn(&mut Meaning)) {
        for cell in [&self.meaning].into_iter().chain(original.then_some(&self.original)) {
            let mut meaning = cell.get();
            change(&mut meaning);
            cell.set(meaning);
        }
    }

    /// Whether the program has given it a function or macro of its own.
    pub fn is_redefined(&self) -> bool {
        self.meaning.get().operator != self.original.get().operator
    }

    pub fn meaning_to(&self, prelude: bool) -> Meaning {
        if prelude { self.original.get() } else { self.meaning.get() }
    }

    /// The values that this symbol keeps alive.
    pub fn contents(&self) -> impl Iterator<Item = Value> {
        let definition = |meaning: &Cell<Meaning>| match meaning.get().operator {
            Operator::Function(value) | Operator::Macro(value) => value,
            _ => Value::NIL,
        };
        let layout = self.layout.get();
        let slot_names = layout.map_or(Value::NIL, |layout| layout.slot_names);
        let parent = layout.and_then(|layout| layout.parent).unwrap_or(Sym::NIL);
        [
            self.value.get(),
            self.plist.get(),
            definition(&self.meaning),
            definition(&self.original),
            slot_names,
            parent.into(),
            self.setter.get().or(self.accessor).unwrap_or(Sym::NIL).into(),
        ]
        .into_iter()
        .filter(|value| value.is_true())
    }
}

pub struct Symbols {
    /// Each is boxed because executable nodes point straight at its value.
    #[allow(clippy::vec_box)]
    table: Vec<Box<Symbol>>,
    pub(super) packages: Vec<Package>,
    uninterned: Vec<Sym>,
    free: Vec<Sym>,
}

impl Default for Symbols {
    fn default() -> Symbols {
        let mut symbols = Symbols {
            table: Vec::with_capacity(2048),
            packages: Vec::new(),
            uninterned: Vec::new(),
            free: Vec::new(),
        };
        symbols.add_system_packages(WELL_KNOWN);
        symbols.make_self_evaluating(Sym::NIL);
        symbols.make_self_evaluating(Sym::T);
        symbols
    }
}

impl Symbols {
    pub(super) fn fresh(&mut self, name: &str) -> Sym {
        let symbol = self.add(name);
        self.uninterned.push(symbol);
        symbol
    }

    /// The symbol that holds the function `(setf accessor)`.
    pub fn setter(&mut self, accessor: Sym) -> Sym {
        self[accessor].setter.get().unwrap_or_else(|| {
            let setter = self.fresh(&format!("(SETF {})", self[accessor].name));
            self.table[setter.0 as usize].accessor = Some(accessor);
            self[setter].awaits_prelude.set(self[accessor].home().is_some_and(Pkg::is_system));
            self[accessor].setter.set(Some(setter));
            setter
        })
    }

    pub(super) fn add(&mut self, name: &str) -> Sym {
        let new = Symbol::new(name.into());
        if let Some(symbol) = self.free.pop() {
            *self.table[symbol.0 as usize] = new;
            return symbol;
        }
        self.table.push(Box::new(new));
        Sym(self.table.len() as u32 - 1)
    }

    pub(super) fn make_self_evaluating(&self, symbol: Sym) {
        self[symbol].value.set(symbol.into());
        self[symbol].redefine(true, |meaning| meaning.variable = Variable::Constant);
    }

    /// Defines one of the language's own special variables, such as `*PRINT-BASE*`.
    pub fn define_special(&self, symbol: Sym, value: Value) {
        self[symbol].value.set(value);
        self[symbol].redefine(true, |meaning| meaning.variable = Variable::Special);
    }

    /// All symbols that are or were in a package, keywords too.
    pub fn interned(&self) -> impl Iterator<Item = Sym> {
        (0..self.table.len() as u32).map(Sym).filter(|&symbol| self[symbol].is_permanent.get())
    }

    pub(super) fn uninterned(&self) -> impl Iterator<Item = Sym> {
        self.uninterned.iter().copied()
    }

    /// Whether the structure type `name` is `ancestor` or includes it.
    pub fn inherits(&self, name: Sym, ancestor: Sym) -> bool {
        // Redefinitions can make a type its own ancestor; no true chain is this long.
        std::iter::successors(Some(name), |&name| self[name].layout.get()?.parent)
            .take(self.table.len())
            .any(|name| name == ancestor)
    }

    /// Whether a structure type includes `ancestor`, if a few steps and no call can tell.
    #[inline(always)]
    pub fn inherits_nearly(&self, mut name: Sym, ancestor: Value) -> Option<bool> {
        for _ in 0..4 {
            let Some(parent) = self.table.get(name.0 as usize)?.layout.get()?.parent else {
                return Some(false);
            };
            if ancestor == parent.into() {
                return Some(true);
            }
            name = parent;
        }
        None
    }

    /// Marks a symbol, and says whether it was unmarked.
    #[inline]
    pub(super) fn mark(&self, symbol: Sym) -> bool {
        symbol > Sym::T && !self[symbol].marked.replace(true)
    }

    pub(super) fn sweep(&mut self) {
        self.uninterned.retain(|&symbol| {
            let cells = &self.table[symbol.0 as usize];
            if cells.is_permanent.get() {
                return false;
            }
            let is_live = cells.marked.replace(false);
            if !is_live {
                self.table[symbol.0 as usize].plist.set(Value::FREED);
                self.free.push(symbol);
            }
            is_live
        });
    }
}

impl Index<Sym> for Symbols {
    type Output = Symbol;

    #[inline(always)]
    fn index(&self, symbol: Sym) -> &Symbol {
        &self.table[symbol.0 as usize]
    }
}
