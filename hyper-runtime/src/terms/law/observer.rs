//! Reads the value of a `D` from its paths.

use crate::monitor::Reach;
use crate::sampler::{Distinct, Key, Observer, ValueInterner};

/// Observes the first value that `read` gives.
pub struct ValueWhen<'a, V, R> {
    interner: &'a ValueInterner<V>,
    /// The values of this batch.
    seen: Distinct<V>,
    read: R,
}

impl<'a, V, R> ValueWhen<'a, V, R> {
    pub fn new(interner: &'a ValueInterner<V>, read: R) -> Self {
        ValueWhen { interner, seen: interner.fresh(), read }
    }
}

impl<P, V, R: Fn(&P) -> Option<V>> Observer<P> for ValueWhen<'_, V, R> {
    type Sample = Key;

    fn reach(&mut self) -> Reach {
        Reach::UNBOUNDED
    }

    #[inline(always)]
    fn reset(&mut self) {}

    #[inline(always)]
    fn observe(&mut self, paths: &P, _at: u64) -> Option<Key> {
        Some(self.seen.key_of((self.read)(paths)?))
    }

    #[inline(always)]
    fn absorb(&mut self, _paths: &P, _at: u64) -> Key {
        Key::NEVER
    }

    #[inline(always)]
    fn cut_off(&mut self) -> Key {
        Key::UNDECIDED
    }

    fn finish(self, keys: &mut [Key]) {
        self.interner.merge(self.seen, keys);
    }
}
