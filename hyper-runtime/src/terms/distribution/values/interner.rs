//! Gives a key to each value that the sides of one chain of comparisons yield.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::distinct::DistinctValues;
use super::probes::{Describe, Identity, Order};
use super::text_audit::TextAudit;
use super::{NumberKind, Values};
use crate::sampler::Probe;
use crate::terms::distribution::key::{Key, Rank};
use crate::terms::distribution::sequence::{Dictionary, ItemReader, Layout};

/// A batch moves its values to the shared list once it holds this many bytes of them.
const BATCH_BYTES: usize = 1 << 18;

/// The trait methods of `V` are stored as function pointers, so that a missing trait gives one
/// compile error, and not one for each term.
struct Traits<V> {
    identity: Identity<V>,
    describe: Describe<V>,
    order: Option<Order<V>>,
}

struct Kept<V> {
    values: DistinctValues<V>,
    /// The indices of the cut points, in the order of their values. It is `None` while new values
    /// are still kept.
    cuts: Option<Vec<u32>>,
    is_closed: bool,
    audit: TextAudit,
    /// Under `items`, values are kept only until the dictionary of their items is full. This is then
    /// a copy of it.
    dictionary: Option<Dictionary>,
}

/// How the sampling threads treat values that are sequences.
pub(in crate::terms::distribution) struct Sequences<V> {
    pub items: ItemReader<V>,
    /// Only the items are compared, so the whole values need no keys.
    pub says_items: bool,
}

struct Shared<V> {
    traits: OnceLock<Traits<V>>,
    sequences: OnceLock<Sequences<V>>,
    kept: Mutex<Kept<V>>,
}

pub struct ValueInterner<V>(Arc<Shared<V>>);

impl<V> Clone for ValueInterner<V> {
    fn clone(&self) -> Self {
        ValueInterner(Arc::clone(&self.0))
    }
}

impl<V> Default for ValueInterner<V> {
    fn default() -> Self {
        let kept = Mutex::new(Kept {
            values: DistinctValues::default(),
            cuts: None,
            is_closed: false,
            audit: TextAudit::default(),
            dictionary: None,
        });
        ValueInterner(Arc::new(Shared {
            traits: OnceLock::new(),
            sequences: OnceLock::new(),
            kept,
        }))
    }
}

impl<V> ValueInterner<V> {
    /// Generated code calls this after the terms, as only they tell the compiler what `V` is.
    pub fn define(&self, identity: Identity<V>, describe: Describe<V>, order: Option<Order<V>>) {
        self.0.traits.get_or_init(|| Traits { identity, describe, order });
    }

    pub fn probe(&self) -> Probe<V> {
        Probe::NEW
    }

    /// Generated code calls this if a comparison samples both its sides.
    pub fn define_items(&self, items: Option<ItemReader<V>>, says_items: bool) {
        if let Some(items) = items {
            self.0.sequences.get_or_init(|| Sequences { items, says_items });
        }
    }

    pub(in crate::terms::distribution) fn sequences(&self) -> Option<&Sequences<V>> {
        self.0.sequences.get()
    }

    /// Appends the items of `value` to `row`, and returns whether it could. Items that are not numbers
    /// need a full dictionary.
    pub(in crate::terms::distribution) fn pack(&self, value: &V, row: &mut Vec<u8>) -> bool {
        match self.sequences() {
            Some(Sequences { items: ItemReader::Numbers(numbers), .. }) => {
                (numbers.pack)(value, row)
            }
            Some(Sequences { items: ItemReader::Opaque(items), says_items: true }) => {
                let Kept { values, dictionary: Some(dictionary), .. } = &mut *self.lock() else {
                    return false;
                };
                dictionary.encode(items, |index| values.get(index), value, None, row);
            }
            _ => return false,
        }
        true
    }

    fn traits(&self) -> &Traits<V> {
        self.0.traits.get().expect("the traits are defined while the plan is built")
    }

    fn lock(&self) -> MutexGuard<'_, Kept<V>> {
        // A panic in a user's `Eq`, `Ord` or `Debug` comes before any change to the list.
        self.0.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the key of a value of a stated distribution. SamplesSoFar values go through a
    /// [`BatchInterner`].
    pub(in crate::terms::distribution) fn key_of(&self, value: V) -> Key {
        match self.traits().identity {
            Identity::Number { rank, .. } => Key::Number(Rank(rank(&value))),
            Identity::Hashed { digest, equal } => {
                let digest = digest(&value);
                Key::Interned(self.lock().values.insert(value, digest, equal))
            }
        }
    }

    /// Appends the key of each of `values` to `keys`.
    fn merge(&self, values: DistinctValues<V>, keys: &mut Vec<Key>) {
        let Traits { identity: Identity::Hashed { equal, .. }, order, describe } = *self.traits()
        else {
            return;
        };
        let Kept { values: kept, cuts, is_closed, audit, .. } = &mut *self.lock();
        for entry in values.entries {
            let key = if let (Some(cuts), Some(order)) = (&cuts, order) {
                match cuts.binary_search_by(|&cut| order(kept.get(cut), &entry.value)) {
                    Ok(at) => Key::Interned(cuts[at]),
                    Err(next) => Key::Before(next as u32),
                }
            } else if *is_closed {
                let known = kept.find(&entry.value, entry.digest, equal);
                known.map_or(Key::Before(entry.digest.hash as u32), Key::Interned)
            } else if audit.is_running() {
                let text = describe(&entry.value);
                let known = kept.entries.len();
                let index = kept.insert(entry.value, entry.digest, equal);
                if (index as usize) < known {
                    audit.compare(describe(kept.get(index)), text);
                }
                Key::Interned(index)
            } else {
                Key::Interned(kept.insert(entry.value, entry.digest, equal))
            };
            keys.push(key);
        }
    }
}

