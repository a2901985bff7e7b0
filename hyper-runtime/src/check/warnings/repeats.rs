//! Draws a few samples again after the verdict, to see that they repeat.

use std::time::Duration;

use super::TermEvidence;
use crate::debug_text;
use crate::sampler::{Replay, TermId};

/// The first terms of a check are tested for repeatability, and those that decided it.
const TESTED_TERMS: usize = 8;
const MAX_REDRAWS: u64 = 128;
/// Redrawing adds at most this fraction to the work, unless the work is too little to notice.
const REDRAW_DIVISOR: u64 = 24;
/// A check that took less time than this may draw as many samples again as it used, and at least
/// [`FEW_REDRAWS`].
pub(in crate::check) const UNNOTICED: Duration = Duration::from_millis(20);
const FEW_REDRAWS: u64 = 16;
/// The states of this many samples are compared, which is much more expensive than their outcomes.
const COMPARED_RUNS: u64 = 2;

/// Returns a term with a sample that does not repeat, and so has randomness from elsewhere. `spent` is
/// the time that the check itself took.
pub(super) fn unrepeatable_term(terms: &[TermEvidence<'_>], spent: Duration) -> Option<TermId> {
    let (first, others) = terms.split_at(terms.len().min(TESTED_TERMS));
    let deciding = others.iter().filter(|term| term.cause.is_some()).take(TESTED_TERMS);
    let fails_to_repeat = |term: &&TermEvidence<'_>| {
        term.replay.is_some_and(|replay| {
            varies_without_drawing(term) || differs(term, replay, spent) == Some(true)
        })
    };
    first.iter().chain(deciding).find(fails_to_repeat).map(|term| term.id)
}

fn varies_without_drawing(term: &TermEvidence<'_>) -> bool {
    let [low, high] = [false, true].map(|high| Some(term.accumulator.example(high)?.column));
    term.drew_nothing() && low != high
}

fn differs(term: &TermEvidence<'_>, replay: Replay<'_>, spent: Duration) -> Option<bool> {
    let draws = term.accumulator.counts().draws;
    let affordable =
        if spent < UNNOTICED { draws.max(FEW_REDRAWS) } else { draws / REDRAW_DIVISOR };
    let redraws = affordable.min(MAX_REDRAWS);
    let rare = term.accumulator.rare_samples();
    for kept in rare.iter().take(redraws as usize) {
        if replay.draw(kept.number)?.0 != kept.column {
            return Some(true);
        }
    }
    let pairs = (redraws.saturating_sub(rare.len() as u64) / 2).min(draws);
    for sample in 0..pairs {
        let first = replay.draw(sample)?;
        if first != replay.draw(sample)?
            || (sample < COMPARED_RUNS && states_differ(replay, sample, first.1))
        {
            return Some(true);
        }
    }
    Some(false)
}

/// Whether two runs of one sample show different states at their start or at `last_step`.
fn states_differ(replay: Replay<'_>, sample: u64, last_step: u64) -> bool {
    let mut positions = vec![0, last_step];
    positions.dedup();
    let texts = || {
        let states = replay.states(sample, positions.clone()).unwrap_or_default();
        states.into_iter().flatten().filter_map(|state| state.debug)
    };
    texts().zip(texts()).any(|(left, right)| debug_text::differ(&left, &right))
}
