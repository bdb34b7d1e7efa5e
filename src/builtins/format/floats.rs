//! `~F`, `~E`, `~G` and `~$`.

use super::Formatter;
use super::call::Call;
use crate::printer::Style;
use crate::printer::number::Decimal;
use crate::runtime::{Error, Kind, Result, Runtime, Value};

/// A float's shortest digits, and its exact value to settle what looks like a tie.
struct Float {
    decimal: Decimal,
    exact: f64,
}

impl Float {
    /// A rational becomes a single-float.
    fn of(value: Value) -> Result<Option<Float>> {
        let single = value.as_fixnum().map(|n| n as f32);
        let single = single.or_else(|| value.as_bignum().map(|n| n.to_f32().value()));
        let single = single
            .or_else(|| value.as_ratio().map(|ratio| ratio.to_f32().value()))
            .or(value.as_single());
        let Some(exact) = value.as_double().or(single.map(f64::from)) else { return Ok(None) };
        let decimal = Decimal::of(single.map_or(value, Value::single));
        let decimal = decimal.ok_or_else(|| {
            Error::about(Kind::FloatOverflow, "{} is too large for a single-float", &[value])
        })?;
        Ok(Some(Float { decimal, exact }))
    }

    fn sign(&self, call: &Call) -> &'static str {
        match (self.decimal.is_negative, call.at) {
            (true, _) => "-",
            (false, true) => "+",
            (false, false) => "",
        }
    }

    /// The digits around the point of the float times ten to the `scale`, with exactly `places`
    /// after the point if that is given.
    fn parts(
        &self,
        runtime: &Runtime,
        scale: i64,
        places: Option<usize>,
    ) -> Result<(String, String)> {
        let mut decimal = Decimal { point: self.decimal.point + scale, ..self.decimal.clone() };
        let point = if decimal.digits.is_empty() { 0 } else { decimal.point };
        let after_point = places.unwrap_or((-point).max(0) as usize);
        runtime.reserve(point.max(0) as usize + after_point, size_of::<Value>())?;
        let Some(places) = places else { return Ok(decimal.parts()) };
        let kept = decimal.point + places as i64;
        if kept < decimal.digits.len() as i64 {
            let is_up = kept >= 0 && self.rounds_up(kept as usize);
            decimal.digits.truncate(kept.max(0) as usize);
            if is_up {
                decimal.digits.truncate(decimal.digits.trim_end_matches('9').len());
                let last = decimal.digits.pop();
                decimal.digits.push(last.map_or('1', |digit| (digit as u8 + 1) as char));
                decimal.point += i64::from(last.is_none());
            }
        }
        let (whole, fraction) = decimal.parts();
        let zeros = "0".repeat(places.saturating_sub(fraction.len()));
        Ok((whole, fraction + &zeros))
    }

    fn rounds_up(&self, kept: usize) -> bool {
        /// Enough for every digit of a double.
        const ALL: usize = 770;
        match &self.decimal.digits[kept..] {
            "5" => format!("{:.ALL$e}", self.exact.abs()).replace('.', "")[kept..] >= *"5",
            dropped => dropped > "5",
        }
    }
}

/// The space that a number is printed in.
struct Field {
    width: Option<usize>,
    overflow: Option<char>,
    padding: char,
}

