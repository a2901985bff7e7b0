//! Reads the secret and the view from the paths, each as the value of a `D`.

use std::sync::Arc;

use crate::monitor::Reach;
use crate::sampler::{Fingerprint, Observer, Sample, Scale};
use crate::terms::distribution::{Key, ValueInterner, Values};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    pub(super) secret: Key,
    pub(super) view: Key,
}

impl Pair {
    pub(super) fn is_decided(self) -> bool {
        self.secret != Key::Undecided && self.view != Key::Undecided
    }
}

impl Sample for Pair {
    const BYTES: usize = 2 * Key::BYTES;

    fn encode(self, bytes: &mut Vec<u8>) {
        self.secret.encode(bytes);
        self.view.encode(bytes);
    }

    fn decode(bytes: &[u8]) -> Self {
        let (secret, view) = bytes.split_at(Key::BYTES);
        Pair { secret: Key::decode(secret), view: Key::decode(view) }
    }

    /// Only numbers count, since the keys of other values start again with each table.
    fn fingerprint(self) -> Option<Fingerprint> {
        let ranks = [self.secret, self.view].into_iter().filter_map(|key| key.rank());
        ranks.reduce(u128::wrapping_add).map(Fingerprint::Number)
    }
}

/// The values that the keys of a term's samples stand for.
pub(super) struct Codebooks {
    pub secrets: Box<dyn Values>,
    pub views: Box<dyn Values>,
}

pub struct GuessObserver<'a, A, B, S, V> {
    interners: &'a (ValueInterner<A>, ValueInterner<B>),
    secret: S,
    view: V,
    /// The secret and the view of the current sample. Each observer stops once it has its value.
    found: [Option<Key>; 2],
}

impl<'a, A, B, S, V> GuessObserver<'a, A, B, S, V> {
    pub fn new(interners: &'a (ValueInterner<A>, ValueInterner<B>), secret: S, view: V) -> Self {
        GuessObserver { interners, secret, view, found: [None; 2] }
    }
}

impl<P, A, B, S, V> Observer<P> for GuessObserver<'_, A, B, S, V>
where
    A: Send + 'static,
    B: Send + 'static,
    S: Observer<P, Sample = Key>,
    V: Observer<P, Sample = Key>,
{
    type Sample = Pair;

    fn reach(&mut self) -> Reach {
        self.secret.reach().or(self.view.reach())
    }

    fn scale(&self) -> Option<Scale> {
        let (secrets, views) = self.interners.clone();
        let codebooks = Codebooks { secrets: Box::new(secrets), views: Box::new(views) };
        Some(Scale { shared: Some(Arc::new(codebooks)), ..Scale::UNIT })
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.secret.reset();
        self.view.reset();
        self.found = [None; 2];
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Pair> {
        let [secret, view] = &mut self.found;
        if secret.is_none() {
            *secret = self.secret.observe(paths, at);
        }
        if view.is_none() {
            *view = self.view.observe(paths, at);
        }
        Some(Pair { secret: (*secret)?, view: (*view)? })
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Pair {
        Pair {
            secret: self.found[0].unwrap_or_else(|| self.secret.absorb(paths, at)),
            view: self.found[1].unwrap_or_else(|| self.view.absorb(paths, at)),
        }
    }

    #[inline(always)]
    fn cut_off(&mut self) -> Pair {
        Pair { secret: Key::Undecided, view: Key::Undecided }
    }

    fn finish(self, pairs: &mut [Pair]) {
        let (mut secrets, mut views): (Vec<_>, Vec<_>) =
            pairs.iter().map(|pair| (pair.secret, pair.view)).unzip();
        self.secret.finish(&mut secrets);
        self.view.finish(&mut views);
        for (pair, (secret, view)) in pairs.iter_mut().zip(secrets.into_iter().zip(views)) {
            *pair = Pair { secret, view };
        }
    }
}
