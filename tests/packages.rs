//! What packages promise beyond agreeing with SBCL: every standard name, and old programs.

mod support;

use std::collections::BTreeSet;

use support::{Folder, always_prints, files_in, tarai};

const SHAPES: &str = "(defpackage :shapes (:export :area)) (in-package :shapes)
    (defvar *scale* 2) (defstruct box side) (defmacro twice (x) `(* 2 ,x))
    (defun square (n) (* n n)) (defun area (n) (* *scale* (square n)))";

fn shapes() -> Folder {
    Folder::new().with("shapes.lisp", SHAPES)
}

/// The rest are only ever syntax: declarations, lambda list keywords, and words in other forms.
#[test]
fn every_standard_name_is_defined_or_refused() {
    let program = "(let ((count 0) (rest nil))
        (do-external-symbols (name :cl)
          (incf count)
          (unless (or (fboundp name) (boundp name) (member name lambda-list-keywords)
                      (ignore-errors (typep 1 name) t))
            (push name rest)))
        (format t \"~D~{ ~(~A~)~}\" count (sort rest #'string<)) (values))";
    tarai(&["-e", program]).prints(
        "978 compilation-speed compiler-macro debug declaration declare dynamic-extent ftype \
         ignorable ignore inline notinline optimize otherwise safety satisfies space special speed \
         standard structure type variable",
    );
}

/// The later one would silently replace the earlier, in all the files that use it.
#[test]
fn no_function_of_the_prelude_is_defined_twice() {
    let mut names = BTreeSet::new();
    for file in files_in("lisp/prelude", "lisp") {
        let text = std::fs::read_to_string(file).unwrap();
        let heads = text.lines().filter_map(|line| line.strip_prefix("(defun %"));
        for name in heads.filter_map(|head| head.split(' ').next()) {
            assert!(names.insert(name.to_owned()), "%{name} is defined twice");
        }
    }
}

#[test]
fn forms_are_read_in_the_package_that_the_last_file_ended_in() {
    let folder = shapes().with("next.lisp", "(princ (package-name *package*))");
    folder.run(&["shapes.lisp", "-e", "(list (square 3) 'box)"]).prints("(9 BOX)");
    folder.run(&["shapes.lisp", "next.lisp"]).prints("COMMON-LISP-USER");
    folder
        .run(&["-e", "(load \"shapes.lisp\") (list (shapes:square 3) 'shapes::box)"])
        .prints("(9 SHAPES::BOX)");
}

#[test]
fn an_undefined_name_is_taken_from_the_one_package_that_defines_it() {
    let program = "(load \"shapes.lisp\")
        (defun grow (box) (incf *scale*) (setf (box-side box) (area 1)) (box-side box))
        (list (grow (make-box)) (grow (make-box)) (twice 4) shapes::*scale*)";
    for strategy in support::STRATEGIES {
        let run = shapes().run(&["--strategy", strategy, "-e", program]);
        run.prints("(3 4 8 4)");
        let warning = "warning: COMMON-LISP-USER::AREA is not defined, so SHAPES:AREA is used\n";
        assert_eq!(run.stderr.matches(warning).count(), 1, "{run:#?}");
    }
    let rival = "(load \"shapes.lisp\") (defpackage :b) (defun b::area (n) n) (area 1)";
    shapes().run(&["-e", rival]).fails(1, "the function AREA is not defined");
    let own = "(load \"shapes.lisp\") (defun f () (twice 1)) (defun twice (n) (list n n)) (f)";
    shapes().run(&["-e", own]).prints("(1 1)");
}

#[test]
fn a_package_error_that_did_no_harm_is_a_warning() {
    for (program, printed, warning) in [
        ("(in-package :new) (package-name *package*)", "\"NEW\"", "there is no package NEW"),
        ("(make-package :a) (make-package :a)", "#<PACKAGE \"A\">", "the name A belongs to"),
        (
            "(defpackage :a (:export f)) (defun a:f () 1) (use-package :a) (f)",
            "1",
            "A:F conflicts with COMMON-LISP-USER::F",
        ),
    ] {
        tarai(&["-e", program]).prints(printed).fails(0, warning);
    }
    tarai(&["-e", "(intern \"X\" :nowhere)"]).fails(1, "there is no package NOWHERE");
    always_prints("(in-package 'old :use '(lisp)) (lisp:car '(user::x))", "COMMON-LISP-USER::X");
    always_prints("(loop for x in '(1 2) for x = 3 count t)", "2");
}

#[test]
fn the_extensions_work_in_any_package_and_give_way() {
    always_prints("(defpackage :a (:use :cl)) (in-package :a) (gc) (cl:gc) (force (delay 1))", "1");
    let run = tarai(&[
        "-e",
        "(defpackage :lazy (:export :force :exit)) (defun lazy:force (x) (list x)) (use-package :lazy)
         (list (force 1) (tarai:force 1) (symbol-package 'exit))",
    ]);
    assert_eq!(run.prints("((1) 1 #<PACKAGE \"LAZY\">)").stderr, "");
}

#[test]
fn the_prelude_neither_leaks_nor_can_be_broken() {
    let program = "(defun %loop-form () 0) (defvar tokens) (setq *readtable* (copy-readtable))
        (set-macro-character #\\% (lambda (in char) char))
        (list (loop for x below 2 collect x) (find-symbol \"%LOOP-BIND\") (find-symbol \"DRIVERS\"))";
    always_prints(program, "((0 1) NIL NIL)");
    for form in ["(unintern 'list :cl)", "(delete-package :tarai)", "(shadow 'list :tarai)"] {
        tarai(&["-e", form]).fails(1, "is locked");
    }
    tarai(&["-e", "(setq *package* 1) 'a"]).fails(1, "*PACKAGE* was 1, and is now CL-USER");
}

#[test]
fn a_counted_function_has_a_prefix_only_if_it_needs_one() {
    let names = |program: &str| {
        let counters = shapes().run(&["--count=json", "-e", program]).counters();
        Vec::from_iter(counters["functions"].as_object().unwrap().keys().cloned())
    };
    assert_eq!(names("(load \"shapes.lisp\") (shapes:area 1)"), ["AREA", "SQUARE"]);
    let both = "(load \"shapes.lisp\") (defun square () (shapes:area 1)) (square)";
    assert_eq!(names(both), ["AREA", "SHAPES::SQUARE", "SQUARE"]);
}

#[test]
fn an_error_in_a_form_with_a_macro_character_has_a_place() {
    let source =
        "(set-macro-character #\\! (lambda (in char) (read in t nil t)))\n\n  (list !1 nowhere:x)";
    let run = Folder::new().with("p.lisp", source).run(&["p.lisp"]);
    run.fails(1, "there is no package NOWHERE").fails(1, "p.lisp:3:3");
}

#[test]
fn an_accent_is_part_of_a_name_unless_it_begins_one() {
    always_prints("(defun tak´ () 'tak´) (tak´)", "TAK´");
    tarai(&["-e", "´a"]).fails(1, "write ' instead");
}
