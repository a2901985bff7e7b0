//! Decides what happens to the generators inside a state when a path branches off it.
//!
//! A model may keep a generator anywhere, so only its `Clone` can reach it. While a branch is being
//! cloned, each of our generators is combined with one key that is drawn for that branch, which
//! gives it a new future.
//!
//! That is sound only if the rest of the state says nothing about the old future. It may say
//! something if the model knows the generator's seed, or if a copy of the generator has run ahead.
//! Such a generator is copied exactly, so that the branch starts from a state that the model can
//! reach, and the check warns that the branches share its numbers.

use std::cell::{Cell, RefCell};

use rand::Rng;

use super::lineage::{BranchKey, Cloning, Origin, Place};
use super::{CryptoStream, PathRng};

/// A seed counts as drawn at random if it is among this many first words of the path.
const SEARCHED_WORDS: usize = 64;

/// Why the generators of a branch may not have a future of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KnownFuture {
    /// The model made one from a seed.
    Seeded,
    /// A copy of one has already drawn numbers that it has not.
    OutOfStep,
}

/// Why this thread is cloning a state.
#[derive(Clone, Copy)]
enum Purpose {
    /// The model or the formula called `clone`.
    Model,
    /// The copy will live through the same future apart from the original, which never learns of it.
    SameFuture,
    /// `rng` is the state of the branch's own generator, and `parent` the first state of the
    /// generator of the path that it leaves.
    Branch { rng: u128, parent: u128 },
}

/// What the generators in one state reported while it was cloned for a branch.
#[derive(Default)]
struct Survey {
    /// Where those that got a new future stood.
    rekeyed: Vec<Place>,
    known: Option<KnownFuture>,
}

thread_local! {
    static PURPOSE: Cell<Purpose> = const { Cell::new(Purpose::Model) };
    /// Most states hold no generator, and this flag spares them a look at `SURVEY`.
    static HAS_SURVEY: Cell<bool> = const { Cell::new(false) };
    static SURVEY: RefCell<Survey> = RefCell::default();
}

/// Restores ordinary cloning, also when a user's `Clone` panics.
struct Restore;

impl Drop for Restore {
    #[inline(always)]
    fn drop(&mut self) {
        PURPOSE.set(Purpose::Model);
    }
}

#[inline(always)]
fn clone_for<M: Clone>(purpose: Purpose, state: &M) -> M {
    let _restore = Restore;
    PURPOSE.set(purpose);
    state.clone()
}

/// A clone whose generators will give the same numbers as those of `state`.
#[inline(always)]
pub(super) fn clone_with_same_future<M: Clone>(state: &M) -> M {
    clone_for(Purpose::SameFuture, state)
}

/// A clone of `state` for the branch that `rng` belongs to. `parent` is the generator of the path
/// that the branch leaves.
#[inline(always)]
pub(super) fn clone_for_branch<M: Clone>(
    state: &M,
    parent: &PathRng,
    rng: &mut PathRng,
) -> (M, Option<KnownFuture>) {
    let parent = parent.place();
    HAS_SURVEY.set(false);
    let clone = clone_for(Purpose::Branch { rng: rng.state(), parent: parent.stream() }, state);
    if !HAS_SURVEY.get() {
        return (clone, None);
    }
    let (is_key_used, known) = SURVEY.with_borrow_mut(|survey| survey.conclude(parent));
    if known == Some(KnownFuture::OutOfStep) {
        // One generator may have seeded another, so none of them gets a new future.
        return (clone_with_same_future(state), known);
    }
    if is_key_used {
        rng.fill_bytes(&mut BranchKey::default());
    }
    (clone, known)
}

impl Clone for PathRng {
    fn clone(&self) -> Self {
        self.copy(how_to_clone(&self.origin, self.place()))
    }
}

impl Clone for CryptoStream {
    fn clone(&self) -> Self {
        self.copy(how_to_clone(&self.origin, self.place()))
    }
}

fn how_to_clone(origin: &Origin, place: Place) -> Cloning {
    match PURPOSE.get() {
        Purpose::Model => Cloning::ByModel,
        Purpose::SameFuture => Cloning::Apart,
        Purpose::Branch { rng, parent } => {
            key_for(origin, place, rng, parent).map_or(Cloning::Apart, Cloning::Rekeyed)
        }
    }
}

/// The key with which to combine the generator at `place`, or `None` to copy it exactly.
fn key_for(origin: &Origin, place: Place, rng: u128, parent: u128) -> Option<BranchKey> {
    SURVEY.with_borrow_mut(|survey| {
        if !HAS_SURVEY.replace(true) {
            survey.rekeyed.clear();
            survey.known = None;
        }
        if origin.was_overtaken(place) {
            survey.known = Some(KnownFuture::OutOfStep);
        }
        if let &Origin::Seed(word, _) = origin {
            survey.known.get_or_insert(KnownFuture::Seeded);
            // `PathRng::new(rng.random())` is most likely meant as `rng.fork()`.
            let mut words = PathRng::from_state(parent);
            if (0..SEARCHED_WORDS).all(|_| words.next_u64() != word) {
                return None;
            }
        }
        survey.rekeyed.push(place);
        let mut key = BranchKey::default();
        PathRng::from_state(rng).fill_bytes(&mut key);
        Some(key)
    })
}

impl Survey {
    /// Whether any generator used the key, and why the future may be known.
    fn conclude(&mut self, parent: Place) -> (bool, Option<KnownFuture>) {
        self.rekeyed.sort_unstable_by_key(|place| place.stream());
        let copies_differ = self
            .rekeyed
            .windows(2)
            .any(|pair| pair[0].stream() == pair[1].stream() && pair[0] != pair[1]);
        let parent_is_ahead = self
            .rekeyed
            .iter()
            .any(|place| place.stream() == parent.stream() && place.words() < parent.words());
        if copies_differ || parent_is_ahead {
            self.known = Some(KnownFuture::OutOfStep);
        }
        (!self.rekeyed.is_empty(), self.known)
    }
}
