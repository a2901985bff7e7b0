//! Finds the place of a rank in a sorted list.
//!
//! Two tables narrow the search to a short window. The first divides the span of the ranks into equal
//! *regions*, and the second divides each region into about as many *cells* as it has entries. So
//! they adapt to floats, whose ranks crowd into a few regions. A binary search of the window mostly
//! waits for its next load, so several run side by side.

use std::hint::select_unpredictable;

pub(super) const LANES: usize = 8;
const REGION_BITS: u32 = 10;

/// Holds 64 bits of each rank, which halves the memory that a search touches.
#[derive(Default)]
pub(super) struct RankIndex {
    least: u128,
    shift: u32,
    greatest_prefix: u64,
    region_shift: u32,
    regions: Vec<IndexRegion>,
    /// Each cell has the number of entries in the cells before it.
    starts: Vec<u32>,
    /// No cell has more entries than this.
    window: usize,
    /// The entries are followed by a window of the greatest prefix that there can be.
    prefixes: Vec<u64>,
}

/// A prefix in this region is in the cell `offset` + (prefix >> `shift`), modulo 2³².
#[derive(Clone, Copy)]
struct IndexRegion {
    offset: u32,
    shift: u32,
}

impl RankIndex {
    pub fn new(sorted: &[u128]) -> Self {
        let least = sorted.first().copied().unwrap_or(0);
        let span = sorted.last().map_or(0, |greatest| greatest - least);
        let shift = u64::BITS.saturating_sub(span.leading_zeros());
        let mut index = RankIndex { least, shift, ..RankIndex::default() };
        index.prefixes = sorted.iter().map(|&rank| index.prefix(rank)).collect();
        index.greatest_prefix = index.prefixes.last().copied().unwrap_or(0);
        let cells = index.divide_regions();

        let mut starts = vec![0; cells];
        for &prefix in &index.prefixes {
            starts[index.cell_of(prefix)] += 1;
        }
        let mut before = 0;
        for entries in &mut starts {
            index.window = index.window.max(*entries as usize);
            before += std::mem::replace(entries, before);
        }
        index.starts = starts;
        index.prefixes.resize(sorted.len() + index.window, u64::MAX);
        index
    }

    /// Makes the regions, and gives the number of their cells.
    fn divide_regions(&mut self) -> usize {
        let bits = u64::BITS - self.greatest_prefix.leading_zeros();
        self.region_shift = bits.saturating_sub(REGION_BITS);
        let mut entries = vec![0u32; (self.greatest_prefix >> self.region_shift) as usize + 1];
        for prefix in &self.prefixes {
            entries[(prefix >> self.region_shift) as usize] += 1;
        }
        let mut cells = 0u32;
        for (region, entries) in (0u32..).zip(entries) {
            let cell_bits = entries.max(1).ilog2().min(self.region_shift);
            let offset = cells.wrapping_sub(region << cell_bits);
            self.regions.push(IndexRegion { offset, shift: self.region_shift - cell_bits });
            cells += 1 << cell_bits;
        }
        cells as usize
    }

    #[inline(always)]
    fn cell_of(&self, prefix: u64) -> usize {
        let prefix = prefix.min(self.greatest_prefix);
        let region = self.regions[(prefix >> self.region_shift) as usize];
        region.offset.wrapping_add((prefix >> region.shift) as u32) as usize
    }

    /// A greater rank never has a smaller prefix.
    #[inline]
    pub fn prefix(&self, rank: u128) -> u64 {
        u64::try_from(rank.saturating_sub(self.least) >> self.shift).unwrap_or(u64::MAX)
    }

    /// Gives, for each of `prefixes`, how many entries have a smaller one.
    #[inline(never)]
    pub fn count_below(&self, prefixes: &[u64; LANES]) -> [usize; LANES] {
        let mut places = [0; LANES];
        if self.window == 0 {
            return places;
        }
        for (place, &prefix) in places.iter_mut().zip(prefixes) {
            *place = self.starts[self.cell_of(prefix)] as usize;
        }
        let mut left = self.window + 1;
        while left > 1 {
            let half = left / 2;
            let probes = &self.prefixes[half - 1..];
            for (place, &prefix) in places.iter_mut().zip(prefixes) {
                *place = select_unpredictable(probes[*place] < prefix, *place + half, *place);
            }
            left -= half;
        }
        places
    }

    /// Whether the entry at `place` has this prefix, so that only the whole ranks can be told apart.
    #[inline]
    pub fn is_tied(&self, place: usize, prefix: u64) -> bool {
        self.prefixes.get(place) == Some(&prefix)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::model::PathRng;
    use crate::terms::distribution::values::Ranked;

    #[test]
    fn it_agrees_with_a_binary_search_unless_prefixes_are_tied() {
        for (length, scale) in (0..50).flat_map(|length| [(length, 1), (length, 1 << 100)]) {
            let sorted: Vec<_> = (0..length).map(|at| (2 * at + 3) * scale).collect();
            let index = RankIndex::new(&sorted);
            for first in 0..105 {
                let ranks = std::array::from_fn(|lane| (first + 13 * lane as u128) % 105 * scale);
                let places = index.count_below(&ranks.map(|rank| index.prefix(rank)));
                for (rank, place) in ranks.into_iter().zip(places) {
                    let found = sorted.binary_search(&rank);
                    assert_eq!(found.unwrap_or_else(|next| next), place);
                    assert!(found.is_err() || index.is_tied(place, index.prefix(rank)));
                }
            }
        }
    }

    #[test]
    fn it_finds_floats_of_both_signs_in_a_short_window() {
        let rng = &mut PathRng::new(0);
        let mut draw = || (rng.random::<f64>() - rng.random::<f64>()).rank();
        let mut sorted: Vec<_> = (0..10_000).map(|_| draw()).collect();
        sorted.sort_unstable();
        let index = RankIndex::new(&sorted);
        assert!(index.window < 32, "{}", index.window);
        for _ in 0..2000 {
            let mut ranks: [u128; LANES] = std::array::from_fn(|_| draw());
            ranks[..2].copy_from_slice(&[f64::MIN.rank(), f64::MAX.rank()]);
            let places = index.count_below(&ranks.map(|rank| index.prefix(rank)));
            assert_eq!(places, ranks.map(|rank| sorted.partition_point(|&entry| entry < rank)));
        }
    }
}
