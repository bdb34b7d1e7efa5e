//! No program can crash the evaluator or outlast its limits.

mod support;

use std::io::{BufRead, BufReader};

use rustix::process::{Pid, Signal, kill_process};
use support::{Folder, Run, STRATEGIES, TARAI, always_prints, by, tarai};

const STACK_IS_FULL: &str = "the recursion has filled the stack; --max-depth raises it";

/// Runs with the address space capped. The stack shrinks with it, and so fills sooner.
fn capped(gibibytes: u64, folder: &Folder, arguments: &[&str]) -> Run {
    let script = format!("ulimit -v {}; exec \"$0\" \"$@\"", gibibytes << 20);
    let output = folder.command("sh", &["-c", &script, TARAI]).args(arguments).output();
    Run::new(arguments, output.unwrap())
}

#[test]
fn a_small_allowance_of_memory_is_lived_within() {
    for limit in ["-d 2000000", "-d 200000", "-v 400000", "-v 200000"] {
        let run = |text| {
            let script = format!("ulimit {limit}; exec \"$0\" -e '{text}'");
            let output = Folder::new().command("sh", &["-c", &script, TARAI]).output();
            Run::new(&[&script], output.unwrap())
        };
        run("1").prints("1");
        run("(defun f () (1+ (f))) (f)").fails(4, STACK_IS_FULL);
        run("(let (l) (loop (push 1 l)))").fails(4, "memory");
    }
}

#[test]
fn runaway_recursion_is_refused_on_every_path() {
    let folder = Folder::new().with("self.lisp", "(load \"self.lisp\")");
    for text in [
        "(defun f () (1+ (f))) (f)",
        "(defun f (&rest r &key) (1+ (apply #'f r))) (f)",
        "(defun f (x) (mapcar #'f '(1))) (f 1)",
        "(defun f (a b) (sort (list 1 2) #'f)) (f 1 2)",
        "(defvar *s*) (defun f () (let ((*s* 1)) (catch 'a (unwind-protect (f))))) (f)",
        "(defun f () (handler-case (f) (condition () 'swallowed))) (f)",
        "(defun f () (force (delay (f)))) (f)",
        "(defmacro m () '(m)) (m)",
        "(defmacro m () '(list (m))) (m)",
        "(defmacro m () (macroexpand '(m))) (m)",
        "(define-symbol-macro s s) s",
        "#1=(list #1#)",
    ] {
        capped(1, &folder, &["-e", text]).fails(4, STACK_IS_FULL);
    }
    let chain = "(defun f (n x) (if (= n 0) x (f (1- n) (max x n)))) (f 3000000 0)";
    capped(1, &folder, &["--strategy=need", "-e", chain])
        .fails(4, "thunks, each waiting for the next");
    for (text, things) in [
        ("(defun f () (eval '(f))) (f)", "calls of eval or load"),
        ("(load \"self.lisp\")", "calls of eval or load"),
        ("(defun f () (handler-bind ((error (lambda (c) (f)))) (car 1))) (f)", "calls of handlers"),
        (
            "(defun f () (handler-bind ((t (lambda (c) (f)))) (signal \"\"))) (f)",
            "calls of handlers",
        ),
    ] {
        folder.run(&["-e", text]).fails(4, &format!("32768 nested {things}"));
    }
    by("value", "(defmacro m () '(let (a b c d e f g h) (m))) (m)").fails(4, "nested bindings");
    by("value", "(defmacro m () '(m)) (macroexpand '(m))").fails(1, "never ends");
}

#[test]
fn recursion_goes_a_million_calls_deep() {
    let sum = "(defun f (n) (if (= n 0) 0 (+ n (f (1- n))))) (f 1000000)";
    for strategy in ["value", "need", "memo"] {
        by(strategy, sum).prints("500000500000");
    }
    tarai(&["-e", sum, "--count"]).prints("500000500000");
    by("need", "(defun f (n x) (if (= n 0) x (f (1- n) (max x n)))) (f 1000000 0)")
        .prints("1000000");
}

#[test]
fn a_call_in_any_tail_position_adds_no_depth() {
    for form in [
        "(progn 1 CALL)",
        "(let* ((a 1) (b a)) CALL)",
        "(cond (nil 1) (t CALL))",
        "(when t (unless nil CALL))",
        "(and t (or nil CALL))",
        "(case n (-1 1) (t CALL))",
        "(typecase n (string 1) (t CALL))",
        "(block b (return-from b CALL) 1)",
        "(dolist (x '(1)) (return CALL))",
        "(do () (t CALL))",
        "(multiple-value-bind (a b) (floor n 2) CALL)",
        "(destructuring-bind (a) '(1) CALL)",
        "(locally (the t (macrolet () (symbol-macrolet () CALL))))",
        "(labels ((g () CALL)) (g))",
        "(funcall (identity (lambda () CALL)))",
        "(funcall 'f (1- n))",
        "(apply #'f (list (1- n)))",
        "(multiple-value-call #'f (1- n))",
    ] {
        let body = form.replace("CALL", "(f (1- n))");
        let text = format!("(defun f (n) (if (= n 0) 'done {body})) (f 1000)");
        for strategy in ["value", "need", "memo"] {
            tarai(&["--strategy", strategy, "--max-depth=2", "-e", &text]).prints("DONE");
        }
    }
}

