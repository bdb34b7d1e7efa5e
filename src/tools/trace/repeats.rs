//! Links from a call to an earlier one that did the same.

use rustc_hash::FxHashMap;

use super::Call;

/// Links each largest subtree that is the same as an earlier one. A call with no callees is too
/// little work to be worth a mark.
pub fn link_equal_subtrees(calls: &mut [Call]) {
    // Equal subtrees get the same number. Callees come after their caller, so this goes backwards.
    let (mut numbers, mut callees) = (FxHashMap::default(), vec![Vec::new(); calls.len()]);
    let mut subtrees = vec![None; calls.len()];
    for (position, call) in calls.iter().enumerate().rev() {
        let below = std::mem::take(&mut callees[position]);
        let mut texts = call.arguments.iter().filter_map(|argument| argument.value.as_deref());
        // Arguments that were shortened may differ where they are not shown.
        let is_shown =
            !texts.any(|text| text.contains("...") || text.contains("#)") || text.contains("# "));
        let is_worth_marking =
            is_shown && call.values.is_some() && (!below.is_empty() || call.left_out > 0);
        let subtree =
            (&call.function, &call.place, &call.arguments, &call.values, call.left_out, below);
        let number = *numbers.entry(subtree).or_insert(position);
        subtrees[position] = is_worth_marking.then_some(number);
        call.caller.into_iter().for_each(|caller| callees[caller].push((number, call.is_tail)));
    }
    let (mut firsts, mut is_repeated) = (FxHashMap::default(), vec![false; calls.len()]);
    for (position, call) in calls.iter_mut().enumerate() {
        let is_inside = call.caller.is_some_and(|caller| is_repeated[caller]);
        let first = subtrees[position].map(|number| *firsts.entry(number).or_insert(position));
        call.first_call = first.filter(|&first| first != position && !is_inside);
        is_repeated[position] = is_inside || call.first_call.is_some();
    }
}

/// Numbers the calls that others are linked to, from the top.
pub fn number_links(calls: &mut [Call]) {
    let mut firsts: Vec<usize> = calls.iter().filter_map(|call| call.first_call).collect();
    firsts.sort_unstable();
    firsts.dedup();
    for (position, call) in calls.iter_mut().enumerate() {
        call.mark =
            firsts.binary_search(&call.first_call.unwrap_or(position)).ok().map(|index| index + 1);
    }
}
