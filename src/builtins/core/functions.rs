//! Calling functions, and defining them.

use std::rc::Rc;

use crate::eval::{Machine, builtins};
use crate::expand::macros::is_special_operator;
use crate::runtime::list::ListBuilder;
use crate::runtime::symbol::Operator;
use crate::runtime::{Error, Kind, Record, Result, Sym, Value};

builtins! {
    /// Calls a function.
    Calls "FUNCALL" (m, function ..arguments) => m.call_for_values(function, arguments);
    /// Calls a function; the last argument is a list of further arguments.
    Calls "APPLY" (m, function, argument ..more) => apply(m, function, argument, more);
    /// The list of a function's results on successive elements of the lists.
    Calls "MAPCAR" (m, function, list ..more) => map::<true>(m, function, list, more);
    /// Calls a function on successive elements of the lists, and returns the first list.
    Calls "MAPC" (m, function, list ..more) => {
        map::<false>(m, function, list, more)?;
        Ok(list)
    };
    /// Returns its arguments as multiple values.
    Pure "VALUES" (m ..values) => m.values(values);
    /// Returns the elements of a list as multiple values.
    Reads "VALUES-LIST" (m, list) => m.values_of_list(list);
    /// Whether an object is a function.
    Pure "FUNCTIONP" (_m, object) => Ok(object.is_function().into());
    /// Whether a name is that of a function, a macro or a special form.
    Outside "FBOUNDP" (m, name) =>
        operator(m, name).map(|operator| (operator != Operator::Undefined && name != Sym::DECLARE.into()).into());
    /// Whether a symbol is one of the standard's special operators.
    Outside "SPECIAL-OPERATOR-P" (m, symbol) => Ok(is_special_operator(m, symbol.to_symbol()?).into());
    /// The name that a function was defined with, or NIL.
    Outside "%FUNCTION-NAME" (m, function) => Ok(match m.builtin(function) {
        Some(builtin) => m.symbols.intern(builtin.name).into(),
        None => m.written_name(function.as_closure().map_or(Sym::NIL, Record::name)),
    });
    /// Whether the program has defined a function or macro of this name.
    Outside "%PROGRAM-DEFINES-P" (m, name) => m.function_name(name).map(|name| m.symbols[name].is_redefined().into());
    /// The global function of a name.
    Outside "FDEFINITION" (m, name) => definition(m, name);
    /// The global function of a symbol.
    Looks "SYMBOL-FUNCTION" (m, symbol) => symbol.to_symbol().and_then(|_| definition(m, symbol));
    /// Defines a function.
    Assigns "%SET-FDEFINITION" (m, name, function) => define(m, name, function, Operator::Function);
    /// Defines a function.
    Assigns "%SET-SYMBOL-FUNCTION" (m, symbol, function) => define(m, symbol, function, Operator::Function);
    /// Defines a macro.
    Assigns "%SET-MACRO-FUNCTION" (m, symbol, function [after_environment]) =>
        define(m, symbol, after_environment.unwrap_or(function), Operator::Macro);
    /// Removes the definition of a function or a macro.
    Assigns "FMAKUNBOUND" (m, name) => undefine(m, name);
    /// Calls a function that the embedding program has registered.
    Outside "%CALL-HOST" (m, index ..arguments) => call_host(m, index, arguments);
}

fn apply(m: &mut Machine, function: Value, argument: Value, more: &[Value]) -> Result<Value> {
    let mut arguments = [&[argument], more].concat();
    let list = arguments.pop().unwrap_or(Value::NIL);
    arguments.extend(list.to_vec()?);
    m.call_for_values(function, &arguments)
}

#[inline(always)]
fn map<const COLLECTS: bool>(
    m: &mut Machine,
    function: Value,
    list: Value,
    more: &[Value],
) -> Result<Value> {
    if more.is_empty() {
        map_one::<COLLECTS>(m, function, list)
    } else {
        map_several::<COLLECTS>(m, function, list, more)
    }
}

#[inline(always)]
fn map_one<const COLLECTS: bool>(
    m: &mut Machine,
    function: Value,
    mut list: Value,
) -> Result<Value> {
    let m = &mut m.scope();
    let (mut results, head, here) = (ListBuilder::default(), m.root(Value::NIL), m.root(list));
    while let Some(cons) = list.to_list()? {
        let result = m.call_back_in_line(function, cons.car())?;
        if COLLECTS {
            results.push(m, result);
            head.set(m, results.head());
        }
        list = cons.cdr();
        here.set(m, list);
    }
    Ok(results.head())
}

#[inline(never)]
fn map_several<const COLLECTS: bool>(
    m: &mut Machine,
    function: Value,
    list: Value,
    more: &[Value],
) -> Result<Value> {
    let m = &mut m.scope();
    let (mut results, head, first) = (ListBuilder::default(), m.root(Value::NIL), m.root(list));
    let others = Vec::from_iter(more.iter().map(|&list| m.root(list)));
    let mut arguments = Vec::new();
    'elements: while let Some(cons) = first.get(m).to_list()? {
        let result = if let [other] = others[..] {
            let Some(second) = other.get(m).to_list()? else { break };
            other.set(m, second.cdr());
            m.call_back(function, [cons.car(), second.car()])?
        } else {
            arguments.clear();
            arguments.push(cons.car());
            for other in &others {
                let Some(cons) = other.get(m).to_list()? else { break 'elements };
                arguments.push(cons.car());
                other.set(m, cons.cdr());
            }
            m.call(function, &arguments)?
        };
        if COLLECTS {
            results.push(m, result);
            head.set(m, results.head());
        }
        first.set(m, cons.cdr());
    }
    Ok(results.finish(Value::NIL))
}

fn operator(m: &mut Machine, name: Value) -> Result<Operator> {
    m.function_name(name).and_then(|name| m.operator(name, false))
}

fn definition(m: &mut Machine, name: Value) -> Result<Value> {
    let symbol = m.function_name(name)?;
    match m.operator(symbol, false)? {
        Operator::Macro(_) | Operator::Special(_) => m.call_named("%NO-FUNCTION", &[name]),
        _ => m.global_function(symbol, false),
    }
}

fn define(
    m: &mut Machine,
    name: Value,
    function: Value,
    kind: fn(Value) -> Operator,
) -> Result<Value> {
    if !function.is_function() {
        return Err(Error::wrong_type(function, "function"));
    }
    m.function_name(name).and_then(|name| m.define(name, kind(function)))?;
    Ok(function)
}

fn undefine(m: &mut Machine, name: Value) -> Result<Value> {
    let symbol = m.function_name(name)?;
    // Or the prelude's definition would come back on the next use.
    m.autoload(symbol)?;
    m.define(symbol, Operator::Undefined)?;
    Ok(name)
}

type HostFunction = Rc<dyn Fn(&mut Machine, &[Value]) -> Result<Value>>;

/// Gives the index by which `%call-host` calls it.
pub fn add_host_function(
    m: &mut Machine,
    function: impl Fn(&mut Machine, &[Value]) -> Result<Value> + 'static,
) -> usize {
    let functions = m.state::<Vec<HostFunction>>();
    functions.push(Rc::new(function));
    functions.len() - 1
}

fn call_host(m: &mut Machine, index: Value, arguments: &[Value]) -> Result<Value> {
    let function = m.state::<Vec<HostFunction>>().get(index.to_index()?).cloned();
    function.ok_or_else(|| Error::about(Kind::Program, "there is no Rust function {}", &[index]))?(
        m, arguments,
    )
}
