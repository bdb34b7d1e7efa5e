//! The examples of a course on evaluation strategies do what the textbooks say, and `--explain`
//! says why when they cannot.

mod support;

use std::fs;

use support::{Folder, Run, source};

fn run(strategy: &str, text: &str, flags: &[&str]) -> Run {
    let program = fs::read(source("tests/fixtures/classics.lisp")).unwrap();
    let arguments = [&["p.lisp", "--strategy", strategy, "-e", text], flags].concat();
    Folder::new().with("p.lisp", program).run(&arguments)
}

/// Checks the value, plain and counted, and gives the calls of one function.
#[track_caller]
fn calls(strategy: &str, text: &str, value: &str, function: &str) -> u64 {
    run(strategy, text, &[]).prints(value);
    let counters = run(strategy, text, &["--count=json"]).prints(value).counters();
    counters["functions"][function]["calls"].as_u64().unwrap_or(0)
}

#[test]
fn a_fixed_point_unfolds_as_far_as_it_is_used() {
    for strategy in ["need", "name", "lazy"] {
        for maker in ["y", "fix"] {
            let text = format!("(funcall ({maker} #'factorial-step) 5)");
            assert_eq!(calls(strategy, &text, "120", "FACTORIAL-STEP"), 6, "{strategy} {text}");
        }
    }
}

#[test]
fn streams_made_of_closures_are_infinite() {
    assert_eq!(calls("need", "(front 4 (integers 1))", "(1 2 3 4)", "INTEGERS"), 4);
    assert_eq!(calls("need", "(front 6 (primes (integers 2)))", "(2 3 5 7 11 13)", "INTEGERS"), 12);
    for strategy in ["need", "name"] {
        run(strategy, "(front 4 (pascal (list 1)))", &[]).prints("((1) (1 1) (1 2 1) (1 3 3 1))");
    }
}

#[test]
fn a_stream_in_a_variable_may_refer_to_itself() {
    let text = "(defun sums (a b) (pair (+ (head a) (head b)) (sums (tail a) (tail b))))
                (defvar *fibs* (pair 0 (pair 1 (sums *fibs* (tail *fibs*)))))
                (last (front 31 *fibs*))";
    assert_eq!(calls("need", text, "(832040)", "SUMS"), 29);
    run("name", "(defvar *ones*) (setq *ones* (pair 1 *ones*)) (front 2 *ones*)", &[])
        .prints("(1 1)");
}

#[test]
fn a_right_fold_takes_the_short_cut() {
    let text = "(product (list 2 3 0 5 7 11))";
    let counts = ["value", "need", "name", "lazy"].map(|it| calls(it, text, "0", "FOLDR"));
    assert_eq!(counts, [7, 3, 3, 3]);
}

#[test]
fn an_effect_elsewhere_leaves_laziness_on() {
    for (text, value) in [
        ("(progn (mapc #'princ '(1)) FORM)", "1\n0"),
        ("(car (sort (list FORM 1) #'<))", "0"),
        ("(let ((v (vector 1))) (setf (aref v 0) FORM) v)", "#(0)"),
        ("(let ((*print-base* 8)) (format nil \"~A\" FORM))", "\"0\""),
        ("(let ((result FORM)) (princ result) (sort *numbers* #'<) result)", "0\n0"),
    ] {
        let text = format!(
            "(defvar *numbers* (list 2 3 0 5 7)) {}",
            text.replace("FORM", "(product *numbers*)")
        );
        assert_eq!(calls("need", &text, value, "FOLDR"), 3, "{text}");
    }
    let kept = "(defparameter *rows* (pascal (list 1))) (defstruct other slot) (defun later ())
                (setf (get 'a 'b) (make-hash-table)) (nreverse (front 3 *rows*))";
    run("need", kept, &[]).prints("((1 2 1) (1 1) (1))");
    run("need", "(ignore-errors (funcall (fix #'factorial-step) 5))", &[]).prints("120");
}

