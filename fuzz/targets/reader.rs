//! Any text is read or refused, and what is read prints as text that reads back the same.

#![no_main]

use tarai_fuzz::confined;

const READ_AND_PRINT: &str =
    "(let ((*read-eval* nil) (*print-circle* t)) (prin1-to-string (read-from-string (input))))";

libfuzzer_sys::fuzz_target!(|text: &str| {
    // As a program, the text is read with its places, and an error shows its line.
    let _ = confined("").eval(&format!("'({text}\n)"));

    let Ok(printed) = confined(text).eval(READ_AND_PRINT) else { return };
    let [tarai::Datum::String(text)] = &printed[..] else { panic!("not a string: {printed:?}") };
    match confined(text).eval(READ_AND_PRINT) {
        Ok(again) => assert_eq!(again, printed),
        Err(error) => assert_eq!(error.exit_code(), 4, "{text} does not read back: {error}"),
    }
});