#[test]
fn mutual_tail_calls_run_in_constant_memory() {
    // This leaves 128 MiB of stack, which is less than ten bytes for each call.
    let text = "(defun even (n sum) (if (= n 0) sum (odd (1- n) (+ sum 2))))
                (defun odd (n sum) (even (1- n) sum))
                (even 20000000 0)";
    for strategy in ["value", "need"] {
        capped(1, &Folder::new(), &["--strategy", strategy, "--max-memory=4M", "-e", text])
            .prints("20000000");
    }
}

#[test]
fn source_nests_ten_thousand_deep() {
    for (open, value) in [("(1+ ", "10000"), ("(let ((x 1)) ", "0"), ("(if nil 1 ", "0")] {
        let text = format!("(princ {}0{})", open.repeat(10_000), ")".repeat(10_000));
        let folder = Folder::new().with("deep.lisp", text);
        for strategy in STRATEGIES {
            folder.run(&["deep.lisp", "--strategy", strategy]).prints(value);
        }
    }
}

#[test]
fn an_exit_to_what_has_ended_is_an_error() {
    for (text, message) in [
        ("(funcall (block b (lambda () (return-from b 1))))", "B has already ended"),
        ("(let (f) (tagbody a (setq f (lambda () (go a)))) (funcall f))", "A has already ended"),
        (
            "(defun f (old) (block b (if old (funcall old) (lambda () (return-from b 1))))) (f (f nil))",
            "B has already ended",
        ),
        ("(progn (catch 'a) (throw 'a 1))", "there is no catch for the tag A"),
    ] {
        for strategy in STRATEGIES {
            by(strategy, text).fails(1, message);
        }
    }
    always_prints("(handler-case (throw 'a 1) (control-error () 'handled))", "HANDLED");
}

#[test]
fn errors_and_limits_undo_bindings_and_run_cleanup_forms() {
    for (fault, option, code, message) in [
        ("(car 1)", "--strategy=value", 1, "not of type LIST"),
        ("(error \"mine\")", "--strategy=need", 1, "mine"),
        ("(cycle)", "--strategy=memo", 4, "needs its own result"),
        ("(cycle)", "--max-steps=1000", 4, "step limit of 1000 was reached; --max-steps"),
        ("(cycle)", "--timeout=0.5", 4, "time limit of 0.5 s was reached; --timeout"),
        ("(deep)", "--max-depth=100", 4, "depth limit of 100 calls was reached; --max-depth"),
        ("(deep)", "--strategy=value", 4, STACK_IS_FULL),
        (
            "(loop collect 1)",
            "--max-memory=8M",
            4,
            "memory limit of 8 MiB was reached; --max-memory",
        ),
    ] {
        let text = format!(
            "(defvar *s* 0) (defun cycle () (cycle)) (defun deep () (1+ (deep)))
             (unwind-protect
                 (let ((*s* 1)) (unwind-protect (progv '(*s*) '(2) {fault}) (princ *s*)))
               (princ *s*))"
        );
        capped(1, &Folder::new(), &["-e", &text, option]).fails(code, message).printed("10");
    }
}

/// Ways in which a program might try to carry on after FORM is stopped.
const EVASIONS: [&str; 5] = [
    "(loop (ignore-errors FORM))",
    "(loop (handler-case FORM (condition () nil)))",
    "(loop (block b (unwind-protect FORM (return-from b))))",
    "(loop (ignore-errors (unwind-protect FORM (error \"instead\"))))",
    "(loop (measure FORM))",
];

#[test]
fn no_handler_or_cleanup_form_swallows_a_limit() {
    for evasion in EVASIONS {
        for (form, option, message) in [
            ("(loop)", "--max-steps=1000", "step limit"),
            ("(loop)", "--timeout=0.1", "time limit"),
            ("(loop collect 1)", "--max-memory=4M", "memory limit"),
            ("(labels ((f () (1+ (f)))) (f))", "--max-depth=50", "depth limit"),
        ] {
            tarai(&["-e", &evasion.replace("FORM", form), option]).fails(4, message);
        }
    }
}

#[test]
fn an_endless_cleanup_form_is_given_up() {
    let text = "(labels ((f () (unwind-protect (loop) (loop (measure (f) :max-depth 1))))) (f))";
    tarai(&["-e", text, "--max-steps=1000"]).fails(4, "step limit");
    let run = interrupted("(unwind-protect FORM (loop (measure (loop) :max-steps 9)))");
    run.fails(130, "interrupted");
}

