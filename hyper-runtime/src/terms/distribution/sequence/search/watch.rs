//! Tallies features that lie beyond the family, on a share of the rounds.

use super::picks::{Pick, Tallied, Yardstick};
use super::scores::{self, Means};
use super::screens::{Screened, Window, most_different};
use crate::terms::distribution::sequence::event::{Feature, Sample};
use crate::terms::distribution::sequence::family::{BitCounter, Family, HEAD_ITEMS};
use crate::terms::distribution::sequence::row::{Layout, Observation, Row};
use crate::terms::distribution::sequence::tally::Tally;
use crate::terms::distribution::sequence::{Limits, Scope};

/// Between two searches, so many rounds are watched that the longest rows would add up to this many
/// items. A row counts as no shorter than the next constant.
const ITEMS_PER_SEARCH: usize = 1 << 20;
const SHORTEST_ROW: usize = 128;
/// But at least one round in this many is watched, so that smaller gaps come into sight.
const LONGEST_SKIP: u64 = 16;
const CUTS: usize = 512;
const CUTS_OF_WHOLE_VALUES: usize = 4096;
/// About this many features of the whole sequence are watched.
const FEATURES: f64 = 16.0;
/// An item without bits is compared with this many of its first values.
const PIVOTS: usize = 4;

struct Watched {
    feature: Feature,
    tally: Tally,
    rounds: u64,
    /// The feature is the best of this many, on the rounds that it has counted.
    tries: f64,
}

impl Watched {
    fn new(feature: Feature, tries: f64) -> Self {
        let cuts = if feature == Feature::Whole { CUTS_OF_WHOLE_VALUES } else { CUTS };
        Watched { feature, tally: Tally::new(cuts), rounds: 0, tries }
    }

    fn add(&mut self, sample: &Sample<'_>, side: usize) {
        if let Some(value) = self.feature.of(sample) {
            self.tally.add(value, side);
        }
    }

    fn tallied(&self, layout: Layout) -> Tallied<'_> {
        Tallied { feature: &self.feature, tally: &self.tally, layout }
    }

    fn pick(&mut self, layout: Layout, yardstick: Yardstick) -> Option<Pick> {
        self.tally.settle();
        self.tallied(layout).pick(Yardstick { rounds: self.rounds as f64, ..yardstick }, self.tries)
    }
}

pub(super) struct Watchlist {
    layout: Layout,
    scope: Scope,
    /// This many rounds have been watched.
    rounds: u64,
    window: Window,
    standing: Vec<Watched>,
    /// The step from each of the first items to the next.
    steps: Vec<Watched>,
    /// These are chosen anew at each search.
    passing: Vec<Watched>,
    means: Means,
    /// For each item that has no bits and that the family does not reach, its first values.
    pivots: Vec<Vec<u128>>,
    /// Each such item has a byte that says which of its pivots it is above, and which it equals.
    marks: [BitCounter; 2],
}

impl Watchlist {
    pub fn new(layout: Layout, scope: Scope, limits: Limits) -> Self {
        use Feature::*;
        let groups = [
            (true, vec![Whole, Distinct, LongestRun]),
            (layout.has_bits(), vec![Ones]),
            (layout.is_integer(), vec![Xor, WrappingSum]),
            (layout.has_sums(), vec![Sum, SumOfSquares, Variation, Rises, Least, Greatest]),
        ];
        let features = groups.into_iter().filter(|group| group.0 && scope == Scope::Everything);
        Watchlist {
            layout,
            scope,
            rounds: 0,
            window: Window::new(layout, limits.bytes / 8),
            standing: features.flat_map(|it| it.1).map(|it| Watched::new(it, FEATURES)).collect(),
            steps: Vec::new(),
            passing: Vec::new(),
            means: Means::default(),
            pivots: Vec::new(),
            marks: Default::default(),
        }
    }

    /// Whether to watch the next round. That must not depend on the round itself.
    pub fn wants(&self, family: &Family) -> bool {
        let wanted = (ITEMS_PER_SEARCH / family.longest.max(SHORTEST_ROW)) as u64;
        let is_needed = self.scope == Scope::Everything || family.longest > HEAD_ITEMS;
        is_needed && family.rounds.is_multiple_of((family.rounds / wanted + 1).min(LONGEST_SKIP))
    }

