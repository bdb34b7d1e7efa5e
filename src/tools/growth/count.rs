//! A measured number of any size, and the ways to show it.

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::tools::report::figures::with_commas;

/// Longer numbers are rounded in a table.
const MOST_DIGITS: usize = 30;

#[derive(Clone)]
pub enum Count {
    Exact(RBig),
    /// A floating-point value.
    Rough(f64),
}

impl Count {
    pub fn of(integer: impl Into<IBig>) -> Count {
        Count::Exact(RBig::from(integer.into()))
    }

    /// Every digit: an integer, a fraction such as `1/3`, or a decimal.
    pub fn decimal(&self) -> String {
        match self {
            Count::Exact(number) => number.to_string(),
            Count::Rough(number) => number.to_string(),
        }
    }

    /// As Lisp reads it.
    pub fn literal(&self) -> String {
        match self {
            Count::Exact(number) => number.to_string(),
            Count::Rough(number) => format!("{number:e}").replace('e', "d"),
        }
    }

    /// The sign, and the common logarithm of the size. A count may be far too large for a float.
    pub fn sign_and_log(&self) -> (f64, f64) {
        let log = |integer: &IBig| {
            let shift = integer.bit_len().saturating_sub(64);
            (integer >> shift).to_f64().value().abs().log10() + shift as f64 * 2_f64.log10()
        };
        match self {
            Count::Exact(number) => (
                number.numerator().signum().to_f64().value(),
                log(number.numerator()) - log(&number.denominator().clone().into()),
            ),
            Count::Rough(number) if *number == 0.0 => (0.0, f64::NEG_INFINITY),
            Count::Rough(number) => (number.signum(), number.abs().log10()),
        }
    }

    /// For a table: with commas, or else rounded.
    pub fn shown(&self) -> String {
        let (sign, log) = self.sign_and_log();
        match self {
            _ if self.is_rounded() => scientific(sign, log, 6),
            Count::Exact(number) if number.is_int() && sign > 0.0 => with_commas(number),
            Count::Exact(number) if number.is_int() && sign < 0.0 => {
                format!("-{}", with_commas(-number))
            }
            _ => self.decimal(),
        }
    }

    pub fn is_rounded(&self) -> bool {
        self.decimal().len() > MOST_DIGITS
    }

    /// This count over the one before it.
    pub fn ratio(&self, before: &Count) -> Option<String> {
        let ((sign, log), (sign_before, log_before)) = (self.sign_and_log(), before.sign_and_log());
        let (sign, log) = (sign * sign_before, log - log_before);
        match sign_before {
            0.0 => None,
            _ if sign == 0.0 => Some("0.0000".to_owned()),
            _ if (-3.0..6.0).contains(&log) => Some(format!("{:.4}", sign * 10_f64.powf(log))),
            _ => Some(scientific(sign, log, 3)),
        }
    }
}

fn scientific(sign: f64, log: f64, places: usize) -> String {
    // Rounding may carry into the exponent.
    let rounded = format!("{:.places$e}", sign * 10_f64.powf(log - log.floor()));
    let (digits, carry) = rounded.split_once('e').unwrap_or((&rounded, "0"));
    format!("{digits}e{}", log.floor() + carry.parse().unwrap_or(0.0))
}
