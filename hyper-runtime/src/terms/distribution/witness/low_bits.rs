//! Searches the events of `low_bits`: each residue class, alone and within a range.

use super::search::{EventSearch, Pick};
use super::{Event, ValueRange};
use crate::terms::distribution::low_bits::ByResidue;

/// Each sample in a range lowers its score by this much, so that the range ends where the side's
/// lead ends. A gap that is small in every place is found by the search without this cost.
const COST_PER_SAMPLE: f64 = 0.1;
/// A later event is harder to read, so its score must be this many times as high.
const CLEARLY_BETTER: f64 = 1.1;

impl EventSearch<'_> {
    /// Picks, for each side, the best class alone and the best two within a range.
    pub(super) fn best_low_bits(&self, divided: &ByResidue) -> Vec<Pick> {
        let mut best: [[Option<(f64, Pick)>; 3]; 2] = Default::default();
        for &(class, ref histogram) in &divided.classes {
            let search = EventSearch { histogram, ..*self };
            for (side, best) in best.iter_mut().enumerate() {
                let stretch = |cost: f64| {
                    let counts = |at: usize| histogram.cells[at].counts;
                    let gain = |at| counts(at).lead(side, self.ratio) - cost * counts(at).pooled();
                    Some(histogram.best_stretch(gain)?.0)
                };
                let all = 0..histogram.ordinary;
                let stretches = [Some(all.clone()), stretch(0.0), stretch(COST_PER_SAMPLE)];
                for (best, stretch) in best.iter_mut().zip(stretches) {
                    let Some(stretch) = stretch else { continue };
                    let score = search.score(histogram.total(stretch.clone()), side);
                    if score > best.as_ref().map_or(0.0, |best| CLEARLY_BETTER * best.0) {
                        let range = if stretch == all {
                            ValueRange::ALL
                        } else {
                            search.range_of(&stretch)
                        };
                        let pick = Pick {
                            event: Event::Residues(class, range),
                            uncertainty: divided.uncertainty,
                            ..search.pick(Event::Range(range), side)
                        };
                        *best = Some((score, pick));
                    }
                }
            }
        }
        best.into_iter().flatten().flatten().map(|(_, pick)| pick).collect()
    }
}
