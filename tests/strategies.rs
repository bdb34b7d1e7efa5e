//! `need`, `name` and `memo`: what they save, and all that they must leave as it is by value.

mod support;

use serde_json::json;
use support::{STRATEGIES, always_prints, by, tarai};

const LAZY: [&str; 2] = ["need", "name"];

/// How often a text calls the function F.
#[track_caller]
fn calls_of_f(strategy: &str, text: &str) -> u64 {
    let run = tarai(&["--strategy", strategy, "-e", text, "--count=json"]);
    assert_eq!(run.code, Some(0), "{run:#?}");
    run.counters()["functions"]["F"]["calls"].as_u64().unwrap_or(0)
}

#[test]
fn an_argument_is_evaluated_never_once_or_at_each_use() {
    let definitions = "(defun f (n) n) (defun thrice (x) (+ x x x)) (defun none (x) 0)";
    for (call, expected) in [
        ("(none (f 1))", [1, 0, 0, 1]),
        ("(thrice (f 1))", [1, 1, 3, 1]),
        ("(let ((x (f 1)) (y (f 2))) (* x x))", [2, 1, 2, 2]),
        ("(funcall (identity #'thrice) (f 1))", [1, 1, 3, 1]),
        ("(flet ((g (x &optional y) (+ y y))) (g (f 1) (f 2)))", [2, 1, 2, 2]),
        ("(car (list 1 (f 1)))", [1, 1, 1, 1]),
    ] {
        let text = format!("{definitions} {call}");
        assert_eq!(STRATEGIES.map(|strategy| calls_of_f(strategy, &text)), expected, "{call}");
    }
}

#[test]
fn an_unused_argument_may_fail_or_never_end() {
    for unused in ["(/ 1 0)", "(error \"no\")", "(loop)", "(undefined)", "(car 5)"] {
        for strategy in LAZY {
            by(strategy, &format!("(defun k (a b) a) (k 1 {unused})")).prints("1");
        }
    }
    by("need", "(defun k (a b) b) (k 1 (/ 1 0))").fails(1, "<-e>:1:24");
}

#[test]
fn counting_does_not_change_the_order_of_forcing() {
    let text = "(defun two (a b) (+ a b)) (defun spin (n) (spin n))
                (defun f (x) (if x (two (spin 1) (/ 1 x))))
                (f 0)";
    for flags in [&[][..], &["--count"]] {
        tarai(&[&["--strategy=need", "--max-steps=100", "-e", text], flags].concat())
            .fails(4, "step limit");
    }
}

#[test]
fn a_delayed_expression_sees_no_later_assignment() {
    for (text, expected) in [
        ("(let* ((n 1) (x (1+ n))) (setq n 10) x)", "2"),
        ("(let* ((n 1) (get (lambda () n)) (x (funcall get))) (setq n 10) x)", "1"),
        ("(defvar *n* 1) (defun n () *n*) (let ((x (n))) (setq *n* 10) x)", "1"),
        ("(let* ((l (list 1)) (x (car l))) (setf (car l) 10) x)", "1"),
        ("(let* ((v (vector 1)) (x (aref v 0))) (fill v 10) x)", "1"),
        ("(defstruct p x) (let* ((p (make-p :x 1)) (x (p-x p))) (incf (p-x p)) x)", "1"),
        ("(let ((x (get 'a 'b))) (setf (get 'a 'b) 10) x)", "NIL"),
        ("(defun f (x l) (nreverse l) x) (let ((l (list 1 2))) (f (length l) l))", "2"),
        (
            "(defvar *n* 1) (defun keep (x) (lambda () x))
             (defvar *kept* (keep (1+ *n*))) (setq *n* 10) (funcall *kept*)",
            "2",
        ),
        (
            "(defvar *n* 1) (let ((f (eval '(let ((x *n*)) (lambda () x))))) (incf *n*) (funcall f))",
            "1",
        ),
        (
            "(mapcar #'funcall (loop for i below 3 collect (let ((j (* 2 i))) (lambda () j))))",
            "(0 2 4)",
        ),
    ] {
        always_prints(text, expected);
    }
}

