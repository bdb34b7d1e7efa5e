//! Fields and masks that are constant, as shifts and `logand`.

use super::Lowerer;
use crate::eval::Primitive::{self, Add, Ash, Cons, Eq, Logand, Logxor, MaskedProduct, Multiply};
use crate::expand::tree::{Form, Tree};
use crate::runtime::Value;

impl Lowerer<'_> {
    /// The arguments are lowered already.
    pub(super) fn inline_bits(&mut self, name: &str, arguments: &[Tree]) -> Option<Tree> {
        match (name, arguments) {
            ("LOGNOT", &[n]) => Some(self.with_fixnum(Logxor, n, -1)),
            ("LOGTEST", &[_, _]) => Some(self.is_nonzero(self.primitive(Logand, arguments))),
            ("LOGBITP", &[index, n]) => {
                let index = fixnum(index).filter(|index| (0..62).contains(index))?;
                Some(self.is_nonzero(self.with_fixnum(Logand, n, 1 << index)))
            }
            ("LOGAND", &[n, mask] | &[mask, n]) if is_integer(mask) => Some(self.masked(n, mask)),
            ("LDB", &[byte, n]) => {
                let Form::Primitive(Cons, &[size, position]) = byte.form else { return None };
                let (size @ 0..=64, position @ 0..) = (fixnum(size)?, fixnum(position)?) else {
                    return None;
                };
                let mask = self.m.wide_integer((1 << size) - 1);
                let shifted = if position == 0 { n } else { self.with_fixnum(Ash, n, -position) };
                Some(self.masked(shifted, self.constant(self.unit.keep(mask))))
            }
            _ => None,
        }
    }

    /// Hashes and generators mask a product, which need then never be a big integer.
    fn masked(&self, n: Tree, mask: Tree) -> Tree {
        match n.form {
            Form::Primitive(Multiply, &[a, b]) => self.primitive(MaskedProduct, &[a, b, mask]),
            Form::Primitive(Add, &[product, amount])
                if matches!(product.form, Form::Primitive(Multiply, _))
                    && is_integer(amount)
                    && is_all_ones(mask) =>
            {
                let sum = self.primitive(Add, &[self.masked(product, mask), amount]);
                self.primitive(Logand, &[sum, mask])
            }
            _ => self.primitive(Logand, &[n, mask]),
        }
    }

    fn with_fixnum(&self, primitive: Primitive, n: Tree, operand: i64) -> Tree {
        self.primitive(primitive, &[n, self.constant(Value::fixnum(operand))])
    }

    fn is_nonzero(&self, n: Tree) -> Tree {
        let [no, yes] = [Value::NIL, Value::T].map(|truth| self.constant(truth));
        self.tree(Form::If(self.with_fixnum(Eq, n, 0), no, yes))
    }
}

fn fixnum(tree: Tree) -> Option<i64> {
    if let Form::Constant(value) = tree.form { value.as_fixnum() } else { None }
}

fn is_integer(tree: Tree) -> bool {
    matches!(tree.form, Form::Constant(value) if value.as_integer().is_some())
}

fn is_all_ones(tree: Tree) -> bool {
    matches!(tree.form, Form::Constant(value) if value.as_wide().is_some_and(|n| n & n.wrapping_add(1) == 0))
}
