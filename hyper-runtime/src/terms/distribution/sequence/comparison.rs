//! Connects `D ~[ε, items] D` to the check.

use super::items_test::ItemsTest;
use super::summary::covered;
use crate::check::{Advice, Engine, Gap, SamplesSoFar, Warning, WarningKind};
use crate::level::Level;
use crate::report::{Detail, Estimate, Note, Number};
use crate::stats::{Accumulators, Interval, Obstacle, Test};
use crate::terms::distribution::advice::trivial_claim;

/// With no more lengths than this, the error bound costs more samples than they do.
const FEW_LENGTHS: usize = 56;

impl Engine for ItemsTest<'_> {
    fn test(&self, _: usize) -> &dyn Test {
        self
    }

    fn test_mut(&mut self, _: usize) -> &mut dyn Test {
        self
    }

    fn gap(&mut self, _: &Accumulators) -> Option<Gap> {
        Gap::new(self.claim.link.relation, self.observed_distance()?, 1.0)
    }

    fn estimates(&self, sampled: &SamplesSoFar<'_>) -> Vec<Estimate> {
        vec![self.estimate(sampled.level)]
    }

    fn describe(&self, sampled: &SamplesSoFar<'_>) -> Detail {
        let ItemsTest { claim, search, .. } = self;
        let scope = search.candidates.witness().is_none().then(|| covered(&search.family));
        let is_cut_short =
            scope.is_some() && sampled.value.is_some() && self.is_search_cut_short(sampled.level);
        let cut_short = is_cut_short.then(|| "`max_samples` cut the wider search short".to_owned());
        Detail {
            parts: search.parts(claim, sampled.level),
            notes: scope.into_iter().chain(cut_short).map(Note::words).collect(),
            ..claim.detail(sampled, self.estimate(sampled.level))
        }
    }

    fn advise(&self, sampled: &SamplesSoFar<'_>) -> Advice {
        let place = sampled.label.quoted();
        if sampled.value.is_some() {
            return Advice::of_warnings(self.empty_pass(&place));
        }
        let family = &self.search.family;
        let undecided = self.terms().into_iter().zip(family.undecided);
        let mut reasons: Vec<_> =
            undecided.flat_map(|(term, count)| sampled.on_undecided(term, count)).collect();
        if sampled.obstacle == Some(Obstacle::TooWide) {
            reasons.push(format!(
                "the items in {place} take more values than it may keep, so its ranges are too \
                 coarse for a pass: widen `delta`, put fewer comparisons in one property, or observe \
                 fewer or coarser items"
            ));
        } else if family.lengths.cuts.len() > FEW_LENGTHS {
            reasons.push(format!(
                "{place} met {} different lengths, and a pass covers every set of them, which takes \
                 samples in proportion: pad or cut the sequences to one length, and compare the \
                 lengths over `ranges` in a `D` of their own",
                family.lengths.cuts.len()
            ));
        }
        Advice::of_reasons(reasons)
    }
}

impl ItemsTest<'_> {
    /// Estimates the distance, whether or not the test has looked at the latest rounds.
    fn observed_distance(&mut self) -> Option<f64> {
        let family = &self.search.family;
        if family.matches == family.rounds {
            return (family.rounds > 0).then_some(0.0);
        }
        let witness =
            self.search.candidates.witness().map(|it| it.0.observed_gap(self.search.ratio));
        // The level only tunes a bound, and these rounds come after the last look.
        let kept = self.latest.take();
        let excess = self.measure(Level::new(0.5)).excess;
        self.latest = kept;
        Some(excess.max(witness.unwrap_or(0.0)))
    }

    /// The lower end is that of the best event that was found. The upper end covers the family, and
    /// is raised where that event seems to lie above it.
    fn estimate(&self, level: Level) -> Estimate {
        let led = self.search.interval_of_leader(level);
        let latest = self.latest.as_ref();
        let high = latest.map_or(1.0, |it| it.bound.at(level.split(2).nats())).max(led.high);
        let value =
            if led.low > 0.0 { led.middle() } else { latest.map_or(f64::NAN, |it| it.excess) };
        let interval = Interval { low: led.low, high };
        let rounds = self.search.family.rounds;
        let mut estimate = Estimate::new(value.clamp(led.low, high), interval, rounds, self.delta);
        if self.search.candidates.witness().is_none() {
            estimate.hide_if_rough();
        }
        estimate
    }

    /// Warns if the comparison would have passed whatever the items are.
    fn empty_pass(&self, place: &str) -> Option<Warning> {
        if self.search.candidates.witness().is_some() {
            return None;
        }
        if let Some(text) = trivial_claim(place, self.claim.epsilon(), self.delta) {
            return Some(Warning::new(WarningKind::TrivialComparison, text));
        }
        let family = &self.search.family;
        let filled = family.with_contents[0].max(family.with_contents[1]);
        let item = if family.layout.is_float() { "a finite number" } else { "an item" };
        ((filled as f64) < self.edges.high * family.rounds as f64).then(|| {
            let text = format!(
                "at most {filled} of the {} of {place} had {item}, which is less than ε + δ, so any \
                 items would pass: read the sequence once it is filled, with `when` or `X[k]`, and \
                 check that the condition of a `when` can hold",
                Number::count(family.rounds, "sample"),
            );
            Warning::new(WarningKind::NeverObserved, text)
        })
    }
}