impl<V: Send> Values for ValueInterner<V> {
    fn number_kind(&self) -> Option<NumberKind> {
        match self.traits().identity {
            Identity::Number { kind, .. } => Some(kind),
            Identity::Hashed { .. } => None,
        }
    }

    fn is_ordered(&self) -> bool {
        self.number_kind().is_some() || self.traits().order.is_some()
    }

    fn compare(&self, left: Key, right: Key) -> Ordering {
        match (left, right) {
            (Key::Number(Rank(left)), Key::Number(Rank(right))) => left.cmp(&right),
            (Key::Interned(left), Key::Interned(right)) => {
                self.traits().order.map_or(Ordering::Equal, |order| {
                    let values = &self.lock().values;
                    order(values.get(left), values.get(right))
                })
            }
            _ => (left == Key::Never).cmp(&(right == Key::Never)),
        }
    }

    fn debug_text(&self, key: Key) -> Option<String> {
        match key {
            Key::Number(Rank(rank)) => Some(self.number_kind()?.describe(rank)),
            Key::Interned(index) => (self.traits().describe)(self.lock().values.get(index)),
            _ => None,
        }
    }

    fn audit_texts(&self) {
        self.lock().audit = TextAudit::started();
    }

    fn unlike_texts(&self) -> Option<[String; 2]> {
        self.lock().audit.unlike.clone()
    }

    fn bytes(&self, key: Key) -> usize {
        let Key::Interned(index) = key else { return 0 };
        self.lock().values.entries[index as usize].digest.bytes
    }

    fn layout(&self) -> Option<Layout> {
        Some(self.sequences()?.items.layout())
    }

    fn encode_items(&self, index: u32, dictionary: &mut Dictionary, row: &mut Vec<u8>) {
        let Some(Sequences { items: ItemReader::Opaque(items), says_items }) = self.sequences()
        else {
            return;
        };
        let Kept { values, dictionary: shared, .. } = &mut *self.lock();
        let place = Some((index, values.entries[index as usize].digest.bytes));
        dictionary.encode(items, |index| values.get(index), values.get(index), place, row);
        if *says_items && dictionary.is_full() {
            shared.get_or_insert_with(|| dictionary.clone());
        }
    }

    fn describe_item(&self, (index, at): (u32, usize)) -> Option<String> {
        let ItemReader::Opaque(items) = &self.sequences()?.items else { return None };
        (items.describe)(self.lock().values.get(index), at)
    }

    fn close(&self) {
        self.lock().is_closed = true;
    }

    fn clear(&self) {
        let kept = &mut *self.lock();
        (kept.values, kept.is_closed) = Default::default();
    }

    fn class(&self, key: Key) -> u128 {
        match key {
            Key::Interned(index) => {
                (self.lock().values.entries[index as usize].digest.hash as u32).into()
            }
            Key::Before(hash) => hash.into(),
            _ => key.rank().unwrap_or(0),
        }
    }

    fn stop_keeping(&self, cuts: &[Key]) {
        let index = |&key| if let Key::Interned(index) = key { Some(index) } else { None };
        self.lock().cuts = Some(cuts.iter().filter_map(index).collect());
    }
}

/// Gives the values of one batch provisional keys, so that threads rarely wait for the shared list.
pub(in crate::terms::distribution) struct BatchInterner<'a, V> {
    shared: &'a ValueInterner<V>,
    identity: Identity<V>,
    /// The shared keys of the values that were already moved, indexed by provisional key. The
    /// provisional keys of the values in `held` come after these.
    merged: Vec<Key>,
    held: DistinctValues<V>,
}

impl<'a, V> BatchInterner<'a, V> {
    pub fn new(shared: &'a ValueInterner<V>) -> Self {
        let identity = shared.traits().identity;
        BatchInterner { shared, identity, merged: Vec::new(), held: DistinctValues::default() }
    }

    /// Gives a provisional key, which [`Self::finish`] replaces with the shared one.
    #[inline]
    pub fn key_of(&mut self, value: V) -> Key {
        match self.identity {
            Identity::Number { rank, .. } => Key::Number(Rank(rank(&value))),
            Identity::Hashed { digest, equal } => {
                if self.held.bytes >= BATCH_BYTES {
                    self.hand_over();
                }
                let digest = digest(&value);
                Key::Interned(self.merged.len() as u32 + self.held.insert(value, digest, equal))
            }
        }
    }

    fn hand_over(&mut self) {
        self.shared.merge(std::mem::take(&mut self.held), &mut self.merged);
    }

    /// Rewrites `keys` from this batch's numbering to the shared one.
    pub fn finish(mut self, keys: &mut [Key]) {
        if matches!(self.identity, Identity::Number { .. }) {
            return;
        }
        self.hand_over();
        for key in keys {
            if let Key::Interned(index) = *key {
                *key = self.merged[index as usize];
            }
        }
    }
}
