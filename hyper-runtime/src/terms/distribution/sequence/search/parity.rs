//! Finds parities of bits that are constant on one side, by Gaussian elimination.
//!
//! The rows of that side are reduced to a basis until they stop adding to it. Any column that is then
//! no pivot is a parity of the pivots. A row of the other side that does not reduce to 0 breaks the
//! parities of the columns that are left set.

use crate::terms::distribution::sequence::row::Row;

/// A row of up to this many bytes is solved whole, if there is the memory. The work grows with the cube of that.
const WHOLE_BYTES: usize = 1024;
/// A longer row is solved in pieces of two such segments.
const SEGMENT_BYTES: usize = 128;
/// The basis is taken as complete after this many rows in a row have added nothing.
const IDLE_ROWS: u32 = 32;
/// The other side is tried until it has broken a parity this often, or for this many rows.
const ENOUGH_BREAKS: u32 = 24;
const MOST_TRIES: u32 = 1024;
/// Rare bits can make a parity seem constant, but do not give it a gap of this much.
const CLEAR_GAP: f64 = 0.2;

/// A parity with its value on the side that it is constant on.
pub(super) struct Found {
    pub bits: Vec<usize>,
    pub is_odd: bool,
    /// The share of the other side's rows in which it had the other value.
    pub gap: f64,
}

/// The elimination for some of the bytes of a row.
struct System {
    /// The places of those bytes in the row, which ascend.
    places: Vec<usize>,
    /// All rows are taken relative to the first, so that a constant parity is 0.
    origin: Vec<u64>,
    /// For each column, the row whose lowest bit it is, without the words before that bit.
    basis: Vec<Option<Box<[u64]>>>,
    idle: u32,
    tries: u32,
    /// For each column, how many rows of the other side have broken its parity.
    breaks: Vec<u32>,
    /// It is given up after this many more rounds, in case the rows are seldom long enough.
    patience: usize,
}

impl System {
    fn new(places: Vec<usize>, first: Row<'_>) -> Self {
        let columns = 8 * places.len();
        let mut system = System {
            origin: vec![0; columns.div_ceil(64)],
            basis: vec![None; columns],
            idle: 0,
            tries: 0,
            breaks: vec![0; columns],
            patience: 16 * columns + 4 * MOST_TRIES as usize,
            places,
        };
        system.origin = system.reduced(first).unwrap_or_default();
        system
    }

    /// Clears every pivot's column from the row. Returns `None` if the row is too short.
    fn reduced(&self, row: Row<'_>) -> Option<Vec<u64>> {
        let mut words = self.origin.clone();
        for (at, &place) in self.places.iter().enumerate() {
            words[at / 8] ^= u64::from(*row.bytes.get(place)?) << (at % 8 * 8);
        }
        for (column, pivot) in self.basis.iter().enumerate() {
            if let Some(pivot) = pivot
                && words[column / 64] >> (column % 64) & 1 == 1
            {
                words[column / 64..].iter_mut().zip(pivot).for_each(|(word, by)| *word ^= by);
            }
        }
        Some(words)
    }

    /// Takes a round, and returns whether it needs more.
    fn add(&mut self, own: Option<Row<'_>>, other: Option<Row<'_>>) -> bool {
        self.patience -= 1;
        if self.idle < IDLE_ROWS {
            let Some(words) = own.and_then(|row| self.reduced(row)) else {
                return self.patience > 0;
            };
            self.idle += 1;
            if let Some(column) = set_bits(&words).next() {
                self.basis[column] = Some(words[column / 64..].into());
                self.idle = 0;
            }
        } else if self.basis.iter().all(Option::is_some) {
            return false;
        } else if let Some(words) = other.and_then(|row| self.reduced(row)) {
            self.tries += 1;
            set_bits(&words).for_each(|column| self.breaks[column] += 1);
            if self.tries == MOST_TRIES || self.breaks.contains(&ENOUGH_BREAKS) {
                return false;
            }
        }
        self.patience > 0
    }

