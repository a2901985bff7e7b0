//! Warns of an integer that passed against a `cdf`, although its low bits are wrong. A `cdf` implies
//! `ranges`, which the user may not know.

use crate::check::{SamplesSoFar, Warning, WarningKind};
use crate::report::Number;
use crate::stats::{Accumulator, EventCounts};
use crate::terms::distribution::distance_test::DistanceTest;
use crate::terms::distribution::histogram::Histogram;
use crate::terms::distribution::witness::ResidueClass;

impl DistanceTest<'_> {
    /// Warns of the simplest class that is shown to be off by more than ε + δ.
    pub(in crate::terms::distribution) fn wrong_low_bits(
        &self,
        sampled: &SamplesSoFar<'_>,
    ) -> Option<Warning> {
        if self.witness.is_some() {
            return None;
        }
        let totals = self.residue_totals.as_ref()?;
        let side = self.stated.as_ref()?.side;
        let whole = Histogram::merged(&self.counts, self.stated.as_ref(), 1.0);
        let divided = self.by_residue(&whole)?;
        let nats = sampled.level.split(divided.classes.len()).nats();
        let ratio = self.comparison.link.ratio;
        let rates_if_off = |&(class, ref part): &(ResidueClass, Histogram)| {
            let stated = part.share(part.total(0..part.ordinary).sides[side]);
            let hits = totals.of(class);
            let counts =
                EventCounts::of_counts(self.counts.rounds, hits, self.counts.undecided[1 - side]);
            let rate = counts.within(nats + counts.regret())?;
            let too_common = rate.low - ratio * (stated + divided.uncertainty);
            let too_rare = stated - divided.uncertainty - ratio * rate.high;
            let is_off = too_common.max(too_rare) > self.edges.high;
            is_off.then(|| (class, Number(part.share(hits as f64)), Number(stated)))
        };
        let (class, seen, stated) = divided.classes.iter().find_map(rates_if_off)?;
        let place = sampled.label.quoted();
        let better = self.rewritten(sampled, "ranges, low_bits");
        let event = class.in_words(self.comparison.link.observed, totals.kind);
        let text = format!(
            "{place} compares only ranges of values, and passed although the low bits are wrong: \
             \"{event}\" has the probability {seen}, where the `cdf` gives {stated}. To compare \
             them too, write `{better}`; if they do not matter, write `ranges` alone"
        );
        Some(Warning::new(WarningKind::LowBits, text))
    }
}
