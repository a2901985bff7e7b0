//! Counts the events about the first items of a sequence: their values, and their pairs.
//!
//! Rounds are gathered into a block, which is transposed into one *plane* for each bit of a row. A
//! plane has that bit of every round, so a pair of bits costs one `xor` for 64 rounds.

use super::bit_counter::{full_adder, transpose};
use super::{HEAD_BITS, HEAD_ITEMS};
use crate::terms::distribution::sequence::event::Feature;
use crate::terms::distribution::sequence::row::{Layout, Row};
use crate::terms::distribution::sequence::tally::{Hits, Tally, without};
use crate::terms::distribution::sequence::{Limits, Scope};

const WORDS: usize = 16;
const BLOCK: usize = 64 * WORDS;

type Plane = [u64; WORDS];

pub(super) struct Head {
    layout: Layout,
    scope: Scope,
    /// This many items of each row are read.
    length: usize,
    limits: Limits,
    /// The rows of the block, each filled up with zeros to `length` items, and their true lengths.
    block: [(Vec<u8>, Vec<usize>); 2],
    pub items: Vec<Tally>,
    /// For each item, how many samples had it.
    present: Vec<Hits>,
    /// For each pair, how many samples had both and had them differ. The pairs are in the order of
    /// [`pairs`].
    unequal_items: Vec<Hits>,
    unequal_bits: Vec<Hits>,
}

/// Lists the pairs among `count` things. A greater count only adds pairs at the end.
fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
}

impl Head {
    pub fn new(layout: Layout, scope: Scope, limits: Limits) -> Self {
        Head {
            layout,
            scope,
            length: if layout.is_bool() { HEAD_BITS } else { HEAD_ITEMS },
            limits,
            block: Default::default(),
            items: Vec::new(),
            present: Vec::new(),
            unequal_items: Vec::new(),
            unequal_bits: Vec::new(),
        }
    }

    pub fn add(&mut self, rows: [&[u8]; 2]) {
        let stride = self.length * self.layout.width;
        for ((bytes, lengths), row) in self.block.iter_mut().zip(rows) {
            let row = Row { bytes: &row[..row.len().min(stride)], layout: self.layout };
            bytes.extend_from_slice(row.bytes);
            lengths.push(row.len());
            bytes.resize(lengths.len() * stride, 0);
        }
        if self.block[0].1.len() == BLOCK {
            self.count_block();
        }
    }

    /// Brings all counts up to date.
    pub fn settle(&mut self) {
        self.count_block();
        self.items.iter_mut().for_each(Tally::settle);
    }

    fn count_block(&mut self) {
        let mut block = std::mem::take(&mut self.block);
        let longest = block.iter().flat_map(|(_, lengths)| lengths).copied().max().unwrap_or(0);
        let items = self.items.len().max(longest.min(HEAD_ITEMS));
        self.items.resize_with(items, || Tally::new(usize::MAX));
        self.present.resize(self.present.len().max(longest), [0; 2]);
        let (layout, stride) = (self.layout, self.length * self.layout.width);
        for (at, tally) in self.items.iter_mut().enumerate() {
            tally.limit(self.limits.cuts_for_each_of(items));
            let codes = block.each_ref().map(|(bytes, lengths)| {
                let mut codes = Vec::with_capacity(lengths.len());
                for (round, _) in lengths.iter().enumerate().filter(|&(_, &length)| at < length) {
                    codes.push(layout.place(Row { bytes, layout }.code(round * self.length + at)));
                }
                codes
            });
            if tally.is_full() && layout.width > 1 {
                (0..2).for_each(|side| tally.add_to_full(&codes[side], side));
                continue;
            }
            // The sides take turns, so that both have their part in the cut points.
            for turn in 0..codes[0].len().max(codes[1].len()) {
                for (side, codes) in codes.iter().enumerate() {
                    if let Some(&code) = codes.get(turn) {
                        tally.add(code, side);
                    }
                }
            }
        }
        for (side, (bytes, lengths)) in block.iter_mut().enumerate() {
            if self.scope == Scope::Everything && longest > 0 {
                let planes = planes(bytes, stride, longest * layout.width);
                self.count_pairs(side, &planes, &presence(lengths, longest));
            }
            bytes.clear();
            lengths.clear();
        }
        self.block = block;
    }

