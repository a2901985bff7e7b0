//! Counts how often each bit of a row is set, for 64 bits at a time.
//!
//! The counters lie across words: plane `k` has bit `k` of the counters of all the row's bits. So
//! they take no more bits than the counts need, which matters for rows of a megabyte.

use crate::terms::distribution::sequence::tally::Hits;

/// The latest rows are counted in this many planes, which lie side by side in memory.
const LOW_PLANES: usize = 4;
const PLANES: usize = u32::BITS as usize;

#[derive(Default)]
pub(in crate::terms::distribution::sequence) struct BitCounter {
    low: Vec<[u64; LOW_PLANES]>,
    rows_in_low: u32,
    /// The planes of the counts of all earlier rows.
    high: Vec<Vec<u64>>,
}

impl BitCounter {
    pub fn add(&mut self, bytes: &[u8]) {
        if self.low.len() < bytes.len().div_ceil(8) {
            self.low.resize(bytes.len().div_ceil(8), [0; LOW_PLANES]);
        }
        let increment = |planes: &mut [u64; LOW_PLANES], word: [u8; 8]| {
            let mut carry = u64::from_le_bytes(word);
            for plane in planes {
                (*plane, carry) = (*plane ^ carry, *plane & carry);
            }
        };
        let (whole, rest) = bytes.as_chunks();
        for (planes, &word) in self.low.iter_mut().zip(whole) {
            increment(planes, word);
        }
        if !rest.is_empty() {
            let last = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
            increment(&mut self.low[whole.len()], last);
        }
        self.rows_in_low += 1;
        if self.rows_in_low == (1 << LOW_PLANES) - 1 {
            self.carry_over();
        }
    }

    /// Adds the low planes to the high ones. The carries take the place of the lowest plane.
    fn carry_over(&mut self) {
        for level in 0.. {
            if level >= LOW_PLANES && self.low.iter().all(|planes| planes[0] == 0) {
                break;
            }
            if level == self.high.len() {
                self.high.push(Vec::new());
            }
            self.high[level].resize(self.low.len(), 0);
            for (high, low) in self.high[level].iter_mut().zip(&mut self.low) {
                let is_low = (1..LOW_PLANES).contains(&level);
                let addend = if is_low { std::mem::take(&mut low[level]) } else { 0 };
                (*high, low[0]) = full_adder(*high, addend, low[0]);
            }
        }
        self.rows_in_low = 0;
    }

    /// Calls `visit` with each bit that either side has had, and how often each side has set it.
    pub fn for_each(sides: &[BitCounter; 2], mut visit: impl FnMut(usize, Hits)) {
        for word in 0..sides[0].low.len().max(sides[1].low.len()) {
            let mut planes = [0; 2 * PLANES];
            for (counter, planes) in sides.iter().zip(planes.chunks_mut(PLANES)) {
                let low = counter.low.get(word).copied().unwrap_or_default();
                let mut carry = 0;
                for (level, plane) in planes.iter_mut().enumerate() {
                    let high = counter.high.get(level).and_then(|high| high.get(word));
                    let [high, low] = [high, low.get(level)].map(|it| it.copied().unwrap_or(0));
                    (*plane, carry) = full_adder(high, low, carry);
                }
            }
            transpose(&mut planes);
            for (bit, counts) in planes.into_iter().enumerate() {
                visit(64 * word + bit, [counts as u32, (counts >> PLANES) as u32]);
            }
        }
    }
}

/// Returns the sums and the carries of 64 additions.
#[inline(always)]
pub(super) fn full_adder(x: u64, y: u64, z: u64) -> (u64, u64) {
    (x ^ y ^ z, x & y | (x ^ y) & z)
}

/// Moves bit `j` of word `i` to bit `i` of word `j`, by swapping ever smaller blocks.
pub(super) fn transpose(words: &mut [u64; 64]) {
    #[inline(always)]
    fn swap<const SIZE: usize>(words: &mut [u64; 64]) {
        let mask = u64::MAX / ((1 << SIZE) + 1);
        for block in words.chunks_exact_mut(2 * SIZE) {
            let (upper, lower) = block.split_at_mut(SIZE);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let changed = (*upper >> SIZE ^ *lower) & mask;
                *upper ^= changed << SIZE;
                *lower ^= changed;
            }
        }
    }
    swap::<32>(words);
    swap::<16>(words);
    swap::<8>(words);
    swap::<4>(words);
    swap::<2>(words);
    swap::<1>(words);
}
