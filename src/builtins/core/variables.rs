//! The values of global and special variables.

use crate::eval::{Machine, builtins};
use crate::runtime::symbol::Variable;
use crate::runtime::{Error, Kind, Result, Sym, Value};

builtins! {
    /// The value of a special or global variable.
    Looks "SYMBOL-VALUE" (m, symbol) => m.symbol_value(symbol.to_symbol()?);
    /// Whether a special or global variable has a value.
    Looks "BOUNDP" (m, symbol) => is_bound(m, symbol.to_symbol()?);
    /// Sets a special or global variable.
    Assigns "SET" (m, symbol, value) => {
        set(m, symbol, value)?;
        Ok(value)
    };
    /// Sets a special or global variable.
    Assigns "%SET-SYMBOL-VALUE" (m, symbol, value) => {
        set(m, symbol, value)?;
        Ok(value)
    };
    /// Sets an undeclared variable, or the one of another package that it stands for.
    Effects "%SET-BORROWED" (m, symbol, value) => {
        let (name, lender) = symbol.to_symbol().map(|name| (name, m.variable_lender(name)))?;
        lender.map_or(Ok(()), |lender| m.note_borrowing(name, lender))?;
        set(m, lender.map_or(symbol, Value::from), value)?;
        Ok(value)
    };
    /// Takes away the value of a special or global variable.
    Assigns "MAKUNBOUND" (m, symbol) => {
        set(m, symbol, Value::UNBOUND)?;
        Ok(symbol)
    };
    /// Whether a form always has the same value.
    Outside "CONSTANTP" (m, form [_environment]) => is_constant(m, form).map(Value::from);
    /// The box of a variable that closures share.
    Pure "%MAKE-BOX" (m, value) => Ok(m.heap.variable_box(value).into());
    /// Makes all bindings of a symbol dynamic.
    Assigns "%PROCLAIM-SPECIAL" (m, symbol) => {
        variable(m, symbol).map(|name| m.declare_variable(name, Variable::Special))?;
        Ok(symbol)
    };
    /// Defines a constant.
    Assigns "%DEFINE-CONSTANT" (m, symbol, value) => define(m, symbol, value, Variable::Constant);
    /// Makes a symbol stand for a form.
    Assigns "%DEFINE-SYMBOL-MACRO" (m, symbol, form) => define(m, symbol, form, Variable::Macro);
    /// Calls a function with the symbols dynamically bound to the values.
    Effects "%PROGV" (m, symbols, values, body) => progv(m, symbols, values, body);
}

fn is_bound(m: &mut Machine, name: Sym) -> Result<Value> {
    let kind = m.variable_kind(name, false)?;
    Ok((kind != Variable::Macro && m.symbols[name].value.get() != Value::UNBOUND).into())
}

/// A symbol whose value may be changed.
fn variable(m: &mut Machine, symbol: Value) -> Result<Sym> {
    let name = symbol.to_symbol()?;
    match m.variable_kind(name, false)? {
        Variable::Constant => {
            Err(Error::about(Kind::Program, "{} is a constant and cannot be changed", &[symbol]))
        }
        Variable::Macro => {
            Err(Error::about(Kind::Program, "{} is a symbol macro, not a variable", &[symbol]))
        }
        Variable::Lexical | Variable::Special => Ok(name),
    }
}

fn set(m: &mut Machine, symbol: Value, value: Value) -> Result<()> {
    variable(m, symbol).map(|name| m.symbols[name].value.set(value))
}

/// A file that is loaded again may define its constants again.
fn define(m: &mut Machine, symbol: Value, value: Value, kind: Variable) -> Result<Value> {
    let name = symbol.to_symbol()?;
    if m.variable_kind(name, false)? == Variable::Special && kind == Variable::Macro {
        return Err(Error::about(Kind::Program, "{} is special, and no symbol macro", &[symbol]));
    }
    if m.symbols[name].value.get() == symbol
        || m.symbols[name].original.get().variable == Variable::Special
    {
        return Err(Error::about(
            Kind::Program,
            "{} is part of the language and cannot be defined",
            &[symbol],
        ));
    }
    m.declare_variable(name, kind);
    m.symbols[name].value.set(value);
    Ok(symbol)
}

fn is_constant(m: &mut Machine, form: Value) -> Result<bool> {
    Ok(match (form.as_symbol(), form.as_cons()) {
        (Some(name), _) => m.variable_kind(name, false)? == Variable::Constant,
        (_, Some(cons)) => cons.car() == Sym::QUOTE.into(),
        _ => true,
    })
}

fn progv(m: &mut Machine, symbols: Value, values: Value, body: Value) -> Result<Value> {
    let (m, symbols) = (&mut m.scope(), symbols.to_vec()?);
    m.root_all(&symbols);
    let mut saved = Vec::new();
    for symbol in symbols {
        let name = variable(m, symbol)?;
        let old = m.symbols[name].value.get();
        m.root(old);
        saved.push((name, old));
    }
    let values = values.to_vec()?.into_iter().chain(std::iter::repeat(Value::UNBOUND));
    saved.iter().zip(values).for_each(|(&(name, _), value)| m.symbols[name].value.set(value));
    let result = m.call_for_values(body, &[]);
    saved.iter().for_each(|&(name, old)| m.symbols[name].value.set(old));
    result
}
