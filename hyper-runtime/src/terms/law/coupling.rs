//! Whether giving both sides the same generators is worth going on with.
//!
//! It is if the two values of a round fall on different sides of an event less often than
//! independent ones would. The choice rests on earlier rounds, and never bears on an error bound.

use super::histogram::{EventClass, Histogram};

pub(super) fn helps(histogram: &Histogram, class: EventClass) -> bool {
    // The bounds for coupled rounds are looser, so the disagreements must fall to this fraction.
    let ([coupled, independent], fraction) = match class {
        EventClass::Sets => (unequal_pairs(histogram), 0.7),
        EventClass::Ranges => (pairs_across_a_threshold(histogram), 0.5),
    };
    coupled <= fraction * independent + independent.max(0.0).sqrt()
}

/// In how many rounds the values differed, and in how many independent ones would have.
fn unequal_pairs(histogram: &Histogram) -> [f64; 2] {
    let counts = || histogram.cells.iter().map(|cell| cell.counts);
    let equal = counts().map(|counts| counts.both).sum::<f64>();
    let by_chance = histogram.share(counts().map(|counts| counts.sides[0] * counts.sides[1]).sum());
    [equal, by_chance].map(|count| histogram.rounds - count)
}

/// The same for lying on both sides of a threshold, which is drawn from the pooled samples.
fn pairs_across_a_threshold(histogram: &Histogram) -> [f64; 2] {
    let (mut below, mut sums) = ([0.0; 2], [0.0; 2]);
    for cell in &histogram.cells {
        let above = below.map(|count| histogram.rounds - count);
        let weight = histogram.share(cell.counts.pooled()) / 2.0;
        sums[0] += weight * cell.entering;
        sums[1] += weight * histogram.share(below[0] * above[1] + above[0] * below[1]);
        below = [0, 1].map(|side| below[side] + cell.counts.sides[side]);
    }
    sums
}
