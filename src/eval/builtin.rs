//! How a function written in Rust is declared.

use super::{Machine, Purity};
use crate::runtime::{Result, Value};

pub type BuiltinBody = fn(&mut Machine, &[Value]) -> Result<Value>;

pub struct Builtin {
    pub name: &'static str,
    /// The names of the parameters, as a Lisp lambda list.
    pub parameters: &'static str,
    pub doc: &'static str,
    pub purity: Purity,
    pub required: usize,
    /// `usize::MAX` if it takes any number.
    pub most: usize,
    /// The caller has checked the number of arguments, and keeps them alive.
    pub run: BuiltinBody,
}

impl Builtin {
    pub fn takes(&self, count: usize) -> bool {
        (self.required..=self.most).contains(&count)
    }
}

/// Declares a file's builtins as the table `BUILTINS`. One entry gives the doc line, the purity,
/// the name, the parameters and the body:
///
/// ```text
/// /// The value stored under a key.
/// Reads "GETHASH" (m, key, table [default] ..rest) => lookup(m, key, table, default, rest);
/// ```
///
/// `m` is the `&mut Machine`. A required parameter is a `Value`, one in brackets an
/// `Option<Value>`, and the one after `..` a `&[Value]`. The body is a `Result<Value>`.
macro_rules! builtins {
    ($(
        $(#[doc = $doc:literal])+
        $purity:ident $name:literal
        ($m:ident $(, $required:ident)* $([$($optional:ident),+])? $(..$rest:ident)?) => $body:expr;
    )*) => {
        pub const BUILTINS: &[$crate::eval::Builtin] = &[$({
            const REQUIRED: usize = <[&str]>::len(&[$(stringify!($required)),*]);
            const NAMED: usize = REQUIRED + <[&str]>::len(&[$($(stringify!($optional)),+)?]);
            $crate::eval::Builtin {
                name: $name,
                parameters: concat!(
                    $(" ", stringify!($required),)*
                    $(" &optional", $(" ", stringify!($optional),)+)?
                    $(" &rest ", stringify!($rest),)?
                ),
                doc: concat!($($doc),+),
                purity: $crate::eval::Purity::$purity,
                required: REQUIRED,
                most: if <[&str]>::is_empty(&[$(stringify!($rest))?]) { NAMED } else { usize::MAX },
                run: |$m, _arguments| {
                    let [$($required,)* ..] = *_arguments.first_chunk::<REQUIRED>().expect("checked by the caller");
                    $(let [$($optional),+] = std::array::from_fn(|index| _arguments.get(REQUIRED + index).copied());)?
                    $(let $rest = _arguments.get(NAMED..).unwrap_or_default();)?
                    $body
                },
            }
        }),*];
    };
}
pub(crate) use builtins;
