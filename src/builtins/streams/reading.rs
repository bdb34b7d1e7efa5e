//! What the prelude's reader, which follows a readtable, leaves to the standard one.

use crate::builtins::to_text;
use crate::eval::builtins;
use crate::reader::{Reader, is_blank, labels, number};
use crate::runtime::{Sym, Value};

builtins! {
    /// The form that TEXT spells in the standard syntax.
    Outside "%READ-STANDARD" (m, text) =>
        Ok(Reader::new(&to_text(text)?, None).next_form(m)?.map_or(Value::NIL, |(form, _)| form));
    /// The number that TEXT spells, or NIL.
    Outside "%PARSE-NUMBER" (m, text) => {
        let (base, doubles) = (m.symbol_value(Sym::READ_BASE)?, number::doubles_are_default(m)?);
        Ok(number::parse(m, &to_text(text)?, number::radix(base)?, doubles)?.unwrap_or(Value::NIL))
    };
    /// Whether a character is white space in the standard syntax.
    Pure "%BLANK-P" (_m, character) => Ok(character.as_character().is_some_and(is_blank).into());
    /// FORM, with itself put wherever it holds STAND-IN.
    Writes "%RESOLVE-LABEL" (_m, form, stand_in) => Ok(labels::tie(form, stand_in));
}