    /// `present` has a plane for each item, of the rounds that have it. Those have all earlier items too.
    fn count_pairs(&mut self, side: usize, planes: &[Plane], present: &[Plane]) {
        for (hits, plane) in self.present.iter_mut().zip(present) {
            hits[side] += ones(*plane);
        }
        let size = 8 * self.layout.width;
        let items = present.len().min(HEAD_ITEMS);
        let is_used = |bit: &usize| (0..items).any(|item| planes[item * size + bit] != [0; WORDS]);
        let used: Vec<_> = (0..size).filter(is_used).collect();
        grow(&mut self.unequal_items, items);
        for (hits, (earlier, later)) in self.unequal_items.iter_mut().zip(pairs(items)) {
            let mut differs = [0; WORDS];
            for bit in &used {
                let [x, y] = [earlier, later].map(|item| &planes[item * size + bit]);
                differs = std::array::from_fn(|at| differs[at] | (x[at] ^ y[at]));
            }
            hits[side] += ones(std::array::from_fn(|at| differs[at] & present[later][at]));
        }

        let stride = self.layout.bit_stride();
        let bits = self.bits_among(present.len());
        grow(&mut self.unequal_bits, bits);
        for later in 1..bits {
            let (y, mask) = (&planes[later * stride], &present[later * stride / size]);
            let counts = &mut self.unequal_bits[later * (later - 1) / 2..][..later];
            for (hits, x) in counts.iter_mut().zip(planes.iter().step_by(stride)) {
                hits[side] += ones(std::array::from_fn(|at| (x[at] ^ y[at]) & mask[at]));
            }
        }
    }

    /// Returns how many bits of this many items are compared in pairs.
    fn bits_among(&self, items: usize) -> usize {
        let bits = items * 8 * self.layout.width / self.layout.bit_stride();
        if self.layout.has_bits() { bits.min(HEAD_BITS) } else { 0 }
    }

    /// Calls `visit` with each pair, and how many samples had it unequal and how many had it equal.
    pub fn for_each_pair(&self, mut visit: impl FnMut(Feature, [Hits; 2])) {
        let both = |unequal: Hits, item: usize| [unequal, without(self.present[item], unequal)];
        for (&unequal, (earlier, later)) in self.unequal_items.iter().zip(pairs(HEAD_ITEMS)) {
            visit(Feature::ItemsEqual(earlier, later), both(unequal, later));
        }
        let stride = self.layout.bit_stride();
        for (&unequal, (earlier, later)) in self.unequal_bits.iter().zip(pairs(HEAD_BITS)) {
            let (earlier, later) = (earlier * stride, later * stride);
            visit(Feature::BitsEqual(earlier, later), both(unequal, self.layout.item_of(later)));
        }
    }
}

/// Makes room for the pairs among `count` things.
fn grow(pairs: &mut Vec<Hits>, count: usize) {
    pairs.resize(pairs.len().max(count * count.saturating_sub(1) / 2), [0; 2]);
}

/// Returns the planes of the first `used` bytes of rows that lie `stride` bytes apart.
fn planes(rows: &[u8], stride: usize, used: usize) -> Vec<Plane> {
    let mut planes = vec![[0; WORDS]; 64 * used.div_ceil(8)];
    for (at, rows) in rows.chunks(64 * stride).enumerate() {
        for (column, planes) in planes.chunks_mut(64).enumerate() {
            let mut words = [0; 64];
            for (word, row) in words.iter_mut().zip(rows.chunks(stride)) {
                *word = u64::from_le_bytes(row.as_chunks().0[column]);
            }
            transpose(&mut words);
            planes.iter_mut().zip(words).for_each(|(plane, word)| plane[at] = word);
        }
    }
    planes
}

/// Returns a plane for each item, of the rounds whose row has that item.
fn presence(lengths: &[usize], longest: usize) -> Vec<Plane> {
    let mut planes = vec![[0; WORDS]; longest];
    for (round, &length) in lengths.iter().enumerate().filter(|&(_, &length)| length > 0) {
        planes[length - 1][round / 64] |= 1 << (round % 64);
    }
    for item in (1..longest).rev() {
        planes[item - 1] = std::array::from_fn(|at| planes[item - 1][at] | planes[item][at]);
    }
    planes
}

/// Counts the set bits. Most targets are built without an instruction for that, so three words are
/// first added into two.
#[inline(always)]
fn ones(plane: Plane) -> u32 {
    let (mut units, mut twos) = ([plane[0], plane[1]], 0);
    for words in plane[2..14].as_chunks::<4>().0 {
        for lane in 0..2 {
            let carries;
            (units[lane], carries) = full_adder(units[lane], words[lane], words[2 + lane]);
            twos += carries.count_ones();
        }
    }
    2 * twos + [units[0], units[1], plane[14], plane[15]].map(u64::count_ones).iter().sum::<u32>()
}
