//! A program as a process: its arguments, its signals, its terminal and its files.

mod support;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command};

use rustix::process::{Pid, Signal, kill_process};
use support::{Folder, Run, TARAI, tarai};

const WAITS: &str =
    "(unwind-protect (progn (write-line \"go\") (finish-output) (read-line)) (princ 1))";

/// Starts a command, and sends it a signal once it has printed a line.
fn signalled(mut command: Command, signal: Signal) -> Child {
    let mut child = command.spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    kill_process(Pid::from_child(&child), signal).unwrap();
    child
}

/// Its standard input stays open meanwhile.
fn ended(mut child: Child) -> Run {
    let _input = child.stdin.take();
    Run::new(&[], child.wait_with_output().unwrap())
}

#[test]
fn sigterm_and_sighup_run_the_cleanup_forms() {
    let folder = Folder::new();
    for form in [WAITS, &WAITS.replace("(read-line)", "(loop)")] {
        let command = folder.command(TARAI, &["-e", form, "--timeout=60"]);
        ended(signalled(command, Signal::TERM)).fails(143, "interrupted").printed("1");
    }
    let command = folder.command("env", &["--default-signal=HUP", TARAI, "-e", WAITS]);
    ended(signalled(command, Signal::HUP)).fails(129, "interrupted").printed("1");
}

#[test]
fn sigterm_ends_a_program_that_cannot_notice_it() {
    let folder = Folder::new();
    let form = "(progn (write-line \"go\") (finish-output) (integer-length (expt 3 1000000000)))";
    assert_eq!(
        ended(signalled(folder.command(TARAI, &["-e", form]), Signal::TERM)).code,
        Some(143)
    );
}

#[test]
fn an_ignored_sighup_stays_ignored() {
    let folder = Folder::new();
    let form = WAITS.replace("(read-line)", "(read-line) (sleep 0.2) :done");
    let mut child = signalled(folder.command("nohup", &[TARAI, "-e", &form]), Signal::HUP);
    child.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
    ended(child).prints("1\n:DONE");
}

#[test]
#[cfg(target_os = "linux")]
fn the_repl_points_to_describe_remembers_results_and_keeps_its_history_private() {
    let (folder, state) = (Folder::new(), tempfile::tempdir().unwrap());
    // `script` gives it a terminal.
    let mut command = folder.command("script", &["-qec", &format!("'{TARAI}'"), "/dev/null"]);
    command.env("XDG_STATE_HOME", state.path().join("new")).env("TERM", "dumb");
    let mut child = command.spawn().unwrap();
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(b"(floor 7 2) (print (list :seen + * / ++ (car -))) (exit)\n")
        .unwrap();
    let run = ended(child);
    assert!(run.stdout.contains("(describe ") && run.stdout.contains("(apropos "), "{run:#?}");
    assert!(run.stdout.contains("(:SEEN (FLOOR 7 2) 3 (3 1) NIL PRINT)"), "{run:#?}");
    for made in ["new", "new/tarai"] {
        let mode = state.path().join(made).metadata().unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o700, "{made}");
    }
}

