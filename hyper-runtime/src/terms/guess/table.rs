//! Counts each secret with each view, in bounded memory, and lets the attackers guess from the counts.
//!
//! Once the table is full, nothing is added to it. So whatever it keeps, it has counted from the first
//! sample on. A slot is a value's place in the order of first appearance. Unlike a key or the order of a
//! map, it does not depend on the threads.

use std::collections::HashMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use super::Sight;
use super::observer::{Codebooks, Pair};
use super::ranges::{Point, Ranges};
use super::scores::Trial;
use crate::terms::distribution::{FastHash, Key, Values};

/// An entry of each map takes this many bytes, with the room that a map needs while it grows. A cell
/// also pays for fitting the ranges.
const SECRET_BYTES: usize = 140;
const VIEW_BYTES: usize = 220;
const CELL_BYTES: usize = 110;
/// A value that is no number takes this many bytes in its codebook, besides its own.
const CODEBOOK_BYTES: usize = 80;
/// One part in this many of the memory is for the cells that are not kept, and as much again is left for
/// the samples that are drawn but not yet counted.
const BUCKET_DIVISOR: usize = 8;
/// Ranges are fitted while the views come up fewer times than this on average.
const FEW_REPEATS: u64 = 64;
/// The fine ranges must each earn this many hits. The price of the coarse ones grows with the noise.
const FINE_PRICE: i64 = 4;

#[derive(Clone, Copy, Default)]
pub(super) struct Secret {
    pub slot: u32,
    pub count: u64,
}

#[derive(Clone, Copy)]
pub(super) struct View {
    pub slot: u32,
    pub count: u64,
    /// The kept secret that came with it most often, and how often.
    pub guess: Secret,
    /// No secret, kept or not, came with it more often than this.
    most: u64,
}

pub(super) struct Table {
    pub codebooks: Arc<Codebooks>,
    pub sight: Sight,
    pub samples: u64,
    /// In this many of them, the pair of the secret and the view was not kept.
    pub lost: u64,
    pub secrets: HashMap<Key, Secret, FastHash>,
    pub views: HashMap<Key, View, FastHash>,
    /// The counts by the slots of a view and a secret. With no view, `secrets` has them already.
    cells: HashMap<(u32, u32), u64, FastHash>,
    pub commonest: Secret,
    /// The fine ranges and the coarse ones.
    pub ranges: [Ranges; 2],
    /// The bytes that it may use in all, and those that the maps use.
    pub memory: usize,
    used: usize,
    /// The cells that are not kept share these counters by their hashes. There are none until it is full.
    buckets: Vec<u32>,
}

impl Table {
    pub fn new(codebooks: Arc<Codebooks>, sight: Sight, memory: usize) -> Self {
        Table {
            codebooks,
            sight,
            samples: 0,
            lost: 0,
            secrets: HashMap::default(),
            views: HashMap::default(),
            cells: HashMap::default(),
            commonest: Secret::default(),
            ranges: Default::default(),
            memory,
            used: 0,
            buckets: Vec::new(),
        }
    }

    fn is_full(&self) -> bool {
        !self.buckets.is_empty()
    }

    /// Lets each attacker guess the secret from the earlier samples alone, and then counts it.
    pub fn add(&mut self, Pair { secret: secret_key, view: view_key }: Pair) -> Trial {
        let was_full = self.is_full();
        let blind = self.commonest.slot;
        let secret = self.count_secret(secret_key);
        // No attacker can guess a secret that is new.
        let repeated = secret.filter(|secret| secret.count > 1).map(|secret| secret.slot);
        let (by_view, gain) = self.count_view(view_key, secret_key, secret);
        let [fine, coarse] = self.ranges.each_ref().map(|it| it.guess(view_key.rank()?));
        let guesses = [Some(blind), by_view.or(Some(blind)), fine, coarse];
        let trial = Trial {
            hits: guesses.map(|guess| repeated.is_some() && guess == repeated),
            is_listed: repeated.is_some(),
            // The best attacker may be right about any view that is not kept.
            gain: gain.unwrap_or(1),
            is_view_lost: was_full.then_some(gain.is_none()),
        };

        self.samples += 1;
        if !was_full {
            let bucket_bytes = self.memory / BUCKET_DIVISOR;
            if self.used + 2 * bucket_bytes >= self.memory {
                self.buckets = vec![0; (bucket_bytes / size_of::<u32>()).max(1)];
                self.codebooks.secrets.close();
                self.codebooks.views.close();
            }
            if self.samples.is_power_of_two() || self.is_full() {
                self.fit_ranges();
            }
        }
        trial
    }

