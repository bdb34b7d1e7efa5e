//! Multiple values. A result is one word, so any other number of values waits in the runtime.

use super::{Result, Runtime, Value};

impl Runtime {
    /// What a builtin returns in order to give these values.
    #[inline]
    pub fn values(&mut self, values: &[Value]) -> Result<Value> {
        if let &[only] = values {
            return Ok(only);
        }
        self.values.clear();
        match *values {
            // A copy of a known length needs no call.
            [a, b] => self.values.extend([a, b]),
            [a, b, c] => self.values.extend([a, b, c]),
            _ => self.values.extend_from_slice(values),
        }
        Ok(Value::MULTIPLE)
    }

    pub fn values_of_list(&mut self, list: Value) -> Result<Value> {
        self.values.clear();
        for value in list.elements() {
            self.values.push(value?);
        }
        Ok(if let [only] = self.values[..] { only } else { Value::MULTIPLE })
    }

    /// Takes a result that may be `Value::MULTIPLE`.
    #[inline(always)]
    pub fn first_value(&self, result: Value) -> Value {
        if result == Value::MULTIPLE {
            self.values.first().copied().unwrap_or(Value::NIL)
        } else {
            result
        }
    }

    /// Takes a result that may be `Value::MULTIPLE`.
    pub fn all_values<'a>(&'a self, result: &'a Value) -> &'a [Value] {
        if *result == Value::MULTIPLE { &self.values } else { std::slice::from_ref(result) }
    }
}
