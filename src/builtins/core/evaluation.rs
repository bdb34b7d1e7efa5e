//! Evaluating, expanding, loading and ending.

use std::path::{Path, PathBuf};

use crate::builtins::to_text;
use crate::eval::{Machine, builtins};
use crate::expand::{Author, evaluate, macros};
use crate::library;
use crate::runtime::{Error, Kind, Result, Sym, Value};

builtins! {
    /// Evaluates a form, with no local variables in scope.
    Effects "EVAL" (m, form) => evaluate(m, form, Author::Program);
    /// Expands a macro call once; the second value says whether it was one.
    Effects "MACROEXPAND-1" (m, form [environment]) => expand(m, form, environment, 1);
    /// Expands a form until it is no macro call; the second value says whether it was one.
    Effects "MACROEXPAND" (m, form [environment]) => expand(m, form, environment, MOST_EXPANSIONS);
    /// The function that expands a macro, or NIL.
    Outside "MACRO-FUNCTION" (m, symbol [environment]) =>
        Ok(macros::macro_function(m, symbol.to_symbol()?, environment.unwrap_or(Value::NIL))?.unwrap_or(Value::NIL));
    /// Evaluates the forms in a file; ".lisp" may be left off its name.
    Effects "LOAD" (m, file ..keys) => load(m, file, keys);
    /// Loads a module once: an embedded library, or else a file of that name.
    Effects "REQUIRE" (m, module [file]) => require(m, module, file);
    /// Notes that a module has been loaded.
    Effects "PROVIDE" (m, module) => module_name(m, module).map(|name| m.state::<Modules>().0.push(name)).and(Ok(Value::T));
    /// Ends the program, with the code given as an argument or after :CODE, or else 0.
    Outside "EXIT" (m ..options) => exit(m, options);
    /// The same as EXIT.
    Outside "QUIT" (m ..options) => exit(m, options);
    /// Ends the program with an error that no handler has taken.
    Pure "%FAIL" (_m, message) => Err(Error::new(Kind::Unhandled, to_text(message)?));
    /// DEPTH, unless that is too many nested calls of handlers.
    Pure "%HANDLER-DEPTH" (_m, depth) =>
        Error::check_nesting(depth.to_index()?, "calls of handlers").and(Ok(depth));
    /// The calls that build what a backquote template stands for.
    Reads "%BACKQUOTE" (m, template) => crate::expand::backquote::expansion(m, template);
    /// LIST, noted as made by a backquote template of the prelude.
    Pure "%NOTE-TEMPLATE" (m, list) => Ok(m.sources.note_template(list));
    /// Evaluates the prelude's definitions of a name.
    Pure "%AUTOLOAD" (m, symbol) => m.autoload(symbol.to_symbol()?).and(Ok(symbol));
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

fn load(m: &mut Machine, file: Value, keys: &[Value]) -> Result<Value> {
    let keywords: [Sym; 4] = ["IF-DOES-NOT-EXIST", "VERBOSE", "PRINT", "EXTERNAL-FORMAT"]
        .map(|name| m.symbols.keyword(name));
    let [if_missing, ..] = m.keywords(keys, keywords)?;
    let name = to_text(file)?;
    match locate(m, &name)? {
        None if if_missing == Some(Value::NIL) => Ok(Value::NIL),
        path => m.load_file(&path.unwrap_or(name.into()), Kind::File).and(Ok(Value::T)),
    }
}

/// A relative name is looked for in the working folder, then beside the file being loaded.
fn locate(m: &mut Machine, name: &str) -> Result<Option<PathBuf>> {
    if !m.file_access {
        return Err(Error::new(
            Kind::File,
            format!("cannot load {name}: file access is turned off"),
        ));
    }
    let beside = m.file_being_loaded().and_then(Path::parent).map(|folder| folder.join(name));
    let with_suffixes = |path: PathBuf| {
        [path.clone(), path.with_added_extension("lisp"), path.with_added_extension("lsp")]
    };
    Ok([PathBuf::from(name)]
        .into_iter()
        .chain(beside)
        .flat_map(with_suffixes)
        .find(|path| path.is_file()))
}

#[derive(Default)]
struct Modules(Vec<String>);

fn module_name(m: &Machine, module: Value) -> Result<String> {
    match module.as_symbol() {
        Some(symbol) => Ok(m.symbols[symbol].name.to_lowercase()),
        None => module.require(Value::as_text, "(or string symbol)"),
    }
}

fn require(m: &mut Machine, module: Value, file: Option<Value>) -> Result<Value> {
    let name = module_name(m, module)?;
    let file = file.filter(|file| file.is_true()).map(to_text).transpose()?;
    let is_provided =
        m.state::<Modules>().0.iter().any(|provided| provided.eq_ignore_ascii_case(&name));
    if is_provided || (file.is_none() && library::try_load(m, &name)?) {
        return Ok(Value::NIL);
    }
    let path = locate(m, file.as_ref().unwrap_or(&name))?;
    m.load_file(
        &path.ok_or_else(|| {
            Error::new(Kind::File, format!("there is no library or file for the module {name}"))
        })?,
        Kind::File,
    )?;
    m.state::<Modules>().0.push(name);
    Ok(Value::T)
}

fn exit(m: &mut Machine, options: &[Value]) -> Result<Value> {
    let keywords: [Sym; 3] = ["CODE", "UNIX-STATUS", "ABORT"].map(|name| m.symbols.keyword(name));
    let code = match *options {
        [code] => Some(code),
        _ => m.keywords(options, keywords).map(|[code, status, _]| code.or(status))?,
    };
    let code = code.map_or(Ok(0), |code| {
        code.require(|code| u8::try_from(code.as_fixnum()?).ok(), "(integer 0 255)")
    })?;
    Err(Error::new(Kind::Exit(code), format!("the program exited with code {code}")))
}
