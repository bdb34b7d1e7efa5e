//! `~D`, `~B`, `~O`, `~X` and `~R`.

use super::call::Call;
use super::{Formatter, words};
use crate::printer::{Style, number};
use crate::runtime::{Result, Value};

impl Formatter<'_> {
    /// What `princ` prints in this base, with no mark of it.
    pub fn in_base(&mut self, value: Value, base: u32) -> Result<String> {
        let style = Style { base, radix: false, ..Style::escaping(self.m, false)? };
        self.printed(value, style)
    }

    /// The parameters from `first` on are the width, the padding, the comma and the digits between commas.
    pub fn integer(&mut self, call: &Call, first: usize, base: u32, value: Value) -> Result<()> {
        let is_plain = !call.at && !call.colon;
        if let (Some(n), true) = (value.as_fixnum(), is_plain && call.values().len() <= first) {
            number::digits(self.out, &n.into(), base);
            return Ok(());
        }
        let mut text = String::new();
        match value.as_integer() {
            Some(n) => number::digits(&mut text, &n, base),
            None => text = self.in_base(value, base)?,
        }
        if is_plain && value.as_integer().is_some() {
            return self.pad_left(&text, call.size(first)?.unwrap_or(0), call.padding(first + 1)?);
        }
        if value.as_integer().is_none() {
            self.out.push_str(&text);
            return Ok(());
        }
        let (sign, digits) = text
            .strip_prefix('-')
            .map_or((if call.at { "+" } else { "" }, &text[..]), |digits| ("-", digits));
        let group = if call.colon { call.step(first + 3, 3)? } else { usize::MAX };
        let comma = call.character(first + 2)?.unwrap_or(',');
        let mut text = sign.to_owned();
        for (index, digit) in digits.char_indices() {
            if index > 0 && (digits.len() - index).is_multiple_of(group) {
                text.push(comma);
            }
            text.push(digit);
        }
        self.pad_left(&text, call.size(first)?.unwrap_or(0), call.padding(first + 1)?)
    }

    pub fn radix(&mut self, call: &Call, value: Value) -> Result<()> {
        if let Some(base) = call.integer(0)? {
            return self.integer(
                call,
                1,
                crate::reader::number::radix(Value::fixnum(base))?,
                value,
            );
        }
        let n = value.to_integer()?;
        let words = match (call.at, call.colon) {
            (true, is_old) => words::roman(&n, is_old),
            (false, true) => words::cardinal(&n).map(words::ordinal),
            (false, false) => words::cardinal(&n),
        };
        self.out.push_str(
            &words
                .ok_or_else(|| call.error("the number is outside the range that ~R can spell"))?,
        );
        Ok(())
    }
}
