//! Source as people save and paste it, malformed source, and source of extreme shapes.

use assert_cmd::Command;

/// The exit code, the output and the error output of the program `source`.
fn run(source: impl AsRef<[u8]>, input: &str) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.lisp"), source).unwrap();
    let mut tarai = Command::new(env!("CARGO_BIN_EXE_tarai"));
    let output = tarai.arg("p.lisp").current_dir(&folder).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code(), text(output.stdout), text(output.stderr))
}

#[track_caller]
fn assert_prints(source: impl AsRef<[u8]>, expected: &str) {
    assert_eq!(run(source, ""), (Some(0), expected.to_owned(), String::new()));
}

#[track_caller]
fn assert_refused(source: &str, cause: &str, place: &str) {
    let (code, _, errors) = run(source, "");
    assert_eq!(code, Some(1), "{source}\n{errors}");
    assert!(errors.contains(cause) && errors.contains(place), "{source}\n{errors}");
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let source = "; café\n(format t \"é€\n~\n   ~A\" 'été)\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{source}").encode_utf16().flat_map(to_bytes).collect()
    };
    for saved in [
        source.into(),
        format!("\u{feff}{source}").into(),
        format!("#!/usr/bin/env tarai\n{source}").into(),
        format!("{source}\x1a").into(),
        source.trim_end().into(),
        source.replace('\n', "\r\n").into(),
        source.replace('\n', "\r").into(),
        source.replace("~\n", "~  \n").into(),
        source.replace(" t ", "\u{a0}t\u{a0}").into(),
        source.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
    ] {
        assert_prints(saved, "é€\nÉTÉ");
    }
}

#[test]
fn a_binary_file_is_unreadable() {
    let (code, _, errors) = run(b"\x7fELF\x02\x01\x01\0\0\0", "");
    assert_eq!(code, Some(2));
    assert!(errors.contains("p.lisp: it is a binary file"), "{errors}");
}

#[test]
fn a_pasted_character_is_named() {
    assert_refused("(print “a”)", "left double quotation mark U+201C", "p.lisp:1:8");
    assert_refused("\n(print ’a)", "right single quotation mark U+2019", "p.lisp:2:8");
    assert_refused("(− 2 1)", "minus sign U+2212", "p.lisp:1:2");
    assert_refused("(pri\u{200b}nt 1)", "zero width space U+200B", "p.lisp:1:2");
    assert_prints("(prin1 '(\"“a”\" |−|)) ; it’s fine", "(\"“a”\" |−|)");
}

#[test]
fn an_unclosed_form_is_reported_at_its_opening_and_none_of_it_runs() {
    let (code, output, errors) = run("(princ 1)\n  (progn #.(princ 2)\n(princ 3)\n", "");
    assert_eq!((code, output.trim_end()), (Some(1), "1"));
    assert!(errors.contains("never closed") && errors.contains("p.lisp:2:3"), "{errors}");
}

#[test]
fn malformed_source_is_explained_at_its_place() {
    for (source, cause, place) in [
        ("1 )", "unmatched close parenthesis", ":1:3"),
        ("(a \"b)", "string is never closed", ":1:4"),
        ("1 #| a", "comment is never closed", ":1:3"),
        ("'(a . b c)", "only one form may follow the dot", ":1:9"),
        ("'(a ,b)", "comma is outside any backquote", ":1:5"),
        ("(abs #c(1 a))", "#C needs two real numbers", ":1:6"),
        ("(nowhere:gc)", "no package NOWHERE", ":1:2"),
        ("'(#\\nope)", "unknown character name #\\nope", ":1:3"),
        ("'(1e99)", "too large for a single-float", ":1:3"),
        ("'#2A((1) (2 3))", "not the contents of an array of rank 2", ":1:2"),
        ("(a #+nil)", "need a feature and a form", ":1:4"),
        ("#+(xor a) 1", "not a feature expression", ":1:1"),
        ("#é", "unknown reader syntax #é", ":1:1"),
    ] {
        assert_refused(source, cause, place);
    }
}

#[test]
fn a_mistake_in_a_data_file_names_the_file() {
    let source = "(with-open-file (out \"data\" :direction :output) (format out \"1~%~%(2\"))
                  (with-open-file (in \"data\") (read in) (read in))";
    assert_refused(source, "never closed", "line 3 of data");
}

#[test]
fn deep_and_long_source_is_read() {
    const SIZE: usize = 200_000;
    let depth = "(defun depth (x) (loop while (consp x) do (setq x (car (last x))) count t))";
    for (open, close) in [("(", ")"), ("'", "")] {
        let nest = format!("{}a{}", open.repeat(SIZE), close.repeat(SIZE));
        assert_prints(format!("{depth}(princ (depth '{nest}))"), "200000");
    }
    assert_prints(format!("(princ (length '({})))", "a #.1 ".repeat(SIZE / 2)), "200000");
    assert_prints(format!("(princ (length (string '|{}|)))", "é\\|".repeat(SIZE / 2)), "200000");
    assert_prints(format!("{}{}(princ 1)", "#|".repeat(SIZE), "|#".repeat(SIZE)), "1");
    assert_refused(&"(".repeat(SIZE), "200000 parentheses short", "p.lisp:1:1");
}

#[test]
fn a_huge_vector_is_refused() {
    let (code, _, errors) = run("#999999999999(1)", "");
    assert_eq!(code, Some(4));
    assert!(errors.contains("memory limit"), "{errors}");
}

#[test]
fn the_prelude_ignores_the_readers_variables() {
    let source = "(setq *read-base* 36.) (|PRINC| (|WRITE-TO-STRING| z))";
    assert_prints(source, "35");
}

#[test]
fn standard_input_is_read_across_lines_and_buffers() {
    let input = format!("first line\n({})\nlast", "é\n".repeat(100_000));
    let source = "(prin1 (list (read-line) (length (read)) (read) (read nil nil :end)))";
    assert_eq!(run(source, &input).1, "(\"first line\" 100000 LAST :END)");
}

#[test]
fn features_name_this_lisp() {
    assert_prints("#+tarai (princ #p\"a.txt\") #+sbcl (sb-ext:quit)", "a.txt");
}
