//! Shuffles: is every card as likely in every place?
//!
//! The bug is a Fisher-Yates shuffle that skips every fifth position. Beside it stand its fix and
//! rand's own shuffle, in version 0.10 and, through the feature `rand_09`, in version 0.9.

use hyperpctl::prelude::*;

/// Shuffles a deck in place.
pub type Shuffle = fn(&mut [usize], &mut PathRng);

/// Takes four picks from each random word, but spends a position's turn on drawing the word.
pub fn skipping(deck: &mut [usize], rng: &mut PathRng) {
    let mut picks = rng.random::<[u16; 4]>().into_iter();
    for position in 1..deck.len() {
        match picks.next() {
            Some(pick) => deck.swap(position, usize::from(pick) % (position + 1)),
            None => picks = rng.random::<[u16; 4]>().into_iter(),
        }
    }
}

/// The fix: every position gets a pick.
pub fn fixed(deck: &mut [usize], rng: &mut PathRng) {
    let picks = std::iter::repeat_with(|| rng.random::<[u16; 4]>()).flatten();
    for (position, pick) in (1..deck.len()).zip(picks) {
        deck.swap(position, usize::from(pick) % (position + 1));
    }
}

/// The shuffle of rand 0.10.
pub fn rand_10(deck: &mut [usize], rng: &mut PathRng) {
    hyperpctl::rand::seq::SliceRandom::shuffle(deck, rng);
}

/// The shuffle of rand 0.9.
pub fn rand_09(deck: &mut [usize], rng: &mut PathRng) {
    rand_09::seq::SliceRandom::shuffle(deck, rng);
}

/// The cards `0..N`, shuffled.
pub fn deal<const N: usize>(shuffle: Shuffle, rng: &mut PathRng) -> [usize; N] {
    let mut deck = std::array::from_fn(|card| card);
    shuffle(&mut deck, rng);
    deck
}

/// Each of ten cards lands in each place one time in ten.
pub fn is_fair(shuffle: Shuffle) -> impl Property {
    hyperpctl! {
        forall(card in 0..10) forall(place in 0..10)
            P[deck = |rng| deal::<10>(shuffle, rng)](deck[place] == card) ~[0.01] 0.1
    }
}

#[hyperproperty(expect = violated)]
fn skipping_is_fair() -> impl Property {
    is_fair(skipping)
}

#[hyperproperty]
fn fixed_is_fair() -> impl Property {
    is_fair(fixed)
}

#[hyperproperty]
fn rand_is_fair() -> impl Property {
    is_fair(rand_10)
}

/// Old against new, over all 120 orders of five cards.
#[hyperproperty]
fn upgrading_rand_keeps_the_law() -> impl Property {
    hyperpctl! {
        D[old = |rng| deal::<5>(rand_09, rng)](*old) == D[new = |rng| deal::<5>(rand_10, rng)](*new)
    }
}
