//! The points at which a form is measured: the value of `--for`.

use std::str::FromStr;

const MOST_POINTS: usize = 10_000;
const SYNTAX: &str =
    "expected NAME=FROM..TO, such as n=1..30; n=0..100:5 has a step, and n=1..1024:x2 a factor";

#[derive(Clone, Copy)]
pub enum Spacing {
    Step(i64),
    Factor(i64),
}

#[derive(Clone)]
pub struct Range {
    pub variable: String,
    pub spacing: Spacing,
    /// At least one. They run downwards if the step is negative.
    pub points: Vec<i64>,
}

impl Spacing {
    pub fn after(self, n: i64) -> i128 {
        match self {
            Spacing::Step(step) => i128::from(n) + i128::from(step),
            Spacing::Factor(factor) => i128::from(n) * i128::from(factor),
        }
    }
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Range, String> {
        let integer = |text: &str| text.trim().parse::<i64>().map_err(|_| SYNTAX);
        let (variable, bounds) = text.split_once('=').ok_or(SYNTAX)?;
        let (from, rest) = bounds.split_once("..").ok_or(SYNTAX)?;
        let (to, by) = rest.split_once(':').unwrap_or((rest, "1"));
        let (variable, from, to) = (variable.trim(), integer(from)?, integer(to)?);
        let is_plain = |c: char| c.is_alphanumeric() || "*-_".contains(c);
        if !variable.starts_with(|c: char| c.is_alphabetic() || c == '*')
            || !variable.chars().all(is_plain)
        {
            return Err(format!("`{variable}` will not do as the name of a variable"));
        }
        let spacing = match by.trim().strip_prefix(['x', '*']).map(integer).transpose()? {
            Some(factor) if factor > 1 && 0 < from && from <= to => Spacing::Factor(factor),
            Some(_) => return Err("a factor must be at least 2, with 0 < FROM ≤ TO".into()),
            None => match integer(by)? {
                step @ 1.. => Spacing::Step(if from <= to { step } else { -step }),
                step @ ..=-1 if to <= from => Spacing::Step(step),
                _ => return Err("that step never leads from FROM to TO".into()),
            },
        };
        let next = |&n: &i64| i64::try_from(spacing.after(n)).ok();
        let points: Vec<_> = std::iter::successors(Some(from), next)
            .take_while(|n| (from.min(to)..=from.max(to)).contains(n))
            .take(MOST_POINTS + 1)
            .collect();
        if points.len() > MOST_POINTS {
            return Err(format!("that is over {MOST_POINTS} points; give a step or a factor"));
        }
        Ok(Range { variable: variable.to_owned(), spacing, points })
    }
}