#[test]
fn memo_answers_calls_on_data() {
    for (text, value, function, counts) in [
        ("(lcs '(a b c b d a b) '(b d c a b a))", "(B C B A)", "LCS", [309, 54]),
        ("(distance \"kitten\" \"sitting\")", "3", "DISTANCE", [29737, 127]),
        ("(knapsack 0 20)", "33", "KNAPSACK", [1270, 248]),
        ("(cc 100 '(50 25 10 5 1))", "292", "CC", [15499, 289]),
        ("(splits \"aaaaaaaaaaaa\")", "233", "SPLITS", [609, 24]),
        ("(paths (make-point :x 8 :y 8))", "12870", "PATHS", [25739, 129]),
        (
            "(tour (make-point :x 0) (loop for x to 6 collect (make-point :x x)))",
            "6",
            "TOUR",
            [13700, 1352],
        ),
        ("(palindrome \"characteristic\")", "\"carac\"", "PALINDROME", [3053, 126]),
        ("(fillings (make-array '(2 3) :initial-element 0))", "720", "FILLINGS", [1957, 193]),
    ] {
        assert_eq!(["value", "memo"].map(|it| calls(it, text, value, function)), counts, "{text}");
    }
}

#[test]
fn lazy_lists_are_infinite() {
    assert_eq!(calls("lazy", "(take 3 (ones))", "(1 1 1)", "ONES"), 3);
    assert_eq!(calls("lazy", "(nth 99 (sieve (from 2)))", "541", "FROM"), 540);
    let hamming =
        "(defparameter *h* (cons 1 (merged (scaled 2 *h*) (merged (scaled 3 *h*) (scaled 5 *h*)))))
                   (list (take 10 *h*) (nth 1690 *h*))";
    assert_eq!(calls("lazy", hamming, "((1 2 3 4 5 6 8 9 10 12) 2125764000)", "SCALED"), 3);
    for (open, close) in [("(defvar fibs", ")"), ("(let (fibs) (setq fibs", ")")] {
        let text = format!(
            "{open} (list* 0 1 (mapcar (lambda (a b) (+ a b)) fibs (cdr fibs))){close} (nth 90 fibs)"
        );
        let text = text + if open.starts_with("(let") { ")" } else { "" };
        assert_eq!(calls("lazy", &text, "2880067194370816120", "LAMBDA"), 89);
    }
}

