//! What an expression may refer to at one place in a program.

use crate::grammar::Type;

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub of: Type,
    pub assignable: bool,
}

impl Variable {
    /// Functions are never assigned, or one could come to call itself for ever.
    pub fn new(name: &str, of: Type) -> Variable {
        Variable {
            name: name.to_owned(),
            of,
            assignable: !matches!(of, Type::Closure | Type::Callback),
        }
    }

    pub fn counter(name: &str) -> Variable {
        Variable { assignable: false, ..Variable::new(name, Type::Int) }
    }

    pub fn is_special(&self) -> bool {
        self.name.starts_with('*')
    }
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub result: Type,
    /// Whether a first parameter counts the levels of recursion that are left.
    pub recursive: bool,
    pub required: Vec<Variable>,
    pub optional: Vec<Variable>,
    pub keys: Vec<Variable>,
    pub is_local: bool,
    /// Roughly how many forms its body evaluates, and how many recursive calls.
    pub cost: u64,
    pub branches: u64,
}

/// The start of a form that leaves for somewhere, such as `return-from b`, and what it carries.
#[derive(Clone)]
pub struct Exit {
    pub form: String,
    pub carries: Option<Type>,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub exits: Vec<Exit>,
    /// The counter and the functions that the wanted value should come from a call of.
    pub recursion: Option<(String, Vec<Function>)>,
    /// How much deeper forms may nest.
    pub depth: usize,
    /// How often the loops around this place repeat it.
    pub repeats: u64,
    /// Effects are left out of some code, since only then do `need` and `memo` have work to do.
    pub is_pure: bool,
}

impl Scope {
    /// The scope of a subform whose value is not the value of the whole.
    pub fn operand(&self) -> Scope {
        Scope { recursion: None, ..self.clone() }
    }

    pub fn repeated(&self, times: u64) -> Scope {
        Scope { repeats: self.repeats * times, ..self.operand() }
    }

    pub fn bind(&mut self, variable: Variable) {
        self.variables.retain(|outer| outer.name != variable.name);
        self.variables.push(variable);
    }

    pub fn define(&mut self, function: Function) {
        self.functions.retain(|outer| outer.name != function.name);
        self.functions.push(function);
    }

    pub fn with_exit(mut self, form: String, carries: Option<Type>) -> Scope {
        self.exits.retain(|outer| outer.form != form);
        self.exits.push(Exit { form, carries });
        self
    }

    /// The scope of a closure that may be called after the forms around it have ended.
    pub fn escaping(&self) -> Scope {
        let mut scope = self.operand();
        scope.exits.clear();
        scope.functions.retain(|function| !function.is_local);
        scope.variables.retain(|variable| variable.of != Type::Callback);
        scope
    }
}
