//! Output is never lost, and output that cannot be made ends in a clear message.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

fn tarai(form: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tarai"));
    command.args(["-e", form]);
    command
}

/// Checks the exit code and the message, and gives the output.
#[track_caller]
fn assert_fails(command: &mut Command, code: i32, cause: &str) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(code), "{command:?}\n{errors}");
    assert!(errors.contains(cause) && errors.len() < 5000, "{command:?}\n{errors}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn output_and_open_files_survive_an_error_and_a_limit() {
    for (ending, code, cause) in [("(car 1)", 1, "not of type LIST"), ("(loop)", 4, "step limit")] {
        let folder = tempfile::tempdir().unwrap();
        let mut command = tarai(&format!(
            "(progn (princ 'shown) (princ 'left (open \"left\" :direction :output))
                    (with-open-stream (out (open \"closed\" :direction :output)) (princ 'closed out) {ending}))"
        ));
        command.args(["--max-steps", "1000"]).current_dir(&folder);
        assert_eq!(assert_fails(&mut command, code, cause).trim_end(), "SHOWN");
        assert_eq!(fs::read(folder.path().join("left")).unwrap(), b"LEFT");
        assert_eq!(fs::read(folder.path().join("closed")).unwrap(), b"CLOSED");
    }
}

#[test]
fn output_and_error_output_keep_their_order() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut command = tarai("(progn (princ 1) (princ 2 *error-output*) (princ 3) (values))");
    let both = File::create(&file).unwrap();
    assert!(command.stdout(both.try_clone().unwrap()).stderr(both).status().unwrap().success());
    assert_eq!(fs::read(&file).unwrap(), b"123");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut command = tarai("(loop (ignore-errors (write-line \"y\")))");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((&*first, output.status.code(), &*output.stderr), ("y", Some(0), &b""[..]));
}

#[test]
fn output_arrives_while_the_program_waits_or_works() {
    // The first few writes are not buffered, so these come after some others.
    let mut command = tarai(
        "(progn (dotimes (i 20) (write-char #\\.)) (write-line \"name?\") (write-line (read-line)) (loop))",
    );
    command.args(["--timeout", "60"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), ".".repeat(20) + "name?");
    child.stdin.take().unwrap().write_all(b"Ikuo\n").unwrap();
    assert_eq!(lines.next().unwrap(), "Ikuo");
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().code(), None, "it was still running");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for form in ["(princ 1)", "(loop (print 1))"] {
        let full = File::create("/dev/full").unwrap();
        assert_fails(tarai(form).stdout(full), 1, "standard output: No space left");
    }
    for argument in ["--help", "reference"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tarai"));
        command.arg(argument).stdout(File::create("/dev/full").unwrap());
        assert_fails(&mut command, 2, "standard output: No space left");
    }
    let full = "\"/dev/full\" :direction :output :if-exists :append";
    for form in
        [format!("(with-open-file (out {full}) (princ 1 out))"), format!("(princ 1 (open {full}))")]
    {
        assert_fails(&mut tarai(&form), 1, "/dev/full: No space left");
    }
}

#[test]
fn a_file_that_cannot_be_opened_is_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("old"), "precious").unwrap();
    for (form, cause) in [
        ("(open \"none\")", "cannot open none: No such file"),
        ("(open \".\")", "cannot open .: it is a folder"),
        ("(open \"old\" :direction :output)", ":if-exists :supersede replaces it"),
    ] {
        assert_fails(tarai(form).current_dir(&folder), 1, cause);
    }
    assert_eq!(fs::read(folder.path().join("old")).unwrap(), b"precious");
}

#[test]
fn files_are_untouched_without_file_access() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = format!("{:?}", file.path());
    let mut lisp = tarai::Interpreter::new();
    lisp.set_file_access(false);
    for form in [
        "(open P)",
        "(open P :direction :output :if-exists :supersede)",
        "(probe-file P)",
        "(delete-file P)",
        "(rename-file P P)",
        "(open P :direction :io)",
        "(truename P)",
        "(directory P)",
        "(directory \"/*/\")",
        "(file-write-date P)",
        "(file-author P)",
        "(ensure-directories-exist P)",
        "(compile-file P)",
        "(load (pathname P))",
    ] {
        let error = lisp.eval(&form.replace('P', &path)).unwrap_err();
        assert!(error.message().contains("file access is turned off"), "{form}: {error}");
    }
    assert!(file.path().exists());
    let seen = lisp.eval("(list *default-pathname-defaults* (sb-ext:posix-getenv \"PATH\"))");
    assert_eq!(seen.unwrap()[0].to_string(), "(#P\"\" NIL)");
}

#[test]
fn circular_data_needs_print_circle() {
    for data in ["#1=(1 2 3 . #1#)", "#1=(1 (2 #1#))", "#1=#(#1#)", "#1=#0A#1#", "#1=(1 . #(#1#))"]
    {
        assert_fails(&mut tarai(&format!("(print '{data})")), 1, "*PRINT-CIRCLE*");
    }
    assert_fails(&mut tarai("(format nil \"~{~A~}\" '#1=(1 . #1#))"), 1, "circular");
}

#[test]
fn endless_output_meets_a_limit() {
    let shared = "(let ((tree nil)) (dotimes (i 200) (setq tree (cons tree tree))) (print tree))";
    assert_fails(tarai(shared).args(["--max-memory", "8M"]), 4, "memory limit");
    assert_fails(tarai(shared).args(["--max-steps", "1000"]), 4, "step limit");
    let hollow = "(print (make-array '(1000000000 1000000000 0)))";
    assert_fails(tarai(hollow).args(["--max-steps", "1000"]), 4, "step limit");
    let itself = "(defstruct (a (:print-object (lambda (a out) (list (princ a out)))))) (make-a)";
    assert_fails(tarai(itself).args(["--max-depth", "1000"]), 4, "depth limit");
    for directive in ["A", "D", "%", "T", "F", "E", "$", "<~>"] {
        let form = format!("(format nil \"~999999999999{directive}\" 1)");
        assert_fails(&mut tarai(&form), 4, "memory limit");
    }
}

#[test]
fn a_control_string_that_stands_for_a_body_is_checked_before_any_turn() {
    assert_fails(&mut tarai("(format nil \"~{~}\" \"~(\" nil)"), 1, "~(");
}

#[test]
fn a_bad_control_string_is_explained() {
    for (arguments, cause) in [
        ("\"~A ~A\" 1", "no argument is left for ~A, at character 4"),
        ("\"a~Q\"", "there is no directive ~Q, at character 2"),
        ("\"~{~A\" nil", "~{ has no ~} to close it"),
        ("\"~{a~}\" '(1)", "would never end"),
        ("\"~'xD\" 1", "parameter 1 of ~D must be an integer"),
    ] {
        assert_fails(&mut tarai(&format!("(format nil {arguments})")), 1, cause);
    }
}

#[test]
fn a_printer_may_cut_loose_what_is_being_printed() {
    let form = "(defvar *list*)
                (defstruct (cutter (:print-object (lambda (cutter out)
                  (setf (car *list*) nil (cdr *list*) nil)
                  (princ (length (make-list 100 :initial-element cutter)) out)))))
                (setq *list* (list (list (make-cutter) (list 1 2)) 3))
                (prin1-to-string *list*)";
    let output = tarai(form).arg("--gc-stress").output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "\"((100 (1 2)))\"\n");
}
