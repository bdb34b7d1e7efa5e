//! `tarai growth`: a measure of a form against n, and the law that it seems to follow.

mod count;
pub mod derivation;
mod law;
pub mod measuring;
mod plot;
mod range;
mod report;

use serde::Serialize;

pub use count::Count;
pub use law::find_laws;
pub use range::Range;

use crate::Strategy;
use crate::tools::report::clipped;

/// What is tabulated.
#[derive(Clone, Copy, PartialEq, Default, clap::ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Measure {
    /// Calls of the program's functions
    #[default]
    Calls,
    /// Times that their outermost conditionals took the else branch
    Else,
    /// Conses made
    Conses,
    /// The most calls in progress at once
    Depth,
    /// Expressions delayed
    Thunks,
    /// The form's value, which must be a real number
    Value,
    /// CPU time in nanoseconds, of a run that counts nothing
    Time,
}

/// What was asked for.
#[derive(Clone)]
pub struct Study {
    pub forms: Vec<String>,
    pub strategies: Vec<Strategy>,
    pub range: Range,
    pub measure: Measure,
    /// The functions whose calls or else branches count; all, if there are none.
    pub functions: Vec<String>,
}

/// One column of the table: a form under a strategy.
pub struct Series {
    pub form: String,
    pub strategy: Strategy,
    /// The counts at the first points of the range.
    pub counts: Vec<Count>,
    /// Why there is none at the next point.
    pub stopped: Option<String>,
    pub law: law::Law,
    /// How many of the first counts come from derived runs, and what was derived in those.
    pub derived_points: usize,
    pub derivation: derivation::Derivation,
}

pub struct Report {
    pub study: Study,
    pub series: Vec<Series>,
}

impl Study {
    /// Each form under each strategy, with no counts yet.
    pub fn series(&self) -> Vec<Series> {
        let empty = |form: &String, strategy| Series {
            form: form.clone(),
            strategy,
            counts: Vec::new(),
            stopped: None,
            law: Default::default(),
            derived_points: 0,
            derivation: Default::default(),
        };
        let under_each = |form| self.strategies.iter().map(move |&strategy| empty(form, strategy));
        self.forms.iter().flat_map(under_each).collect()
    }

    /// What tells a series from the others.
    fn label(&self, series: &Series) -> String {
        match (self.forms.len(), self.strategies.len()) {
            (1, _) => series.strategy.to_string(),
            (_, 1) => one_line(&series.form),
            _ => format!("{} {}", one_line(&series.form), series.strategy),
        }
    }

    fn quantity(&self) -> &'static str {
        match self.measure {
            Measure::Calls => "calls",
            Measure::Else => "else branches",
            Measure::Conses => "conses",
            Measure::Depth => "depth",
            Measure::Thunks => "thunks",
            Measure::Value => "value",
            Measure::Time => "time",
        }
    }

    fn title(&self) -> String {
        let mut title = self.quantity().to_owned();
        if !self.functions.is_empty() {
            title += &format!(" of {}", self.functions.join(" and "));
        }
        match (&self.forms[..], &self.strategies[..]) {
            ([form], _) if matches!(self.measure, Measure::Value | Measure::Time) => {
                title + " of " + &one_line(form)
            }
            ([form], _) => title + " in " + &one_line(form),
            (_, [strategy]) => format!("{title}, under the strategy {strategy}"),
            _ => title,
        }
    }
}

fn one_line(form: &str) -> String {
    clipped(&form.split_whitespace().collect::<Vec<_>>().join(" "), 60)
}
