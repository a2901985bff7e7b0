//! What a comparison of laws found, in a form that outlives its values.

use super::events::{Candidate, Event};
use super::test::LawTest;
use super::value_counts::Slot;
use crate::level::Level;
use crate::report::{Bin, Estimate, TellingEvent};
use crate::sampler::{Key, TermId};
use crate::stats::{Expr, Interval, Region};

const BINS: usize = 12;
/// A histogram gives each value of a named event its own row, if there are no more than these.
const SINGLED_OUT: usize = 4;

/// The most values of an event that are spelled out.
const LISTED_VALUES: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct LawSummary {
    pub rounds: u64,
    /// An estimate of the distance; NaN before any sample.
    pub observed: f64,
    pub distance: Interval,
    pub distinct: usize,
    /// About how far apart two equal laws with this support would look, after this many samples.
    pub noise: f64,
    pub undecided: [u64; 2],
    pub witness: Option<TellingEvent>,
    pub bins: Vec<Bin>,
}

impl LawTest<'_> {
    /// The interval for the distance misses with probability at most `level`.
    pub(super) fn summary(&self, level: Level) -> LawSummary {
        let census = &self.census;
        let gaps = self.candidates.iter().filter_map(|candidate| {
            Region::new(&self.gap.expr, &candidate.accumulators(census), Self::share(level).nats())
                .range()
        });
        let low = gaps.fold(0.0, |low, gap| gap.low.max(low));
        let high = self.distance().upper_bound(level.split(2).nats()).max(low);
        let spread =
            |counts: &[u64; 2]| ((counts[0] + counts[1]) as f64 / std::f64::consts::TAU).sqrt();
        let witness = self.witness.map(|index| &self.candidates[index]);
        LawSummary {
            rounds: census.rounds,
            observed: if census.rounds == 0 {
                f64::NAN
            } else {
                self.estimate(witness).clamp(low, high)
            },
            distance: Interval { low, high },
            distinct: census.keys.len(),
            noise: census.share(census.counts.iter().map(spread).sum()),
            undecided: census.undecided,
            witness: witness.map(|candidate| self.describe(candidate, Self::share(level))),
            bins: self.bins(witness),
        }
    }

    /// A witness's own gap is the more exact estimate, unless other values clearly add to it.
    fn estimate(&self, witness: Option<&Candidate>) -> f64 {
        let readings = self.distance().held_out();
        let overall = (readings.low.max(0.0) + readings.high.min(1.0)) / 2.0;
        let noise = self.census.share(1.0 + self.laws.ratio * self.laws.ratio).sqrt();
        let own = witness.and_then(|candidate| {
            Region::new(&self.gap.expr, &candidate.accumulators(&self.census), 0.0).observed()
        });
        own.map(Interval::middle).filter(|own| overall < own + 2.0 * noise).unwrap_or(overall)
    }

    fn is_never(&self, slot: Slot) -> bool {
        self.census.keys[slot] == Key::NEVER
    }

    fn name(&self, slot: Slot) -> String {
        match self.laws.values.describe(self.census.keys[slot]) {
            Some(name) => name,
            None if self.is_never(slot) => "never".into(),
            None => format!("value #{}", slot + 1),
        }
    }

    fn describe(&self, candidate: &Candidate, level: Level) -> TellingEvent {
        let (census, values) = (&self.census, &*self.laws.values);
        let mut members: Vec<Slot> =
            candidate.members.iter().copied().filter(|&slot| !self.is_never(slot)).collect();
        let or_never = members.len() < candidate.members.len();
        let event = match candidate.event {
            Event::Between(first, last) if members.len() > 1 => {
                let bound = |slot: Option<Slot>| {
                    slot.filter(|&slot| !self.is_never(slot)).map(|slot| self.name(slot))
                };
                Event::Between(bound(first), bound(last))
            }
            _ => {
                members.sort_by(|&x, &y| values.compare(census.keys[x], census.keys[y]));
                Event::OneOf(members.into_iter().map(|slot| self.name(slot)).collect())
            }
        };
        let mut accumulators = candidate.accumulators(census);
        accumulators.rotate_left(candidate.side);
        let sides = [0, 1]
            .map(|side| Estimate::of(&Expr::Term(TermId(side)), &accumulators, level.nats(), 0.0));
        TellingEvent { text: phrase(&event, or_never, self.laws.observed), sides }
    }

    fn bins(&self, witness: Option<&Candidate>) -> Vec<Bin> {
        let census = &self.census;
        let mut in_event = vec![false; census.keys.len()];
        witness
            .iter()
            .flat_map(|candidate| &candidate.members)
            .for_each(|&slot| in_event[slot] = true);
        let bin = |label: String, slots: &[Slot]| Bin {
            label,
            shares: census.total(slots.iter().copied()).map(|count| census.share(count as f64)),
            in_event: slots.iter().all(|&slot| in_event[slot]),
        };

        let Some(sorted) = census.sorted(&*self.laws.values) else {
            let mut slots: Vec<Slot> = (0..census.keys.len()).collect();
            slots.sort_by_key(|&slot| {
                std::cmp::Reverse(census.counts[slot][0].abs_diff(census.counts[slot][1]))
            });
            let (shown, rest) =
                slots.split_at(if slots.len() > BINS { BINS - 1 } else { slots.len() });
            let others = (!rest.is_empty()).then(|| bin(format!("{} others", rest.len()), rest));
            return shown.iter().map(|&slot| bin(self.name(slot), &[slot])).chain(others).collect();
        };
        let splits = witness.is_some_and(|candidate| {
            matches!(candidate.event, Event::Between(..)) || candidate.members.len() <= SINGLED_OUT
        });
        let alike =
            |&x: &Slot, &y: &Slot| !self.is_never(y) && (!splits || in_event[x] == in_event[y]);
        let per_bin =
            if sorted.len() <= BINS + SINGLED_OUT { 1 } else { sorted.len().div_ceil(BINS) };
        let rows = sorted.chunk_by(alike).flat_map(|stretch| {
            stretch.chunks(stretch.len().div_ceil(stretch.len().div_ceil(per_bin)))
        });
        rows.map(|slots| match slots {
            [first, .., last] => {
                bin(format!("{} to {}", self.name(*first), self.name(*last)), slots)
            }
            _ => bin(self.name(slots[0]), slots),
        })
        .collect()
    }
}

/// The event, as a condition on `observed`. `or_never` is whether "never" is in it besides.
fn phrase(event: &Event<String>, or_never: bool, observed: &str) -> String {
    let values = match event {
        Event::OneOf(values) => match &values[..] {
            [] => return format!("{observed} is never observed"),
            [value] => format!("{observed} = {value}"),
            _ if values.len() <= LISTED_VALUES => {
                format!("{observed} in {{{}}}", values.join(", "))
            }
            _ => {
                let (listed, rest) = values.split_at(LISTED_VALUES - 1);
                format!("{observed} in {{{}, and {} more}}", listed.join(", "), rest.len())
            }
        },
        Event::Between(Some(first), Some(last)) => format!("{first} <= {observed} <= {last}"),
        Event::Between(Some(first), None) => format!("{observed} >= {first}"),
        Event::Between(None, Some(last)) => format!("{observed} <= {last}"),
        Event::Between(None, None) => format!("{observed} is observed at all"),
    };
    if or_never { format!("{values}, or never observed") } else { values }
}
