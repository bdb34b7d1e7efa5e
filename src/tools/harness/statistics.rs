//! Medians, means, and intervals for ratios of times.

use std::f64::consts::FRAC_PI_2;

use serde::Serialize;

/// The probability of a wrong interval that we accept: for one, or for any of a family.
pub const RISK: f64 = 0.01;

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

    pub fn contains(self, ratio: f64) -> bool {
        (self.low..=self.high).contains(&ratio)
    }

    /// From independent logarithms of the ratio itself. It takes at least two.
    pub fn paired(log_ratios: &[f64], risk: f64) -> Option<Estimate> {
        let Trimmed { mean, variance, freedom } = Trimmed::of(log_ratios, 0)?;
        Some(Estimate::from_log(mean, student_t(freedom as usize, risk) * variance.sqrt()))
    }

    /// From the logarithms of two separate series of times, by Yuen's test. A series loses its
    /// lowest and highest fifth if it can spare them. `drift` is an error that the series cannot
    /// show, since it lies between them.
    pub fn unpaired(old: &[f64], new: &[f64], risk: f64, drift: f64) -> Option<Estimate> {
        let cut = |series: &[f64]| if series.len() < 10 { 0 } else { series.len() / 5 };
        let (old, new) = (Trimmed::of(old, cut(old))?, Trimmed::of(new, cut(new))?);
        let variance = old.variance + new.variance;
        let share = |side: &Trimmed| (side.variance / variance).powi(2) / side.freedom;
        let freedom = (share(&old) + share(&new)).recip().max(1.0);
        let margin = student_t(freedom as usize, risk) * variance.sqrt();
        Some(Estimate::from_log(new.mean - old.mean, margin.hypot(drift)))
    }

    /// The geometric mean of estimates whose errors are independent, but for a `shared` one.
    pub fn mean_of_independent(estimates: &[Estimate], shared: f64) -> Option<Estimate> {
        let ratios: Vec<_> = estimates.iter().map(|estimate| estimate.ratio).collect();
        let squares: f64 = estimates.iter().map(|e| (e.high / e.ratio).ln().powi(2)).sum();
        let margin = squares.sqrt() / estimates.len() as f64;
        Some(Estimate::from_log(geometric_mean(&ratios)?.ln(), margin.hypot(shared)))
    }
}

/// A mean without the most extreme values, and the variance of that mean.
struct Trimmed {
    mean: f64,
    variance: f64,
    freedom: f64,
}

impl Trimmed {
    /// `cut` values go from each end. For the variance, each counts as the nearest that is kept.
    fn of(values: &[f64], cut: usize) -> Option<Trimmed> {
        let values = sorted(values);
        let kept = &values[cut..values.len() - cut];
        let &[lowest, .., highest] = kept else {
            return None;
        };
        let winsorised: Vec<_> = values.iter().map(|v| v.max(lowest).min(highest)).collect();
        let centre = mean(&winsorised)?;
        let squares: f64 = winsorised.iter().map(|v| (v - centre).powi(2)).sum();
        let freedom = kept.len() as f64 - 1.0;
        Some(Trimmed {
            mean: mean(kept)?,
            variance: squares / (freedom * (freedom + 1.0)),
            freedom,
        })
    }
}

/// The value that Student's t exceeds in size with probability `risk`.
fn student_t(freedom: usize, risk: f64) -> f64 {
    // With t = √freedom · tan θ, the density of θ is cos θ to the power freedom − 1. This is its
    // integral from 0, by the usual reduction formula.
    let integral = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let start = if freedom % 2 == 1 { angle } else { sin };
        let powers = (3 - freedom % 2..freedom).step_by(2).map(|power| power as f64);
        powers.fold(start, |lower, n| (cos.powf(n - 1.0) * sin + (n - 1.0) * lower) / n)
    };
    let wanted = (1.0 - risk) * integral(FRAC_PI_2);
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..40 {
        let middle = f64::midpoint(low, high);
        *(if integral(middle) < wanted { &mut low } else { &mut high }) = middle;
    }
    (freedom as f64).sqrt() * high.tan()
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
        for (freedom, risk, value) in [
            (1, 0.01, 63.657),
            (2, 0.05, 4.303),
            (9, 0.01, 3.250),
            (15, 0.001, 4.073),
            (30, 0.001, 3.646),
            (120, 0.01, 2.617),
        ] {
            assert!((student_t(freedom, risk) - value).abs() < 0.001, "{freedom}");
        }
    }

    #[test]
    fn a_shared_error_does_not_average_out() {
        let rows = [0.5_f64, 2.0, 1.0, 1.0].map(|ratio| Estimate::from_log(ratio.ln(), 0.08));
        let margin = |shared| Estimate::mean_of_independent(&rows, shared).unwrap().high.ln();
        assert!((margin(0.0) - 0.04).abs() < 1e-9 && (margin(0.03) - 0.05).abs() < 1e-9);
    }

    #[test]
    fn one_sample_gives_no_interval() {
        assert_eq!(Estimate::paired(&[0.1], RISK), None);
        assert_eq!(Estimate::unpaired(&[0.1, 0.2], &[], RISK, 0.0), None);
    }

    #[test]
    fn intervals_miss_about_as_often_as_they_claim() {
        let mut noise = Noise(1);
        let mut logs = |count, spread| Vec::from_iter((0..count).map(|_| spread * noise.normal()));
        let mut misses = [0; 2];
        for _ in 0..4000 {
            let paired = Estimate::paired(&logs(15, 0.1), RISK);
            let unpaired = Estimate::unpaired(&logs(5, 0.1), &logs(12, 0.05), RISK, 0.0);
            for (misses, estimate) in misses.iter_mut().zip([paired, unpaired]) {
                *misses += usize::from(!estimate.unwrap().contains(1.0));
            }
        }
        assert!(misses.iter().all(|misses| (20..=70).contains(misses)), "{misses:?} of 4000");
    }
}
