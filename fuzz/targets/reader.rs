//! Any text is read or refused, and what is read prints as text that reads back the same.

#![no_main]

const REPRINT: &str = "
(defun reprint (text)
  (let ((*read-eval* nil) (*print-circle* t))
    (prin1-to-string (read-from-string text))))
(setq printed (reprint (input)))";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lisp = tarai_fuzz::confined(text);
    if let Ok(printed) = lisp.eval(REPRINT) {
        match lisp.eval("(reprint printed)") {
            Ok(again) => assert_eq!(again, printed),
            Err(error) => assert_eq!(error.exit_code(), 4, "{printed:?} is unreadable: {error}"),
        }
    }
    // As a program, the text is read with its places, and an error shows its line.
    let _ = lisp.eval(&format!("'({text}\n)"));
});
