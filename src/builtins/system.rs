//! What a program may learn of the implementation, the computer and its own command line.

use std::env::consts::{ARCH, FAMILY, OS};

use rustix::system::uname;

use super::to_text;
use crate::eval::builtins;
use crate::runtime::{Runtime, Sym, Value};

builtins! {
    /// The name of this implementation.
    Pure "LISP-IMPLEMENTATION-TYPE" (m) => Ok(m.string(env!("CARGO_PKG_NAME")));
    /// The version of this implementation.
    Pure "LISP-IMPLEMENTATION-VERSION" (m) => Ok(m.string(env!("CARGO_PKG_VERSION")));
    /// The name of the processor's architecture.
    Pure "MACHINE-TYPE" (m) => Ok(m.string(ARCH));
    /// The name of this computer.
    Outside "MACHINE-INSTANCE" (m) => Ok(m.string(&uname().nodename().to_string_lossy()));
    /// The name of the operating system.
    Pure "SOFTWARE-TYPE" (m) => Ok(m.string(OS));
    /// The release of the operating system.
    Outside "SOFTWARE-VERSION" (m) => Ok(m.string(&uname().release().to_string_lossy()));
    /// The arguments that follow the name of the script.
    Outside "%SCRIPT-ARGUMENTS" (m) => {
        let arguments = m.state::<Arguments>().0.clone();
        let strings: Vec<Value> = arguments.iter().map(|argument| m.string(argument)).collect();
        Ok(m.list(&strings))
    };
    /// The value of an environment variable, or NIL. Code that may not use files sees none.
    Outside "%GETENV" (m, name) => {
        let value = std::env::var_os(to_text(name)?).filter(|_| m.file_access);
        Ok(value.map_or(Value::NIL, |value| m.string(&value.to_string_lossy())))
    };
}

#[derive(Default)]
pub struct Arguments(pub Vec<String>);

/// Adds the features that describe the system, under the names that SBCL gives them.
pub fn install(rt: &mut Runtime) {
    let processor = match ARCH {
        "x86_64" => "x86-64",
        "aarch64" => "arm64",
        other => other,
    };
    let system = if OS == "macos" { "darwin" } else { OS };
    let order = if cfg!(target_endian = "big") { "big-endian" } else { "little-endian" };
    for name in ["ieee-floating-point", "ansi-cl", order, "64-bit", processor, system, FAMILY] {
        add_feature(rt, name);
    }
}

/// The name may be written as a keyword, and in either case.
pub fn add_feature(runtime: &mut Runtime, name: &str) {
    let feature = runtime.symbols.keyword(&name.trim_start_matches(':').to_uppercase());
    let features = runtime.cons(feature.into(), runtime.symbols[Sym::FEATURES].value.get());
    runtime.symbols[Sym::FEATURES].value.set(features);
}
