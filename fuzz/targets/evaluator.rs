//! Any program ends under every strategy, counted or not, under poisoned stress, and leaves
//! the interpreter usable.

#![no_main]

use tarai::{Datum, Strategy};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let strategies =
        [Strategy::Value, Strategy::Need, Strategy::Name, Strategy::Memo, Strategy::Lazy];
    for (index, strategy) in strategies.into_iter().enumerate() {
        let mut lisp = tarai_fuzz::confined("");
        lisp.set_strategy(strategy);
        lisp.set_counting((text.len() >> index) & 1 == 1);
        lisp.set_collection_stress([1, 3, 17, 101][(text.len() + index) % 4]);
        let _ = lisp.eval(text);
        lisp.counters();
        match lisp.eval("42.") {
            Ok(values) => assert_eq!(values, [Datum::Integer(42)]),
            // The program may have left the heap full.
            Err(error) => assert_eq!(error.exit_code(), 4, "{error}"),
        }
    }
});
