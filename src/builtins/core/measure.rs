//! `measure`: the counters and limits of the command line, for Lisp code.

use dashu_int::{IBig, UBig};

use crate::eval::observe::tally::Tally;
use crate::eval::{Machine, Mode, Strategy, builtins};
use crate::runtime::symbol::Operator;
use crate::runtime::{Error, Kind, Limit, Result, Runtime, Sym, Value};

builtins! {
    /// Calls a function with counting on, and describes what happened as a property list.
    Outside "%MEASURE" (m, function, strategy, derive, max_steps, max_depth) => {
        let mode = mode_for(m, strategy, derive.is_true())?;
        measure(m, function, mode, max_steps, max_depth)
    };
    /// Whether a name stands for a standard function, whose calls are counted as primitives.
    Outside "%STANDARD-FUNCTION-P" (m, name) => is_standard_function(m, name).map(Value::from);
}

fn is_standard_function(m: &mut Machine, name: Value) -> Result<bool> {
    let name = m.function_name(name)?;
    Ok(matches!(m.operator(name, false)?, Operator::Function(it) if m.is_standard(it)))
}

fn measure(
    m: &mut Machine,
    function: Value,
    mode: Mode,
    max_steps: Value,
    max_depth: Value,
) -> Result<Value> {
    let limit = |value: Value| {
        value.is_true().then(|| value.to_index().map(|limit| limit as u64)).transpose()
    };
    let (max_steps, max_depth) = (limit(max_steps)?, limit(max_depth)?);
    let (outer_limit, outer_max_depth, first_step) =
        (m.observer.depth_limit, m.observer.max_depth, m.fuel.steps());
    let outer_forcing_depth = m.observer.max_forcing_depth;
    let own_limit =
        max_depth.map(|depth| m.observer.depth + depth).filter(|&own| own <= outer_limit);
    m.observer.depth_limit = own_limit.unwrap_or(outer_limit);
    let (start, began_in_grace) = (m.moment(), m.is_in_grace());

    let result = m.call_afresh(function, mode, max_steps).map(|result| m.first_value(result));

    let (tally, steps) =
        (m.observer.tally_since(&start, m), m.fuel.steps().saturating_sub(first_step + 1));
    m.observer.depth_limit = outer_limit;
    m.observer.max_depth = m.observer.max_depth.max(outer_max_depth);
    m.observer.set_max_forcing_depth(m.observer.max_forcing_depth.max(outer_forcing_depth));
    let (status, value, cycle) = match result {
        Ok(value) => ("VALUE", value, Value::NIL),
        Err(error) => {
            // A limit from outside is not this form's to report, and goes on unwinding.
            let is_out_of_steps = m.is_out_of_steps();
            let status_of = |kind| match kind {
                _ if began_in_grace => None,
                Kind::Cycle => Some("CYCLE"),
                Kind::Limit(Limit::Steps(_)) if !is_out_of_steps => Some("STEP-LIMIT"),
                Kind::Limit(Limit::Depth(_)) if own_limit.is_some() => Some("DEPTH-LIMIT"),
                Kind::Limit(Limit::Stack) => Some("DEPTH-LIMIT"),
                _ => None,
            };
            let kind =
                m.take_failure(error, |kind| status_of(kind).is_some()).map(|failure| failure.kind);
            let status = kind.and_then(status_of).ok_or_else(|| Error::new(Kind::Unwinding, ""))?;
            (
                status,
                Value::NIL,
                if kind == Some(Kind::Cycle) { m.last_cycle() } else { Value::NIL },
            )
        }
    };
    let status = m.symbols.keyword(status).into();
    let mut fields = vec![
        ("STATUS", status),
        ("VALUE", value),
        ("CYCLE", cycle),
        ("STEPS", count(steps.min(max_steps.unwrap_or(steps)))),
    ];
    fields.extend(tally_fields(m, &tally));
    if mode.is_derived() {
        let derived = Vec::from_iter(tally.derived().map(|&name| name.into()));
        let run = Vec::from_iter(tally.not_derived.iter().map(|&name| name.into()));
        fields.extend([("DERIVED", m.list(&derived)), ("RUN", m.list(&run))]);
    }
    Ok(property_list(m, &fields))
}

fn mode_for(m: &Machine, strategy: Value, derives: bool) -> Result<Mode> {
    let in_force =
        if derives || m.mode().is_derived() { Strategy::Value } else { m.mode().strategy() };
    match if strategy.is_nil() { in_force } else { strategy_named(m, strategy)? } {
        strategy if !derives => Ok(Mode::new(strategy, true)),
        Strategy::Value => Ok(Mode::DERIVED),
        _ => Err(Error::about(
            Kind::Simple,
            ":DERIVE gives the counts by value, not by {}",
            &[strategy],
        )),
    }
}

fn strategy_named(m: &Machine, name: Value) -> Result<Strategy> {
    let text = name.as_symbol().map_or("", |name| &m.symbols[name].name);
    let strategy = Strategy::ALL.into_iter().find(|it| it.to_string().eq_ignore_ascii_case(text));
    strategy.ok_or_else(|| Error::wrong_type(name, "(member :value :need :name :memo :lazy)"))
}

fn count(count: u64) -> Value {
    Value::fixnum(count as i64)
}

fn tally_fields(m: &mut Machine, tally: &Tally<Sym>) -> [(&'static str, Value); 10] {
    let integer = |m: &mut Machine, count: &UBig| m.integer(IBig::from(count.clone()));
    let (mut functions, mut primitives, totals) = (Vec::new(), Vec::new(), &tally.rest);
    for (&name, counts) in &tally.functions {
        let [calls, then, otherwise] = counts.each_ref().map(|count| integer(m, count));
        let counts = property_list(m, &[("CALLS", calls), ("THEN", then), ("ELSE", otherwise)]);
        functions.push(m.cons(name.into(), counts));
    }
    for (&name, calls) in &tally.primitives {
        let calls = integer(m, calls);
        primitives.push(m.cons(name.into(), calls));
    }
    [
        ("CALLS", integer(m, &tally.calls())),
        ("FUNCTIONS", m.list(&functions)),
        ("PRIMITIVES", m.list(&primitives)),
        ("CONSES", integer(m, &tally.conses)),
        ("MAX-DEPTH", count(totals.max_depth)),
        ("MAX-FORCING-DEPTH", count(totals.max_forcing_depth)),
        ("THUNKS-CREATED", count(totals.thunks.created)),
        ("THUNKS-FORCED", count(totals.thunks.forced)),
        ("MEMO-HITS", count(totals.memo.hits)),
        ("MEMO-MISSES", count(totals.memo.misses)),
    ]
}

fn property_list(rt: &mut Runtime, fields: &[(&str, Value)]) -> Value {
    let items: Vec<Value> =
        fields.iter().flat_map(|&(key, value)| [rt.symbols.keyword(key).into(), value]).collect();
    rt.list(&items)
}
