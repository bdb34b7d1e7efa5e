//! Symbolic differentiation by x, on trees that share their subtrees and live in an arena.

use std::fmt::{self, Display};
use std::hint::black_box;

use bumpalo::Bump;

enum Expression<'a> {
    Number(i64),
    Variable(char),
    Sum(&'a [&'a Expression<'a>]),
    Product(&'a [&'a Expression<'a>]),
    Quotient([&'a Expression<'a>; 2]),
}

use Expression::{Number, Product, Quotient, Sum, Variable};

const X: &Expression = &Variable('X');
const POLYNOMIAL: Expression = Sum(&[
    &Product(&[&Number(3), X, X]),
    &Product(&[&Variable('A'), X, X]),
    &Product(&[&Variable('B'), X]),
    &Number(5),
]);

impl<'a> Expression<'a> {
    #[inline(always)]
    fn derivative(&'a self, arena: &'a Bump) -> &'a Self {
        match self {
            Variable('X') => &Number(1),
            Variable(_) | Number(_) => &Number(0),
            _ => self.derivative_of_compound(arena),
        }
    }

    fn derivative_of_compound(&'a self, arena: &'a Bump) -> &'a Self {
        match self {
            Sum(terms) => {
                let terms =
                    arena.alloc_slice_fill_with(terms.len(), |i| terms[i].derivative(arena));
                arena.alloc(Sum(terms))
            }
            Product(factors) => {
                let ratio =
                    |i: usize| &*arena.alloc(Quotient([factors[i].derivative(arena), factors[i]]));
                let sum = arena.alloc(Sum(arena.alloc_slice_fill_with(factors.len(), ratio)));
                arena.alloc(Product(arena.alloc([self, sum])))
            }
            _ => unreachable!("quotients occur only in derivatives"),
        }
    }
}

impl Display for Expression<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (operator, operands) = match self {
            Number(n) => return n.fmt(f),
            Variable(name) => return name.fmt(f),
            Sum(terms) => ('+', &terms[..]),
            Product(factors) => ('*', &factors[..]),
            Quotient(parts) => ('/', &parts[..]),
        };
        write!(f, "({operator}")?;
        for operand in operands {
            write!(f, " {operand}")?;
        }
        write!(f, ")")
    }
}

/// The last derivative is printed before its arena goes, which is a thousandth of the work.
pub fn repeatedly(times: u32) -> String {
    let mut arena = Bump::new();
    for _ in 1..times {
        black_box(black_box(&POLYNOMIAL).derivative(&arena));
        arena.reset();
    }
    black_box(&POLYNOMIAL).derivative(&arena).to_string()
}
