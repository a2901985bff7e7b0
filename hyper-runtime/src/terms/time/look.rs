//! Looks at times without a claim: `Time ~[_] Time`, and a bare `Time`.

use std::cmp::Ordering;
use std::time::Duration;

use super::caveats::Caveats;
use super::clock;
use super::comparison::TimedSource;
use super::pair::TimedPair;
use super::time_test::TimeTest;
use crate::check::{Plan, Warning};
use crate::level::{Level, Levels};
use crate::sampler::TermId;
use crate::stats::{Expr, Logic, Rounds, Status, Test};
use crate::terms::distribution::{Key, NumberKind, Rank};
use crate::terms::overview::{Overview, Subject};

/// A summary stops sampling when its readings add up to this.
const SUMMARY_TIME: Duration = Duration::from_secs(1);

impl TimeTest {
    /// Settles once the reported interval is at most `width` wide.
    pub(super) fn look_at_distance(&mut self, level: Level, width: f64) -> Status {
        // The test of ε = 0 finds the deadline at which the leak is sized. Its verdict is not needed.
        self.look(&[], Levels::both(level));
        let is_narrow = self.counts.gap_interval(level).width() <= width;
        if is_narrow { Status::Settled(true) } else { Status::Open }
    }
}

/// Adds the summary of a `Time` to `plan`. `pair` times the same work on both of its sides.
pub fn overview<S: ?Sized>(
    plan: &Plan<'_, S>,
    source: TimedSource,
    (pair, caveats): &(Expr, Caveats),
) -> Logic {
    let text = source.text;
    let subject = Readings { source, caveats: caveats.clone() };
    plan.add(text, Overview { term: pair.terms()[0], name: "time", subject })
}

/// Presents the left side's readings as `Duration`s.
struct Readings {
    source: TimedSource,
    caveats: Caveats,
}

fn nanoseconds(key: Key) -> u64 {
    let Key::Number(Rank(rank)) = key else { unreachable!("every reading is a number") };
    rank as u64
}

impl Subject for Readings {
    fn keys(&self, term: TermId, rounds: &Rounds<'_>) -> Vec<Key> {
        let key = |&TimedPair([left, _]): &TimedPair| Key::Number(Rank(left.into()));
        rounds.samples(term).iter().map(key).collect()
    }

    fn cost(&self, key: Key, _: bool) -> f64 {
        Duration::from_nanos(nanoseconds(key)).div_duration_f64(SUMMARY_TIME)
    }

    fn number_kind(&self) -> Option<NumberKind> {
        Some(NumberKind::Duration)
    }

    fn resolution(&self) -> u128 {
        clock::step().unwrap_or(1).into()
    }

    fn compare(&self, left: Key, right: Key) -> Option<Ordering> {
        Some(nanoseconds(left).cmp(&nanoseconds(right)))
    }

    fn describe(&self, key: Key) -> Option<String> {
        Some(format!("{:?}", Duration::from_nanos(nanoseconds(key))))
    }

    fn warnings(&self, place: &str) -> Vec<Warning> {
        let unoptimised = self.source.warning_if_unoptimised();
        self.caveats.warning_of_skipped_work(place).into_iter().chain(unoptimised).collect()
    }
}
