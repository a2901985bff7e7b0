//! Goes through the latest rounds for the few features, among many alike, that are worth a tally.

use std::collections::VecDeque;

use crate::terms::distribution::sequence::event::Feature;
use crate::terms::distribution::sequence::family::HEAD_ITEMS;
use crate::terms::distribution::sequence::row::{Layout, Observation, Row, mix};
use crate::terms::distribution::sequence::tally::Hits;

const MOST_ROUNDS: usize = 1 << 13;
/// A row takes this much memory besides its items.
const BYTES_PER_ROW: usize = 32;
const LONGEST_LAG: usize = 1024;
/// Longer lags than this are counted on fewer of the rounds.
const SHORT_LAG: usize = 32;
/// Triples of items are counted in this many rows, which shows a relation that often holds.
const ROWS_FOR_TRIPLES: usize = 256;
/// Values are counted in this many buckets, each of which remembers the last that it was given.
const BUCKETS: usize = 1 << 12;

/// A feature, and the number of others that it was the best of.
pub(super) type Screened = (Feature, f64);

/// The latest rounds. A sample that is no sequence has no row.
pub(super) struct Window {
    layout: Layout,
    rounds: VecDeque<[Option<Box<[u8]>>; 2]>,
    bytes: usize,
    most_bytes: usize,
}

impl Window {
    pub fn new(layout: Layout, most_bytes: usize) -> Self {
        Window { layout, rounds: VecDeque::new(), bytes: 0, most_bytes }
    }

    pub fn len(&self) -> usize {
        self.rounds.len()
    }

    pub fn add(&mut self, round: [Observation<'_>; 2]) {
        let bytes = |round: &[Option<Box<[u8]>>]| {
            round.iter().flatten().map(|row| row.len() + BYTES_PER_ROW).sum::<usize>()
        };
        let round = round.map(|observation| Some(observation.row()?.bytes.into()));
        self.bytes += bytes(&round);
        self.rounds.push_back(round);
        while (self.bytes > self.most_bytes || self.len() > MOST_ROUNDS)
            && let Some(oldest) = self.rounds.pop_front()
        {
            self.bytes -= bytes(&oldest);
        }
    }

    /// Returns each row with its side, round by round.
    pub fn rows(&self) -> impl Iterator<Item = (usize, Row<'_>)> + Clone {
        let rows = self.rounds.iter().flat_map(|round| round.iter().enumerate());
        rows.filter_map(|(side, bytes)| {
            Some((side, Row { bytes: bytes.as_ref()?, layout: self.layout }))
        })
    }

    /// Finds the value whose count over the whole sequence differs most.
    pub fn value(&self) -> Option<Screened> {
        let (code, tries) = self.most_different(Row::unpack)?;
        self.layout.is_exact(code).then_some((Feature::CountOf(code), tries))
    }

    /// Finds the step between neighbours whose count differs most.
    pub fn step(&self) -> Option<Screened> {
        let steps = |row: Row<'_>| {
            let mut steps = row.unpack();
            for at in 1..steps.len() {
                steps[at - 1] = self.layout.difference(steps[at - 1], steps[at]);
            }
            steps.pop();
            steps
        };
        self.most_different(steps).map(|(step, tries)| (Feature::CountOfStep(step), tries))
    }

    fn most_different<'s>(
        &'s self,
        codes_of: impl Fn(Row<'s>) -> Vec<u128>,
    ) -> Option<(u128, f64)> {
        let (mut codes, mut hits) = (vec![0; BUCKETS], vec![[0; 2]; BUCKETS]);
        for (side, row) in self.rows() {
            for code in codes_of(row) {
                let bucket = self.signature(code) % BUCKETS;
                codes[bucket] = code;
                hits[bucket][side] += 1;
            }
        }
        most_different(&hits).map(|(bucket, tries)| (codes[bucket], tries))
    }

    /// Equal codes have equal signatures. Those of bytes differ in their lowest byte.
    #[inline]
    fn signature(&self, code: u128) -> usize {
        match self.layout.width {
            1 => usize::from(code as u8),
            _ => (mix(code as u64 ^ mix((code >> 64) as u64)) >> 32) as usize,
        }
    }

