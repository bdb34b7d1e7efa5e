//! What the declarations of functions, macros and special forms say about them.

use crate::builtins::SPECIALS;
use crate::eval::{Machine, builtins, lambda_of};
use crate::expand::special::SPECIAL_FORMS;
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Value};

builtins! {
    /// The documentation string of a function, or of the operator that a name stands for.
    Outside "%FUNCTION-DOCUMENTATION" (m, subject) => documentation(m, subject);
    /// The documentation string of one of the variables that builtins use.
    Outside "%VARIABLE-DOCUMENTATION" (m, symbol) => Ok(SPECIALS.iter()
        .find(|(_, name, _)| m.symbols.find(name).map(Value::from) == Some(symbol))
        .map_or(Value::NIL, |(_, _, doc)| m.string(doc)));
    /// The lambda list of a function; for a builtin, a string.
    Outside "%FUNCTION-LAMBDA-LIST" (m, function) => Ok(match m.builtin(function) {
        Some(builtin) => m.string(&format!("({})", builtin.parameters.replace(" _", " ").replace('_', "-").trim_start().to_uppercase())),
        None => function.as_closure().map_or(Value::NIL, |closure| lambda_of(closure).shape.lambda_list),
    });
    /// Whether a function, or a macro's function, comes with the language.
    Pure "%PREDEFINED-P" (_m, function) =>
        Ok(function.as_closure().map_or(function.is_function(), |closure| lambda_of(closure).unit.is_prelude()).into());
    /// The language's function of a name, whatever the program has redefined.
    Outside "%STANDARD-DEFINITION" (m, name) => m.global_function(name.to_symbol()?, true);
}

fn documentation(m: &mut Machine, subject: Value) -> Result<Value> {
    let operator = if subject.is_function() {
        Operator::Function(subject)
    } else {
        m.function_name(subject).and_then(|name| m.operator(name, false))?
    };
    Ok(match operator {
        Operator::Undefined => Value::NIL,
        Operator::Special(index) => m.string(SPECIAL_FORMS[usize::from(index)].doc.trim()),
        Operator::Function(function) | Operator::Macro(function) => match m.builtin(function) {
            Some(builtin) => m.string(builtin.doc.trim()),
            None => function.as_closure().map_or(Value::NIL, |closure| lambda_of(closure).doc),
        },
    })
}
