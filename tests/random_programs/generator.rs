//! Makes a program from a seed. Every program ends, and handles any error that it signals.

use rand_mt::Mt;

use crate::grammar::{self, Type};
use crate::scope::{Scope, Variable};

/// Few names, so that they often shadow each other.
const NAMES: &[&str] = &["a", "b", "c", "d", "e", "u", "v", "w", "x", "y", "z"];
const SPECIALS: &[(&str, Type)] = &[
    ("*a*", Type::Int),
    ("*b*", Type::Int),
    ("*f*", Type::Float),
    ("*l*", Type::List),
    ("*v*", Type::Vector),
    ("*o*", Type::Any),
];

pub const LIBRARY: &str = include_str!("library.lisp");

/// What the templates use by name and may change.
const PREAMBLE: &str = "(defparameter *pair* (make-pair))
(defparameter *grid* (make-array '(3 3) :initial-element 1))
(defparameter *table* (make-hash-table))
(defparameter *shape* (make-instance 'square :size 2))
(defparameter *kept* #'abs)
(setf (get 's 'weight) 0)
(set 's 0)";

/// What they may redefine, each after a text that shows it. Redefining is slow, so only a program
/// that may have changed one of these puts it back.
const DEFINITIONS: [(&str, &str); 3] = [
    ("(defun hook", "(defun hook (n) (1+ n))"),
    ("(fdefinition 'hook", "(defun hook (n) (1+ n))"),
    ("(defmethod", "(defmethod area ((shape square)) (* 2 (call-next-method)))"),
];

pub struct Generator {
    random: Mt,
    names_made: usize,
    has_effects: bool,
    /// Roughly how many forms the function being written evaluates, and how many recursive calls.
    pub cost: u64,
    pub branches: u64,
}

/// A program without effects assigns only the counters of its loops, and makes no exit.
pub fn has_effects(seed: u32) -> bool {
    !seed.is_multiple_of(4)
}

pub fn program(seed: u32) -> String {
    let (random, has_effects) = (Mt::new(seed), has_effects(seed));
    let mut generator = Generator { random, names_made: 0, has_effects, cost: 0, branches: 0 };
    let text = generator.program().join("\n") + "\n";
    let changed = DEFINITIONS.iter().filter(|(sign, _)| text.contains(sign));
    changed.fold(text.clone(), |text, (_, definition)| text + definition + "\n")
}

impl Generator {
    pub fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn pick_if<T: Clone>(&mut self, choices: &[T], suits: impl Fn(&T) -> bool) -> Option<T> {
        let suitable: Vec<_> = choices.iter().filter(|choice| suits(choice)).collect();
        (!suitable.is_empty()).then(|| self.pick(&suitable).clone())
    }

    pub fn fresh_name(&mut self, prefix: &str) -> String {
        self.names_made += 1;
        format!("{prefix}{}", self.names_made)
    }

    pub fn printable_type(&mut self) -> Type {
        if self.below(5) < 3 {
            Type::Int
        } else {
            self.pick(&[Type::Float, Type::List, Type::List, Type::Vector, Type::Any])
        }
    }

    /// Variables to bind together, with different names.
    pub fn new_variables(&mut self, count: usize, scope: &Scope) -> Vec<Variable> {
        let mut variables: Vec<Variable> = Vec::new();
        while variables.len() < count {
            let (name, of) = match self.below(14) {
                0 if !scope.is_pure => self.pick(SPECIALS),
                1 | 2 => (self.pick(NAMES), self.pick(&[Type::Closure, Type::Callback])),
                _ => (self.pick(NAMES), self.printable_type()),
            };
            if variables.iter().all(|variable| variable.name != name) {
                variables.push(Variable::new(name, of));
            }
        }
        variables
    }

    fn program(&mut self) -> Vec<String> {
        let mut scope = Scope { repeats: 1, ..Scope::default() };
        let mut forms = vec![PREAMBLE.to_owned()];
        // One function with an effect is enough to stop its callers from being delayed.
        let all_pure = !self.has_effects;
        for &(name, of) in SPECIALS {
            let value = if of == Type::Any { "nil".to_owned() } else { self.leaf(of, &scope) };
            forms.push(format!("(defparameter {name} {value})"));
            scope.bind(Variable::new(name, of));
        }
        scope = scope.with_exit("throw 'top".to_owned(), Some(Type::Int));
        for _ in 0..2 + self.below(3) {
            (scope.depth, scope.is_pure) = (2 + self.below(3), all_pure || self.one_in(3));
            let definitions = self.functions(&mut scope, false, true);
            forms.extend(definitions.iter().map(|definition| format!("(defun {definition})")));
        }
        let mut tests = Vec::new();
        for function in scope.functions.clone() {
            (scope.depth, scope.is_pure) = (1, all_pure || self.one_in(2));
            let call = self.call(&function, None, &scope);
            tests.push(if function.result == Type::Closure {
                format!("(funcall {call} 1)")
            } else {
                call
            });
        }
        for _ in 0..3 {
            (scope.depth, scope.is_pure) = (3 + self.below(3), all_pure || self.one_in(5));
            let of = self.printable_type();
            tests.push(self.binding_form(of, &scope));
        }
        // Each test runs twice: the second time, functions are built and results remembered.
        // In between, something that it may have read is changed.
        (scope.depth, scope.is_pure, scope.exits) = (1, all_pure, Vec::new());
        scope.variables.retain(Variable::is_special);
        for test in tests {
            let change = self.statement(&scope);
            let test = format!("(print (multiple-value-list (catch 'top {test})))");
            forms.push(format!("(dotimes (run 2) {test} (catch 'top {change}))"));
        }
        forms.push("(print (list s *a* *b* *f* *l* *v* *o* *pair* *grid* (size *shape*) (funcall *kept* 1)))".to_owned());
        forms
    }

    pub fn expression(&mut self, of: Type, scope: &Scope) -> String {
        self.cost += scope.repeats;
        if of == Type::Callback {
            return self.callback(scope);
        }
        if scope.depth == 0 || self.one_in(7) {
            return self.leaf(of, scope);
        }
        let scope = &Scope { depth: scope.depth - 1, ..scope.clone() };
        let form = match self.below(20) {
            _ if of == Type::Real => None,
            0..=3 => Some(self.template(grammar::CONTROL, of, scope)),
            4..=8 => Some(self.binding_form(of, scope)),
            9 | 10 => self.exit(of, scope),
            11..=13 => self.affordable_call(of, scope),
            _ => None,
        };
        form.unwrap_or_else(|| match of {
            Type::Closure if !self.one_in(5) => self.lambda(&scope.escaping()),
            _ => self.template(of.operations(), of, scope),
        })
    }

    fn leaf(&mut self, of: Type, scope: &Scope) -> String {
        let scope = &Scope { depth: 0, ..scope.clone() };
        if let Some((counter, group)) = &scope.recursion {
            self.branches += scope.repeats;
            let function = self.pick(group);
            return self.call(&function, Some(counter), scope);
        }
        let allows_specials = self.one_in(if scope.is_pure { 6 } else { 3 });
        match self.pick_if(&scope.variables, |variable| {
            variable.of == of && (allows_specials || !variable.is_special())
        }) {
            Some(variable) if !self.one_in(6) => variable.name,
            _ => self.template(of.literals(), of, scope),
        }
    }

    fn callback(&mut self, scope: &Scope) -> String {
        match self.pick_if(&scope.variables, |variable| {
            matches!(variable.of, Type::Callback | Type::Closure)
        }) {
            Some(variable) if self.one_in(2) => variable.name,
            _ if scope.depth == 0 || self.one_in(3) => self.expression(Type::Closure, scope),
            _ => self.lambda(&Scope { depth: scope.depth - 1, ..scope.repeated(2) }),
        }
    }

    fn lambda(&mut self, scope: &Scope) -> String {
        let (name, mut scope) = (self.pick(NAMES), scope.clone());
        scope.bind(Variable::new(name, Type::Int));
        scope.depth = scope.depth.max(1);
        format!("(lambda ({name}) {})", self.expression(Type::Int, &scope))
    }

    pub fn exit(&mut self, of: Type, scope: &Scope) -> Option<String> {
        if !self.has_effects {
            return None;
        }
        // The outermost exit ends the whole test, so it is seldom taken.
        let allows_top = !scope.is_pure && self.one_in(6);
        let exit = self.pick_if(&scope.exits, |exit| allows_top || exit.form != "throw 'top")?;
        let value = exit.carries.map(|carried| self.expression(carried, &scope.operand()));
        let leave = format!("({} {})", exit.form, value.unwrap_or_default());
        Some(match self.below(5) {
            0 => leave,
            1 | 2 => self.fill("(if <any> <same> ", of, scope) + &leave + ")",
            _ => self.fill("(if <any> ", of, scope) + &leave + &self.fill(" <same>)", of, scope),
        })
    }

    fn template(&mut self, templates: &[&str], of: Type, scope: &Scope) -> String {
        let template =
            self.pick_if(templates, |template| !(scope.is_pure && template.starts_with('!')));
        self.fill(
            template.expect("every table has a pure template").trim_start_matches('!'),
            of,
            scope,
        )
    }

    /// Fills the holes of a template.
    pub fn fill(&mut self, template: &str, same: Type, scope: &Scope) -> String {
        let mut pieces = template.split('<');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece.split_once('>').filter(|_| piece.starts_with(char::is_alphabetic)) {
                Some((hole, rest)) => text.extend([&self.hole(hole, same, scope), rest]),
                None => text.extend(["<", piece]),
            }
        }
        text
    }

    fn hole(&mut self, hole: &str, same: Type, scope: &Scope) -> String {
        let operand = &scope.operand();
        if let Some(words) = grammar::words(hole) {
            self.template(words, same, operand)
        } else if let Some(of) = hole.strip_suffix('!').map(Type::named) {
            let may_assign = |variable: &Variable| variable.of == of && variable.assignable;
            let lexical = self.pick_if(&scope.variables, |variable| {
                may_assign(variable) && !variable.is_special()
            });
            let variable = lexical
                .filter(|_| !self.one_in(5))
                .or_else(|| self.pick_if(&scope.variables, may_assign));
            variable.expect("there is a special variable of each type").name
        } else if hole == "same" {
            self.expression(same, scope)
        } else if hole == "effect" {
            self.statement(operand)
        } else {
            self.expression(Type::named(hole), operand)
        }
    }

    /// A form for its effect. In pure code that can only be an exit or a local assignment.
    fn statement(&mut self, scope: &Scope) -> String {
        if let Some(exit) = self
            .one_in(4)
            .then(|| self.exit(Type::Any, &Scope { depth: scope.depth / 2, ..scope.clone() }))
            .flatten()
        {
            return exit;
        }
        if !scope.is_pure {
            return self.template(grammar::EFFECTS, Type::Any, scope);
        }
        match self
            .pick_if(&scope.variables, |variable| variable.assignable && !variable.is_special())
        {
            Some(variable) if self.has_effects => {
                format!("(setq {} {})", variable.name, self.expression(variable.of, scope))
            }
            _ => "nil".to_owned(),
        }
    }
}
