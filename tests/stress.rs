//! Neither a strategy, nor counting, nor collecting and poisoning changes what a program prints.
//! The whole stress run is `cargo test --release --test stress -- --ignored`.

mod support;

use support::{Run, STRATEGIES, files_in, source, tarai};

/// Says where a run departs from the recording, if it does.
fn departure(recorded: &str, run: &Run) -> Option<String> {
    let lines = recorded.lines().zip(run.stdout.lines());
    let differences: String = lines
        .filter(|(expected, actual)| expected != actual)
        .map(|(expected, actual)| format!("  expected {expected}\n   printed {actual}\n"))
        .collect();
    (run.code != Some(0) || run.stdout != recorded).then(|| {
        let message = if run.code == Some(0) { "" } else { &run.stderr };
        format!("\ntarai {}: exit {:?}\n{differences}{message}", run.arguments, run.code)
    })
}

fn check_all(strategies: &[&str], options: &[&str]) {
    let (show, mut report) = (source("tests/conformance/support/show.lisp"), String::new());
    for program in files_in("tests/conformance", "lisp") {
        let files = [show.to_str().unwrap(), program.to_str().unwrap()];
        let recorded = std::fs::read_to_string(program.with_extension("out")).unwrap();
        for strategy in strategies {
            let run = tarai(&[&files, options, &["--strategy", strategy]].concat());
            report.extend(departure(&recorded, &run));
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn every_strategy_prints_the_same() {
    check_all(&STRATEGIES, &[]);
}

#[test]
fn counting_prints_the_same() {
    check_all(&STRATEGIES, &["--count"]);
}

/// The intervals are primes, so that no loop has all its collections at one place.
#[test]
fn every_program_survives_poisoned_collections() {
    check_all(&["value"], &["--gc-stress=13"]);
}

#[test]
fn every_program_survives_poisoned_collections_under_the_other_strategies() {
    check_all(&STRATEGIES[1..], &["--gc-stress=211"]);
}

#[test]
#[ignore = "takes minutes"]
fn every_program_survives_collecting_at_every_safepoint() {
    check_all(&STRATEGIES, &["--gc-stress"]);
    check_all(&STRATEGIES, &["--gc-stress", "--count"]);
}

/// In each, Rust code holds the only reference to a value while Lisp runs and collects.
const HELD_VALUES: &[(&str, &str)] = &[
    ("(vector 1 2) #+#.(cl:progn (cl-user::gc) '(:or)) x", "#(1 2)"),
    ("(values (list 1) (list 2)) #+#.(cl:progn (cl-user::gc) (cl:values '(:or) 3)) x", "(1)\n(2)"),
    ("'((1) #1=(2) #.(progn (gc) 3) #1#)", "((1) (2) 3 (2))"),
    ("(mapcar (lambda (x) (gc) (list x)) '(1 2 3))", "((1) (2) (3))"),
    ("(sort (list 3 1 2) (lambda (a b) (gc) (< (car a) (car b))) :key #'list)", "(1 2 3)"),
    (
        "(let ((l (list (list 2) (list 1)))) (sort l (lambda (a b) (fill l nil) (gc) (< (car a) (car b)))))",
        "((1) (2))",
    ),
    ("(search '(2) '(1 2) :key #'list :test (lambda (a b) (gc) (equal a b)))", "1"),
    ("(adjoin 1 '(2 1) :key #'list :test (lambda (a b) (gc) (equal a b)))", "(2 1)"),
    (
        "(let ((l (list 1 2 (list 3)))) (member-if (lambda (x) (setf (cdr l) nil) (gc) (consp x)) l))",
        "((3))",
    ),
    (
        "(let ((v (vector (list 1)))) (find-if (lambda (x) (setq x nil) (setf (aref v 0) nil) (gc) t) v))",
        "(1)",
    ),
    ("(subst 0 1 '((1 2) (1 3)) :test (lambda (a b) (gc) (eql a b)))", "((0 2) (0 3))"),
    ("(unwind-protect (values (list 1) (list 2)) (values 3 4) (gc))", "(1)\n(2)"),
    ("(catch 'a (unwind-protect (throw 'a (list 1)) (gc)))", "(1)"),
    ("(progn (defvar *v* (list 1)) (progv '(*v*) '(2) (gc)) *v*)", "(1)"),
    ("(map 'vector (lambda (x) (gc) (list x)) '(1 2 3))", "#((1) (2) (3))"),
    (
        "(let ((l (list (list 3) (list 2) (list 1)))) (sort l #'< :key (lambda (x) (fill l nil) (gc) (car x))))",
        "((1) (2) (3))",
    ),
    (
        "(let ((alist (list (cons 1 (list 1)) (cons 2 (list 2)))))
           (sublis alist '(1 2) :key (lambda (x) (fill alist nil) (gc) x)))",
        "((1) (2))",
    ),
    (
        "(let ((a (list 1 2 (list 3))))
           (tree-equal a '(1 2 (3)) :test (lambda (x y) (when (eql x 2) (setf (cdr a) nil) (gc)) (eql x y))))",
        "T",
    ),
    ("(remove-duplicates '(1 2 1 3) :key (lambda (x) (gc) (list x)) :test #'equal)", "(2 1 3)"),
    (
        "(let ((l (list (list 1) (list 2) (list 1))))
           (length (remove-duplicates l :test (lambda (a b) (fill l nil) (gc) (equal a b)))))",
        "2",
    ),
    (
        "(progn (defvar *form* (list 'list '(cut) (list 'list 1)))
           (defmacro cut () (setf (cddr *form*) nil) (gc) 0) (eval (list 'let () *form*)))",
        "(0 (1))",
    ),
    (
        "(progn (defvar *l*)
           (defstruct (s (:print-function (lambda (s out depth) (fill *l* nil) (gc) (princ 0 out)))))
           (format nil \"~{~A~}\" (setq *l* (list (make-s) (list 4) (list 5)))))",
        "\"0(4)(5)\"",
    ),
    ("(eval '(list (list 1) (progn (gc) 2)))", "((1) 2)"),
    ("(eval '(list (list 1) (let ((a (list 2))) (gc) a)))", "((1) (2))"),
    (
        "(progn (defvar *form* (list 'list '(cut) (list 'list 1)))
           (defmacro cut () (setf (cddr *form*) nil) (gc) 0) (eval *form*))",
        "(0 (1))",
    ),
    (
        "(progn (defvar *l*)
           (defstruct (s (:print-function (lambda (s out depth) (setf (cdr *l*) nil) (gc) (princ 0 out)))))
           (setq *l* (list 1 (make-s) (list 2)))
           (list (prin1-to-string *l*)
                 (progn (setq *l* (list 1 (make-s) (list 2))) (format nil \"~{~A~}\" *l*))))",
        "(\"(1 0 (2))\" \"10(2)\")",
    ),
];

#[test]
fn rust_code_keeps_what_it_holds_while_lisp_runs() {
    for &(text, expected) in HELD_VALUES {
        tarai(&["-e", text]).prints(expected);
        tarai(&["--gc-stress", "-e", text]).prints(expected);
    }
    let values = tarai::Interpreter::new().eval(HELD_VALUES[0].0).unwrap();
    assert_eq!(values, [tarai::Datum::Other("#(1 2)".to_owned())]);
}

/// The walker's landmark was cut loose, and its cell became a later part of the list.
#[test]
fn a_list_that_is_cut_and_extended_during_a_walk_is_not_circular() {
    for walker in ["member-if", "find-if", "position-if", "count-if"] {
        let text = format!(
            "(let* ((l (list 0 1)) (here l) (turns 0))
               ({walker} (lambda (x)
                           (let ((next (cdr here)))
                             (setf (cdr here) nil here next)
                             (gc)
                             (when (< (incf turns) 200) (setf (cdr next) (list x)))
                             nil))
                         l)
               turns)"
        );
        tarai(&["-e", &text]).prints("201");
    }
}

/// Loading a definition from the prelude can collect, in the middle of an expansion.
#[test]
fn the_first_use_of_the_prelude_survives_collecting() {
    let text = "(let ((x (list 0))) (symbol-macrolet ((a (car x))) (setq a 1) x))";
    tarai(&["--gc-stress", "-e", text]).prints("(1)");
}

#[test]
fn young_data_that_only_old_data_holds_survives() {
    let text = "(defstruct box item)
        (let* ((pair (list 0)) (box (make-box)) (vector (vector 0)) (table (make-hash-table))
               (symbol (gensym)) (captured 0) (get (lambda () captured)) (ballast (make-list 500000)))
          (dotimes (i 5)
            (setf (car pair) (list i) (box-item box) (list i) (aref vector 0) (list i)
                  (gethash 0 table) (list i) (symbol-value symbol) (list i) captured (list (* i 1d300)))
            (dotimes (j 600) (make-list 1000)))
          (list pair box vector (gethash 0 table) (symbol-value symbol) (funcall get) (length ballast)))";
    tarai(&["-e", text]).prints("(((4)) #S(BOX :ITEM (4)) #((4)) (4) (4) (4.0d300) 500000)");
}

#[test]
fn code_is_freed_unless_it_is_reached_or_running() {
    let text = "(defvar *kept* nil)
        (defun churn (n)
          (dotimes (i n)
            (eval `(defun f (x) (list x ,i \"text\")))
            (when (zerop (mod i (/ n 2))) (push #'f *kept*))
            (f 1)))
        (defun running (n) (eval '(defun running (n) n)) (churn n) (list \"still\" n))";
    let form = |n| format!("(list (running {n}) (mapcar (lambda (f) (funcall f 0)) *kept*))");
    let folder = support::Folder::new().with("churn.lisp", text);
    folder
        .run(&["churn.lisp", "--max-memory=24M", "-e", &form(40_000)])
        .prints("((\"still\" 40000) ((0 20000 \"text\") (0 0 \"text\")))");
    folder
        .run(&["churn.lisp", "--gc-stress", "-e", &form(100)])
        .prints("((\"still\" 100) ((0 50 \"text\") (0 0 \"text\")))");
}
