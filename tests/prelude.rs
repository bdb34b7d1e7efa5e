//! What the prelude promises beyond agreeing with SBCL: its messages, and the code it expands to.

use std::process::Command;

/// Evaluates `form`, and gives the exit code and all that was printed.
fn run(form: &str) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_tarai")).args(["-e", form]).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), printed)
}

#[track_caller]
fn assert_fails(form: &str, message: &str) {
    let (status, printed) = run(form);
    let first_line = printed.lines().next().unwrap_or_default();
    assert!(status == 1 && first_line.contains(message), "{form} gave {status}: {printed}");
}

#[test]
fn a_feature_that_is_left_out_is_named() {
    for (form, name, feature) in [
        ("(defclass meta (standard-class) ())", "STANDARD-CLASS", "the metaobject protocol"),
        (
            "(define-method-combination a () ((all *)))",
            "DEFINE-METHOD-COMBINATION",
            "the long form",
        ),
        ("(pprint-fill t '(1))", "PPRINT-FILL", "the pretty printer"),
    ] {
        assert_fails(form, &format!("{name} is not available: tarai leaves out {feature}"));
    }
}

#[test]
fn a_program_may_define_a_name_that_is_left_out() {
    let program = "(progn (defun walk () (step 1)) (defun step (n) (1+ n)) (walk))";
    assert_eq!(run(program), (0, "2\n".to_owned()));
}

#[test]
fn the_languages_macros_keep_the_standard_meaning_of_a_name() {
    for (program, expected) in [
        ("(defun last (l) (car (reverse l))) (loop for x in '((a 1) (b 2)) append x)", "(A 1 B 2)"),
        (
            "(defun last (l) (reverse l)) (loop for x in '((a 1) (b 2)) append (last x))",
            "(1 A 2 B)",
        ),
        ("(defun set (a b) (list a b)) (defparameter *x* 1) *x*", "1"),
        ("(defmacro length (x) 0) (loop for x across #(1 2) collect x)", "(1 2)"),
        ("(defun nconc () 0) (multiple-value-list (floor 7 2))", "(3 1)"),
        ("(flet ((list () 1)) (handler-case (error \"x\") (error () (list))))", "1"),
        ("(defun unless () 0) (defun block () 0) (loop for x below 3 sum x)", "3"),
        ("(defun last (l) 0) (let ((last 2)) (loop for i to last append (list i)))", "(0 1 2)"),
        // The name of a place is the program's, however it reaches the macro.
        (
            "(defun rest (l) (cddr l)) (defmacro next (l) `(car (rest ,l)))
             (let ((l (list 1 2 3))) (incf (next l) 0))",
            "3",
        ),
        (
            "(defun fill (l new) (setf (car l) (list new))) (defsetf head fill)
             (let ((l (list 1 2))) (setf (head l) 3) l)",
            "((3) 2)",
        ),
        ("(defstruct (p (:conc-name nil)) count) (incf (count (make-p :count 1)))", "2"),
    ] {
        assert_eq!(run(program), (0, format!("{expected}\n")), "{program}");
    }
}

#[test]
fn the_prelude_loads_without_the_gensym_counter() {
    let program = "(handler-case (progv '(*gensym-counter*) () (gensym)) (error (e) (type-of e)))";
    assert_eq!(run(program), (0, "UNBOUND-VARIABLE\n".to_owned()));
}

#[test]
fn a_malformed_macro_call_names_its_fault() {
    for (form, message) in [
        ("(loop for x frm 1)", "but found FRM"),
        ("(loop for x in '(1) colect x)", "COLECT is not a word that begins a clause"),
        ("(loop do 1)", "expected a form in parentheses, but found 1"),
        ("(do ((i 0)) done)", "the end clause of DO is (test result...), not DONE"),
        ("(setf x)", "SETF has no value for X"),
        ("(setf (nowhere) 1)", "the function (SETF NOWHERE) is not defined"),
        ("(incf 1)", "1 is not a place"),
        ("(defstruct point x x)", "POINT has two slots named X"),
        ("(case 1 (#1=(1 . #1#) 2))", "is circular"),
        ("(typep 1 '((integer)))", "((INTEGER)) is not a known type"),
        ("(typep 1 'intger)", "INTGER is not a known type"),
    ] {
        assert_fails(form, message);
    }
}

#[test]
fn a_definition_in_terms_of_itself_is_refused() {
    assert_fails("(progn (deftype a () 'a) (typep 1 'a))", "the expansion of A never ends");
    assert_fails("(progn (defmacro m () '(m)) (setf (m) 1))", "the expansion of (M) never ends");
}

#[test]
fn common_updates_bind_no_temporaries() {
    for (form, expansion) in [
        ("(setf (cadr (f x)) (g))", "(%SET-CAR (CDR (F X)) (G))"),
        ("(incf (aref a i) n)", "(%SET-AREF A I (+ (AREF A I) N))"),
        ("(push (f) x)", "(SETQ X (CONS (F) X))"),
        ("(psetq a (1+ a) b (cdr b))", "(PROGN (SETQ A (1+ A)) (SETQ B (CDR B)) NIL)"),
        ("(typecase x (cons 1))", "(COND ((CONSP X) 1))"),
    ] {
        assert_eq!(
            run(&format!("(princ-to-string (macroexpand-1 '{form}))")),
            (0, format!("{expansion:?}\n"))
        );
    }
}