    /// Finds the lag at which the number of repeats differs most.
    pub fn lag(&self) -> Option<Screened> {
        let mut hits = vec![[0; 2]; LONGEST_LAG + 1];
        let mut signatures = Vec::new();
        for (at, (side, row)) in self.rows().enumerate() {
            signatures.clear();
            signatures.extend(row.unpack().into_iter().map(|code| self.signature(code) as u8));
            let longest = (SHORT_LAG * self.len() / (1 + at / 2)).min(LONGEST_LAG);
            for lag in 1..signatures.len().min(longest + 1) {
                // A sum of bytes is what the compiler adds up many at a time.
                for (earlier, later) in signatures.chunks(128).zip(signatures[lag..].chunks(128)) {
                    let equal = earlier.iter().zip(later).map(|(x, y)| u8::from(x == y));
                    hits[lag][side] += u32::from(equal.fold(0, u8::wrapping_add));
                }
            }
        }
        most_different(&hits).map(|(lag, tries)| (Feature::Repeats(lag), tries))
    }

    /// Finds the two lags at which the lowest bits of three items are most related. In a lagged
    /// Fibonacci generator each item is the sum of two earlier ones, so they agree unless there is a carry.
    pub fn triple(&self) -> Option<Screened> {
        const ITEMS: usize = u64::BITS as usize;
        let mut hits = vec![[0; 2]; ITEMS * ITEMS];
        for (side, row) in self.rows().take(ROWS_FOR_TRIPLES) {
            let length = row.len().min(ITEMS);
            let lowest = (0..length).fold(0, |all, at| all | ((row.bits(at) as u64 & 1) << at));
            for long in 2..length {
                let positions = u64::MAX >> (ITEMS - length) >> long << long;
                for short in 1..long {
                    let odd = (lowest ^ (lowest << short) ^ (lowest << long)) & positions;
                    hits[long * ITEMS + short][side] += odd.count_ones();
                }
            }
        }
        let (lags, tries) = most_different(&hits)?;
        Some((Feature::OddTriples(lags % ITEMS, lags / ITEMS), tries))
    }

    /// Measures the first `count` items, in the rows in which they are all finite numbers.
    pub fn moments(&self, count: usize) -> Option<[Moments; 2]> {
        let count = count.min(HEAD_ITEMS);
        let mut sides = [0, 1].map(|_| Moments::new(count));
        let mut origin = Vec::new();
        for (side, row) in self.rows() {
            let first =
                Row { bytes: &row.bytes[..row.bytes.len().min(count * self.layout.width)], ..row };
            let mut values = self.layout.reals(&first.unpack());
            values.retain(|value| value.is_finite());
            if values.len() == count {
                // Large numbers that vary little would lose their variance in the squares.
                origin.extend_from_slice(&values[origin.len()..]);
                values.iter_mut().zip(&origin).for_each(|(value, origin)| *value -= origin);
                sides[side].add(&values);
            }
        }
        (count > 1 && sides.iter().all(|side| side.rows > 2.0 * count as f64)).then_some(sides)
    }
}

/// Returns the index of the counts that differ by most standard errors, and how many are in use.
pub(super) fn most_different(hits: &[Hits]) -> Option<(usize, f64)> {
    let used = hits.iter().enumerate().filter(|(_, hits)| **hits != [0; 2]);
    let score = |hits: &Hits| {
        let [left, right] = hits.map(f64::from);
        (left - right) * (left - right) / (left + right)
    };
    let (index, _) = used.clone().max_by(|x, y| score(x.1).total_cmp(&score(y.1)))?;
    Some((index, used.count() as f64))
}

/// The sums of some numbers of each row, and of their products.
pub(super) struct Moments {
    pub rows: f64,
    pub sums: Vec<f64>,
    /// Each number has its products with those up to itself.
    products: Vec<Vec<f64>>,
}

impl Moments {
    fn new(count: usize) -> Self {
        let products = (1..=count).map(|count| vec![0.0; count]).collect();
        Moments { rows: 0.0, sums: vec![0.0; count], products }
    }

    fn add(&mut self, values: &[f64]) {
        self.rows += 1.0;
        for ((sum, products), value) in self.sums.iter_mut().zip(&mut self.products).zip(values) {
            *sum += value;
            products.iter_mut().zip(values).for_each(|(sum, other)| *sum += value * other);
        }
    }

    pub fn mean(&self, at: usize) -> f64 {
        self.sums[at] / self.rows
    }

    pub fn covariance(&self, one: usize, other: usize) -> f64 {
        self.products[one.max(other)][one.min(other)] / self.rows
            - self.mean(one) * self.mean(other)
    }
}