#[test]
fn a_script_takes_its_arguments_and_finds_its_neighbour_from_any_folder() {
    let script = "(defpackage :stairs (:use :cl) (:shadow :step))
        (in-package :stairs)
        (load (merge-pathnames \"shapes\" *load-truename*))
        (destructuring-bind (size &rest flags) (rest sb-ext:*posix-argv*)
          (format t \"~D ~S\" (area (make-instance 'step :side (parse-integer size))) flags))";
    let shapes = "(defclass step () ((side :initarg :side :reader side)))
        (defmethod area ((step step)) (expt (side step) 2))";
    let home = tempfile::tempdir().unwrap();
    let (main, link) = (home.path().join("odd [1]*/main"), home.path().join("link"));
    fs::create_dir(main.parent().unwrap()).unwrap();
    fs::write(&main, format!("#!{TARAI} --script\n{script}")).unwrap();
    fs::write(main.with_file_name("shapes.lisp"), shapes).unwrap();
    fs::set_permissions(&main, fs::Permissions::from_mode(0o755)).unwrap();
    std::os::unix::fs::symlink(&main, &link).unwrap();

    let arguments = ["25", "--help", "-e", "--", "run", "a b"];
    let expected = "625 (\"--help\" \"-e\" \"--\" \"run\" \"a b\")";
    tarai(&[&["--script", main.to_str().unwrap()], &arguments[..]].concat()).prints(expected);
    // The shell starts it, since a file that this process has just written may still be busy.
    let line = [
        &["-c", "until \"$0\" \"$@\"; [ $? != 126 ]; do sleep 0.1; done", link.to_str().unwrap()],
        &arguments[..],
    ]
    .concat();
    Run::new(&line, Folder::new().command("sh", &line).output().unwrap()).prints(expected);
}

#[test]
fn a_string_names_one_file_whatever_is_in_it() {
    let folder = Folder::new()
        .with("a[1].lisp", "(load \"b*\") (load #p\"b*.lisp\")")
        .with("b*.lisp", "(princ 1)");
    let form = "(with-open-file (out \"c[?\" :direction :output) (princ 2 out))";
    folder.run(&["a[1].lisp", "-e", form]).prints("11\n2");
    assert_eq!(folder.read("c[?"), "2");
    folder.run(&["-e", "(open #p\"*.lisp\")"]).fails(1, "*.lisp has wildcards");
}

#[test]
fn an_error_inside_with_open_file_leaves_things_as_they_were() {
    let folder = Folder::new().with("old", "precious");
    for name in ["old", "new"] {
        let form = format!(
            "(with-open-file (out {name:?} :direction :output :if-exists :supersede)
               (princ 1 out) (finish-output out) (error \"stop\"))"
        );
        folder.run(&["-e", &form]).fails(1, "stop");
    }
    folder.run(&["-e", "(mapcar #'file-namestring (directory \"*.*\"))"]).prints("(\"old\")");
    assert_eq!(folder.read("old"), "precious");
}

#[test]
fn positions_are_bytes_of_the_file_in_any_encoding() {
    let form = "(with-open-file (in \"f\")
        (let ((marks (loop for at = (file-position in) for line = (read-line in nil)
                           while line collect (cons at line))))
          (list (length marks) (cadr marks) (= (file-position in) (file-length in))
                (loop for (at . line) in (reverse marks) by (lambda (list) (nthcdr 499 list))
                      always (and (file-position in at) (string= (read-line in) line))))))";
    let utf16: Vec<u8> = "café\nxy\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (mark, lines, second) in [
        (&b""[..], &b"caf\xe9\nxy\n"[..], 5),
        (b"\xef\xbb\xbf", b"caf\xc3\xa9\xe9\nxy\n", 10),
        (b"\xff\xfe", &utf16, 12),
    ] {
        // The larger file is not read whole.
        for times in [1, 40_000] {
            let folder = Folder::new().with("f", [mark, &lines.repeat(times)].concat());
            folder.run(&["-e", form]).prints(&format!("({} ({second} . \"xy\") T T)", 2 * times));
        }
    }
}

#[test]
fn standard_input_is_decoded_by_its_mark_or_as_asked() {
    let run = |form: &str, input: &[u8]| {
        let folder = Folder::new().with("input", input);
        let line = ["-c", "cat input | \"$0\" -e \"$1\"", TARAI, form];
        Run::new(&line, folder.command("sh", &line).output().unwrap())
    };
    run("(map 'list #'char-code (read-line))", b"a\0b\0c\0").prints("(97 0 98 0 99 0)");
    run("(list (read-byte *standard-input*) (read-line))", b"\xffa").prints("(255 \"a\")");
    let utf16 = format!("\u{feff}{}", "línea ਊ\n".repeat(20_000));
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let count = "(loop for line = (read-line IN nil) while line count (string= line \"línea ਊ\"))";
    run(&count.replace("IN", "nil"), &utf16).prints("20000");
    let opened = format!("(let ((in (open \"/dev/stdin\" :external-format :utf-16le))) {count})");
    run(&opened, &utf16[2..]).prints("20000");
    run("(length (read-line (open \"/dev/stdin\" :external-format :latin-1)))", "é".as_bytes())
        .prints("2");
}

#[test]
fn input_is_at_hand_before_its_line_ends() {
    let form = "(list (read-char) (listen) (read-char) (listen) (read-char-no-hang))";
    let folder = Folder::new();
    let mut child = folder.command(TARAI, &["-e", form, "--timeout=60"]).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"ab").unwrap();
    ended(child).prints("(#\\a T #\\b NIL NIL)");
}

#[test]
fn bytes_reach_standard_output_as_they_are() {
    let form = "(progn (princ 1) (write-sequence #(200 0) *standard-output*) (values))";
    assert_eq!(Folder::new().command(TARAI, &["-e", form]).output().unwrap().stdout, b"1\xc8\0");
}

#[test]
fn a_stream_or_file_that_cannot_be_used_is_explained() {
    for (form, message) in [
        (
            "(defvar *s*) (setq *s* (make-synonym-stream '*s*)) (input-stream-p *s*)",
            "stands for itself",
        ),
        ("(princ \"λ\" (open \"f\" :direction :output :external-format :latin-1))", "has no 'λ'"),
        ("(open \"f\" :external-format :utf-7)", "there is no external format \"UTF-7\""),
        ("(logical-pathname \"sys:a\")", "tarai leaves out logical pathnames"),
        ("(pathname \"a[b\")", "a [ is never closed"),
    ] {
        tarai(&["-e", form]).fails(1, message);
    }
}

#[test]
fn a_program_given_arguments_is_told_of_script() {
    let folder = Folder::new().with("a.lisp", "(princ 1)");
    for argument in ["25", "0.5", "--verbose"] {
        folder.run(&["a.lisp", argument]).fails(2, "tarai --script FILE ARG...").printed("");
    }
    folder.run(&["a.lisp", "b.lisp"]).fails(2, "cannot read b.lisp").printed("1");
}

#[test]
fn features_name_the_system_and_can_be_added() {
    let form = "(list #+unix 1 #+(or x86-64 arm64) 2 #+sbcl 3 #+mine 4)";
    tarai(&["-e", form]).prints("(1 2)");
    tarai(&["--feature", "sbcl", "--feature=:Mine", "-e", form]).prints("(1 2 3 4)");
}

#[test]
fn a_format_parameter_costs_only_what_it_adds() {
    for (control, argument, expected) in [
        ("~-HD", "5", "5"),
        ("~-HA", "5", "5"),
        ("~,,-HS", "5", "5"),
        ("~,HA", "5", "5"),
        ("~,,,H:D", "5000", "5000"),
        ("~2,-HR", "5", "101"),
        ("~-H%~-H&~-H~~A", "5", "5"),
        ("~-H,-H@T~A", "5", "5"),
        ("~-H,-HF", "5.0", "5."),
        ("~,2,-HF", "5.0", "0.00"),
        ("~4,,-HF", "5.0", " 0.0"),
        ("~-H,,-HE", "5.0", "5.e+0"),
        ("~1,-H,-H$", "5.0", "5.0"),
        ("~-H,H,-H<~A~>", "\"\"", ""),
        ("~<~%~,H:;~A~>", "5", "5"),
    ] {
        let control = control.replace('H', "1000000000000");
        tarai(&["-e", &format!("(format nil \"{control}\" {argument})")])
            .prints(&format!("{expected:?}"));
    }
}

#[test]
fn a_script_for_sbcl_may_name_its_internals() {
    let program = "(progn (defun unused () (sb-kernel:no-such-thing))
        (with-open-stream (out (sb-sys:make-fd-stream 1 :output t :element-type 'sb-ext:word))
          (write-byte (read-byte (sb-impl::make-fd-stream 0)) out))
        (sb-int:with-float-traps-masked (:inexact) (values)))";
    Folder::new().run_with_input(&["-e", program], "A").prints("A");
}

#[test]
fn a_malformed_form_in_a_function_is_a_warning_until_it_runs() {
    let folder = Folder::new().with("a.lisp", "(defun f ()\n  (if))\n(princ 1)\n(f)");
    let run = folder.run(&["a.lisp"]);
    run.fails(1, "warning: the form at a.lisp:2:3 cannot run: IF is written").printed("1");
    run.fails(1, "F at a.lisp:2:3");
}
