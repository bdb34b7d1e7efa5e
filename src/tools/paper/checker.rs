//! Runs claims on interpreters, and copies what they found out of Lisp.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use indicatif::ProgressBar;

use super::{Claim, Status, TableEntry, Verdict};
use crate::api::Exit;
use crate::tools::watchdog::Watchdog;
use crate::{Datum, Error, Interpreter, Limits};

/// All that is needed to make another checker like the first.
pub struct Setup {
    pub files: Vec<PathBuf>,
    pub deep: bool,
    /// Bounds on each file and each claim.
    pub limits: Limits,
}

/// An interpreter that has the paper's claims and the user's files loaded.
pub struct Checker(Interpreter);

impl Checker {
    pub fn new(setup: &Setup) -> Result<Checker, Error> {
        let mut lisp = Interpreter::new();
        lisp.load_library("paper")?;
        // Standard output belongs to the report, whatever the user's code prints.
        lisp.eval("(setq *standard-output* *error-output* *claim-origin* \"user\")")?;
        if setup.deep {
            lisp.eval("(setq *deep* t)")?;
        }
        lisp.set_limits(setup.limits);
        for file in &setup.files {
            let _watchdog = Watchdog::start(setup.limits.timeout, Some(file.display().to_string()));
            lisp.load_file(file)?;
        }
        lisp.set_limits(Limits::default());
        Ok(Checker(lisp))
    }

    pub fn claims(&mut self) -> Result<Vec<Claim>, Error> {
        let index = self.value("(claim-index)")?;
        let claim = |entry: &Datum| Claim {
            id: text(item(entry, 0)).unwrap_or_default(),
            section: text(item(entry, 1)),
            group: text(item(entry, 2)),
            place: text(item(entry, 3)),
            statement: text(item(entry, 4)).unwrap_or_default(),
            is_users: text(item(entry, 5)).is_some_and(|origin| origin == "user"),
        };
        Ok(items(&index).iter().map(claim).collect())
    }

    pub fn table(&mut self) -> Result<Vec<TableEntry>, Error> {
        let table = self.value("(paper-table)")?;
        let entry = |row: &Datum| {
            let [n, v, t] = [0, 1, 2].map(|column| count(item(row, column)));
            TableEntry { n, v, t }
        };
        Ok(items(&table).iter().map(entry).collect())
    }

    /// An error in the claim fails that claim alone.
    fn check(&mut self, claim: &Claim, limits: Limits) -> Result<Verdict, Error> {
        let id = Datum::String(claim.id.clone());
        let _watchdog = Watchdog::start(limits.timeout, Some(format!("claim {}", claim.id)));
        self.0.set_limits(limits);
        let error = self.0.eval(&format!("(check-claim {id})")).err();
        self.0.set_limits(Limits::default());

        let findings = self.value("(claim-findings)")?;
        let lines = |index| items(item(&findings, index)).iter().filter_map(text).collect();
        let [ranges, misprints, notes]: [Vec<String>; 3] = [1, 2, 3].map(lines);
        let failure = match &error {
            Some(error) => Some(self.explain(error)?),
            None => text(item(&findings, 4)),
        };
        let status = match (&failure, misprints.is_empty()) {
            (Some(_), _) => Status::Failed,
            (None, true) => Status::Holds,
            (None, false) => Status::Erratum,
        };
        Ok(Verdict {
            claim: claim.clone(),
            status,
            cases: count(item(&findings, 0)),
            ranges,
            misprints,
            notes,
            failure,
            reached_limit: error.is_some_and(|error| error.exit() == Exit::Limit),
        })
    }

    fn explain(&mut self, error: &Error) -> Result<String, Error> {
        let cause = match error.exit() {
            Exit::Code(_) => "the claim called exit".to_owned(),
            Exit::Limit => error.message().to_owned(),
            _ => format!("error: {}", error.message()),
        };
        Ok(match text(&self.value("(claim-current-case)")?) {
            Some(case) => format!("{case}: {cause}"),
            None => cause,
        })
    }

    fn value(&mut self, form: &str) -> Result<Datum, Error> {
        Ok(self.0.eval(form)?.pop().unwrap_or(NIL.clone()))
    }
}

/// The verdicts on `claims`, in order. A deep run adds a checker for each further core.
pub fn check_all(
    first: &mut Checker,
    setup: &Setup,
    claims: &[Claim],
    progress: &ProgressBar,
) -> Result<Vec<Verdict>, Error> {
    let next = AtomicUsize::new(0);
    let work = |checker: &mut Checker| {
        let mut verdicts = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(claim) = claims.get(index) else {
                return Ok::<_, Error>(verdicts);
            };
            progress.set_message(claim.id.clone());
            verdicts.push((index, checker.check(claim, setup.limits)?));
            progress.inc(1);
        }
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let threads = if setup.deep { cores.min(claims.len()) } else { 1 };
    thread::scope(|scope| {
        let others: Vec<_> =
            (1..threads).map(|_| scope.spawn(|| work(&mut Checker::new(setup)?))).collect();
        let mut verdicts = work(first)?;
        for other in others {
            verdicts.extend(other.join().expect("a checker does not panic")?);
        }
        verdicts.sort_by_key(|&(index, _)| index);
        Ok(verdicts.into_iter().map(|(_, verdict)| verdict).collect())
    })
}

static NIL: Datum = Datum::List(Vec::new());

fn items(datum: &Datum) -> &[Datum] {
    match datum {
        Datum::List(items) => items,
        _ => &[],
    }
}

fn item(list: &Datum, index: usize) -> &Datum {
    items(list).get(index).unwrap_or(&NIL)
}

fn text(datum: &Datum) -> Option<String> {
    match datum {
        Datum::String(text) => Some(text.clone()),
        other => (*other != NIL).then(|| other.to_string()),
    }
}

fn count(datum: &Datum) -> u64 {
    match datum {
        Datum::Integer(n) => n.unsigned_abs(),
        _ => 0,
    }
}
