//! Random numbers, from the generator and the seed that SBCL uses, so that runs can be compared.

use std::cell::RefCell;
use std::hash::{BuildHasher, RandomState};

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use rand_mt::Mt;

use crate::eval::{Machine, builtins};
use crate::runtime::number::{Format, Number, Operation};
use crate::runtime::{Error, Payload, Result, Runtime, Sym, Value};

builtins! {
    /// A random number of the limit's type, at least zero and less than the limit.
    Outside "RANDOM" (m, limit [state]) => random(m, limit, state);
    /// A copy of a random state (of the current one for nil), or an unpredictable one for t.
    Outside "MAKE-RANDOM-STATE" (m [state]) => make_state(m, state);
    /// A random state that starts from a 32-bit seed.
    Outside "%SEEDED-STATE" (m, seed) => Ok(m.payload(Generator(Mt::new(seed.to_index()? as u32).into())));
    /// Whether the object is a random state.
    Pure "RANDOM-STATE-P" (_m, object) => Ok(object.downcast::<Generator>().is_some().into());
}

struct Generator(RefCell<Mt>);

impl Payload for Generator {
    fn type_name(&self) -> &'static str {
        "RANDOM-STATE"
    }

    fn bytes(&self) -> usize {
        size_of::<Generator>()
    }
}

pub fn install(rt: &mut Runtime) {
    let state = rt.payload(Generator(Mt::new_unseeded().into()));
    rt.symbols.define_special(Sym::RANDOM_STATE, state);
}

fn or_default_state(m: &mut Machine, state: Option<Value>) -> Result<Value> {
    state.map_or_else(|| m.symbol_value(Sym::RANDOM_STATE), Ok)
}

fn generator(state: &Value) -> Result<&RefCell<Mt>> {
    Ok(&state.require_ref(Value::downcast::<Generator>, "random-state")?.0)
}

fn make_state(m: &mut Machine, state: Option<Value>) -> Result<Value> {
    let twister = match state {
        Some(Value::T) => Mt::new(RandomState::new().hash_one(()) as u32).into(),
        _ => generator(&or_default_state(m, state.filter(|state| state.is_true()))?)?.clone(),
    };
    Ok(m.payload(Generator(twister)))
}

fn random(m: &mut Machine, limit: Value, state: Option<Value>) -> Result<Value> {
    let state = or_default_state(m, state)?;
    let twister = &mut *generator(&state)?.borrow_mut();
    if let Some(limit @ 1..) = limit.as_fixnum() {
        return Ok(Value::fixnum(below(twister, limit as u64) as i64));
    }
    match limit.as_number() {
        Some(Number::Integer(bound)) if *bound > IBig::ZERO => {
            Ok(m.integer(below_big(twister, &bound)))
        }
        Some(Number::Float(bound, format)) if bound > 0.0 => {
            // Rounding can carry the product up to a very small limit.
            let mut draws =
                std::iter::repeat_with(|| format.round(bound * fraction(twister, format)));
            let x = draws.find(|&x| x < bound).expect("the draws never end");
            m.float(x, format, Operation("random", &[limit]))
        }
        _ => Err(Error::wrong_type(limit, "(or (integer 1) (float (0.0)))")),
    }
}

/// Draws just enough bits, until they fall below the limit.
fn below(twister: &mut Mt, limit: u64) -> u64 {
    let mask = limit.next_power_of_two() - 1;
    loop {
        let bits = match mask {
            0 => 0,
            1..=0xffff_ffff => u64::from(twister.next_u32()) & mask,
            _ => twister.next_u64() & mask,
        };
        if bits < limit {
            return bits;
        }
    }
}

fn below_big(twister: &mut Mt, limit: &IBig) -> IBig {
    let length = (limit - IBig::ONE).bit_len();
    loop {
        let words: Vec<u8> =
            (0..length.div_ceil(64)).flat_map(|_| twister.next_u64().to_le_bytes()).collect();
        let bits = IBig::from(UBig::from_le_bytes(&words).split_bits(length).0);
        if bits < *limit {
            return bits;
        }
    }
}

/// A number from 0 up to 1: the float between 1 and 2 with random bits, less 1.
fn fraction(twister: &mut Mt, format: Format) -> f64 {
    match format {
        Format::Single => {
            f64::from(f32::from_bits(1f32.to_bits() | (twister.next_u32() >> 8) & 0x7f_ffff)) - 1.0
        }
        Format::Double => {
            let (high, low) =
                (u64::from((twister.next_u32() >> 11) & 0xf_ffff), u64::from(twister.next_u32()));
            f64::from_bits(1f64.to_bits() | high << 32 | low) - 1.0
        }
    }
}