#[test]
fn a_delayed_expression_sees_no_later_change_however_it_is_made() {
    let definitions = "(defun head (l) (car l)) (defun keep (x) (lambda () x))";
    for change in [
        "(mapc #'rplaca (list l) '(5))",
        "(funcall (identity 'fill) l 5)",
        "(reduce #'rplaca (list l 5))",
        "(eval `(rplaca ',l 5))",
        "(map-into l #'1+ l)",
        "(setf (subseq l 0) '(5))",
        "(measure (rplaca l 5) :strategy :value)",
        "(progv '(*l*) (list l) (rplaca (symbol-value '*l*) 5))",
    ] {
        for read in ["(head l)", "(destructuring-bind (a) l a)", "(funcall (identity #'car) l)"] {
            let text = format!("(let* ((l (list 1)) (x (keep {read}))) {change} (funcall x))");
            always_prints(&format!("{definitions} {text}"), "1");
        }
    }
    for text in [
        "(defun f () 1) (let ((a (f))) (defun f () 2) a)",
        "(defun f () 1) (defun pick (c x) (if c x 0)) (defun run (h) (pick t (+ (f) (funcall h))))
         (run (lambda () (setf (symbol-function 'f) (lambda () 2)) 0))",
        "(defun f () 1) (defvar *k* (keep (f))) (defun f () 2) (funcall *k*)",
        "(defvar *l* (list 1)) (defvar *k* (keep (head *l*))) (defmacro m () (incf (car *l*))) (m) (funcall *k*)",
        "(let* ((l (list 1)) (x (head l))) (rplaca (list 0) 0) (rplaca l 5) x)",
        "(let* ((v (vector 1)) (x (aref v 0))) (setf (aref (make-array 1 :displaced-to v) 0) 5) x)",
        "(let* ((l (list 1)) (k (getf (measure (keep (head l)) :strategy :need) :value))) (rplaca l 5) (funcall k))",
        "(deftype small () 'bit) (let ((x (if (typep 1 (identity 'small)) 1))) (deftype small () 'null) x)",
        "(let ((l (list 0))) (if (eq l l) 1))",
        "(let* ((l (list 0)) (unused (rplaca l 1))) (car l))",
        "(defvar *v*) (let ((x (if (boundp '*v*) 0 1))) (setq *v* 2) x)",
        "(defvar *v*) (let* ((l (list 1)) (x (if (head l) (head l) *v*))) (setq *v* 2) (rplaca l 5) x)",
    ] {
        always_prints(&format!("{definitions} {text}"), "1");
    }
}

#[test]
fn a_handler_sees_the_errors_that_it_would_by_value() {
    let definitions = "(defun k (a b) a) (defun keep (x) (lambda () x))";
    for form in ["(k 1 (/ 1 0))", "(keep (error \"no\"))", "(let ((x (k 1 (car 5)))) 2)"] {
        always_prints(&format!("{definitions} (handler-case {form} (error () 'seen))"), "SEEN");
    }
}

#[test]
fn a_delayed_expression_sees_nothing_that_format_adds_later() {
    always_prints(
        "(let* ((s (make-array 0 :element-type 'character :fill-pointer 0)) (n (length s)))
           (format s \"abc\")
           (list n s))",
        "(0 \"abc\")",
    );
}

#[test]
fn a_delayed_expression_sees_no_other_dynamic_binding() {
    let definitions = "(defvar *s* 1) (defun s () *s*)";
    for text in [
        "(defun f (x) (let ((*s* 2)) x)) (f (s))",
        "(defun f (x *s*) x) (f *s* 2)",
        "(defun f (x) (progv '(*s*) '(2) x)) (f (symbol-value '*s*))",
        "(funcall (let ((*s* 1)) (let ((x (s))) (setq *s* 2) (lambda () x))))",
        "(defun f (x) (catch 'a x 2)) (catch 'a (f (throw 'a 1)))",
    ] {
        always_prints(&format!("{definitions} {text}"), "1");
    }
}

#[test]
fn no_effect_is_lost_repeated_or_moved() {
    let definitions = "(defun say (x) (princ x)) (defun swap (a b unused) (list b a a))";
    for (text, expected) in [
        ("(swap (say 1) (say 2) (say 3))", "123\n(2 1 1)"),
        ("(let ((n 0)) (swap (incf n) (incf n) (incf n)) n)", "3"),
        ("(swap 1 2 (mapcar #'say '(7)))", "7\n(2 1 1)"),
        ("(swap 1 2 (find 0 '(7) :key 'say))", "7\n(2 1 1)"),
        ("(let ((f #'say)) (swap 1 2 (funcall f 7)))", "7\n(2 1 1)"),
        ("(swap 1 2 (apply #'find 2 '(1 2) '(:key princ)))", "12\n(2 1 1)"),
        ("(let ((l (list #'say))) (swap 1 2 (funcall (car l) 7)))", "7\n(2 1 1)"),
        ("(swap 1 2 (typep 7 '(satisfies say)))", "7\n(2 1 1)"),
        ("(swap 1 2 (funcall (coerce '(lambda () (say 7)) 'function)))", "7\n(2 1 1)"),
        ("(defun f () 1) (let () (defun f () (say 7)) (swap 1 2 (f)))", "7\n(2 1 1)"),
        ("(block out (swap 1 2 (return-from out 'left)))", "LEFT"),
        ("(let () (defun late () (say 7)) (swap 1 2 (late)))", "7\n(2 1 1)"),
        ("(let ((l (list 1))) (setf (car l) 2) l)", "(2)"),
        ("(defun fill-in (v) (setf (aref v 0) 2) v) (fill-in (vector 1))", "#(2)"),
    ] {
        always_prints(&format!("{definitions} {text}"), expected);
    }
}

#[test]
fn reading_is_delayed_unless_its_data_changes() {
    let definitions = "(defun f (l) (car l)) (defun none (x) 0)";
    assert_eq!(calls_of_f("need", &format!("{definitions} (print (none (f '(1))))")), 0);
    assert_eq!(calls_of_f("need", &format!("{definitions} (set 'a (none (f '(1))))")), 0);
    let changed = "(let* ((l (list 1)) (x (f l))) (rplaca l 2) 0)";
    assert_eq!(calls_of_f("need", &format!("{definitions} {changed}")), 1);
}

#[test]
fn memo_runs_a_pure_call_once() {
    let text = "(defun f (n) (if (< n 2) n (+ (f (- n 1)) (f (- n 2))))) (f 100)";
    let run = tarai(&["--strategy=memo", "-e", text, "--count=json"]);
    let counters = run.prints("354224848179261915075").counters();
    assert_eq!(counters["memo"], json!({"hits": 98, "misses": 101}));
}

#[test]
fn memo_changes_no_result() {
    for (text, expected) in [
        ("(defun f (n) (princ n)) (list (f 1) (f 1))", "11\n(1 1)"),
        ("(defvar *s* 1) (defun f (n) *s*) (list (f 0) (let ((*s* 2)) (f 0)))", "(1 2)"),
        ("(defun f (l) (car l)) (let ((l (list 1))) (list (f l) (incf (car l)) (f l)))", "(1 2 2)"),
        ("(defun f (n) (list n)) (let () (incf (car (f 1))) (f 1))", "(1)"),
        (
            "(defun f (n) (values n (list n))) (let () (incf (car (nth-value 1 (f 1)))) (f 1))",
            "1\n(1)",
        ),
        ("(defun f (n) (floor n 2)) (f 7) (f 7)", "3\n1"),
        (
            "(defun f (n) (/ n 2)) (list (f 1) (f 1.0) (f 1d0) (f 0.0) (f -0.0))",
            "(1/2 0.5 0.5d0 0.0 -0.0)",
        ),
        ("(defun f (s) (get s 'p)) (list (f 'a) (setf (get 'a 'p) 1) (f 'a))", "(NIL 1 1)"),
        ("(defun f (s) (remprop s 'p)) (f 'a) (setf (get 'a 'p) 1) (f 'a) (get 'a 'p)", "NIL"),
        ("(let ((n 0)) (defun f () (incf n))) (list (f) (f))", "(1 2)"),
        (
            "(defun adder (n) (lambda (x) (+ x n))) (list (funcall (adder 1) 0) (funcall (adder 2) 0))",
            "(1 2)",
        ),
        ("(defun f (g) (funcall g)) (defun g () 1) (f 'g) (defun g () 2) (f 'g)", "2"),
        ("(defun f () (g)) (defun g () 1) (f) (defun g () 2) (f)", "2"),
        ("(defun f () (g)) (defun g () 1) (f) (defun g () (princ 2)) (list (f) (f))", "22\n(2 2)"),
        ("(defun f () (gensym)) (eq (f) (f))", "NIL"),
        ("(defun f () (make-symbol \"A\")) (eq (f) (f))", "NIL"),
        ("(defun f () (random (expt 2 60))) (= (f) (f))", "NIL"),
        ("(defun f (n) (/ 1 n)) (list (ignore-errors (f 0)) (ignore-errors (f 0)))", "(NIL NIL)"),
        (
            "(defun cell () (load-time-value (list 0))) (defun f () (car (cell)))
             (list (f) (incf (car (cell))) (f))",
            "(0 1 1)",
        ),
    ] {
        always_prints(text, expected);
    }
}

#[test]
fn memo_forgets_what_a_change_makes_untrue() {
    for (text, expected) in [
        (
            "(defvar *k* 1) (defun scale (x) (* x *k*))
             (defun f (x &rest o) (apply #'position x (list 1 2) o)) (defun g (x) (f x :key 'scale))
             (list (g 2) (progn (setq *k* 2) (g 2)))",
            "(1 0)",
        ),
        (
            "(defvar *h* (make-hash-table)) (defun g (x) (gethash x #.*h* 0))
             (list (g 1) (setf (gethash 1 *h*) 7) (g 1))",
            "(0 7 7)",
        ),
        (
            "(deftype small () 'bit) (defun f (n type) (typep n type))
             (list (f 2 'small) (deftype small () 'fixnum) (f 2 'small))",
            "(NIL SMALL T)",
        ),
        (
            "(defun f (v) (car (aref v 0))) (let* ((l (list 1)) (v (vector l))) (list (f v) (incf (car l)) (f v)))",
            "(1 2 2)",
        ),
        ("(let ((n 0)) (defun more () (incf n))) (defun f () (more)) (list (f) (f))", "(1 2)"),
        ("(defvar *n* 0) (defun f () *n*) (defmacro m () (incf *n*)) (f) (m) (f)", "1"),
        ("(defun f () (incf (car (load-time-value (list 1))))) (list (f) (f))", "(2 3)"),
    ] {
        always_prints(text, expected);
    }
}

#[test]
fn memo_shares_no_result_and_mistakes_no_object_for_another() {
    for (text, expected) in [
        ("(defun f (n) (list (vector n) (string #\\a))) (mapcar #'eq (f 1) (f 1))", "(NIL NIL)"),
        (
            "(defun f () (let ((l (list 1))) (cons l l))) (f) (let ((r (f))) (eq (car r) (cdr r)))",
            "T",
        ),
        (
            "(defun f (l) (cons 0 (cdr l))) (f (list 1 2)) (let ((l (list 1 2))) (eq (cdr (f l)) (cdr l)))",
            "T",
        ),
        ("(defun f (a b) (eq a b)) (let ((l (list 1))) (list (f l l) (f l (list 1))))", "(T NIL)"),
        (
            "(defun f (a b) (member a b)) (let ((l (list 1))) (list (f l (list l)) (f l '((1)))))",
            "(((1)) NIL)",
        ),
        (
            "(defun f (a b) (equal a b)) (let ((v (vector))) (list (f v v) (f v (vector))))",
            "(T NIL)",
        ),
        (
            "(defun f (n) (lambda () (incf n))) (mapcar #'funcall (list (f 0) (f 0) (f 0)))",
            "(1 1 1)",
        ),
        (
            "(defvar *h* (make-hash-table)) (defun f (s) (values (gethash s *h*)))
          (let ((s (string #\\a))) (setf (gethash s *h*) 1) (list (f s) (f (copy-seq s))))",
            "(1 NIL)",
        ),
        ("(defun f () (make-hash-table)) (eq (f) (f))", "NIL"),
        ("(defvar *l* (list 1)) (defun f () *l*) (f) (eq (f) *l*)", "T"),
    ] {
        always_prints(text, expected);
    }
}

#[test]
fn memo_tells_arguments_apart_by_what_they_share() {
    let definitions = r#"(defvar *a* (list 1)) (defvar *b* (list 1)) (defvar *s* (copy-seq "s"))
                         (defun same (a b) (eq a b)) (defun id (x) x) (defun second-of (a b) (cdr b))"#;
    for text in [
        "(list (same *a* *a*) (same *a* *b*))",
        "(same (list 1) (list 1)) (list (same *a* *a*) (same (list 1) (list 1)))",
        "(defun f (x) (eq x *a*)) (list (f *a*) (f *b*))",
        "(defun f (x) (eq x *a*)) (reverse (list (f *b*) (f *a*)))",
        "(defun f (x) (eq (car x) *a*)) (id *a*) (reverse (list (f (list *b*)) (f (list *a*))))",
        "(defun f (x g) (eq x (funcall g))) (let* ((l (list 1)) (g (lambda () l))) (list (f l g) (f *a* g)))",
        "(defun f (x h) (gethash x h))
         (let ((h (make-hash-table))) (setf (gethash *a* h) t) (list (f *a* h) (f *b* h)))",
        "(defmethod m (x) nil) (defmethod m ((x (eql *a*))) t) (defun f (x) (m x))
         (m *a*) (m *b*) (list (f *a*) (f *b*))",
        "(defun f (a b) (tree-equal a b)) (list (f *s* *s*) (f *s* (copy-seq *s*)))",
        "(defun f (a b) (stringp (subst 0 a b))) (reverse (list (f *s* *s*) (f *s* (copy-seq *s*))))",
        "(id *a*) (list (eq (id *b*) *b*) (eq (id *b*) *a*))",
        "(defun f (x) *a*) (f *a*) (list (eq (f *b*) *a*) (eq (f *b*) *b*))",
        "(let ((l (cons 0 *a*))) (second-of l l))
         (list (eq (second-of (cons 0 *a*) (cons 0 *b*)) *b*) (eq (second-of (cons 0 *a*) (cons 0 *b*)) *a*))",
        "(defun f (a) (= (array-dimension a 0) 2)) (list (f (make-array '(2 3))) (f (make-array '(3 2))))",
        "(defun f () (make-array '(2 3))) (f) (list (equal (array-dimensions (f)) '(2 3)) (eq (f) (f)))",
    ] {
        always_prints(&format!("{definitions} {text}"), "(T NIL)");
    }
}

#[test]
fn memo_remembers_text_only_while_it_would_look_the_same() {
    for (text, expected) in [
        ("(list (f 5) (let ((*print-base* 2)) (f 5)) (f 5))", "(5 101 5)"),
        ("(list (f 'a) (let ((*print-case* :downcase)) (f 'a)))", "(A a)"),
        ("(list (f '(1 2)) (let ((*print-length* 1)) (f '(1 2))))", "((1 2) (1 ...))"),
        (
            "(list (f 1d0) (let ((*read-default-float-format* 'double-float)) (f 1d0)))",
            "(1.0d0 1.0)",
        ),
        ("(list (eq (f 1) (f 1)))", "(NIL)"),
        (
            "(let ((*print-circle* t) (l (list 1))) (list (f (list l l)) (f (list l (list 1)))))",
            "((#1=(1) #1#) ((1) (1)))",
        ),
        (
            "(list (f (make-p)) (and (defmethod print-object ((p p) s) (princ 1 s)) (f (make-p))))",
            "(#S(P) 1)",
        ),
    ] {
        for printing in ["(format nil \"~A\" x)", "(princ-to-string x)"] {
            let definitions = format!("(defstruct p) (defun f (x) {printing})");
            always_prints(&format!("{definitions} (princ {text}) (values)"), expected);
        }
    }
}

#[test]
fn memo_remembers_a_call_that_changes_only_its_own_data() {
    let text = "(defun set-first (v n) (setf (aref v 0) n))
                (defun f (n) (let ((v (vector 0))) (set-first v n) (if (< n 2) n (+ (f (- n 1)) (f (- n 2))))))
                (f 20)";
    assert_eq!(calls_of_f("memo", text), 39);
}

#[test]
fn memo_remembers_a_throw_that_stays_inside_but_no_restart() {
    let text = "(defun f (n) (catch 'done (throw 'done (if (< n 2) n (+ (f (- n 1)) (f (- n 2))))))) (f 20)";
    assert_eq!(calls_of_f("memo", text), 39);
    let text = "(defun f () (cerror \"Go on.\" \"no\") 1)
                (list (handler-bind ((error #'continue)) (f)) (ignore-errors (f)))";
    always_prints(text, "(1 NIL)");
}

#[test]
fn a_cycle_through_lists_is_found() {
    by("memo", "(defun f (l) (1+ (f (reverse l)))) (f (list 1 2))")
        .fails(4, "(f (1 2)) → (f (2 1)) → (f (1 2))");
    let by_identity =
        "(defun f (a b) (if (eq a b) (f a (copy-list b)) 'done)) (let ((l (list 1))) (f l l))";
    always_prints(by_identity, "DONE");
}

/// Takeuchi's recurrence in any dimension, as a user might write it.
const TAKEUCHI: &str = "
(defmacro define-takeuchi (name &rest xs)
  `(defun ,name ,xs
     (if (<= ,(first xs) ,(second xs))
         ,(second xs)
         (,name ,@(loop for i below (length xs)
                        for (x . others) = (append (nthcdr i xs) (subseq xs 0 i))
                        collect `(,name (1- ,x) ,@others))))))
(define-takeuchi t4 w x y z)
(define-takeuchi t6 u v w x y z)";

#[test]
fn in_four_dimensions_the_strategies_part_ways() {
    let text = format!("{TAKEUCHI} (t4 3 2 1 5)");
    by("need", &text).prints("5");
    by("name", &text).prints("5");
    by("memo", &text).fails(4, "(t4 3 2 1 5) → (t4 2 1 5 4) → (t4 3 2 1 5)");
    by("value", &text).fails(4, "the depth limit was reached");
    by("need", &format!("{TAKEUCHI} (t6 8 6 4 3 1 2)")).prints("3");
}

#[test]
fn a_cycle_of_tail_calls_is_found_and_cannot_be_handled() {
    by("memo", "(defun f (n) (f (mod (1+ n) 3))) (ignore-errors (f 0))")
        .fails(4, "(f 0) → (f 1) → (f 2) → (f 0)");
    by("memo", "(defun f (n) (f (mod (1+ n) 1000))) (f 0)").fails(4, "989 more calls");
}

#[test]
fn measure_tells_a_value_from_a_cycle_and_from_each_limit() {
    for (options, key, expected) in [
        (":strategy :need", ":value", "(:VALUE 5)"),
        (":strategy :memo", ":cycle", "(:CYCLE ((T4 3 2 1 5) (T4 2 1 5 4) (T4 3 2 1 5)))"),
        (":strategy :value :max-steps 100", ":steps", "(:STEP-LIMIT 100)"),
        (":strategy :value :max-depth 30", ":max-depth", "(:DEPTH-LIMIT 30)"),
    ] {
        let measured = format!("(measure (t4 3 2 1 5) {options})");
        always_prints(
            &format!("{TAKEUCHI} (let ((m {measured})) (list (getf m :status) (getf m {key})))"),
            expected,
        );
    }
    by("value", "(measure 1 :strategy :fast)").fails(1, ":VALUE :NEED :NAME :MEMO :LAZY");
}

#[test]
fn measure_starts_afresh_and_its_step_limit_is_exact() {
    let definition = "(defun f (n) (if (= n 0) 0 (f (1- n))))";
    always_prints(
        &format!(
            "{definition} (loop repeat 2 collect (getf (measure (f 9) :strategy :memo) :calls))"
        ),
        "(10 10)",
    );
    by("value", &format!("{definition} (loop for n in '(9 10) collect (getf (measure (f 9) :max-steps n) :status))"))
        .prints("(:STEP-LIMIT :VALUE)");
}

#[test]
fn measure_lets_errors_exits_and_outer_limits_through() {
    always_prints("(handler-case (measure (error \"x\")) (error () 'handled))", "HANDLED");
    always_prints("(block out (measure (return-from out 'left) :max-steps 100))", "LEFT");
    tarai(&["-e", "(loop (measure (loop) :max-steps 100))", "--max-steps=5000"])
        .fails(4, "step limit of 5000");
    tarai(&["-e", "(defun f () (1+ (f))) (measure (f) :max-depth 99)", "--max-depth=9"])
        .fails(4, "depth limit of 9");
}

#[test]
fn a_promise_is_kept_once_and_makes_streams() {
    always_prints(
        "(let ((p (delay (princ 1)))) (princ 0) (list (force p) (force p) (force 2)))",
        "01\n(1 1 2)",
    );
    always_prints(
        "(defun from (n) (cons n (delay (from (1+ n)))))
         (defun take (n s) (and (> n 0) (cons (car s) (take (1- n) (force (cdr s))))))
         (take 4 (from 7))",
        "(7 8 9 10)",
    );
}
