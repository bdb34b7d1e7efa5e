//! The evaluator. A resolved tree is lowered for one [`Mode`], built into nodes, and run.

mod arguments;
mod borrowing;
mod build;
mod builtin;
mod callback;
mod code;
mod definitions;
mod delay;
mod direct;
pub mod dispatch;
mod effects;
mod escape;
pub mod explain;
#[allow(unsafe_code)]
mod frame;
#[cfg(feature = "cli")]
mod inspect;
mod invoke;
pub mod lazy_data;
mod limits;
mod load;
mod lower;
mod memo;
mod mode;
#[allow(unsafe_code)]
mod node;
mod nodes;
pub mod observe;
mod once;
mod prelude;
mod roots;
pub mod watch;

use std::any::Any;
use std::ops::{Deref, DerefMut};

pub use builtin::Builtin;
pub(crate) use builtin::builtins;
pub use delay::Site;
pub use escape::Failure;
pub use load::read_source;
pub use mode::{Mode, Strategy};
pub use node::lambda_of;
pub use roots::{Root, Scope};

use crate::eval::observe::Observer;
use crate::eval::observe::counters::Moment;
use crate::expand::primitive::Primitive;
pub use crate::expand::purity::Purity;
use crate::expand::shape::Shape;
use crate::expand::tree::Lambda;
pub use crate::runtime::guard::Limits;
use crate::runtime::symbol::Operator;
use crate::runtime::unit::Unit;
use crate::runtime::{Pkg, Runtime, Value};
use escape::Pending;
use frame::{Frame, ValueStack};

/// The whole state of one interpreter.
pub struct Machine {
    runtime: Runtime,
    /// What the escape that is now being returned means.
    pending: Pending,
    failure: Option<Failure>,
    /// The first free slot of the value stack, while Rust code is in charge.
    top: Frame,
    stack: ValueStack,
    /// The tags of the `catch` forms in progress.
    catchers: Vec<Value>,
    roots: roots::Roots,
    mode: Mode,
    pub observer: Observer,
    memo: memo::Memo,
    units: code::Units,
    evals_in_progress: usize,
    delays: delay::Delays,
    watch: watch::Watch,
    notes: explain::Notes,
    code: definitions::Code,
    prelude: prelude::Prelude,
    builtins: Vec<&'static Builtin>,
    quick_cases: callback::QuickCases,
    states: Vec<Box<dyn Any>>,
    pub file_access: bool,
    /// The package that the last file ended in.
    last_package: Pkg,
}

impl Machine {
    pub fn new() -> Machine {
        let stack = ValueStack::new(None);
        let mut m = Machine {
            runtime: Runtime::default(),
            pending: Pending::Values,
            failure: None,
            top: stack.base(),
            stack,
            catchers: Vec::new(),
            roots: Default::default(),
            mode: Mode::PLAIN,
            observer: Observer::default(),
            memo: Default::default(),
            units: Default::default(),
            evals_in_progress: 0,
            delays: Default::default(),
            watch: Default::default(),
            notes: Default::default(),
            code: Default::default(),
            prelude: Default::default(),
            builtins: Vec::new(),
            quick_cases: Default::default(),
            states: Vec::new(),
            file_access: true,
            last_package: Pkg::USER,
        };
        m.set_limits(Limits::default());
        for (index, form) in crate::expand::special::SPECIAL_FORMS.iter().enumerate() {
            m.predefine(form.name, Operator::Special(index as u8));
        }
        for builtin in crate::builtins::FAMILIES.iter().flat_map(|&(_, family)| family) {
            m.predefine(builtin.name, Operator::Function(Value::builtin(m.builtins.len())));
            m.builtins.push(builtin);
        }
        m.note_quick_cases();
        crate::builtins::install(&mut m);
        m.export_extensions();
        m
    }

    fn predefine(&mut self, name: &str, operator: Operator) {
        let symbol = if crate::library::index::is_public(name) {
            self.symbols.export(name, Pkg::TARAI)
        } else {
            self.symbols.intern(name)
        };
        debug_assert!(
            self.symbols[symbol].original.get().operator == Operator::Undefined,
            "{name} is declared twice"
        );
        self.symbols[symbol].redefine(true, |meaning| meaning.operator = operator);
    }

    pub fn builtin(&self, function: Value) -> Option<&'static Builtin> {
        Some(self.builtins[function.as_builtin()?])
    }

    /// The builtin that does all that a primitive's quick case does not.
    fn builtin_of(&self, primitive: Primitive) -> &'static Builtin {
        self.builtin(self.builtin_named(primitive.builtin())).expect("a primitive names a builtin")
    }

    /// The builtin of this name, whatever the program has redefined.
    pub fn builtin_named(&self, name: &str) -> Value {
        match self.symbols.find(name).map(|symbol| self.symbols[symbol].original.get().operator) {
            Some(Operator::Function(function)) => function,
            _ => unreachable!("{name} is a builtin"),
        }
    }

    /// Rust state that belongs to this interpreter. The collector does not see into it.
    pub fn state<T: Default + 'static>(&mut self) -> &mut T {
        let index = self.states.iter().position(|state| state.is::<T>()).unwrap_or_else(|| {
            self.states.push(Box::new(T::default()));
            self.states.len() - 1
        });
        self.states[index].downcast_mut().expect("found by its type")
    }

    /// The expander has met a function, which a count by lines lists even if it is never called.
    pub fn note_definition(&mut self, lambda: &'static Lambda) {
        if self.observer.counts_lines && lambda.standard.is_none() {
            self.observer.definitions.push(lambda);
        }
    }

    /// The counters as they stand, to count from.
    pub fn moment(&mut self) -> Moment {
        self.observer.moment(&self.runtime)
    }

    /// Collects garbage, from a builtin.
    pub fn collect_now(&mut self) {
        self.collect_below(self.top, true);
    }

    fn collect_below(&mut self, top: Frame, is_full: bool) {
        let is_stressed = self.guard.stress > 0 && self.heap.collections.is_multiple_of(16);
        let searches_code = is_full && (self.units.is_search_due() || is_stressed);
        let code_in_use = searches_code.then(|| self.units.in_use()).flatten();
        let frees_code = code_in_use.is_some();
        self.runtime.collect(is_full, code_in_use, |marker| {
            marker.mark_all(self.stack.values_below(top));
            self.roots.mark(marker);
            self.memo.mark(marker);
            self.delays.mark(marker);
            self.observer.mark(marker);
            if frees_code { self.units.mark_reached(marker) } else { self.units.mark_all(marker) }
        });
        if frees_code {
            self.free_dead_code();
        }
    }
}

impl Deref for Machine {
    type Target = Runtime;

    #[inline(always)]
    fn deref(&self) -> &Runtime {
        &self.runtime
    }
}

impl DerefMut for Machine {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Runtime {
        &mut self.runtime
    }
}
