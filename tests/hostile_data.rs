//! Very long, very deep, circular and huge data ends in the right answer or in a clear error.

use std::process::Command;

const ERROR: i32 = 1;
const LIMIT: i32 = 4;

const SHAPES: &str = "
(defun ring () (let ((list (list 1 2 3))) (nconc list list)))
(defun knot () (let ((list (list 1))) (rplaca list list)))
(defun mirror () (let ((vector (vector 1))) (setf (aref vector 0) vector)))
(defun long () (make-list 1000000 :initial-element 1))
(defun deep () (let ((tree nil)) (dotimes (i 500000 tree) (setq tree (list tree)))))
;; 200 conses that unfold to a tree of 2^200.
(defun shared () (let ((tree nil)) (dotimes (i 200 tree) (setq tree (cons tree tree)))))
";

/// The exit code, the output and the error output of a program that prints `form`.
fn run(options: &[&str], form: &str) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("program.lisp");
    std::fs::write(&program, format!("{SHAPES}(prin1 {form})")).unwrap();
    let output =
        Command::new(env!("CARGO_BIN_EXE_tarai")).args(options).arg(program).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code(), text(output.stdout), text(output.stderr))
}

fn assert_prints(form: &str, expected: &str) {
    let (code, output, errors) = run(&[], form);
    assert_eq!((code, output.trim_end()), (Some(0), expected), "{form}\n{errors}");
}

fn assert_all_fail(options: &[&str], forms: &[&str], expected_code: i32, cause: &str) {
    for form in forms {
        let (code, _, errors) = run(options, form);
        assert_eq!(code, Some(expected_code), "{form}\n{errors}");
        assert!(errors.contains(cause), "{form} does not say {cause:?}:\n{errors}");
        assert!(errors.len() < 10_000, "{form} gives a message of {} bytes", errors.len());
    }
}

#[test]
fn a_walk_to_the_end_of_a_circular_list_is_an_error() {
    let forms = [
        "(length (ring))",
        "(last (ring))",
        "(butlast (ring))",
        "(copy-list (ring))",
        "(copy-seq (ring))",
        "(copy-alist (ring))",
        "(append (ring) nil)",
        "(nconc (ring) nil)",
        "(reverse (ring))",
        "(nreverse (ring))",
        "(member 0 (ring))",
        "(member-if #'zerop (ring))",
        "(assoc 0 (fill (ring) nil :end 3))",
        "(getf (ring) 0)",
        "(find 0 (ring))",
        "(count 1 (ring))",
        "(remove 1 (ring))",
        "(delete 1 (ring))",
        "(sort (ring) #'<)",
        "(fill (ring) 0)",
        "(reduce #'+ (ring))",
        "(search '(0) (ring))",
        "(concatenate 'vector (ring))",
        "(remove-duplicates (ring))",
        "(union (ring) nil)",
        "(intersection (ring) nil)",
        "(ldiff (ring) nil)",
        "(tailp 0 (ring))",
        "(make-array (ring))",
        "(make-array 3 :initial-contents (ring))",
    ];
    assert_all_fail(&[], &forms, ERROR, "is circular");
}

#[test]
fn a_walk_of_a_circular_tree_is_an_error() {
    let forms = [
        "(equal (ring) (ring))",
        "(equal (knot) (knot))",
        "(equalp (mirror) (mirror))",
        "(copy-tree (ring))",
        "(copy-tree (knot))",
        "(subst 0 9 (ring))",
        "(sublis '((9 . 0)) (knot))",
        "(tree-equal (ring) (ring))",
        "(tree-equal (knot) (knot))",
        "(member (knot) (list (knot)) :test #'equal)",
    ];
    assert_all_fail(&[], &forms, ERROR, "is circular");
}

