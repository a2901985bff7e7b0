//! Limits how many distinct values a comparison keeps, and decides whether it can go on at that
//! limit.

use super::claim::DistanceClaim;
use super::histogram::EventClass;
use super::low_bits::GapResidues;
use super::value_counts::{BYTES_PER_SLOT, ValueCounts};
use crate::stats::Edges;

/// The values of one comparison may take this much memory.
const BYTES_EACH: usize = 32_000_000;
/// The values of all comparisons in a property may take this much memory.
const BYTES_IN_ALL: usize = 256_000_000;
/// A comparison keeps at least this many values, however large they are.
const FEWEST_VALUES: usize = 16;
/// A comparison over ranges keeps this number divided by δ of cut points. The widest gap between k
/// samples has a probability of about (ln k)/k, and the gaps at the two ends of a range then use up
/// less than a tenth of the band. Twice as many would save 6 to 9% of the samples, at more time for each.
const CUTS_TIMES_DELTA: f64 = 100.0;
/// A comparison whose gaps are too wide for a pass gives up after this number divided by δ² of
/// rounds. A distance beyond the band would have been found by then.
pub(super) const PATIENCE: f64 = 100.0;

/// A property's `comparisons` share its memory equally.
pub(in crate::terms) fn bytes_for_one_of(comparisons: usize) -> usize {
    BYTES_EACH.min(BYTES_IN_ALL / comparisons)
}

/// Returns how many cut points are worth keeping for ranges.
pub(super) fn cuts(edges: Edges) -> usize {
    (CUTS_TIMES_DELTA / edges.band()) as usize
}

pub(super) struct Capacity {
    pub bytes: usize,
    class: EventClass,
    /// The number of cut points to keep. It is `None` unless the comparison is over ranges and can
    /// stop keeping values.
    cuts: Option<usize>,
    /// The memory that the residues of one gap take. It is `None` without `low_bits`.
    residue_bytes: Option<usize>,
    edges: Edges,
}

impl Capacity {
    /// The property has this many `comparisons`, which share its memory equally.
    pub fn new(comparison: &DistanceClaim<'_>, edges: Edges, comparisons: usize) -> Self {
        let class = comparison.event_class();
        let cuts = (class == EventClass::Ranges && comparison.can_coarsen()).then(|| cuts(edges));
        let residue_bytes = (comparison.link.says_low_bits)
            .then(|| GapResidues::bytes_each(comparison.statement().is_some()));
        let bytes = bytes_for_one_of(comparisons);
        Capacity { bytes, class, cuts, residue_bytes, edges }
    }

    pub fn is_reached(&self, counts: &ValueCounts<'_>) -> bool {
        let ValueCounts { bytes, keys, .. } = counts;
        let sampled = keys.len().min(bytes / BYTES_PER_SLOT);
        // Coarsening will add a slot for the gap before each cut point.
        let per_gap = BYTES_PER_SLOT + self.residue_bytes.unwrap_or(0);
        let for_gaps = if self.cuts.is_some() { sampled * per_gap } else { 0 };
        self.cuts.is_some_and(|cuts| sampled >= cuts)
            || (bytes + for_gaps >= self.bytes && keys.len() > FEWEST_VALUES)
    }

    /// Whether a verdict is still possible once new values are counted only by the gap that they
    /// fall in.
    pub fn allows_going_on(&self, counts: &ValueCounts<'_>) -> bool {
        let rounds = counts.rounds as f64;
        let band = self.edges.high - self.edges.low;
        // Equal numbers are recognised without being kept, and sides that nearly always agree can
        // pass on that alone.
        let mostly_match = counts.values.number_kind().is_some()
            && ((counts.rounds - counts.matches) as f64) < self.edges.high * rounds;
        let cuts = counts.keys.len() as f64;
        let gaps_fit = 2.0 * libm::log(cuts) / cuts < 0.7 * band;
        match self.class {
            EventClass::Sets => mostly_match,
            _ if self.residue_bytes.is_some() && counts.rounds > GapResidues::MOST_ROUNDS => false,
            EventClass::Ranges => {
                self.cuts.is_some() && (gaps_fit || mostly_match || !self.has_waited(counts))
            }
        }
    }

    /// Whether a distance beyond the band would have been found by now.
    pub fn has_waited(&self, counts: &ValueCounts<'_>) -> bool {
        let band = self.edges.high - self.edges.low;
        counts.rounds as f64 * band * band >= PATIENCE
    }
}
