//! Says when a verdict may mean less than it seems to.

use super::TermSpec;
use super::plan::{Outline, PlanJudge};
use crate::sampler::{Mark, Marks};

/// A warning for each premise that was seen to fail and never to hold, under any quantifier.
pub(super) fn vacuities(
    outline: &Outline<'_>,
    judge: &PlanJudge<'_>,
    marks: &[Marks],
) -> Vec<String> {
    let outer = outline
        .premises
        .iter()
        .map(|(warning, premise)| (*warning, judge.value_of(premise) == Some(false)));
    let inner = outline.terms.iter().zip(marks).flat_map(|(term, marks)| {
        term.premises.iter().enumerate().filter_map(move |(index, warning)| {
            let [failed, held] = [false, true].map(|held| marks.has(Mark::Premise { index, held }));
            (failed || held).then_some((*warning, !held))
        })
    });
    let mut premises: Vec<(&str, bool)> = Vec::new();
    for (warning, never_held) in outer.chain(inner) {
        match premises.iter_mut().find(|(known, _)| *known == warning) {
            Some((_, so_far)) => *so_far &= never_held,
            None => premises.push((warning, never_held)),
        }
    }
    let vacuous = premises.into_iter().filter(|&(_, never_held)| never_held);
    vacuous.map(|(warning, _)| format!("this pass may be vacuous: {warning}")).collect()
}

pub(super) fn not_repeatable(term: &TermSpec) -> String {
    format!(
        "a sample of `{}` came out differently when it was replayed, so this result cannot be replayed either: \
             draw all randomness from the `PathRng` (the clock, global state and the order of a `HashMap` count too)",
        term.text
    )
}
