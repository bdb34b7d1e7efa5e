//! Symbols and property lists.

use dashu_int::UBig;

use crate::builtins::to_text;
use crate::eval::{Machine, builtins};
use crate::runtime::{Cons, Error, Kind, Result, Runtime, Sym, Symbol, Value};

builtins! {
    /// True if OBJECT is a symbol.
    Pure "SYMBOLP" (_m, object) => Ok(object.as_symbol().is_some().into());
    /// True if OBJECT is a keyword.
    Pure "KEYWORDP" (m, object) =>
        Ok(object.as_symbol().is_some_and(|symbol| m.symbols[symbol].is_keyword()).into());
    /// The name of SYMBOL, as a new string.
    Pure "SYMBOL-NAME" (m, symbol) =>
        { let name = cells(m, symbol)?.name.clone(); Ok(m.string(&name)) };
    /// A new uninterned symbol called NAME.
    Outside "MAKE-SYMBOL" (m, name) => Ok(m.fresh_symbol(&to_text(name)?).into());
    /// A new uninterned symbol, named by PREFIX (or G) and *GENSYM-COUNTER*.
    Outside "GENSYM" (m [prefix]) => gensym(m, prefix);

    /// The property list of SYMBOL.
    Looks "SYMBOL-PLIST" (m, symbol) => Ok(cells(m, symbol)?.plist.get());
    /// Replaces the property list of SYMBOL.
    Assigns "%SET-SYMBOL-PLIST" (m, symbol, new) =>
        { new.to_list()?; cells(m, symbol)?.plist.set(new); Ok(new) };
    /// The property of SYMBOL under INDICATOR, or DEFAULT.
    Looks "GET" (m, symbol, indicator [default]) =>
        getf(cells(m, symbol)?.plist.get(), indicator, default);
    /// Stores the last argument as a property of SYMBOL; a default may come before it.
    Assigns "%SET-GET" (m, symbol, indicator, new [after_default]) =>
        put(m, symbol, indicator, after_default.unwrap_or(new));
    /// The value that follows INDICATOR in PLIST, or DEFAULT.
    Reads "GETF" (_m, plist, indicator [default]) => getf(plist, indicator, default);
}

pub fn install(rt: &mut Runtime) {
    rt.symbols.define_special(Sym::GENSYM_COUNTER, Value::fixnum(1));
}

#[inline]
fn cells(m: &Machine, symbol: Value) -> Result<&Symbol> {
    Ok(&m.symbols[symbol.to_symbol()?])
}

fn natural(number: Value) -> Result<UBig> {
    let integer = number.as_fixnum().map(Into::into).or_else(|| number.as_bignum().cloned());
    integer.and_then(|n| n.try_into().ok()).ok_or_else(|| Error::wrong_type(number, "(integer 0)"))
}

fn gensym(m: &mut Machine, prefix: Option<Value>) -> Result<Value> {
    let name = match prefix {
        // The prelude loads whatever the program has done to the counter, and leaves it alone.
        _ if m.is_loading_prelude() => "G".to_owned(),
        Some(number) if number.is_number() => format!("G{}", natural(number)?),
        _ => {
            let prefix = prefix.map_or_else(|| Ok("G".to_owned()), to_text)?;
            let count = natural(m.symbol_value(Sym::GENSYM_COUNTER)?)?;
            let next = m.integer(&count + 1_u8);
            m.symbols[Sym::GENSYM_COUNTER].value.set(next);
            format!("{prefix}{count}")
        }
    };
    Ok(m.fresh_symbol(&name).into())
}

/// The cons whose car is the value under `indicator`.
#[inline]
fn property(plist: Value, indicator: Value) -> Result<Option<Cons>> {
    let mut conses = plist.conses();
    while let Some(key) = conses.next().transpose()? {
        let Some(value) = conses.next().transpose()? else {
            let kind = Kind::Type { datum: Value::NIL, expected: "cons" };
            return Err(Error::about(kind, "the property list {} has an odd length", &[plist]));
        };
        if key.car() == indicator {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

#[inline]
fn getf(plist: Value, indicator: Value, default: Option<Value>) -> Result<Value> {
    Ok(property(plist, indicator)?.map(Cons::car).or(default).unwrap_or(Value::NIL))
}

fn put(m: &mut Machine, symbol: Value, indicator: Value, value: Value) -> Result<Value> {
    let plist = cells(m, symbol)?.plist.get();
    match property(plist, indicator)? {
        Some(cons) => cons.set_car(value),
        None => {
            let longer = m.dotted_list(&[indicator, value], plist);
            cells(m, symbol)?.plist.set(longer);
        }
    }
    Ok(value)
}