impl Formatter<'_> {
    pub fn float(&mut self, call: &Call, value: Value) -> Result<()> {
        let Some(float) = Float::of(value)? else { return self.not_a_number(call, value) };
        if call.letter == '$' {
            return self.money(call, &float);
        }
        let overflow_index = if call.letter == 'F' { 3 } else { 4 };
        let (overflow, padding) =
            (call.character(overflow_index)?, call.padding(overflow_index + 1)?);
        let field = Field { width: call.size(0)?, overflow, padding };
        let places = call.size(1)?;
        match call.letter {
            'F' => {
                let scale = call.integer(2)?.unwrap_or(0);
                self.digits(&field, float.sign(call), &float, scale, places, "")
            }
            'E' => self.exponential(call, &field, &float, places),
            _ => self.general(call, field, &float, places),
        }
    }

    fn zeros(&self, count: usize) -> Result<String> {
        self.m.reserve(count, size_of::<Value>())?;
        Ok("0".repeat(count))
    }

    fn not_a_number(&mut self, call: &Call, value: Value) -> Result<()> {
        let text = self.in_base(value, 10)?;
        let width = call.size(if call.letter == '$' { 2 } else { 0 })?.unwrap_or(0);
        self.out.push_str(&text);
        self.repeat(' ', width.saturating_sub(text.chars().count()))
    }

    /// Without `places`, it shows as many as fit. Zeros that say nothing are added if there is room.
    fn digits(
        &mut self,
        field: &Field,
        sign: &str,
        float: &Float,
        scale: i64,
        places: Option<usize>,
        suffix: &str,
    ) -> Result<()> {
        let room =
            field.width.map(|width| width.saturating_sub(sign.len() + suffix.chars().count()));
        let fitting = room.filter(|&room| room >= 2 && places.is_none()).map(|room| {
            let point = if float.exact == 0.0 { 0 } else { float.decimal.point + scale };
            let all = (float.decimal.digits.len() as i64 - point).max(0) as usize;
            room.saturating_sub(point.max(0) as usize + 1).min(all)
        });
        let (mut whole, mut fraction) = float.parts(self.m, scale, places.or(fitting))?;
        if fitting.is_some() {
            fraction.truncate(fraction.trim_end_matches('0').len());
        }
        let has_room = |whole: &str, fraction: &str| {
            room.is_none_or(|room| whole.len() + 1 + fraction.len() < room)
        };
        if places.is_none()
            && fraction.is_empty()
            && (whole.is_empty() || has_room(&whole, &fraction))
        {
            fraction.push('0');
        }
        if whole.is_empty() && (fraction.is_empty() || has_room(&whole, &fraction)) {
            whole.push('0');
        }
        let text = format!("{sign}{whole}.{fraction}{suffix}");
        match (field.width, field.overflow) {
            (Some(width), Some(overflow)) if text.chars().count() > width => {
                self.repeat(overflow, width)
            }
            (width, _) => self.pad_left(&text, width.unwrap_or(0), field.padding),
        }
    }

    fn exponential(
        &mut self,
        call: &Call,
        field: &Field,
        float: &Float,
        places: Option<usize>,
    ) -> Result<()> {
        let (exponent_width, before_point) = (call.size(2)?, call.integer(3)?.unwrap_or(1));
        let exponent = if float.exact == 0.0 { 0 } else { float.decimal.point - before_point };
        let digits = exponent.unsigned_abs().to_string();
        if let (Some(width), Some(overflow)) = (field.width, field.overflow)
            && exponent_width.is_some_and(|most| digits.len() > most)
        {
            return self.repeat(overflow, width);
        }
        let marker =
            call.character(6)?.unwrap_or(float.decimal.exponent_marker(&Style::current(self.m)?));
        let zeros = self.zeros(exponent_width.unwrap_or(0).saturating_sub(digits.len()))?;
        let suffix = format!("{marker}{}{zeros}{digits}", if exponent < 0 { '-' } else { '+' });
        let places = places.map(|places| places.saturating_sub((before_point - 1).max(0) as usize));
        self.digits(field, float.sign(call), float, -exponent, places, &suffix)
    }

    fn general(
        &mut self,
        call: &Call,
        field: Field,
        float: &Float,
        digits: Option<usize>,
    ) -> Result<()> {
        let magnitude = if float.exact == 0.0 { 0 } else { float.decimal.point };
        let (whole, fraction) = float.decimal.parts();
        let digits = digits.unwrap_or(whole.len() + fraction.len());
        let Some(places) =
            usize::try_from(magnitude).ok().and_then(|magnitude| digits.checked_sub(magnitude))
        else {
            return self.exponential(call, &field, float, Some(digits));
        };
        let spaces = call.size(2)?.map_or(4, |exponent_width| exponent_width + 2);
        let field = Field { width: field.width.map(|width| width.saturating_sub(spaces)), ..field };
        self.digits(&field, float.sign(call), float, 0, Some(places), "")?;
        self.repeat(' ', spaces)
    }

    fn money(&mut self, call: &Call, float: &Float) -> Result<()> {
        let (whole, fraction) = float.parts(self.m, 0, Some(call.size(0)?.unwrap_or(2)))?;
        let zeros = self.zeros(call.size(1)?.unwrap_or(1).saturating_sub(whole.len()))?;
        let (outer_sign, inner_sign) =
            if call.colon { (float.sign(call), "") } else { ("", float.sign(call)) };
        let width = call.size(2)?.unwrap_or(0).saturating_sub(outer_sign.len());
        self.out.push_str(outer_sign);
        self.pad_left(&format!("{inner_sign}{zeros}{whole}.{fraction}"), width, call.padding(3)?)
    }
}
