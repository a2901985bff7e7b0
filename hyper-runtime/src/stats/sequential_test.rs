//! The trait for a sequential test of one inequality, and the hypotheses that it decides between.

use super::pace::next_beat;
use super::{Accumulators, Expr, Interval, Rounds};
use crate::level::{Level, Levels};
use crate::sampler::{Seeding, TermId};

/// Rounding in a user's constants and in our sums must not decide a verdict, so every hypothesis
/// is enlarged by this much, relative to the numbers involved.
const SLACK: f64 = 1e-12;

/// Why more samples will not settle a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// The verdict hangs on samples that are undecided.
    Undecided,
    /// The rounding of `f64`s is too coarse for the band.
    Rounding,
    /// A comparison of distributions met more distinct values than it may keep.
    TooWide,
    /// A fitted term can be bounded from one side only, and that bound stays short of the band.
    BlindSpot,
    /// The samples showed a mistake in the formula, which ends the check with an error.
    Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Open,
    Settled(bool),
    Stuck(Obstacle),
}

/// The two hypotheses about a value. Rejecting "at most `low`" proves the inequality, and
/// rejecting "at least `high`" refutes it. Between them lies the band.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edges {
    pub low: f64,
    pub high: f64,
}

impl Edges {
    /// Makes the edges for `value >= threshold`, or `>` if `strict`, where the value lies in `range`.
    ///
    /// If the band would reach past the range, one verdict would need no evidence at all. A
    /// narrower band keeps the promise too, and gives an answer that means something.
    pub fn new(threshold: f64, strict: bool, delta: f64, range: Interval) -> Self {
        Self::at_least(0.0, threshold, strict, delta, range)
    }

    /// Does what [`Self::new`] does, but keeps the band at least `narrowest` wide.
    pub fn at_least(
        narrowest: f64,
        threshold: f64,
        strict: bool,
        delta: f64,
        range: Interval,
    ) -> Self {
        let room = if strict { range.high - threshold } else { threshold - range.low };
        let slack = Self::slack(threshold, delta, range);
        let width = if 8.0 * slack < room && room < delta - slack / 2.0 {
            (room / 2.0).max(narrowest)
        } else {
            delta
        };
        let low = if strict { threshold } else { threshold - width };
        let high = if strict { threshold + width } else { threshold };
        Edges { low: low + slack, high: high - slack }
    }

    /// Makes the paper's region of indifference, which lies on both sides of the threshold.
    pub fn around(threshold: f64, delta: f64, range: Interval) -> Self {
        let slack = Self::slack(threshold, delta, range);
        Edges { low: threshold - delta + slack, high: threshold + delta - slack }
    }

    fn slack(threshold: f64, delta: f64, range: Interval) -> f64 {
        // A range that is all but unbounded says nothing about the size of the numbers compared.
        let sizes =
            [range.low, range.high].map(|end| if end.abs() < 1e6 { end.abs() } else { 1.0 });
        // Nor may large numbers use up the band, beyond the last few bits of the threshold.
        let slack = SLACK * threshold.abs().max(sizes[0]).max(sizes[1]);
        slack.min(delta / 1000.0).max(4.0 * f64::EPSILON * threshold.abs())
    }

    /// Whether undecided samples leave both verdicts out of reach, when the value is `readings.low`
    /// with them read low and `readings.high` with them read high.
    ///
    /// A reading that is past its edge by only an eighth of the band would take 64 times the
    /// samples that the band calls for, and one right on the edge would take for ever.
    pub fn are_spanned_by(self, readings: Interval) -> bool {
        let eighth = self.band() / 8.0;
        readings.low <= self.low + eighth && readings.high >= self.high - eighth
    }

    pub fn band(self) -> f64 {
        self.high - self.low
    }

    /// Whether all of `interval` lies outside the hypothesis that `value` rejects.
    pub fn is_shown_by(self, value: bool, interval: Interval) -> bool {
        if value { interval.low > self.low } else { interval.high < self.high }
    }
}

/// A sequential test of one inequality.
pub(crate) trait Test {
    fn terms(&self) -> Vec<TermId>;