    /// Returns the secret with its new count, if it is kept.
    fn count_secret(&mut self, key: Key) -> Option<Secret> {
        let secret = if let Some(secret) = self.secrets.get_mut(&key) {
            secret.count += 1;
            *secret
        } else if self.is_full() {
            return None;
        } else {
            let secret = Secret { slot: self.secrets.len() as u32, count: 1 };
            self.used += SECRET_BYTES + bytes(&*self.codebooks.secrets, key);
            self.secrets.insert(key, secret);
            secret
        };
        if secret.count > self.commonest.count {
            self.commonest = secret;
        }
        Some(secret)
    }

    /// Returns the guess that the view had before, and how far its [`View::most`] rose. A view that is not
    /// kept has neither.
    fn count_view(
        &mut self,
        key: Key,
        secret_key: Key,
        secret: Option<Secret>,
    ) -> (Option<u32>, Option<u64>) {
        let is_full = self.is_full();
        let view = match self.views.get_mut(&key) {
            Some(view) => view,
            None if is_full => {
                self.lost += 1;
                return (None, None);
            }
            None => {
                self.used += VIEW_BYTES + bytes(&*self.codebooks.views, key);
                let slot = self.views.len() as u32;
                let view = View { slot, count: 0, guess: Secret::default(), most: 0 };
                self.views.entry(key).or_insert(view)
            }
        };
        let before = *view;
        view.count += 1;

        let cell = secret.and_then(|Secret { slot, count }| {
            if self.sight == Sight::Nothing {
                return Some(Secret { slot, count });
            }
            let count = match self.cells.get_mut(&(view.slot, slot)) {
                Some(count) => count,
                None if is_full => return None,
                None => {
                    self.used += CELL_BYTES;
                    self.cells.entry((view.slot, slot)).or_default()
                }
            };
            *count += 1;
            Some(Secret { slot, count: *count })
        });
        let bound = if let Some(cell) = cell {
            if cell.count > view.guess.count {
                view.guess = cell;
            }
            cell.count
        } else {
            self.lost += 1;
            let class = self.codebooks.secrets.class(secret_key);
            let place =
                FastHash::default().hash_one((view.slot, class)) % self.buckets.len() as u64;
            let bucket = &mut self.buckets[place as usize];
            *bucket = bucket.saturating_add(1);
            if *bucket == u32::MAX { view.count } else { view.count.min((*bucket).into()) }
        };
        view.most = view.most.max(bound);
        ((before.count > 0).then_some(before.guess.slot), Some(view.most - before.most))
    }

    fn fit_ranges(&mut self) {
        self.ranges = Default::default();
        if self.samples < FEW_REPEATS * self.views.len() as u64 {
            let points = self.points();
            let prices = [FINE_PRICE, FINE_PRICE + self.samples.isqrt() as i64 / 2];
            self.ranges = prices.map(|price| Ranges::fit(&points, self.secrets.len(), price));
        }
    }

    /// Returns the cells whose views are numbers, in ascending order.
    pub fn points(&self) -> Vec<Point> {
        let mut ranks = vec![None; self.views.len()];
        for (key, view) in &self.views {
            ranks[view.slot as usize] = Some(key);
        }
        let point = |(&(view, secret), &count): (&(u32, u32), _)| {
            Some(Point { rank: ranks[view as usize]?.rank()?, secret, count })
        };
        let mut points = Vec::with_capacity(self.cells.len());
        points.extend(self.cells.iter().filter_map(point));
        points.sort_unstable();
        points
    }
}

fn bytes(values: &dyn Values, key: Key) -> usize {
    if let Key::Interned(_) = key { CODEBOOK_BYTES + values.bytes(key) } else { 0 }
}

/// A pilot run, a recording and the test itself each feed a table of their own, one after the other. Each
/// must find the codebooks open.
impl Drop for Table {
    fn drop(&mut self) {
        if self.samples > 0 {
            self.codebooks.secrets.clear();
            self.codebooks.views.clear();
        }
    }
}
