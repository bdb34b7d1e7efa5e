//! Numbers as people like to read them.

pub use crate::eval::observe::counters::with_commas;

/// Three significant digits, or all the whole ones.
fn digits(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    let decimals = (2.0 - rounded.log10().floor()).clamp(0.0, 9.0) as usize;
    match decimals {
        _ if value == 0.0 => "0".to_owned(),
        0 => with_commas(value.round() as u64),
        _ => format!("{value:.decimals$}"),
    }
}

pub fn time(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let fitting = units.into_iter().find(|(size, _)| seconds >= 0.9995 * size);
    let (size, unit) = fitting.unwrap_or((1e-9, "ns"));
    format!("{} {unit}", digits(seconds / size))
}

pub fn bytes(bytes: u64) -> String {
    format!("{} MB", digits(bytes as f64 / 1e6))
}

pub fn ratio(ratio: f64) -> String {
    format!("{}×", digits(ratio))
}

pub fn percent(fraction: f64) -> String {
    format!("{:.1}%", 100.0 * fraction)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_three_digits_across_a_change_of_unit() {
        let times = [1060.6, 0.99996, 0.009996, 4.321e-4, 2e-9].map(time);
        assert_eq!(times, ["1,061 s", "1.00 s", "10.0 ms", "432 µs", "2.00 ns"]);
        assert_eq!([0.04321, 12345.6].map(ratio), ["0.0432×", "12,346×"]);
    }
}
