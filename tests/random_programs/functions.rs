//! Definitions of functions, and calls of them.

use crate::generator::Generator;
use crate::grammar::Type;
use crate::scope::{Function, Scope, Variable};

/// About the most forms that one call in the source may evaluate, loops around it included.
const BUDGET: u64 = 2000;

impl Function {
    fn cost_at(&self, levels: u64) -> u64 {
        (0..levels).fold(self.cost, |below, _| {
            below.saturating_mul(self.branches).saturating_add(self.cost)
        })
    }
}

impl Generator {
    /// Defines one function, or up to three that call each other. Each text is `name (parameters) body`.
    pub fn functions(&mut self, scope: &mut Scope, is_local: bool, may_recur: bool) -> Vec<String> {
        let recursive = may_recur && self.one_in(2);
        let count = if recursive { self.pick(&[1, 1, 2, 3]) } else { 1 };
        let result = if self.one_in(10) { Type::Closure } else { self.printable_type() };
        let group: Vec<_> =
            (0..count).map(|_| self.signature(result, recursive, is_local, scope)).collect();

        let outer_counts = (self.cost, self.branches);
        let (mut definitions, mut cost, mut branches) = (Vec::new(), 0, 0);
        for function in &group {
            (self.cost, self.branches) = (0, 0);
            definitions.push(self.definition(function, &group, scope));
            (cost, branches) = (cost.max(self.cost), branches.max(self.branches));
        }
        (self.cost, self.branches) = outer_counts;
        for function in group {
            scope.define(Function { cost, branches, ..function });
        }
        definitions
    }

    fn signature(
        &mut self,
        result: Type,
        recursive: bool,
        is_local: bool,
        scope: &Scope,
    ) -> Function {
        let count = self.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 7]);
        let mut required = self.new_variables(count, scope);
        let mut split = |odds| {
            let taken = if self.one_in(odds) { 1 + self.below(2) } else { 0 };
            required.split_off(required.len().saturating_sub(taken))
        };
        let (keys, optional) = (split(6), split(5));
        let name = self.fresh_name("f");
        Function {
            name,
            result,
            recursive,
            required,
            optional,
            keys,
            is_local,
            cost: 0,
            branches: 0,
        }
    }

    fn definition(&mut self, function: &Function, group: &[Function], scope: &Scope) -> String {
        let mut inner = Scope { repeats: 1, ..scope.operand() };
        let counter = self.fresh_name("n");
        let mut parameters = Vec::new();
        for variable in
            function.recursive.then(|| Variable::counter(&counter)).iter().chain(&function.required)
        {
            parameters.push(variable.name.clone());
            inner.bind(variable.clone());
        }
        self.defaulted("&optional", &function.optional, &mut parameters, &mut inner);
        if self.one_in(10) && function.keys.is_empty() {
            parameters.push("&rest others".to_owned());
            inner.bind(Variable::new("others", Type::Any));
        }
        self.defaulted("&key", &function.keys, &mut parameters, &mut inner);

        inner = inner.with_exit(format!("return-from {}", function.name), Some(function.result));
        let body = if function.recursive {
            let base = self
                .expression(function.result, &Scope { depth: inner.depth / 2, ..inner.clone() });
            inner.recursion = Some((counter.clone(), group.to_vec()));
            inner.depth = self.below(inner.depth + 1);
            format!("(if (<= {counter} 0) {base} {})", self.expression(function.result, &inner))
        } else {
            self.body(function.result, &inner)
        };
        format!("{} ({}) {body}", function.name, parameters.join(" "))
    }

    fn defaulted(
        &mut self,
        marker: &str,
        variables: &[Variable],
        parameters: &mut Vec<String>,
        scope: &mut Scope,
    ) {
        parameters.extend(variables.first().map(|_| marker.to_owned()));
        for variable in variables {
            let default =
                self.expression(variable.of, &Scope { depth: scope.depth.min(1), ..scope.clone() });
            let supplied = self.one_in(3).then(|| self.fresh_name("given"));
            scope.bind(variable.clone());
            if let Some(name) = &supplied {
                scope.bind(Variable::new(name, Type::Any));
            }
            parameters.push(format!(
                "({} {default} {})",
                variable.name,
                supplied.unwrap_or_default()
            ));
        }
    }

    pub fn affordable_call(&mut self, of: Type, scope: &Scope) -> Option<String> {
        let suits =
            |function: &Function| function.result == of && function.cost * scope.repeats <= BUDGET;
        let function = self.pick_if(&scope.functions, suits)?;
        Some(self.call(&function, None, scope))
    }

    /// A call from outside, or with a `counter` one from within the function's own group.
    pub fn call(&mut self, function: &Function, counter: Option<&str>, scope: &Scope) -> String {
        let mut arguments = Vec::new();
        if let Some(counter) = counter {
            arguments.push(format!("(1- {counter})"));
        } else {
            let wanted = if function.recursive { self.pick(&[1, 2, 3, 5, 12]) } else { 0 };
            let affordable =
                (0..=wanted).rfind(|&levels| function.cost_at(levels) <= BUDGET / scope.repeats);
            let levels = affordable.unwrap_or(0);
            self.cost += function.cost_at(levels) * scope.repeats;
            arguments.extend(function.recursive.then(|| levels.to_string()));
        }
        let optional = self.below(function.optional.len() + 1);
        for parameter in function.required.iter().chain(&function.optional[..optional]) {
            arguments.push(self.argument(parameter, counter.is_some(), scope));
        }
        if optional == function.optional.len() && !function.keys.is_empty() {
            for _ in 0..self.below(3) {
                let key = self.pick(&function.keys);
                arguments.push(format!(
                    ":{} {}",
                    key.name,
                    self.argument(&key, counter.is_some(), scope)
                ));
            }
        }
        let (name, arguments) = (&function.name, arguments.join(" "));
        match self.below(10) {
            0 => format!("(funcall #'{name} {arguments})"),
            1 => format!("(apply #'{name} (list {arguments}))"),
            _ => format!("({name} {arguments})"),
        }
    }

    /// Arguments are shallow, or calls with many would swamp the rest.
    fn argument(&mut self, parameter: &Variable, is_recursive: bool, scope: &Scope) -> String {
        let depth = if is_recursive { self.below(2) } else { self.below(scope.depth + 1) };
        self.expression(parameter.of, &Scope { depth, ..scope.operand() })
    }
}
