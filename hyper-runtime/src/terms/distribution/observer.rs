//! Reads the value of a `D` from its paths, and gives its key.

use super::key::{Key, Rank};
use super::sequence::{ItemReader, MAX_ITEMS};
use super::values::{BatchInterner, Sequences, ValueInterner};
use crate::error::Error;
use crate::monitor::Reach;
use crate::sampler::{Batch, Observer, Rows};
use crate::terms::value::{Read, ValueReader};

pub struct DistributionObserver<'a, V, R> {
    batch: &'a Batch<'a>,
    shared: &'a ValueInterner<V>,
    interner: BatchInterner<'a, V>,
    /// If the values are sequences, each sample has a row of its items.
    sequences: Option<&'a Sequences<V>>,
    rows: Rows,
    reader: R,
}

impl<'a, V, R> DistributionObserver<'a, V, R> {
    pub fn new(batch: &'a Batch<'a>, shared: &'a ValueInterner<V>, reader: R) -> Self {
        let sequences = shared.sequences();
        let needs_dictionary =
            |it: &Sequences<V>| it.says_items && matches!(it.items, ItemReader::Opaque(_));
        let rows = Rows::new(sequences.is_some_and(needs_dictionary));
        DistributionObserver {
            batch,
            shared,
            interner: BatchInterner::new(shared),
            sequences,
            rows,
            reader,
        }
    }

    #[inline(always)]
    fn key_of(&mut self, read: Read<V>) -> Key {
        let key = match (read, self.sequences) {
            (Read::Value(value), Some(it))
                if it.says_items && it.items.length(&value) > MAX_ITEMS =>
            {
                refuse_length(self.batch, it.items.length(&value));
                Key::Undecided
            }
            (Read::Value(value), sequences) => {
                match sequences.and_then(|sequences| self.add_row(&value, sequences)) {
                    Some(sum) => Key::Number(Rank(sum)),
                    None => self.interner.key_of(value),
                }
            }
            (Read::Never, _) => Key::Never,
            (Read::Undecided, _) => Key::Undecided,
            (Read::Overflow, _) => {
                refuse_overflow(self.batch);
                Key::Undecided
            }
        };
        if self.sequences.is_some() {
            self.rows.end_row();
        }
        key
    }

    /// Packs the items of `value`. Under `items`, it returns a number that stands for the value.
    ///
    /// It must not return a `Key`: that would put the keys of plain numbers through memory too, which
    /// makes their samples half as slow again.
    #[inline(never)]
    fn add_row(&mut self, value: &V, sequences: &Sequences<V>) -> Option<u128> {
        let start = self.rows.bytes.len();
        if !(self.shared.pack(value, &mut self.rows.bytes) && sequences.says_items) {
            return None;
        }
        // Only the test of independence reads this number. A sum keeps the order of a counter anywhere.
        let (words, rest) = self.rows.bytes[start..].as_chunks();
        let last = rest.iter().rev().fold(0, |word, &byte| word << 8 | u128::from(byte));
        Some(words.iter().map(|&word| u128::from_le_bytes(word)).fold(last, u128::wrapping_add))
    }
}

#[cold]
fn refuse_length(batch: &Batch<'_>, length: usize) {
    batch.fail(Error::new(format!(
        "{} has {length} items, and `items` compares at most {MAX_ITEMS}: observe a part of the \
         sequence, as in `x[..{MAX_ITEMS}].to_vec()`, or pack it into wider integers",
        batch.current_sample()
    )));
}

#[cold]
fn refuse_overflow(batch: &Batch<'_>) {
    batch.fail(Error::new(format!(
        "the sum in {} does not fit its type: add up a wider one, as in `a.x as u64`, and give its window an end",
        batch.current_sample()
    )));
}

impl<P, V, R: ValueReader<P, Value = V>> Observer<P> for DistributionObserver<'_, V, R> {
    type Sample = Key;

    fn reach(&mut self) -> Reach {
        self.reader.reach()
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.reader.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Key> {
        let read = self.reader.observe(paths, at)?;
        Some(self.key_of(read))
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Key {
        let read = self.reader.absorb(paths, at);
        self.key_of(read)
    }

    #[inline(always)]
    fn cut_off(&mut self) -> Key {
        self.key_of(Read::Undecided)
    }

    fn finish(mut self, keys: &mut [Key]) {
        self.rows.truncate(keys.len());
        self.batch.deliver_rows(self.rows);
        self.interner.finish(keys);
    }
}
