//! Lists every value of a source that has few.
//!
//! It follows each answer to each choice, so no value is left out because it is rare. A source that
//! takes random bits, as `random_range` does, has too many answers to be listed.

use std::collections::BTreeSet;

use super::pass::{draw, draws_needed};
use super::runner::Runner;
use super::source::{Input, MOST_CHOICES};
use super::tally::InputTally;
use super::trial::Drawn;

/// A pass over draws costs about this many strict checks of one input, divided by `input_delta`.
const CHECKS_OF_A_PASS: f64 = 1.6;
const MOST_VALUES: usize = 1024;

/// Returns all values, unless checking each would cost more than a pass over draws.
pub(super) fn all_values(runner: &Runner<'_>, tally: &mut InputTally) -> Option<Vec<Drawn>> {
    let run = runner.run;
    let share = run.config().input_delta;
    if run.config().is_external() {
        return None;
    }
    let values = follow_choices(runner, ((CHECKS_OF_A_PASS / share) as usize).min(MOST_VALUES))?;
    // A source that wrongly uses another generator has values that no choice leads to.
    let identities: BTreeSet<u64> = values.iter().map(Drawn::identity).collect();
    for number in 0..draws_needed(share, run.scope.levels.to_show(!runner.sought)) {
        let drawn = runner.draw(draw(runner, number).input).drawn;
        if !identities.contains(&drawn.identity()) || run.timed_out() {
            return None;
        }
        tally.add_draw(&drawn);
    }
    Some(values)
}

fn follow_choices(runner: &Runner<'_>, most: usize) -> Option<Vec<Drawn>> {
    let mut values: Vec<Drawn> = Vec::new();
    let mut open = vec![draw(runner, 0).input];
    while let Some(input) = open.pop() {
        let fixed = input.script.len();
        let drawn = runner.draw(input).drawn;
        let script = &drawn.input.script;
        if script.len() >= MOST_CHOICES || runner.run.timed_out() {
            return None;
        }
        let Some(at) = (fixed..script.len()).find(|&at| script[at].span.low < script[at].span.high)
        else {
            values.push(drawn);
            continue;
        };
        let span = script[at].span;
        if span.high - span.low >= (most - values.len() - open.len()) as u128 {
            return None;
        }
        for key in (span.low..=span.high).rev() {
            let mut script = script[..=at].to_vec();
            script[at].key = key;
            open.push(Input { script, ..drawn.input });
        }
    }
    let mut seen = BTreeSet::new();
    values.retain(|value| seen.insert(value.identity()));
    Some(values)
}