    pub fn add(&mut self, round: &[Sample<'_>; 2]) {
        let adds_up = self.layout.has_sums() && self.scope == Scope::Everything;
        self.window.add(round.each_ref().map(|sample| sample.observation));
        for (side, row) in (0..2).filter_map(|side| Some((side, round[side].observation.row()?))) {
            if adds_up {
                self.means.add(round[side].reals(), side);
                for later in self.steps.len() + 1..row.len().min(HEAD_ITEMS) {
                    let step =
                        Watched::new(Feature::Difference(later - 1, later), HEAD_ITEMS as f64);
                    self.steps.push(Watched { rounds: self.rounds, ..step });
                }
            }
            if !self.layout.has_bits() && row.len() > HEAD_ITEMS {
                self.mark(row, side);
            }
            self.all().for_each(|watched| watched.add(&round[side], side));
        }
        self.rounds += 1;
        self.all().for_each(|watched| watched.rounds += 1);
    }

    fn all(&mut self) -> impl Iterator<Item = &mut Watched> {
        self.standing.iter_mut().chain(&mut self.steps).chain(&mut self.passing)
    }

    fn mark(&mut self, row: Row<'_>, side: usize) {
        self.pivots.resize(self.pivots.len().max(row.len() - HEAD_ITEMS), Vec::new());
        let mark = |(pivots, code): (&mut Vec<u128>, u128)| {
            let code = row.layout.place(code);
            if pivots.len() < PIVOTS && !pivots.contains(&code) {
                pivots.push(code);
            }
            let marks =
                pivots.iter().rev().map(|&it| u8::from(code > it) << 1 | u8::from(code == it));
            marks.fold(0, |all, two| all << 2 | two)
        };
        let marks: Vec<_> =
            self.pivots.iter_mut().zip(row.codes().skip(HEAD_ITEMS)).map(mark).collect();
        self.marks[side].add(&marks);
    }

    /// Finds the item beyond the family's tallies that differs most, by its bits or its marks.
    fn far_item(&self, family: &Family) -> Option<Screened> {
        let mut by_item = vec![[0; 2]; family.longest];
        let mut offer = |item: usize, hits| {
            if let Some(best) = by_item.get_mut(item).filter(|_| item >= HEAD_ITEMS)
                && most_different(&[*best, hits]).is_some_and(|(index, _)| index == 1)
            {
                *best = hits;
            }
        };
        BitCounter::for_each(&self.marks, |bit, hits| offer(HEAD_ITEMS + bit / 8, hits));
        family.for_each_bit(|bit, [_, set]| offer(self.layout.item_of(bit), set));
        most_different(&by_item).map(|(item, tries)| (Feature::Item(item), tries))
    }

    /// Picks from what has been watched, and chooses what to watch next.
    pub fn search(&mut self, family: &Family, yardstick: Yardstick, picks: &mut Vec<Pick>) {
        let layout = self.layout;
        picks.extend(self.all().filter_map(|watched| watched.pick(layout, yardstick)));

        let mut screened = vec![self.far_item(family)];
        let mut learned = Vec::new();
        if self.scope == Scope::Everything {
            let window = &self.window;
            screened.extend([window.value(), window.lag()]);
            if layout.is_integer() {
                screened.extend([window.step(), window.triple()]);
            }
            let items: Vec<_> = (0..family.items().len()).map(Feature::Item).collect();
            let items = items.iter().zip(family.items());
            let items = items.map(|(feature, tally)| Tallied { feature, tally, layout });
            let steps = self.steps.iter().map(|watched| watched.tallied(layout));
            learned.extend([
                scores::of_bits(family),
                scores::of_ranges(items, family.rounds as f64),
                scores::of_ranges(steps, self.rounds as f64),
                self.means.score(),
            ]);
            if let Some(moments) =
                layout.has_sums().then(|| window.moments(family.shortest)).flatten()
            {
                learned.push(scores::discriminant(&moments));
                screened.push(scores::correlated_pair(&moments));
            }
        }

        // A learned score fits the rounds so far too well, so only later ones may speak for it.
        self.passing = learned.into_iter().flatten().map(|it| Watched::new(it, FEATURES)).collect();
        for (feature, tries) in screened.into_iter().flatten() {
            let mut watched = Watched::new(feature, tries.max(FEATURES));
            watched.rounds = self.window.len() as u64;
            self.window
                .rows()
                .for_each(|(side, row)| watched.add(&Observation::Items(row).into(), side));
            picks.extend(watched.pick(layout, yardstick));
            self.passing.push(watched);
        }
    }
}
