//! Evaluating, expanding and ending.

use crate::builtins::to_text;
use crate::eval::{Machine, builtins};
use crate::expand::macros;
use crate::runtime::{Error, Kind, Result, Runtime, Sym, Value};

builtins! {
    /// Evaluates a form, with no local variables in scope.
    Outside "EVAL" (m, form) => m.eval_for_program(form);
    /// Expands a macro call once; the second value says whether it was one.
    Outside "MACROEXPAND-1" (m, form [environment]) => expand(m, form, environment, 1);
    /// Expands a form until it is no macro call; the second value says whether it was one.
    Outside "MACROEXPAND" (m, form [environment]) => expand(m, form, environment, MOST_EXPANSIONS);
    /// The function that expands a macro, or NIL.
    Outside "MACRO-FUNCTION" (m, symbol [environment]) =>
        Ok(macros::macro_function(m, symbol.to_symbol()?, environment.unwrap_or(Value::NIL))?.unwrap_or(Value::NIL));
    /// Ends the program, with the code given as an argument or after :CODE, or else 0.
    Outside "EXIT" (m ..options) => exit(m, options);
    /// The same as EXIT.
    Outside "QUIT" (m ..options) => exit(m, options);
    /// Ends the program with an error that no handler has taken.
    Pure "%FAIL" (_m, message) => Err(Error::new(Kind::Unhandled, to_text(message)?));
    /// DEPTH, unless that is too many nested calls of handlers.
    Pure "%HANDLER-DEPTH" (_m, depth) => {
        Error::check_nesting(depth.to_index()?, "calls of handlers")?;
        Ok(depth)
    };
    /// The calls that build what a backquote template stands for.
    Reads "%BACKQUOTE" (m, template) => crate::expand::backquote::expansion(m, template);
    /// LIST, noted as made by a backquote template of the prelude.
    Pure "%NOTE-TEMPLATE" (m, list) => Ok(m.sources.note_template(list));
    /// Evaluates the prelude's definitions of a name.
    Pure "%AUTOLOAD" (m, symbol) => {
        m.autoload(symbol.to_symbol()?)?;
        Ok(symbol)
    };
    /// Collects garbage now.
    Outside "GC" (m .._options) => { m.collect_now(); Ok(Value::NIL) };
    /// The seconds spent collecting so far.
    Outside "%GC-SECONDS" (m) => { let seconds = m.heap.collecting_time.as_secs_f64(); Ok(m.double(seconds)) };
    /// The bytes allocated so far.
    Outside "%BYTES-ALLOCATED" (m) => { let bytes = m.heap.bytes_allocated(); Ok(m.integer(bytes)) };
}

const MOST_EXPANSIONS: usize = 100_000;

fn expand(m: &mut Machine, form: Value, environment: Option<Value>, most: usize) -> Result<Value> {
    let m = &mut m.scope();
    let (mut current, root) = (form, m.root(form));
    let mut expansions = 0;
    while expansions < most
        && let Some(expansion) = macros::expand_once(m, current, environment.unwrap_or(Value::NIL))?
    {
        root.set(m, expansion);
        current = expansion;
        expansions += 1;
    }
    if expansions == MOST_EXPANSIONS {
        return Err(Error::about(Kind::Program, "the expansion of {} never ends", &[form]));
    }
    m.values(&[current, (expansions > 0).into()])
}

fn exit(rt: &mut Runtime, options: &[Value]) -> Result<Value> {
    let keywords: [Sym; 5] = ["CODE", "UNIX-STATUS", "ABORT", "TIMEOUT", "RECKLESSLY-P"]
        .map(|name| rt.symbols.keyword(name));
    let code = match *options {
        [code] => Some(code),
        _ => rt.keywords(options, keywords).map(|[code, status, ..]| code.or(status))?,
    };
    let code = code.filter(|code| code.is_true()).map_or(Ok(0), |code| {
        // A negative code is taken as the system takes it, but 256 must not pass for success.
        let byte =
            |code: Value| code.as_fixnum().filter(|code| code.abs() < 256).map(|code| code as u8);
        code.require(byte, "(integer -255 255)")
    })?;
    Err(Error::new(Kind::Exit(code), format!("the program exited with code {code}")))
}
