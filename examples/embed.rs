//! Embedding tarai: call Rust from Lisp, choose a strategy, set a limit and read the counters.

use tarai::{Datum, Error, Interpreter, Limits, Strategy};

fn main() -> Result<(), Error> {
    print!("{}", report()?);
    Ok(())
}

pub fn report() -> Result<String, Error> {
    let mut lisp = Interpreter::new();
    lisp.load_library("knuth")?;
    lisp.register("count-words", |arguments| match arguments {
        [Datum::String(text)] => Ok(Datum::Integer(text.split_whitespace().count() as i64)),
        _ => Err("COUNT-WORDS takes one string".to_owned()),
    })?;
    let words = lisp.eval(r#"(mapcar #'count-words '("call by need" "tarai"))"#)?;
    let mut report = format!("words: {}\n", words[0]);

    let mut limits = Limits::default();
    limits.max_steps = Some(1_000_000);
    lisp.set_limits(limits);
    for strategy in [Strategy::Value, Strategy::Need] {
        lisp.set_strategy(strategy);
        lisp.set_counting(true);
        let outcome = match lisp.eval("(tarai 12 6 0)") {
            Ok(values) => format!("{} in {} calls", values[0], lisp.counters().calls()),
            Err(error) => error.message().to_owned(),
        };
        report += &format!("by {strategy}: {outcome}\n");
    }
    Ok(report)
}
