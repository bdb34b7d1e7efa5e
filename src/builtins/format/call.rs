//! The arguments that directives consume, and a directive's parameters once they are known.

use std::ops::Deref;

use dashu_base::Signed;
use dashu_int::IBig;

use super::control::{Directive, Parameter};
use crate::runtime::{Result, Value};

/// What `~/` may take. Of the others, `~E` takes the most.
const MOST_PARAMETERS: usize = 12;

pub struct Arguments<'a> {
    all: &'a [Value],
    pub position: usize,
    /// The end of a dotted list, which is an error only if it is reached.
    pub tail: Value,
    /// Within `~:{`, whether these are the last sublist.
    pub is_last_sublist: Option<bool>,
}

impl<'a> Arguments<'a> {
    pub fn new(all: &'a [Value]) -> Arguments<'a> {
        Arguments { all, position: 0, tail: Value::NIL, is_last_sublist: None }
    }

    pub fn rest(&self) -> &'a [Value] {
        &self.all[self.position..]
    }

    pub fn left(&self) -> usize {
        self.rest().len() + usize::from(self.tail.is_true())
    }

    pub fn next(&mut self, directive: &Directive) -> Result<Value> {
        if self.rest().is_empty() {
            self.tail.to_list()?;
        }
        let next = self.rest().first().ok_or_else(|| {
            directive.error(&format!("no argument is left for ~{}", directive.letter))
        })?;
        self.position += 1;
        Ok(*next)
    }

    pub fn take_rest(&mut self) -> &'a [Value] {
        &self.all[std::mem::replace(&mut self.position, self.all.len())..]
    }

    pub fn skip(&mut self, directive: &Directive, count: i64) -> Result<()> {
        let position = self
            .position
            .checked_add_signed(count as isize)
            .filter(|&position| position <= self.all.len());
        self.position =
            position.ok_or_else(|| directive.error("there is no such argument to move to"))?;
        Ok(())
    }
}

/// One use of a directive.
pub struct Call<'a> {
    directive: &'a Directive<'a>,
    values: [Value; MOST_PARAMETERS],
}

impl<'a> Deref for Call<'a> {
    type Target = Directive<'a>;

    fn deref(&self) -> &Directive<'a> {
        self.directive
    }
}

impl<'a> Call<'a> {
    pub fn new(directive: &'a Directive<'a>, arguments: &mut Arguments) -> Result<Call<'a>> {
        let most = match directive.letter {
            '/' => MOST_PARAMETERS,
            'E' | 'G' => 7,
            'F' | 'R' => 5,
            'A' | 'S' | 'D' | 'B' | 'O' | 'X' | '$' | '<' => 4,
            '^' => 3,
            'T' | ';' => 2,
            'C' | 'P' | 'W' | '(' | '?' | '_' | '\n' => 0,
            _ => 1,
        };
        if directive.parameters.len() > most {
            return Err(directive.error(&format!("~{} has too many parameters", directive.letter)));
        }
        let mut values = [Value::NIL; MOST_PARAMETERS];
        for (value, parameter) in values.iter_mut().zip(&directive.parameters) {
            *value = match *parameter {
                Parameter::Given(given) => given,
                Parameter::NextArgument => arguments.next(directive)?,
                Parameter::ArgumentsLeft => arguments.rest().len().into(),
            };
        }
        Ok(Call { directive, values })
    }

    /// All the parameters; one that was left out is NIL.
    pub fn values(&self) -> &[Value] {
        &self.values[..self.parameters.len()]
    }

    fn get<T>(
        &self,
        index: usize,
        cast: fn(Value) -> Option<T>,
        expected: &str,
    ) -> Result<Option<T>> {
        let value = self.values[index];
        let wrong = || {
            self.error(&format!("parameter {} of ~{} must be {expected}", index + 1, self.letter))
        };
        value.is_true().then(|| cast(value).ok_or_else(wrong)).transpose()
    }

    pub fn integer(&self, index: usize) -> Result<Option<i64>> {
        let saturated = |n: Value| {
            let extreme =
                |n: &IBig| if n.is_negative() { Value::MIN_FIXNUM } else { Value::MAX_FIXNUM };
            n.as_fixnum().or_else(|| n.as_bignum().map(extreme))
        };
        self.get(index, saturated, "an integer")
    }

    /// A number of characters. A negative one counts as zero.
    pub fn size(&self, index: usize) -> Result<Option<usize>> {
        Ok(self.integer(index)?.map(|size| size.max(0) as usize))
    }

    /// A step to grow by.
    pub fn step(&self, index: usize, default: usize) -> Result<usize> {
        match self.size(index)?.unwrap_or(default) {
            0 => Err(self.error(&format!(
                "parameter {} of ~{} must be positive",
                index + 1,
                self.letter
            ))),
            step => Ok(step),
        }
    }

    pub fn character(&self, index: usize) -> Result<Option<char>> {
        self.get(index, Value::as_character, "a character")
    }

    pub fn padding(&self, index: usize) -> Result<char> {
        Ok(self.character(index)?.unwrap_or(' '))
    }
}