#[test]
fn the_list_functions_take_only_what_they_need() {
    for (text, value) in [
        ("(subseq (append '(a) (from 1) (ones)) 0 3)", "(A 1 2)"),
        ("(take 2 (mapcar #'list (from 1) (ones) (from 5)))", "((1 1 5) (2 1 6))"),
        ("(take 3 (mapcan (lambda (n) (list n n)) (from 1)))", "(1 1 2)"),
        ("(take 2 (remove-if-not #'evenp (from 1) :key #'1+))", "(1 3)"),
        ("(take 2 (remove 2 (member 1 (from 0))))", "(1 3)"),
        ("(list (find-if #'evenp (from 7)) (position 9 (from 7)) (elt (from 7) 3))", "(8 2 10)"),
        ("(assoc 3 (mapcar #'cons (from 1) (from 5)))", "(3 . 7)"),
        (
            "(list (some #'evenp (from 1)) (every #'evenp (from 2)) (equal (ones) (from 1)))",
            "(T NIL NIL)",
        ),
        ("(take 2 (mapcar #'cadr (mapcar #'from (from 1))))", "(2 3)"),
        ("(take 4 (merge 'list (from 3) (concatenate 'list #(0) (from 2)) #'<))", "(0 2 3 3)"),
        ("(take 3 (substitute 'a 2 (copy-tree (copy-seq (from 1)))))", "(1 A 3)"),
        ("(take 2 (foldr #'cons nil (from 1)))", "(1 2)"),
        ("(reduce (lambda (n rest) (if (> n 3) n rest)) (from 1) :from-end t)", "4"),
        ("(length (reverse (list (/ 1 0) (loop))))", "2"),
        (
            "(destructuring-bind (a (b . c) &rest d) (mapcar #'from (ones)) (list (car a) b (car c)))",
            "(1 1 2)",
        ),
        ("(loop for n in (from 1) when (> n 2) return n)", "3"),
        ("(apply #'first-of (list 1 (loop)))", "1"),
        ("(defun up (n) `(,n ,@(up (1+ n)))) (take 3 (up 0))", "(0 1 2)"),
        ("(defun tree (n) `(node ,n ,(tree (* 2 n)))) (second (third (tree 1)))", "2"),
        ("(take 3 (reduce (lambda (a b) (mapcar #'+ a b)) (list (from 1) (ones))))", "(2 3 4)"),
        ("(take 2 (car (sort (list (from 3) (from 2)) #'< :key #'car)))", "(2 3)"),
        ("(take 3 (remove-duplicates (mapcar #'isqrt (from 1)) :from-end t))", "(1 2 3)"),
        ("(take 3 (remove-if #'evenp (from 1) :count 1))", "(1 3 4)"),
        (
            "(list (position 9 (from 1) :start 2) (find 9 (from 1) :end 4) (count 1 (ones) :end 3))",
            "(8 NIL 3)",
        ),
        (
            "(list (search '(3 4) (from 1)) (mismatch '(1 2 4) (from 1)) (subsetp '(5) (from 1)))",
            "(2 2 T)",
        ),
        (
            "(let ((l (from 1))) (list (ldiff l (cddr l)) (tailp (cdr l) l) (car (adjoin 2 l))))",
            "((1 2) T 1)",
        ),
        (
            "(list (map 'vector #'+ #(1 2) (from 1)) (rassoc 3 (mapcar #'cons (ones) (from 1))))",
            "(#(2 4) (1 . 3))",
        ),
        (
            "(defstruct node left right) (defun tree (n) (make-node :left n :right (tree (1+ n))))
          (node-left (node-right (tree 1)))",
            "2",
        ),
        ("(sort (mapcar #'list (take 3 (from 1))) #'> :key #'car)", "((3) (2) (1))"),
        ("(format nil \"~{~A~^ ~}\" (take 3 (from 1)))", "\"1 2 3\""),
        ("(defvar *form* (list '+ 1 (1+ 1))) (defmacro form () *form*) (form)", "3"),
        (
            "(setq *print-length* 2) (prin1 (ones)) (mapcar #'from (from 1))",
            "(1 1 ...)\n((1 2 ...) (2 3 ...) ...)",
        ),
    ] {
        run("lazy", text, &[]).prints(value);
    }
    run("value", "(getf (measure (take 2 (ones)) :strategy :lazy) :value)", &[]).prints("(1 1)");
}