    /// Whether its terms may be given the same generators in the coming rounds, which couples them
    /// in ways that it cannot know. It is asked before the first round, and each time that the
    /// rounds double. Once it says no, its terms are independent from the next round on, for good.
    fn uses_common_numbers(&mut self, _accumulators: &Accumulators) -> bool {
        false
    }

    /// Asks for these generators for this many first samples of its terms. No test of several terms
    /// may read those terms.
    fn opening(&self) -> Option<(Seeding, u64)> {
        None
    }

    /// Receives the samples, for a test that needs more than the terms' accumulators. Those have
    /// already been fed `rounds`.
    fn feed(&mut self, _rounds: &Rounds<'_>, _accumulators: &Accumulators) {}

    fn look(&mut self, accumulators: &Accumulators, levels: Levels) -> Status;

    /// Takes the place of `look` under `~[_]`, which only a test of a distance can serve. It settles
    /// once the interval of that distance, at `level`, is at most `width` wide.
    fn look_at_distance(&mut self, _level: Level, _width: f64) -> Status {
        unreachable!("the macro allows `~[_]` only between distributions")
    }

    /// Gives a last answer when the samples have ended and the last look left the test open.
    fn conclude(&self) -> Status {
        Status::Open
    }

    /// Returns the count of rounds at which to look next, after a look at `rounds` left the test open.
    fn next_look(&self, rounds: u64, _accumulators: &Accumulators, _levels: Levels) -> u64 {
        next_beat(rounds)
    }

    /// Returns the log-evidence for `value`. It is only displayed, and decides nothing.
    fn evidence(&self, value: bool, accumulators: &Accumulators) -> f64;

    /// Returns a lower bound on the samples that it takes to show `value`.
    fn fewest_samples(&self, _value: bool, _levels: Levels) -> f64 {
        0.0
    }

    /// Whether it had a loose level, and the one bet that it makes at [the loosest](Level::is_loosest)
    /// suits the samples so far. This only guides the choice of levels for later tests.
    fn suits_one_bet(&self, _accumulators: &Accumulators) -> bool {
        false
    }

    /// Returns an interval for the tested value, which misses with probability at most exp(−`nats`)
    /// however its terms are coupled.
    fn interval(&self, _nats: f64, _accumulators: &Accumulators) -> Option<Interval> {
        None
    }
}

/// Finds by bisection the most nats for which `shows` is true.
pub(crate) fn evidence_by_search(shows: impl Fn(f64) -> bool) -> f64 {
    let mut bracket = Interval { low: 0.0, high: 128.0 };
    for _ in 0..10 {
        let middle = bracket.middle();
        *(if shows(middle) { &mut bracket.low } else { &mut bracket.high }) = middle;
    }
    bracket.low
}

impl Expr {
    /// Whether the value goes up with `term`, at the observed values of the terms.
    pub(crate) fn rises_with(&self, term: TermId, accumulators: &Accumulators) -> bool {
        self.slope(term, accumulators) >= 0.0
    }

    /// Returns the derivative by `term`, at the observed values of the terms.
    pub(crate) fn slope(&self, term: TermId, accumulators: &Accumulators) -> f64 {
        if let Some(sum) = self.as_linear() {
            return sum
                .weights
                .iter()
                .find(|(other, _)| *other == term)
                .map_or(0.0, |&(_, weight)| weight);
        }
        let nudged = |nudge: f64| {
            self.value(&|other| {
                let [centre, step] = accumulators[other.0].centre_and_step();
                if other == term { centre + nudge * step } else { centre }
            })
        };
        (nudged(1.0) - nudged(-1.0)) / (2.0 * accumulators[term.0].centre_and_step()[1])
    }

    /// Returns the range of its possible values. If it is undefined at the very ends of its terms'
    /// ranges, those are left out.
    pub(crate) fn extent(&self, accumulators: &Accumulators) -> Interval {
        let inset = |margin: f64| {
            self.range(&|term| {
                let range = accumulators[term.0].range();
                Some(Interval { low: range.at(margin), high: range.at(1.0 - margin) })
            })
        };
        inset(0.0).or_else(|| inset(1e-15)).unwrap_or(Interval::EVERYTHING)
    }
}

/// How near one test is to each of its two thresholds, in nats.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TestProgress {
    /// Each pair is for the inequality being false, and then for its being true.
    pub evidence: [f64; 2],
    pub thresholds: [f64; 2],
}
