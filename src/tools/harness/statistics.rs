//! Statistics that a few wild samples cannot move.

use serde::Serialize;

/// The probability that an [`Estimate`]'s interval covers the truth. It is high because a
/// comparison makes one estimate for each of some thirty benchmarks.
pub const CONFIDENCE: f64 = 0.99;

fn sorted(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values
}

pub fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

pub fn median(values: &[f64]) -> Option<f64> {
    let last = values.len().checked_sub(1)?;
    mean(&sorted(values)[last / 2..=last.div_ceil(2)])
}

/// The median distance from the median, as a fraction of the median.
pub fn spread(values: &[f64]) -> Option<f64> {
    let middle = median(values).filter(|&middle| middle > 0.0 && values.len() > 1)?;
    let distances: Vec<_> = values.iter().map(|value| (value - middle).abs()).collect();
    Some(median(&distances)? / middle)
}

/// The logarithm of a time. A clock that did not move counts as a picosecond.
pub fn log_time(seconds: f64) -> f64 {
    seconds.max(1e-12).ln()
}

pub fn geometric_mean(values: &[f64]) -> Option<f64> {
    let logs: Vec<_> = values.iter().copied().map(log_time).collect();
    mean(&logs).map(f64::exp)
}

/// A ratio with its confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Estimate {
    pub ratio: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    pub fn from_log(log_ratio: f64, margin: f64) -> Estimate {
        Estimate {
            ratio: log_ratio.exp(),
            low: (log_ratio - margin).exp(),
            high: (log_ratio + margin).exp(),
        }
    }

    /// From independent logarithms of the ratio itself. It takes at least two.
    pub fn paired(log_ratios: &[f64]) -> Option<Estimate> {
        let trimmed = Trimmed::of(log_ratios)?;
        Some(Estimate::from_log(trimmed.mean, trimmed.margin))
    }

    /// From the logarithms of two separate series of times. `drift` is an error that the series
    /// cannot show, since it lies between them.
    pub fn unpaired(old: &[f64], new: &[f64], drift: f64) -> Option<Estimate> {
        let (old, new) = (Trimmed::of(old)?, Trimmed::of(new)?);
        let margin = old.margin.hypot(new.margin).hypot(drift);
        Some(Estimate::from_log(new.mean - old.mean, margin))
    }
}

/// The mean without the lowest and the highest fifth, and half the width of its interval.
/// The error of a trimmed mean comes from the winsorised variance, as in Yuen's test.
struct Trimmed {
    mean: f64,
    margin: f64,
}

impl Trimmed {
    fn of(values: &[f64]) -> Option<Trimmed> {
        let values = sorted(values);
        let cut = values.len() / 5;
        let kept = &values[cut..values.len() - cut];
        let &[lowest, .., highest] = kept else {
            return None;
        };
        let winsorised: Vec<_> = values.iter().map(|v| v.max(lowest).min(highest)).collect();
        let centre = mean(&winsorised)?;
        let squares: f64 = winsorised.iter().map(|v| (v - centre).powi(2)).sum();
        let freedom = kept.len() - 1;
        Some(Trimmed {
            mean: mean(kept)?,
            margin: student_t(freedom) * (squares / (kept.len() * freedom) as f64).sqrt(),
        })
    }
}

/// The two-sided critical value of Student's t at [`CONFIDENCE`].
fn student_t(freedom: usize) -> f64 {
    const FIRST: [f64; 8] = [63.657, 9.925, 5.841, 4.604, 4.032, 3.707, 3.499, 3.355];
    // Beyond the table, the expansion in powers of 1/freedom about the normal quantile.
    let x = 1.0 / freedom as f64;
    let series = 2.5758 + x * (4.9165 + x * (8.8348 + x * 12.144));
    FIRST.get(freedom - 1).copied().unwrap_or(series)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::harness::fake_clock::Noise;

    #[test]
    fn median_and_spread_ignore_a_wild_sample() {
        assert_eq!(median(&[4.0, 1.0, 900.0, 2.0]), Some(3.0));
        assert_eq!(spread(&[9.0, 10.0, 11.0, 10.0, 900.0]), Some(0.1));
        assert_eq!((median(&[]), spread(&[1.0])), (None, None));
    }

    #[test]
    fn the_geometric_mean_balances_ratios() {
        assert!((geometric_mean(&[0.25, 4.0, 8.0]).unwrap() - 2.0).abs() < 1e-12);
    }

    #[test]
    fn critical_values_match_the_published_table() {
        for (freedom, value) in [(9, 3.250), (15, 2.947), (30, 2.750), (120, 2.617)] {
            assert!((student_t(freedom) - value).abs() < 0.004, "{freedom}");
        }
    }

    #[test]
    fn one_sample_gives_no_interval() {
        assert_eq!(Estimate::paired(&[0.1]), None);
        assert_eq!(Estimate::unpaired(&[0.1, 0.2], &[], 0.0), None);
    }

    #[test]
    fn intervals_miss_about_as_often_as_they_claim() {
        let mut noise = Noise(1);
        let misses = (0..4000).filter(|_| {
            let logs: Vec<_> = (0..15).map(|_| 0.1 * noise.normal()).collect();
            let estimate = Estimate::paired(&logs).unwrap();
            estimate.low > 1.0 || estimate.high < 1.0
        });
        let misses = misses.count();
        assert!((20..=70).contains(&misses), "{misses} of 4000");
    }
}
