//! Finding symbols and packages, and what the prelude's package functions are made of.

use crate::builtins::to_text;
use crate::eval::{Machine, builtins};
use crate::runtime::package::Status;
use crate::runtime::{Array, Error, Kind, Pkg, Result, Runtime, Sym, Symbol, Value};

builtins! {
    /// Whether an object is a package.
    Pure "PACKAGEP" (_m, object) => Ok(object.downcast::<Pkg>().is_some().into());
    /// The package that has this name or nickname, or NIL.
    Outside "FIND-PACKAGE" (m, name) => find(m, name).map(|package| m.symbols.package_object(package));
    /// The name of PACKAGE, or NIL if it has been deleted.
    Outside "PACKAGE-NAME" (m, package) => {
        let package = package.downcast::<Pkg>().copied().map_or_else(|| existing(m, package), Ok)?;
        let name = m.symbols.package(package).names.first().map(|name| Array::string(name));
        Ok(name.map_or(Value::NIL, |name| m.array(name)))
    };
    /// The home package of SYMBOL, or NIL.
    Outside "SYMBOL-PACKAGE" (m, symbol) => Ok(m.symbols.package_object(m.symbols[symbol.to_symbol()?].home()));
    /// The symbol called NAME in PACKAGE, made if need be, and its status.
    Outside "INTERN" (m, name [package]) => look_up(m, &to_text(name)?, package, true);
    /// The symbol called NAME in PACKAGE and its status, or NIL and NIL if there is none.
    Outside "FIND-SYMBOL" (m, name [package]) => look_up(m, &to_text(name)?, package, false);
    /// A new package, without a name.
    Outside "%MAKE-PACKAGE" (m) => { let package = m.symbols.add_package(); Ok(make_object(m, package)) };
    /// A package's name and nicknames.
    Outside "%PACKAGE-NAMES" (m, package) => {
        let names = m.symbols.package(to_package(package)?).names.clone();
        Ok(names.iter().rfold(Value::NIL, |rest, name| { let name = m.string(name); m.cons(name, rest) }))
    };
    /// Gives a package its names, the packages that it uses, and an alist of local nicknames.
    Outside "%LINK-PACKAGE" (m, package, names, uses, nicknames) => link(m, package, names, uses, nicknames);
    /// The symbols that are present in a package, or only the external ones, oldest first.
    Outside "%PRESENT-SYMBOLS" (m, package [only_external]) => {
        let package = existing(m, package)?;
        let present = m.symbols.package(package).present.values();
        let is_wanted = |status| only_external.is_none() || status == Status::External;
        let mut symbols = Vec::from_iter(present.filter(|it| is_wanted(it.1)).map(|it| Value::from(it.0)));
        symbols.sort_unstable_by_key(|symbol| symbol.bits());
        Ok(m.list(&symbols))
    };
    /// Makes SYMBOL :INTERNAL or :EXTERNAL in place of any of its name, or with NIL takes it out.
    Outside "%PLACE-SYMBOL" (m, symbol, package, status) => place(m, symbol.to_symbol()?, to_package(package)?, status);
}

pub fn install(rt: &mut Runtime) {
    rt.symbols.define_special(Sym::PACKAGES, Value::NIL);
    for package in Vec::from_iter(rt.symbols.all_packages()) {
        make_object(rt, package);
    }
    rt.symbols.define_special(Sym::PACKAGE, rt.symbols.package_object(Some(Pkg::USER)));
}

fn make_object(rt: &mut Runtime, package: Pkg) -> Value {
    let (object, others) = (rt.payload(package), rt.symbols[Sym::PACKAGES].value.get());
    rt.symbols.package_mut(package).object = Some(object);
    let all = rt.cons(object, others);
    rt.symbols[Sym::PACKAGES].value.set(all);
    object
}

fn to_package(object: Value) -> Result<Pkg> {
    object.require(|object| object.downcast::<Pkg>().copied(), "package")
}

fn find(m: &Machine, designator: Value) -> Result<Option<Pkg>> {
    if let Some(&package) = designator.downcast::<Pkg>() {
        return Ok(Some(package));
    }
    Ok(match (designator.as_symbol(), designator.as_character()) {
        (Some(symbol), _) => m.symbols.package_named(&m.symbols[symbol].name),
        (_, Some(c)) => m.symbols.package_named(&c.to_string()),
        _ => m.symbols.package_named(
            &designator.require(Value::as_text, "(or package string symbol character)")?,
        ),
    })
}

/// The prelude signals the error if there is no such package.
fn existing(m: &mut Machine, designator: Value) -> Result<Pkg> {
    match find(m, designator)? {
        Some(package) if !m.symbols.package(package).names.is_empty() => Ok(package),
        _ => to_package(m.call_named("%PACKAGE", &[designator])?),
    }
}

fn look_up(m: &mut Machine, name: &str, package: Option<Value>, makes: bool) -> Result<Value> {
    let designator = package.map_or_else(|| m.symbol_value(Sym::PACKAGE), Ok)?;
    let package = existing(m, designator)?;
    let (symbol, status) = match m.symbols.find_in(name, package) {
        Some((symbol, Status::Internal)) => (symbol, Sym::K_INTERNAL),
        Some((symbol, Status::External)) => (symbol, Sym::K_EXTERNAL),
        Some((symbol, Status::Inherited)) => (symbol, Sym::K_INHERITED),
        None if makes => {
            m.grow(1, size_of::<Symbol>() + name.len())?;
            (m.symbols.intern_in(name, package), Sym::NIL)
        }
        None => (Sym::NIL, Sym::NIL),
    };
    m.values(&[symbol.into(), status.into()])
}

/// The prelude relies on the packages that it is read in. It refuses to change them first.
fn check_unlocked(package: Pkg) -> Result<()> {
    if package.is_system() {
        return Err(Error::new(Kind::Program, "a package of the language cannot be changed"));
    }
    Ok(())
}

fn link(rt: &mut Runtime, object: Value, names: Value, uses: Value, local: Value) -> Result<Value> {
    check_unlocked(to_package(object)?)?;
    let package = rt.symbols.package_mut(to_package(object)?);
    let nickname = |pair: Value| Ok((to_text(pair.car()?)?, to_package(pair.cdr()?)?));
    package.names = names.elements().map(|name| to_text(name?)).collect::<Result<_>>()?;
    package.uses = uses.elements().map(|used| to_package(used?)).collect::<Result<_>>()?;
    package.local_nicknames =
        local.elements().map(|pair| nickname(pair?)).collect::<Result<_>>()?;
    Ok(object)
}

fn place(rt: &mut Runtime, symbol: Sym, package: Pkg, status: Value) -> Result<Value> {
    let name = rt.symbols[symbol].name.clone();
    if status.is_nil() || !rt.symbols.is_accessible(symbol, package) {
        if package != Pkg::KEYWORD && rt.symbols.find_in(&name, package).is_some() {
            check_unlocked(package)?;
        }
        rt.symbols.remove(&name, package);
    }
    match status.as_symbol() {
        Some(Sym::K_EXTERNAL) => rt.symbols.put(symbol, package, Status::External),
        Some(Sym::K_INTERNAL) if package != Pkg::LISP => {
            rt.symbols.put(symbol, package, Status::Internal)
        }
        _ => {}
    }
    Ok(symbol.into())
}