    /// Returns the parity of the first column that was broken about as often as any. It has the
    /// fewest pivots to be made of.
    fn found(&self) -> Option<Found> {
        let most = self.breaks.iter().copied().max().filter(|&most| most > 1)?;
        let column = self.breaks.iter().position(|&breaks| 2 * breaks > most)?;
        let mut parity = vec![0u64; self.origin.len()];
        parity[column / 64] |= 1 << (column % 64);
        for (column, pivot) in self.basis[..column].iter().enumerate().rev() {
            if pivot.as_ref().is_some_and(|pivot| is_odd(pivot, &parity[column / 64..])) {
                parity[column / 64] |= 1 << (column % 64);
            }
        }
        Some(Found {
            bits: set_bits(&parity)
                .map(|column| 8 * self.places[column / 8] + column % 8)
                .collect(),
            is_odd: is_odd(&self.origin, &parity),
            gap: f64::from(self.breaks[column]) / f64::from(self.tries),
        })
    }
}

fn is_odd(words: &[u64], mask: &[u64]) -> bool {
    words.iter().zip(mask).fold(0, |all, (word, mask)| all ^ word & mask).count_ones() % 2 == 1
}

fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> {
    let nonzero = words.iter().enumerate().filter(|&(_, &word)| word != 0);
    nonzero.flat_map(|(at, word)| {
        (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * at + bit)
    })
}

/// The search for the parities that are constant on one side.
pub(super) struct Parities {
    /// A row of up to this many bytes is solved whole.
    whole_bytes: usize,
    system: Option<System>,
    /// How many pieces of the row have been begun, and the bytes of the row that they are cut from.
    pieces: usize,
    length: usize,
    longest: usize,
    /// Rows of another length are solved from this round on, or at once if they are far the longest.
    next_length_from: u64,
    /// The best parity since the latest search.
    pub found: Option<Found>,
}

impl Parities {
    /// The basis for a row of n bytes takes 4n² of the `bytes`.
    pub fn new(bytes: usize) -> Self {
        let whole_bytes = (bytes / 4).isqrt().clamp(2 * SEGMENT_BYTES, WHOLE_BYTES);
        Parities {
            whole_bytes,
            system: None,
            pieces: 0,
            length: 0,
            longest: 0,
            next_length_from: 0,
            found: None,
        }
    }

    /// Whether a parity with a gap above `threshold` may be about to be picked. Only the first
    /// elimination is waited for.
    pub fn is_pending(&self, rounds: u64, threshold: f64) -> bool {
        (self.system.is_some() && rounds < 9 * WHOLE_BYTES as u64)
            || self.found.as_ref().is_some_and(|found| found.gap > threshold + CLEAR_GAP)
    }

    pub fn add(&mut self, own: Option<Row<'_>>, other: Option<Row<'_>>, rounds: u64) {
        let Some(system) = &mut self.system else {
            self.system = own.and_then(|row| Some(System::new(self.next_piece(row, rounds)?, row)));
            return;
        };
        if !system.add(own, other) {
            let both = [self.found.take(), system.found()];
            self.found = both.into_iter().flatten().max_by(|x, y| x.gap.total_cmp(&y.gap));
            self.system = None;
        }
    }

    /// A long row's first piece is its two ends. The others are each two neighbouring segments.
    fn next_piece(&mut self, row: Row<'_>, rounds: u64) -> Option<Vec<usize>> {
        let whole = self.whole_bytes;
        let pieces = |length: usize| {
            if length <= whole { length.min(1) } else { length.div_ceil(SEGMENT_BYTES) }
        };
        if self.pieces == pieces(self.length) {
            if row.bytes.is_empty()
                || row.bytes.len() == self.length
                || (rounds < self.next_length_from && 4 * row.bytes.len() < 5 * self.longest)
            {
                return None;
            }
            (self.pieces, self.length) = (0, row.bytes.len());
            self.longest = self.longest.max(self.length);
            self.next_length_from = 4 * (rounds + 8 * self.length as u64);
        }
        let length = self.length;
        let places: Vec<_> = match self.pieces {
            _ if length <= whole => (0..length).collect(),
            0 => (0..SEGMENT_BYTES).chain(length - SEGMENT_BYTES..length).collect(),
            piece => {
                ((piece - 1) * SEGMENT_BYTES..length.min((piece + 1) * SEGMENT_BYTES)).collect()
            }
        };
        let fits = places.last().is_some_and(|&last| last < row.bytes.len());
        self.pieces += usize::from(fits);
        fits.then_some(places)
    }
}
