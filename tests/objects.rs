//! CLOS, conditions and types, where they go beyond agreeing with SBCL: counts, limits, messages.

mod support;

use serde_json::json;
use support::{Folder, always_prints, tarai};

const SHAPES: &str = "
    (defclass shape () ((scale :initform 1 :accessor scale)))
    (defclass square (shape) ((side :initarg :side :reader side)))
    (defmethod area ((shape shape) &key (times 1)) (* times (scale shape)))
    (defmethod area ((square square) &key) (* (side square) (side square) (call-next-method)))
    (defmethod area :after ((square square) &key) (typep square '(or square (integer 0 9))))
    (defun total (n) (let ((sum 0)) (dotimes (i n sum)
      (incf sum (area (make-instance 'square :side i) :times 2)))))";

#[test]
fn methods_are_counted_by_name_and_dispatch_is_not() {
    let folder = Folder::new().with("shapes.lisp", SHAPES);
    let counters =
        folder.run(&["--count=json", "shapes.lisp", "-e", "(total 4)"]).prints("28").counters();
    let calls = json!({"calls": 4, "then": 0, "else": 0});
    assert_eq!(
        counters["functions"],
        json!({
            "(METHOD AREA (SHAPE))": calls,
            "(METHOD AREA (SQUARE))": calls,
            "(METHOD AREA :AFTER (SQUARE))": calls,
            "TOTAL": {"calls": 1, "then": 0, "else": 0},
        })
    );
    assert_eq!(
        counters["primitives"],
        json!({"*": 8, "MAKE-INSTANCE": 4, "SCALE": 4, "SIDE": 8, "TYPEP": 4})
    );
    assert_eq!((&counters["conses"], &counters["max_depth"]), (&json!(0), &json!(3)));
}

#[test]
fn the_first_use_of_a_class_or_a_type_counts_as_any_other() {
    let text = "(defun try (type) (handler-case (car (total 1)) (error (c) (typep c type))))
                (loop repeat 2 collect (getf (measure (try 'cell-error)) :conses) into conses
                      finally (return (apply #'= conses)))";
    tarai(&["-e", &format!("{SHAPES} {text}")]).prints("T");
}

#[test]
fn a_trace_shows_each_method() {
    let run = tarai(&["trace", "-e", &format!("{SHAPES} (total 1)")]);
    assert!(
        run.stdout.contains("((METHOD AREA (SHAPE)) #<SQUARE> :TIMES 2) = 2"),
        "{}",
        run.stdout
    );
}

#[test]
fn a_generic_function_and_the_next_method_are_called_in_tail_position() {
    let text = "(defmethod down (n) (if (= n 0) :done (down (1- n))))
                (defmethod down ((n integer)) (call-next-method))
                (down 100000)";
    tarai(&["--max-depth", "100", "--count", "-e", text]).prints(":DONE");
}

#[test]
fn a_generic_function_may_have_more_eql_methods_than_a_branch_of_its_cache_holds() {
    let text = "(defmethod half (n) 0)
                (dotimes (n 1100) (let ((n n)) (defmethod half ((x (eql (* 2 n)))) n)))
                (loop repeat 2 collect (mapcar #'half '(2 3 150 2198 2200)))";
    tarai(&["-e", text]).prints("((1 0 75 1099 0) (1 0 75 1099 0))");
}

#[test]
fn a_type_that_is_defined_late_or_again_takes_effect() {
    always_prints(
        "(defun kind (x) (list (typep x 'low) (typecase x (low :low) (t :high))))
         (deftype low () '(integer 0 5))
         (defvar *before* (kind 7))
         (deftype low () '(integer 0 9))
         (list *before* (kind 7))",
        "((NIL :HIGH) (T :LOW))",
    );
    always_prints(
        "(deftype chain () '(or null (cons integer chain)))
         (list (typep '(1 2) 'chain) (typep '(1 a) 'chain))",
        "(T NIL)",
    );
}

#[test]
fn a_running_function_sees_a_new_way_to_make_instances() {
    always_prints(
        "(defclass box () ((n :initform 1 :accessor n)))
         (loop repeat 2
               collect (n (make-instance 'box))
               do (defmethod initialize-instance :after ((box box) &key) (incf (n box))))",
        "(1 2)",
    );
}

#[test]
fn a_type_test_keeps_the_standard_meaning_of_its_predicates() {
    always_prints(
        "(defun integerp (x) x) (defun < (a b) (list a b))
         (list (typep 1.5 '(integer 0 (2))) (typep 2 '(integer 0 (2))) (typecase 'a (integer 1)))",
        "(NIL NIL NIL)",
    );
}

#[test]
fn a_generic_function_may_take_the_name_of_one_of_the_languages() {
    always_prints("(defmethod measure ((x list)) (length x)) (measure '(a b))", "2");
}

#[test]
fn the_debugger_hook_sees_an_error_that_no_handler_takes() {
    for form in ["(car 1)", "(error 'type-error :datum 1 :expected-type 'list)"] {
        let hook = "(lambda (c hook) (throw :out (type-error-datum c)))";
        let text = format!("(catch :out (let ((*debugger-hook* {hook})) {form}))");
        tarai(&["-e", &text]).prints("1");
    }
}

#[test]
fn an_error_names_its_cause() {
    for (text, message) in [
        ("(area 1)", "there is no method of AREA for the arguments (1)"),
        ("(area)", "AREA takes the arguments (SHAPE &KEY), but was given 0"),
        ("(area (make-instance 'shape) :time 1)", "no applicable method of AREA takes the keyword"),
        ("(make-instance 'square :sid 1)", ":SID is not an initarg of the class SQUARE"),
        ("(side (make-instance 'square))", "The slot SIDE is unbound in an instance of SQUARE"),
        ("(slot-value (make-instance 'shape) 'side)", "#<SHAPE> has no slot named SIDE"),
        ("(car (make-instance 'shape))", "the value #<SHAPE> is not of type LIST"),
        ("(defmethod area (a b))", "which differ in the number of required parameters"),
        ("(defmethod total (a))", "TOTAL already names an ordinary function"),
        ("(defmethod area ((a blob) &key))", "there is no class named BLOB"),
        ("(defclass a (b) ()) (make-instance 'a)", "needs its superclass B, which is not defined"),
        ("(defclass a (shape square) ())", "the superclasses of A cannot be put in order"),
        ("(defclass shape (square) ())", "the class SHAPE cannot inherit from itself"),
        ("(defclass a () () (:metaclass b))", "tarai leaves out the metaobject protocol"),
        ("(sb-mop:class-slots 1)", "tarai leaves out the metaobject protocol"),
        ("(defmethod f () #1=(x . #1#))", "is circular"),
        ("(progv '(*break-on-signals* *debugger-hook*) () (error \"mine\"))", "mine"),
        ("(invoke-restart 'retry)", "there is no restart RETRY in force"),
        ("(let ((*break-on-signals* t)) (signal \"x\"))", "tarai leaves out the debugger"),
    ] {
        tarai(&["-e", &format!("{SHAPES} {text}")]).fails(1, message);
    }
}

#[test]
fn describe_shows_what_a_name_or_an_object_is() {
    for (subject, expected) in [
        ("'area", "AREA names a generic function:\n  Lambda list: (SHAPE &KEY)\n  Method: (SHAPE)"),
        ("'square", "Direct superclasses: SHAPE\n  Slots: SCALE, SIDE"),
        ("(make-instance 'square)", "  SCALE = 1\n  SIDE = #<unbound slot>"),
        ("'car", "CAR names a function:\n  Lambda list: (LIST)\n  Documentation: "),
        ("'*print-base*", "Value: 10\n  Documentation: "),
        ("'pi", "PI names a constant:\n  Value: 3.14"),
    ] {
        let run = tarai(&["-e", &format!("{SHAPES} (describe {subject})")]);
        assert!(run.stdout.contains(expected), "{subject}: {}{}", run.stdout, run.stderr);
    }
}