#[test]
fn on_finite_lists_the_lazy_functions_agree_with_the_strict_ones() {
    let text = "
      (dolist (l '(() (2) (1 2 2 3 1 4) #(1 2 2)))
        (dolist (options '(() (:key 1+) (:test <) (:test-not eql) (:from-end t) (:from-end t :test <)
                           (:start 1) (:end 1) (:start 1 :end 4 :key 1+) (:count 1) (:count -1) (:count nil)
                           (:initial-value 0) (:nonsense 1)))
          (dolist (call `((find 2) (position 2) (count 2) (count-if-not evenp) (remove 2) (remove-if-not evenp)
                          (substitute-if-not 0 evenp) (reduce list) (remove-duplicates) (adjoin 2)
                          (search ()) (search (2 3)) (search #(4 5)) (mismatch (1 2)) (subsetp (1 2))))
            (let ((call (append call (list l) options)))
              (format t \"~S ~A~%\" call (ignore-errors (prin1-to-string (apply (car call) (cdr call)))))))))";
    let [strict, lazy] = ["value", "lazy"].map(|strategy| run(strategy, text, &[]).stdout);
    assert_eq!([&strict, &lazy].map(|it| it.lines().count()), [841; 2]);
    // An option that the function does not take may go unnoticed.
    let is_alike = |(a, b): &(&str, &str)| a == b || a.ends_with(" NIL");
    assert_eq!(strict.lines().zip(lazy.lines()).find(|pair| !is_alike(pair)), None);
}

#[test]
fn a_list_that_is_needed_whole_is_named_at_the_limit() {
    run("lazy", "(from 1)", &["--max-memory=8M"]).fails(4, "may be infinite: take a part of it");
}

#[test]
fn under_lazy_an_effect_happens_when_it_is_forced() {
    run("lazy", "(let ((l (list (loud 1) (loud 2) (loud 3)))) (+ (third l) (car l) (car l)))", &[])
        .prints("31\n5");
    run("lazy", "(let ((n 0)) (first-of (incf n 5) (incf n)) n)", &[]).prints("5");
    run("lazy", "(loop for i below 3 collect (list (* i i)))", &[]).prints("((0) (1) (4))");
    run("lazy", "(defvar *l* (cons 1 (cdr *l*))) (cadr *l*)", &[]).fails(1, "needs its own value");
}

#[test]
fn a_walk_down_an_infinite_list_keeps_none_of_it() {
    for walk in [
        "(nth 200000 (from 0))",
        "(car (drop 200000 (from 0)))",
        "(let ((l (from 0))) (1+ (nth 199999 l)))",
        "(dolist (n (from 0)) (when (= n 200000) (return n)))",
        "(car (remove-if (lambda (n) (< n 200000)) (from 0)))",
        "(find 200000 (mapcar #'1+ (from 0)))",
    ] {
        run("lazy", walk, &["--max-memory=4M"]).prints("200000");
    }
}

#[test]
fn a_chain_of_thunks_is_counted_and_named() {
    for strategy in ["need", "lazy"] {
        let counters =
            run(strategy, "(largest 1000 0)", &["--count=json"]).prints("1000").counters();
        assert_eq!([&counters["max_depth"], &counters["max_forcing_depth"]], [1, 1000]);
    }
    for flags in [&[][..], &["--count"]] {
        run("need", "(defun sum (n s) (if (= n 0) s (sum (1- n) (+ s 1)))) (sum 300000 0)", flags)
            .prints("300000");
        run("need", "(largest 4100000 0)", flags).fails(
            4,
            "thunks, each waiting for the next, the last of them (max so-far n) at p.lisp:42:38",
        );
    }
}

#[test]
fn explain_gives_the_place_and_the_culprit() {
    for (strategy, text, sentence) in [
        ("memo", "(loud 1)", "LOUD is not remembered: it calls PRINC at p.lisp:4:17"),
        (
            "memo",
            "(defun f () (mapc #'print '(1))) (f)",
            "F is not remembered: it calls PRINT at <-e>:1:13",
        ),
        (
            "memo",
            "(defun f () (setq *n* 1)) (f)",
            "F is not remembered: it assigns *N* at <-e>:1:13",
        ),
        (
            "memo",
            "(defun f (n) (if n (loud n))) (f 1) (f nil)",
            "F is not always remembered: it calls PRINC",
        ),
        (
            "memo",
            "(let ((l (list 1))) (cc 1 l) (pop (cdr l)))",
            "calls of CC are forgotten: (SETF CDR) at <-e>:1:30",
        ),
        ("memo", "(cc 1 '(1))", "Every call that returned was remembered."),
        (
            "need",
            "(first-of 1 (loud 2))",
            "(loud 2) at <-e>:1:13 is not delayed: it calls PRINC at p.lisp:4:17",
        ),
        (
            "need",
            "(foldr (lambda (n rest) (loud n)) 0 '(1))",
            "in FOLDR is not delayed: it may call PRINC at p.lisp:4:17",
        ),
        ("need", "(ignore-errors (first-of 1 (/ 4 2)))", "is not delayed: a handler is in force"),
        (
            "name",
            "(let* ((l (list 1)) (x (car l))) (rplaca l 2) x)",
            "(car l) at <-e>:1:24 is forced early: RPLACA at <-e>:1:34",
        ),
        (
            "lazy",
            "(block b (first-of 1 (return-from b 2)))",
            "is not delayed: it leaves by RETURN-FROM",
        ),
    ] {
        run(strategy, text, &["--explain"]).fails(0, sentence);
    }
}

#[test]
fn the_leading_reason_is_given_unasked() {
    run("need", "(take 3 (ones))", &["--max-depth=100"]).fails(
        4,
        "note: (ones) at p.lisp:46:24 in ONES is not delayed: CONS takes its arguments by value",
    );
    run("memo", "(loud 1)", &["--count"]).fails(0, "note: LOUD is not remembered: it calls PRINC");
    assert!(!run("memo", "(loud 1)", &[]).stderr.contains("LOUD"));
}
