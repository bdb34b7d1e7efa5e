//! The forms that bring variables, exits or local functions into scope, and the loops.

use crate::generator::Generator;
use crate::grammar::Type;
use crate::scope::{Scope, Variable};

impl Generator {
    pub fn binding_form(&mut self, of: Type, scope: &Scope) -> String {
        match self.below(16) {
            0..=4 => self.let_form(of, scope),
            5 => self.unpacking(of, scope),
            6..=8 => self.block(of, scope),
            9 | 10 => self.local_functions(of, scope),
            11 | 12 => self.tagbody(of, scope),
            13 if of == Type::List => self.closures_from_a_loop(scope),
            _ => self.loop_form(of, scope),
        }
    }

    pub fn body(&mut self, of: Type, scope: &Scope) -> String {
        let template = self.pick(&["<same>", "<same>", "<effect> <same>"]);
        self.fill(template, of, scope)
    }

    fn let_form(&mut self, of: Type, scope: &Scope) -> String {
        let (count, is_sequential) = (1 + self.below(3), self.one_in(3));
        let (mut inner, mut bindings) = (scope.clone(), Vec::new());
        for variable in self.new_variables(count, scope) {
            let value =
                self.expression(variable.of, &if is_sequential { &inner } else { scope }.operand());
            bindings.push(format!("({} {value})", variable.name));
            inner.bind(variable);
        }
        let operator = if is_sequential { "let*" } else { "let" };
        format!("({operator} ({}) {})", bindings.join(" "), self.body(of, &inner))
    }

    fn unpacking(&mut self, of: Type, scope: &Scope) -> String {
        let (head, second) = self.pick(&[
            ("(multiple-value-bind (x y) <int>", Type::Any),
            ("(multiple-value-bind (x y) (values <int> <list> <any>)", Type::List),
            ("(multiple-value-bind (x y) (<rounding> <int> <divisor>)", Type::Int),
            ("(destructuring-bind (x &optional (y x) &rest more) <list>", Type::Int),
            ("(destructuring-bind (x . y) <list>", Type::Any),
        ]);
        let mut inner = scope.clone();
        inner.bind(Variable::new("x", Type::Int));
        inner.bind(Variable::new("y", second));
        format!("{} {})", self.fill(head, of, scope), self.body(of, &inner))
    }

    fn block(&mut self, of: Type, scope: &Scope) -> String {
        let (head, exit) = if self.one_in(3) {
            // A throw may reach another catch of its tag, so the tag names the type.
            (format!("catch '{of:?}"), format!("throw '{of:?}"))
        } else {
            let name = self.pick(&["p", "q", "r"]);
            (format!("block {name}"), format!("return-from {name}"))
        };
        let inner = scope.clone().with_exit(exit, Some(of));
        format!("({head} {})", self.body(of, &inner))
    }

    fn local_functions(&mut self, of: Type, scope: &Scope) -> String {
        let (mut inner, is_labels) = (scope.operand(), self.one_in(2));
        let definitions = self.functions(&mut inner, true, is_labels);
        let function = inner.functions.last().expect("one was just defined").clone();
        let first_call =
            self.call(&function, None, &Scope { depth: inner.depth / 2, ..inner.clone() });
        inner.bind(Variable::new("w", function.result));
        inner.recursion = scope.recursion.clone();
        let (operator, body) =
            (if is_labels { "labels" } else { "flet" }, self.expression(of, &inner));
        format!("({operator} (({})) (let ((w {first_call})) {body}))", definitions.join(") ("))
    }

    /// Statements jump only forwards; the one jump back is counted.
    fn tagbody(&mut self, of: Type, scope: &Scope) -> String {
        let [counter, top, middle, end] =
            ["n", "top", "middle", "end"].map(|name| self.fresh_name(name));
        let mut late = scope.repeated(2).with_exit(format!("go {end}"), None);
        late.bind(Variable::counter(&counter));
        let early = late.clone().with_exit(format!("go {middle}"), None);
        let first = self.fill("<effect> <any>", of, &early);
        let (second, result) = (self.fill("<effect>", of, &late), self.expression(of, scope));
        format!(
            "(let (({counter} 0)) (tagbody {top} (progn {first}) {middle} (progn {second}) \
             (if (< (incf {counter}) 2) (go {top})) {end}) {result})"
        )
    }

    fn loop_form(&mut self, of: Type, scope: &Scope) -> String {
        let head = self.pick(&[
            "(dotimes (i (mod <int> 4) <same>)",
            "(dolist (i (copy-list (last <list> 3)) <same>)",
            "(do ((i 3 (1- i))) ((<= i 0) <same>)",
            "(do ((i 4611686018427387902 (1+ i))) ((> i 4611686018427387904) <same>)",
            "(loop for i from 1 to 3 finally (return <same>) do",
        ]);
        // The head is inside the loop's own block, and inside or outside its variable.
        let mut outer = scope.clone().with_exit("return".to_owned(), Some(of));
        outer.variables.retain(|variable| variable.name != "i");
        let mut inner = outer.repeated(3);
        inner.bind(Variable::counter("i"));
        let (head, body) =
            (self.fill(head, of, &outer), self.fill("(progn <effect> <any>)", of, &inner));
        format!("{head} {body})")
    }

    /// The closures share the loop's variable, and each has a variable of its own turn.
    fn closures_from_a_loop(&mut self, scope: &Scope) -> String {
        let mut inner = scope.repeated(6).escaping();
        inner.bind(Variable::counter("turn"));
        inner.bind(Variable::new("z", Type::Int));
        let body = self.body(Type::Int, &inner);
        format!(
            "(do ((turn 0 (1+ turn)) (made nil)) ((= turn 3) (mapcar #'funcall (append made made))) \
             (let ((z turn)) (push (lambda () {body}) made)))"
        )
    }
}