#[test]
fn circular_data_is_fine_where_the_answer_is_finite() {
    assert_prints(
        "(list (list-length (ring)) (nth 100 (ring)) (subseq (ring) 2 5) (find 3 (ring)))",
        "(NIL 2 (3 1 2) 3)",
    );
    assert_prints(
        "(let ((x (knot)))
           (list (equal x x) (equal (ring) '(1 2 3 1)) (every #'= '(1 2 3 1) (ring))))",
        "(T NIL T)",
    );
    assert_prints(
        "(let ((table (make-hash-table :test 'equalp))
               (keys (list (ring) (knot) (mirror) (shared))))
           (dolist (key keys) (incf (gethash key table 0)))
           (mapcar (lambda (key) (gethash key table)) keys))",
        "(1 1 1 1)",
    );
}

#[test]
fn long_and_deep_data_gives_the_right_answer() {
    assert_prints(
        "(let ((x (long)))
           (list (equal x (copy-tree x)) (count 2 (subst 2 1 x)) (length (sort (append x x) #'<))))",
        "(T 1000000 2000000)",
    );
    assert_prints(
        "(let ((x (long)))
           (list (remove-duplicates x) (set-difference x x) (length (mapcan #'list x))))",
        "((1) NIL 1000000)",
    );
    assert_prints(
        "(let ((x (deep)))
           (list (equal x (copy-tree x)) (equalp x (subst 1 nil x))
                 (tree-equal x (deep)) (= (sxhash x) (sxhash (deep)))))",
        "(T NIL T T)",
    );
}

#[test]
fn huge_sizes_are_refused() {
    let forms = [
        "(make-array (expt 10 12))",
        "(make-array '(1000000 1000000 1000000))",
        "(make-array most-positive-fixnum)",
        "(make-list (expt 10 12))",
        "(make-sequence 'string (expt 10 12))",
        "(adjust-array (vector) (expt 10 12))",
        "(vector-push-extend 1 (make-array 0 :fill-pointer 0) (expt 10 12))",
    ];
    assert_all_fail(&[], &forms, LIMIT, "memory limit");
    assert_all_fail(&[], &["(make-array (make-list 300 :initial-element 1))"], ERROR, "rank");
    assert_all_fail(&[], &["(make-array (list (expt 10 12) (expt 10 12) 0))"], ERROR, "too large");
    assert_prints("(hash-table-count (make-hash-table :size (expt 10 12)))", "0");
}

#[test]
fn growth_stops_at_the_memory_limit() {
    let forms = [
        "(copy-tree (shared))",
        "(subst 1 nil (shared))",
        "(let ((x (list 1))) (loop (setq x (append x x))))",
        "(apply #'append (make-list 1000 :initial-element (long)))",
        "(apply #'concatenate 'vector (make-list 1000 :initial-element (long)))",
        "(let ((table (make-hash-table))) (dotimes (i (expt 10 12)) (setf (gethash i table) i)))",
        "(let ((v (make-array 0 :fill-pointer 0))) (loop (vector-push-extend 1 v)))",
    ];
    assert_all_fail(&["--max-memory", "64M"], &forms, LIMIT, "memory limit");
}

#[test]
fn garbage_from_large_allocations_does_not_count_against_the_limit() {
    let form = "(dotimes (i 30 i) (make-list 1000000))";
    let (code, output, errors) = run(&["--max-memory", "64M"], form);
    assert_eq!((code, output.trim_end()), (Some(0), "30"), "{errors}");
}

#[test]
fn endless_work_inside_a_builtin_stops_at_the_time_limit() {
    let forms = [
        "(ignore-errors (equal (shared) (shared)))",
        "(nth (expt 10 18) (ring))",
        "(nsubst 1 2 (shared))",
        "(every #'plusp (ring))",
        "(search (nconc (make-list 500000 :initial-element 1) '(2)) (long))",
    ];
    assert_all_fail(&["--timeout", "0.3"], &forms, LIMIT, "time limit");
}

#[test]
fn a_callback_may_cut_up_the_data_and_collect() {
    let fresh = "(mapcar #'list '(3 1 2))";
    let cut = "(lambda (e) (fill x nil) (rplacd x nil) (gc) (make-list 100) (car e))";
    assert_prints(&format!("(let ((x {fresh})) (sort x #'< :key {cut}))"), "((1))");
    assert_prints(&format!("(let ((x {fresh})) (find 3 x :key {cut}))"), "(3)");
    assert_prints(&format!("(let ((x {fresh})) (position 1 x :from-end t :key {cut}))"), "1");
    assert_prints(
        "(let ((table (make-hash-table)) (calls 0))
           (dotimes (i 9) (setf (gethash i table) (list i)))
           (maphash (lambda (key value) (clrhash table) (gc) (incf calls)) table)
           calls)",
        "1",
    );
}

#[test]
fn a_sort_that_fails_or_has_no_order_loses_nothing() {
    assert_prints("(let ((x (list 3 'a 1))) (ignore-errors (sort x #'<)) x)", "(3 A 1)");
    assert_prints("(sort (sort (vector 4 2 5 1 3) (constantly t)) #'<)", "#(1 2 3 4 5)");
}

#[test]
fn a_standard_variable_without_a_value_is_an_unbound_variable() {
    let printer = ["BASE", "CASE", "CIRCLE", "GENSYM", "LENGTH", "LEVEL", "RADIX"];
    let printer = printer.map(|name| (format!("*PRINT-{name}*"), "(prin1-to-string 1)"));
    let others = [
        ("*PRINT-ESCAPE*", "(format nil \"~W\" 1)"),
        ("*READ-BASE*", "(read-from-string \"1\")"),
        ("*READ-EVAL*", "(read-from-string \"1\")"),
        ("*READ-DEFAULT-FLOAT-FORMAT*", "(read-from-string \"1.0\")"),
        ("*FEATURES*", "(read-from-string \"#+a 1 2\")"),
        ("*STANDARD-INPUT*", "(read-char)"),
        ("*STANDARD-OUTPUT*", "(terpri)"),
        ("*STANDARD-OUTPUT*", "(format t \"a\")"),
        ("*TERMINAL-IO*", "(princ 1 t)"),
        ("*RANDOM-STATE*", "(random 2)"),
    ];
    for (name, form) in printer.into_iter().chain(others.map(|(name, form)| (name.into(), form))) {
        let text = format!(
            "(handler-case (progv '({name}) () {form}) (unbound-variable (e) (cell-error-name e)))"
        );
        let values = tarai::Interpreter::new().eval(&text).unwrap();
        assert_eq!(values[0].to_string(), name);
    }
}

#[test]
fn an_array_widens_to_take_a_value_of_another_type() {
    assert_prints(
        "(let* ((bytes (make-array 3 :element-type '(unsigned-byte 8) :initial-element 7))
                (view (make-array 2 :element-type '(unsigned-byte 8) :displaced-to bytes))
                (doubles (make-array 2 :element-type 'double-float :initial-element 1d300)))
           (setf (aref view 0) (list 256) (svref doubles 1) 0)
           (gc)
           (list (fill bytes -1 :start 2) view doubles (array-element-type bytes)))",
        "(#((256) 7 -1) #((256) 7) #(1.0d300 0) (UNSIGNED-BYTE 8))",
    );
    let to_itself = "(let ((v (make-array 1 :adjustable t)))
                       (adjust-array v 1 :displaced-to (make-array 1 :displaced-to v)))";
    assert_all_fail(&[], &[to_itself], ERROR, "displaced to itself");
}

#[test]
fn compact_arrays_count_at_their_natural_size() {
    let limit = ["--max-memory", "64M"];
    let form = "(list (count 0 (make-array 100000000 :element-type 'bit))
                      (length (make-string 40000000)))";
    let (code, output, errors) = run(&limit, form);
    assert_eq!((code, output.trim_end()), (Some(0), "(100000000 40000000)"), "{errors}");
    let widened = "(setf (aref (make-array 40000000 :element-type '(unsigned-byte 8)) 0) 'a)";
    assert_all_fail(&limit, &[widened], LIMIT, "memory limit");
}
