//! The resolved tree: a program with its macros expanded and every name tied to its binding.
//!
//! A tree lives in the arena of its [`Unit`], and the same tree serves every strategy.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::primitive::Primitive;
use super::purity::Purity;
use super::shape::Shape;
use crate::runtime::unit::{CodeAddress, Unit};
use crate::runtime::{Span, Sym, Value};

pub type Tree = &'static Expr;

#[derive(Clone, Copy)]
pub struct Expr {
    pub form: Form,
    pub at: Position,
}

#[derive(Clone, Copy, Default)]
pub struct Position {
    /// The nearest enclosing list that has a place in a source.
    pub span: Option<Span>,
    /// The program says this, as opposed to one of the language's own macros.
    pub written: bool,
}

#[derive(Clone, Copy)]
pub enum Form {
    Constant(Value),
    Local(Var),
    SetLocal(Var, Tree),
    /// Whether the argument for this parameter was left out.
    Missing(Var),
    Global(Sym),
    SetGlobal(Sym, Tree),
    /// `#'name`, for a global function.
    Function(Sym),
    Closure(Definition),
    Call(Callee, &'static [Tree]),
    If(Tree, Tree, Tree),
    Or(Tree, Tree),
    /// Two forms or more.
    Progn(&'static [Tree]),
    Let(Var, Tree, Tree),
    /// Binds special variables to the values of hidden locals, which then hold the old values.
    Bind(&'static [(Sym, Var)], Tree),
    /// Binds several variables from the result of one form, and runs a body.
    Receive(&'static Pattern, Tree, Tree),
    Block(Label, Tree),
    Exit(Label, Tree),
    /// Statements, each with the label that stands before it.
    Tagbody(&'static [(Label, Tree)]),
    Go(Label),
    Catch(Var, Tree),
    /// With a name, this is a `return-from` or `go` that leaves its function.
    Throw(Var, Tree, Option<Value>),
    Protect(Tree, Tree),
    /// An operation that has nodes of its own.
    Primitive(Primitive, &'static [Tree]),

    // The rest appear only in lowered trees.
    /// Makes a thunk of a form and the variables it uses. The number is that of its site.
    Delay(Tree, &'static [Var], u32),
    /// The value of a variable that may hold a thunk.
    Force(Var),
    /// Whatever is in a variable's slot, which may be a thunk.
    Unforced(Var),
    /// Adds one to a counter, then goes on.
    Tick(usize, Tree),
    /// Not in tail position, so that the caller stays in the backtrace.
    Await(Tree),
}

#[derive(Clone, Copy)]
pub enum Callee {
    Global(Sym),
    /// A function of `flet` or `labels`. What it captures is passed as further arguments.
    Local(Definition),
    /// A function of the language, whatever its name has come to mean.
    Builtin(Value),
    /// The last argument is the function.
    Funcall,
    /// The last argument is the function, and the one before it a list of further arguments.
    Apply,
}

pub struct Pattern {
    pub variables: &'static [Var],
    pub shape: Shape,
    /// Takes apart a list, rather than multiple values.
    pub of_list: bool,
}

/// A reference that is compared by address.
pub struct ById<T: 'static>(pub &'static T);

pub type Var = ById<Variable>;
/// A block or a tag. It holds its name.
pub type Label = ById<Value>;
/// A function that may be referred to before it has been expanded.
pub type Definition = ById<Cell<Option<&'static Lambda>>>;

pub struct Variable {
    /// How many functions enclose its binding.
    pub depth: usize,
    pub assigned: Cell<bool>,
    pub captured: Cell<bool>,
    /// Never bound to a thunk, whatever the strategy.
    pub strict: bool,
}

impl Variable {
    /// Closures copy what they capture, so a variable that can change is shared through a box.
    pub fn is_boxed(&self) -> bool {
        self.assigned.get() && self.captured.get()
    }
}

pub struct Lambda {
    pub shape: Shape,
    pub entries: Entries,
    /// NIL if it has none.
    pub name: Sym,
    /// A frame holds the parameters, then the captured variables, then the locals.
    pub parameters: &'static [Var],
    pub captures: Cell<&'static [Var]>,
    pub body: Tree,
    pub at: Position,
    pub doc: Value,
    /// Set if the function is part of the language: it then runs by value and is not observed.
    pub standard: Option<Purity>,
    pub unit: Unit,
}

/// Where the evaluator notes the code that it has made of a function.
#[derive(Default)]
pub struct Entries {
    pub plain: Cell<Option<CodeAddress>>,
    pub others: Cell<Option<&'static [Cell<Option<CodeAddress>>]>>,
}

impl Definition {
    pub fn lambda(self) -> &'static Lambda {
        self.0.get().expect("a form runs only once all of it is expanded")
    }
}

impl Unit {
    pub fn tree(self, form: Form, at: Position) -> Tree {
        self.alloc_passing(Expr { form, at })
    }

    pub fn progn(self, forms: &[Tree], at: Position) -> Tree {
        match forms {
            [] => self.tree(Form::Constant(Value::NIL), at),
            [only] => only,
            _ => self.tree(Form::Progn(self.slice(forms)), at),
        }
    }

    pub fn variable(self, depth: usize, strict: bool) -> Var {
        ById(self.alloc(Variable {
            depth,
            assigned: Cell::new(false),
            captured: Cell::new(false),
            strict,
        }))
    }
}

impl Expr {
    /// The forms directly inside this one, but not the bodies of functions and thunks.
    pub fn children(&self) -> Vec<Tree> {
        use Form::*;
        match self.form {
            Constant(_) | Local(_) | Missing(_) | Global(_) | Function(_) | Closure(_) | Go(_)
            | Delay(..) | Force(_) | Unforced(_) => vec![],
            SetLocal(_, a)
            | SetGlobal(_, a)
            | Bind(_, a)
            | Block(_, a)
            | Exit(_, a)
            | Catch(_, a)
            | Throw(_, a, _)
            | Tick(_, a)
            | Await(a) => vec![a],
            Or(a, b) | Let(_, a, b) | Receive(_, a, b) | Protect(a, b) => vec![a, b],
            If(a, b, c) => vec![a, b, c],
            Call(_, forms) | Progn(forms) | Primitive(_, forms) => forms.to_vec(),
            Tagbody(statements) => statements.iter().map(|&(_, statement)| statement).collect(),
        }
    }

    pub fn constant_symbol(&self) -> Option<Sym> {
        if let Form::Constant(value) = self.form { value.as_symbol() } else { None }
    }

    /// Lowering leaves a thunk bare, last in a form that it adds, or as what to do if a guess fails.
    pub fn may_be_thunk(&self) -> bool {
        match self.form {
            Form::Tick(_, inner) | Form::Let(_, _, inner) | Form::Progn(&[.., inner]) => {
                inner.may_be_thunk()
            }
            Form::If(_, _, otherwise) => matches!(otherwise.form, Form::Delay(..)),
            form => matches!(form, Form::Unforced(_) | Form::Delay(..)),
        }
    }

    /// This form and all those inside it, each before its children.
    pub fn descendants(&'static self) -> impl Iterator<Item = Tree> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().into_iter().rev());
            Some(next)
        })
    }
}

impl<T> Clone for ById<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for ById<T> {}

impl<T> PartialEq for ById<T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl<T> Eq for ById<T> {}

impl<T> Hash for ById<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl<T> Deref for ById<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0
    }
}
