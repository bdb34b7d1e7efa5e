//! What the fuzz targets share.

use std::time::Duration;

use tarai::{Datum, Interpreter, Limits};

/// An interpreter with tight limits and no files, in which `(input)` gives the text.
pub fn confined(text: &str) -> Interpreter {
    let mut limits = Limits::default();
    limits.max_steps = Some(20_000);
    limits.max_memory = 8 << 20;
    // Macro expansion and `sleep` take time but few steps.
    limits.timeout = Some(Duration::from_millis(500));

    let mut lisp = Interpreter::new();
    lisp.set_file_access(false);
    let input = Datum::String(text.to_owned());
    lisp.register("input", move |_| Ok(input.clone())).unwrap();
    lisp.set_limits(limits);
    lisp
}