/// Sends Ctrl-C's signal once the FORM in this text has begun to loop.
fn interrupted(text: &str) -> Run {
    let text = text.replace("FORM", "(progn (write-line \"go\") (finish-output) (loop))");
    let (folder, arguments) = (Folder::new(), ["-e", &text, "--timeout=60"]);
    let mut child = folder.command(TARAI, &arguments).spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    Run::new(&arguments, child.wait_with_output().unwrap())
}

#[test]
fn ctrl_c_runs_cleanup_forms_and_is_not_swallowed() {
    interrupted("(unwind-protect FORM (princ 'tidy))").fails(130, "interrupted").printed("TIDY");
    for evasion in EVASIONS {
        interrupted(evasion).fails(130, "interrupted");
    }
}

#[test]
fn every_endless_loop_can_be_stopped() {
    for text in [
        "(tagbody a (go a))",
        "(tagbody a (funcall (identity (lambda () (go a)))))",
        "((lambda (f) (funcall f f)) (lambda (f) (princ \"\") (funcall f f)))",
        "(mapc #'identity '#1=(1 . #1#))",
        "(loop (eval '(1+ 1)))",
    ] {
        for strategy in STRATEGIES {
            tarai(&["-e", text, "--strategy", strategy, "--max-steps=5000"]).fails(4, "step limit");
        }
        tarai(&["-e", text, "--timeout=0.1"]).fails(4, "time limit");
    }
    for text in ["(defmacro m () (loop)) (m)", "#.(loop)"] {
        tarai(&["-e", text, "--max-steps=100"]).fails(4, "step limit");
    }
    tarai(&["-e", "(sleep 1000)", "--timeout=0.1"]).fails(4, "time limit");
}

#[test]
fn a_timeout_ends_a_wait_for_input() {
    let (folder, arguments) = (Folder::new(), ["-e", "(princ 'kept) (read)", "--timeout=0.5"]);
    let mut child = folder.command(TARAI, &arguments).spawn().unwrap();
    let _silent_input = child.stdin.take();
    Run::new(&arguments, child.wait_with_output().unwrap()).fails(4, "time limit").printed("KEPT");
}

#[test]
fn the_memory_limit_counts_all_that_is_live_and_no_garbage() {
    for text in [
        "(loop collect (make-string 1000))",
        "(let (f) (loop (let ((g f)) (setq f (lambda () g)))))",
        "(loop collect (eval '(lambda () 1)))",
        "(let ((x 1)) (dotimes (i 40) (setq x (list '+ x x))) (eval (list 'lambda () x)))",
    ] {
        tarai(&["-e", text, "--max-memory=8M"]).fails(4, "memory limit");
    }
    let cycles = "(dotimes (i 2000 'done) (let ((l (make-list 1000))) (nconc l l)))";
    tarai(&["-e", cycles, "--max-memory=4M"]).prints("DONE");
}

#[test]
fn four_gibibytes_of_address_space_are_enough() {
    let run = |text| capped(4, &Folder::new(), &["-e", text]);
    run("(defun f (n) (if (= n 0) 0 (1+ (f (1- n))))) (f 1000000)").prints("1000000");
    run("(defun f () (1+ (f))) (f)").fails(4, STACK_IS_FULL);
    run("(loop collect (make-array 100000))").fails(4, "memory limit");
}

#[test]
fn a_folder_or_a_binary_file_is_no_program() {
    let folder = Folder::new().with("data.bin", b"\x7fELF\0\0\x01").with("dir/a.lisp", "");
    folder.run(&["dir"]).fails(2, "cannot read dir: it is a folder");
    folder.run(&["data.bin"]).fails(2, "cannot read data.bin: it is a binary file");
    folder.run(&["-e", "(load \"data.bin\")"]).fails(1, "it is a binary file");
}

#[test]
fn a_library_takes_none_of_the_programs_steps() {
    for library in ["knuth", "gabriel", "bench", "paper"] {
        tarai(&["-l", library, "-e", "(+ 1 2)", "--max-steps=5"]).prints("3");
    }
    tarai(&["-e", "(require :gabriel) (tak 1 2 3)", "--max-steps=5"]).prints("3");
    tarai(&["-l", "gabriel", "-e", "(tak 18 12 6)", "--max-steps=5"])
        .fails(4, "the step limit of 5 was reached")
        .fails(4, "TAK at lisp/gabriel/tak.lisp");
}

#[test]
fn a_file_that_makes_no_calls_has_its_garbage_collected() {
    let folder = Folder::new().with("data.lisp", "'(1 2 3 4 5 6 7 8 9 10)\n".repeat(50_000));
    folder.run(&["data.lisp", "--max-memory=2M", "-e", "'done"]).prints("DONE");
}
