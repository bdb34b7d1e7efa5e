//! Symbolic differentiation by x, on trees that share their subtrees.

use std::fmt::{self, Display};
use std::hint::black_box;
use std::rc::Rc;

#[derive(Clone)]
pub enum Expression {
    Number(i64),
    Variable(char),
    Sum(Rc<[Expression]>),
    Product(Rc<[Expression]>),
    Quotient(Rc<[Expression; 2]>),
}

use Expression::{Number, Product, Quotient, Sum, Variable};

impl Expression {
    fn derivative(&self) -> Self {
        match self {
            Variable('X') => Number(1),
            Variable(_) | Number(_) => Number(0),
            Sum(terms) => Sum(terms.iter().map(Self::derivative).collect()),
            Product(factors) => {
                let ratios = factors.iter().map(|f| Quotient([f.derivative(), f.clone()].into()));
                Product([self.clone(), Sum(ratios.collect())].into())
            }
            Quotient(_) => unreachable!("quotients occur only in derivatives"),
        }
    }
}

impl Display for Expression {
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

pub fn repeatedly(times: u32) -> Expression {
    let x = || Variable('X');
    let polynomial = Sum(Rc::new([
        Product([Number(3), x(), x()].into()),
        Product([Variable('A'), x(), x()].into()),
        Product([Variable('B'), x()].into()),
        Number(5),
    ]));
    super::repeat(times, || black_box(&polynomial).derivative())
}
