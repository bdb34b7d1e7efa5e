//! Asks the Lisp library `growth` for the law of each series.

use serde::Serialize;

use super::range::Spacing;
use super::{Count, Measure, Report};
use crate::{Datum, Error, Interpreter};

/// What `find-law` returns. Only an exact law has the fields from `next` to `tested`.
#[derive(Default, Serialize)]
pub struct Law {
    pub kind: String,
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fitted: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tested: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<f64>,
}

/// The search has an interpreter of its own, which nothing that the program defines can disturb.
pub fn find_laws(Report { study, series }: &mut Report) -> Result<(), Error> {
    let mut lisp = Interpreter::new();
    lisp.load_library("growth")?;
    let range = &study.range;
    let spacing = match range.spacing {
        Spacing::Step(step) => format!(":step {step}"),
        Spacing::Factor(factor) => format!(":factor {factor}"),
    };
    let exact = if study.measure == Measure::Time { "nil" } else { "t" };
    for series in series {
        let counts = series.counts.iter().map(Count::literal).collect::<Vec<_>>().join(" ");
        let (from, variable) = (range.points[0], &range.variable);
        let found = lisp.eval(&format!(
            "(values-list (find-law '({counts}) :from {from} {spacing} :variable \"{variable}\" :exact {exact}))"
        ))?;
        series.law = Law::from_properties(&found);
    }
    Ok(())
}

impl Law {
    fn from_properties(properties: &[Datum]) -> Law {
        let get = |key: &str| {
            properties.chunks_exact(2).find(|pair| pair[0].to_string() == key).map(|pair| {
                if let Datum::String(text) = &pair[1] { text.clone() } else { pair[1].to_string() }
            })
        };
        let float = |key| get(key)?.replace('d', "e").parse().ok();
        Law {
            kind: get(":KIND").unwrap_or_default().trim_start_matches(':').to_lowercase(),
            text: get(":TEXT").unwrap_or_default(),
            next: get(":NEXT"),
            start: get(":START").and_then(|text| text.parse().ok()),
            fitted: get(":FITTED").and_then(|text| text.parse().ok()),
            tested: get(":TESTED").and_then(|text| text.parse().ok()),
            rate: float(":RATE"),
            error: float(":ERROR"),
        }
    }

    /// The law, with a word for how far it can be trusted.
    pub fn labelled(&self) -> String {
        match &*self.kind {
            "none" => self.text.clone(),
            "estimate" => format!("estimate: {}", self.text),
            _ => format!("conjecture: {}", self.text),
        }
    }
}
