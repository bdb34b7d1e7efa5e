//! Results as CSV that is safe to open in a spreadsheet.

use super::name_of;
use crate::tools::harness::compare::{Comparison, Entry, Judgement, Outcome};
use crate::tools::harness::results::Results;

pub fn of_results(results: &Results) -> String {
    let headings = "benchmark implementation status median_seconds spread mean_gc_seconds \
                        median_real_seconds real_spread samples calls conses note peak_bytes warnings";
    let measured = results.results.iter().map(|m| {
        vec![
            m.benchmark.clone(),
            m.implementation.clone(),
            m.status.to_string(),
            field(m.median_seconds),
            field(m.spread),
            field(m.mean_gc_seconds),
            field(m.median_real_seconds),
            field(m.real_spread),
            m.samples.len().to_string(),
            field(m.counts.as_ref().map(|counts| counts.calls)),
            field(m.counts.as_ref().map(|counts| counts.conses)),
            field(m.message.as_ref()),
            field(m.peak_bytes),
            m.warnings.join(" "),
        ]
    });
    let historical = results.history.iter().map(|record| {
        vec![
            record.benchmark.clone(),
            record.machine.clone(),
            "historical".to_owned(),
            record.seconds_with_gc().to_string(),
            String::new(),
            field(record.gc_seconds),
            field(record.real_seconds),
            String::new(),
            String::new(),
            String::new(),
            field(record.conses),
            record.source.clone(),
            String::new(),
            String::new(),
        ]
    });
    write(headings, measured.chain(historical))
}

pub fn of_comparison(comparison: &Comparison) -> String {
    let record = |name: &str, verdict, figures: [Option<f64>; 5], counters: String, note| {
        let mut record = vec![name.to_owned(), verdict, name_of(&comparison.unit)];
        record.extend(figures.map(field));
        record.extend([counters, note, comparison.warnings.join(" ")]);
        record
    };
    let figures = |old, new, Judgement { estimate, .. }| {
        [old, new, Some(estimate.ratio), Some(estimate.low), Some(estimate.high)]
    };
    let of_entry = |entry: &Entry| {
        let (verdict, figures, note) = match &entry.outcome {
            &Outcome::Compared { old, new, judgement } => (
                name_of(&judgement.verdict),
                figures(Some(old), Some(new), judgement),
                String::new(),
            ),
            Outcome::Faulty { side, fault } => {
                let note = format!("{}: {}", name_of(side), fault.message);
                (fault.status.to_string(), [None; 5], note)
            }
            &Outcome::Changed { status, message } => (status.into(), [None; 5], message.into()),
        };
        record(&entry.benchmark, verdict, figures, entry.changed_counters.len().to_string(), note)
    };
    let mean = comparison.mean_of_several().map(|mean| {
        let (verdict, figures) = (name_of(&mean.verdict), figures(None, None, mean));
        record(Comparison::MEAN, verdict, figures, String::new(), String::new())
    });
    let headings = "benchmark verdict unit old new ratio low high changed_counters note warnings";
    write(headings, comparison.comparisons.iter().map(of_entry).chain(mean))
}

fn write(headings: &str, records: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let headings = headings.split(' ').map(str::to_owned).collect();
    for record in std::iter::once(headings).chain(records) {
        let fields = record.iter().map(|field| inert(field));
        writer.write_record(fields).expect("records are of one length");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
}

/// A field that may be missing.
fn field(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A spreadsheet takes a field that begins like this for a formula, unless an apostrophe leads.
fn inert(field: &str) -> String {
    let is_formula = field.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{field}", if is_formula { "'" } else { "" })
}
