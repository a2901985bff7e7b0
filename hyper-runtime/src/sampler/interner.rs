//! Numbers the distinct values that the `D` terms of one comparison yield.
//!
//! Values are told apart by `Eq`, never by hash alone: a weak `Hash` would merge outcomes, and
//! merged outcomes hide a leak.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Probe, Sample};

/// One sample of a `D`: an index into its [`ValueInterner`]. Which index a value gets depends on the
/// threads' timing, so only equality of keys may reach a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key(pub u32);

impl Key {
    /// The path was cut off before the `when` condition held.
    pub const UNDECIDED: Key = Key(0);
    /// The path was absorbed and the condition never held.
    pub const NEVER: Key = Key(1);
    pub const FIRST_VALUE: Key = Key(2);
}

impl Sample for Key {
    const BYTES: usize = 4;

    fn encode(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.0.to_le_bytes());
    }

    fn decode(bytes: &[u8]) -> Self {
        Key(u32::from_le_bytes(std::array::from_fn(|at| bytes[at])))
    }
}

/// Passes on a `u64` that is a hash already.
#[derive(Default)]
struct Prehashed(u64);

impl Hasher for Prehashed {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = self.0.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u64(&mut self, hash: u64) {
        self.0 = hash;
    }
}

/// Finds a value's place in a list, without holding a second copy of it.
#[derive(Default)]
struct Index {
    latest: HashMap<u64, usize, BuildHasherDefault<Prehashed>>,
    /// For each place, its value's hash and the previous place with the same hash.
    places: Vec<(u64, Option<u32>)>,
}

impl Index {
    /// The place that `is_at` accepts among those with this hash; failing that, a new one.
    fn place(&mut self, hash: u64, is_at: &dyn Fn(usize) -> bool) -> usize {
        let latest = self.latest.get(&hash).copied();
        let earlier = |&place: &usize| self.places[place].1.map(|place| place as usize);
        std::iter::successors(latest, earlier).find(|&place| is_at(place)).unwrap_or_else(|| {
            self.latest.insert(hash, self.places.len());
            self.places.push((hash, latest.map(|place| place as u32)));
            self.places.len() - 1
        })
    }
}

/// What a `D` can observe.
#[diagnostic::on_unimplemented(
    message = "a `D` counts equal values, so it needs `Hash + Eq + Send`, which `{Self}` is not",
    label = "cannot be counted",
    note = "derive `Hash` and `Eq`; or, for a float, observe its bucket, as in `(x * 10.0) as i64`"
)]
pub trait Observable: Hash + Eq + Send {}

#[diagnostic::do_not_recommend]
impl<V: Hash + Eq + Send> Observable for V {}

/// `Hash` and `Eq` as values, so that their absence is one error and not one for each term.
struct Identity<V> {
    hash: fn(&V) -> u64,
    equal: fn(&V, &V) -> bool,
}

pub(crate) struct Distinct<V> {
    identity: Arc<Identity<V>>,
    values: Vec<V>,
    index: Index,
}

impl<V> Distinct<V> {
    fn new(identity: Arc<Identity<V>>) -> Self {
        Distinct { identity, values: Vec::new(), index: Index::default() }
    }

    pub fn key_of(&mut self, value: V) -> Key {
        self.insert((self.identity.hash)(&value), value)
    }

    fn insert(&mut self, hash: u64, value: V) -> Key {
        let place =
            self.index.place(hash, &|place| (self.identity.equal)(&self.values[place], &value));
        if place == self.values.len() {
            self.values.push(value);
        }
        Key(Key::FIRST_VALUE.0 + place as u32)
    }
}

fn place_of(key: Key) -> Option<usize> {
    key.0.checked_sub(Key::FIRST_VALUE.0).map(|place| place as usize)
}

pub struct ValueInterner<V>(Arc<Mutex<Distinct<V>>>);

impl<V> Clone for ValueInterner<V> {
    fn clone(&self) -> Self {
        ValueInterner(Arc::clone(&self.0))
    }
}

impl<V> ValueInterner<V> {
    pub fn for_observable() -> Self
    where
        V: Observable,
    {
        let hash = |value: &V| BuildHasherDefault::<DefaultHasher>::new().hash_one(value);
        ValueInterner(Arc::new(Mutex::new(Distinct::new(Arc::new(Identity {
            hash,
            equal: V::eq,
        })))))
    }

    /// An empty list for one batch's values.
    pub(crate) fn fresh(&self) -> Distinct<V> {
        Distinct::new(Arc::clone(&self.lock().identity))
    }

    pub fn probe(&self) -> Probe<V> {
        Probe::NEW
    }

    fn lock(&self) -> MutexGuard<'_, Distinct<V>> {
        // A panic in a user's `Eq` or `Debug` comes before any change to the table.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes in one batch's values, and rewrites `keys` from the batch's numbering to the table's.
    pub(crate) fn merge(&self, batch: Distinct<V>, keys: &mut [Key]) {
        let mut table = self.lock();
        let mut renamed = Vec::with_capacity(batch.values.len());
        for (place, value) in batch.values.into_iter().enumerate() {
            renamed.push(table.insert(batch.index.places[place].0, value));
        }
        drop(table);
        rename(keys, &renamed);
    }
}

fn rename(keys: &mut [Key], renamed: &[Key]) {
    for key in keys {
        if let Some(place) = place_of(*key) {
            *key = renamed[place];
        }
    }
}

/// What the statistics may ask about values whose type they do not know.
pub(crate) trait Values: Send + Sync {
    fn is_ordered(&self) -> bool;

    /// "Never" comes after every value. Without `Ord`, values tie.
    fn compare(&self, left: Key, right: Key) -> Ordering;

    /// `None` for "never", and for a type without `Debug`.
    fn describe(&self, key: Key) -> Option<String>;
}

/// A table, with whichever of `Debug` and `Ord` its values have.
pub struct View<V> {
    pub table: ValueInterner<V>,
    pub debug: fn(&V) -> Option<String>,
    pub order: Option<fn(&V, &V) -> Ordering>,
}

impl<V> Values for View<V>
where
    V: Send,
{
    fn is_ordered(&self) -> bool {
        self.order.is_some()
    }

    fn compare(&self, left: Key, right: Key) -> Ordering {
        match (place_of(left), place_of(right), self.order) {
            (Some(left), Some(right), Some(order)) => {
                let values = &self.table.lock().values;
                order(&values[left], &values[right])
            }
            (left, right, _) => left.is_none().cmp(&right.is_none()),
        }
    }

    fn describe(&self, key: Key) -> Option<String> {
        (self.debug)(&self.table.lock().values[place_of(key)?])
    }
}
