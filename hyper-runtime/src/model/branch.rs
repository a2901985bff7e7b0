//! Gives the generators inside a state a future of their own when a path branches off it.
//!
//! A model may keep a generator anywhere, so only its `Clone` can reach it. While a branch is being
//! cloned, each of our generators combines its state with one key that is drawn for that branch.
//! The combination commutes with drawing, so two copies of one generator stay in step.

use std::cell::Cell;

use rand::Rng;

use super::PathRng;

#[derive(Clone, Copy)]
enum Cloning {
    Exactly,
    /// For a branch whose own generator has this state.
    ForBranch {
        state: u128,
        is_key_used: bool,
    },
}

thread_local! {
    static CLONING: Cell<Cloning> = const { Cell::new(Cloning::Exactly) };
}

pub(super) type BranchKey = [u8; 32];

/// Restores exact cloning, also when a user's `Clone` panics.
struct Restore;

impl Drop for Restore {
    #[inline(always)]
    fn drop(&mut self) {
        CLONING.set(Cloning::Exactly);
    }
}

/// A clone of `state` for the branch that `rng` belongs to. The key is drawn from `rng`, if needed.
#[inline(always)]
pub(super) fn clone_for_branch<M: Clone>(state: &M, rng: &mut PathRng) -> M {
    let _restore = Restore;
    CLONING.set(Cloning::ForBranch { state: rng.state(), is_key_used: false });
    let clone = state.clone();
    if let Cloning::ForBranch { is_key_used: true, .. } = CLONING.get() {
        rng.fill_bytes(&mut BranchKey::default());
    }
    clone
}

/// The key of the branch that this thread is cloning, if it is.
#[inline]
pub(super) fn current_key() -> Option<BranchKey> {
    let Cloning::ForBranch { state, .. } = CLONING.get() else { return None };
    CLONING.set(Cloning::ForBranch { state, is_key_used: true });
    let mut key = BranchKey::default();
    PathRng::from_state(state).fill_bytes(&mut key);
    Some(key)
}
