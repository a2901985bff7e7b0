//! Looks at times without a claim: `Time ~[_] Time`, and a bare `Time`.

use std::time::Duration;

use super::caveats::Caveats;
use super::clock;
use super::comparison::TimedSource;
use super::pair::TimedPair;
use crate::check::Plan;
use crate::sampler::TermId;
use crate::stats::{Expr, Logic, Rounds};
use crate::terms::distribution::{Key, Rank, ValueInterner};
use crate::terms::overview::{Overview, Timing};

/// Adds the summary of a `Time` to `plan`. `pair` times the same work on both of its sides.
pub fn overview<S: ?Sized>(
    plan: &Plan<'_, S>,
    source: TimedSource,
    (pair, caveats): &(Expr, Caveats),
) -> Logic {
    let text = source.text;
    let values = ValueInterner::<Duration>::default();
    values.define(values.probe().identity(), values.probe().debug(), None);
    let caveats = caveats.clone();
    let warnings = Box::new(move |place: &str| {
        let unoptimised = source.warning_if_unoptimised();
        caveats.warning_of_skipped_work(place).into_iter().chain(unoptimised).collect()
    });
    let timing =
        Some(Timing { keys: left_readings, clock_step: || clock::step().unwrap_or(1), warnings });
    plan.add(
        text,
        Overview { term: pair.terms()[0], name: "time", values: Box::new(values), timing },
    )
}

fn left_readings(term: TermId, rounds: &Rounds<'_>) -> Vec<Key> {
    let key = |&TimedPair([left, _]): &TimedPair| Key::Number(Rank(left.into()));
    rounds.samples(term).iter().map(key).collect()
}
