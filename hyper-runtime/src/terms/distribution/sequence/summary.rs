//! Turns the state of a search among sequences into the plain data of a report.

use super::event::{Feature, NO_NUMBER};
use super::family::{Family, HEAD_BITS, HEAD_ITEMS};
use super::row::ItemKind;
use super::rust::Writer;
use super::search::{Candidate, Candidates, SequenceSearch, Tallied, Yardstick};
use super::tally::Hits;
use crate::level::Level;
use crate::report::{Contrast, Estimate, Number, Part, Position, Positions};
use crate::stats::Interval;
use crate::terms::distribution::claim::DistanceClaim;
use crate::terms::distribution::summary::frequency_estimate;

/// A longer sequence is drawn with several items to a bar.
const MOST_BARS: usize = 128;
/// Noise puts the widest of many gaps at up to about this many standard errors.
const NOISE: f64 = 4.5;

/// Says which events a pass covers, as in `over the length, the values and ranges of each item, …`.
pub(super) fn covered(family: &Family) -> String {
    let layout = family.layout;
    let events = match layout.kind {
        ItemKind::Unordered => "values and equal pairs",
        _ => "values, ranges and equal pairs",
    };
    let items = match family.longest {
        ..=HEAD_ITEMS => format!("the {events} of all items"),
        longest => format!("the {events} of only the first {HEAD_ITEMS} of {longest} items"),
    };
    match 8 * family.longest * layout.width / layout.bit_stride() {
        _ if layout.number_kind().is_none() => {
            format!("over the length and {items}, but not the fields or bytes inside an item")
        }
        _ if !layout.has_bits() => format!("over the length and {items}"),
        ..=HEAD_BITS => format!("over the length, {items}, each bit and each pair of bits"),
        _ => format!(
            "over the length, {items}, each bit and the pairs of the first {HEAD_BITS} bits"
        ),
    }
}

impl SequenceSearch<'_> {
    /// The lower end is the greatest lower bound on the gap of any event, which is wrong with
    /// probability at most half of `level`. The upper end is as far above that event's observed gap.
    pub fn interval_of_leader(&self, level: Level) -> Interval {
        self.candidates.leader(level).map_or(Interval::point(0.0), |(leader, low)| Interval {
            low,
            high: (2.0 * leader.observed_gap(self.ratio) - low).clamp(low, 1.0),
        })
    }

    pub(super) fn as_rust(&self, claim: &DistanceClaim<'_>, candidate: &Candidate) -> String {
        let Family { layout, shortest, .. } = self.family;
        let ends_in_nan = |cuts: &[u128]| layout.is_float() && cuts.last() == Some(&NO_NUMBER);
        let writer = Writer {
            observed: claim.link.observed,
            layout,
            shortest,
            has_nan: self.family.items().iter().any(|tally| ends_in_nan(&tally.cuts)),
            describe: &|code| self.values.describe_item(self.dictionary.item(code)?),
        };
        writer.event(&candidate.event)
    }

    /// Shows the event that tells the sides apart, if there is one, and where in the sequence they
    /// differ. The event's intervals miss with probability at most `level`.
    pub fn parts(&self, claim: &DistanceClaim<'_>, level: Level) -> Vec<Part> {
        let witness = self.candidates.witness();
        let contrast = witness.map(|(witness, least_gap)| Contrast {
            event: self.as_rust(claim, witness),
            names: claim.side_names(),
            sides: [0, 1].map(|side| -> Estimate {
                let counts = witness.event_counts(side);
                let level = Candidates::share(level);
                frequency_estimate(counts, witness.frequency(side), witness.rounds(), level)
            }),
            scope: Some(format!(
                "in the {} after it was picked",
                Number::count(witness.rounds(), "sample")
            )),
            least_gap,
            gap_in_words: claim.gap_in_words(witness.side),
        });
        let read =
            witness.map(|it| it.0.event.feature.items(self.family.layout)).unwrap_or_default();
        let positions = self.positions(claim.link.observed, &read).map(Part::Positions);
        contrast.map(Box::new).map(Part::Contrast).into_iter().chain(positions).collect()
    }

    /// Finds the widest difference in frequency at each item. The event reads the items in `read`.
    fn positions(&self, subject: &'static str, read: &[usize]) -> Option<Positions> {
        let family = &self.family;
        let (layout, rounds) = (family.layout, family.rounds as f64);
        let length = if layout.has_bits() { family.longest } else { family.items().len() };
        if length == 0 || family.matches == family.rounds {
            return None;
        }
        let items_per_bar = length.div_ceil(MOST_BARS);
        let mut bars = vec![Position::default(); length.div_ceil(items_per_bar)];
        let gap = |hits: Hits| f64::from(hits[0].abs_diff(hits[1])) / rounds;
        let mut note = |item: usize, is_alone: bool, gap: f64| {
            let bar = &mut bars[item / items_per_bar];
            let widest = if is_alone { &mut bar.alone } else { &mut bar.in_a_pair };
            *widest = widest.max(gap);
        };
        for (at, tally) in family.items().iter().enumerate() {
            let item = Tallied { feature: &Feature::Item(at), tally, layout };
            let yardstick = Yardstick { ratio: 1.0, threshold: 0.0, rounds };
            (0..2)
                .flat_map(|side| item.widest(yardstick, side))
                .for_each(|it| note(at, true, gap(it.hits)));
        }
        family.for_each_truth(|feature, hits| {
            let (one, other) = match feature {
                Feature::ItemsEqual(one, other) => (one, other),
                Feature::BitsEqual(one, other) => (layout.item_of(one), layout.item_of(other)),
                Feature::Bit(bit) => (layout.item_of(bit), layout.item_of(bit)),
                _ => return,
            };
            for item in [one, other] {
                note(item, one == other, gap(hits[0]).max(gap(hits[1])));
            }
        });
        for item in read.iter().filter(|&&item| item < length) {
            bars[item / items_per_bar].in_event = true;
        }
        Some(Positions {
            subject,
            length,
            items_per_bar,
            bars,
            noise: NOISE * (0.5 / rounds).sqrt(),
        })
    }
}
