//! Any control string is obeyed or refused. A second line gives the arguments, as Lisp data.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (control, arguments) =
        text.split_once('\n').unwrap_or((text, "3 -2.5 (a (1 2) \"b\") #\\c 1/3 nil 1d300"));
    let _ =
        tarai_fuzz::confined(control).eval(&format!("(apply #'format nil (input) '({arguments}))"));
});
