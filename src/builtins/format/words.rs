//! Integers in English and in Roman numerals.

use dashu_int::IBig;

const UNITS: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen \
                     fifteen sixteen seventeen eighteen nineteen";
const TENS: &str = "twenty thirty forty fifty sixty seventy eighty ninety";
const THOUSANDS: &str = "thousand million billion trillion quadrillion quintillion sextillion septillion octillion \
                         nonillion decillion undecillion duodecillion tredecillion quattuordecillion quindecillion \
                         sexdecillion septendecillion octodecillion novemdecillion vigintillion";

fn word(table: &str, index: usize) -> Option<String> {
    table.split(' ').nth(index).map(str::to_owned)
}

pub fn cardinal(n: &IBig) -> Option<String> {
    if n.is_zero() {
        return word(UNITS, 0);
    }
    let mut words = Vec::new();
    let digits = n.to_string();
    let digits =
        digits.strip_prefix('-').inspect(|_| words.push("negative".to_owned())).unwrap_or(&digits);
    for (power, group) in digits.as_bytes().rchunks(3).enumerate().rev() {
        let group: usize = str::from_utf8(group).ok()?.parse().ok()?;
        if group >= 100 {
            words.push(word(UNITS, group / 100)? + " hundred");
        }
        match group % 100 {
            0 => {}
            small @ 1..20 => words.push(word(UNITS, small)?),
            round if round % 10 == 0 => words.push(word(TENS, round / 10 - 2)?),
            other => words.push(word(TENS, other / 10 - 2)? + "-" + &word(UNITS, other % 10)?),
        }
        if group > 0 && power > 0 {
            words.push(word(THOUSANDS, power - 1)?);
        }
    }
    Some(words.join(" "))
}

pub fn ordinal(cardinal: String) -> String {
    const ENDINGS: [(&str, &str); 8] = [
        ("one", "first"),
        ("two", "second"),
        ("three", "third"),
        ("five", "fifth"),
        ("eight", "eighth"),
        ("nine", "ninth"),
        ("twelve", "twelfth"),
        ("ty", "tieth"),
    ];
    let irregular =
        ENDINGS.iter().find_map(|(old, new)| Some(cardinal.strip_suffix(old)?.to_owned() + new));
    irregular.unwrap_or(cardinal + "th")
}

/// Old Roman numerals never subtract: 4 is IIII.
pub fn roman(n: &IBig, is_old: bool) -> Option<String> {
    const VALUES: [usize; 13] = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let mut n =
        usize::try_from(n).ok().filter(|&n| n > 0 && n < if is_old { 5000 } else { 4000 })?;
    let mut numeral = String::new();
    for (letters, value) in "M CM D CD C XC L XL X IX V IV I".split(' ').zip(VALUES) {
        if !is_old || letters.len() == 1 {
            numeral += &letters.repeat(n / value);
            n %= value;
        }
    }
    Some(numeral)
}
