//! Does the time of checking a tag tell a valid one from a guess?
//!
//! A loop that stops at the first wrong byte takes longer the more of a guess is right, so a tag can
//! be found byte by byte. `subtle` looks at every byte. The leak is of nanoseconds.

use hyperpctl::prelude::*;
use subtle::ConstantTimeEq;

/// A message authentication code.
pub type Tag = [u8; 32];

/// The tag that the server expects.
pub const VALID: Tag = *b"the tag that the server computed";

/// The bug. It takes slices, as a library would, so that their length is not known in advance.
pub fn early_exit(expected: &[u8], given: &[u8]) -> bool {
    expected.len() == given.len() && expected.iter().zip(given).all(|(x, y)| x == y)
}

/// The fix.
pub fn constant_time(expected: &[u8], given: &[u8]) -> bool {
    expected.ct_eq(given).into()
}

/// The valid tag takes as long as a random one.
pub fn time_hides_the_tag(equal: fn(&[u8], &[u8]) -> bool) -> impl Property {
    hyperpctl! {
        Time[tag = VALID](equal(&VALID, tag)) ~[0.05] Time[tag = |rng| rng.random()](equal(&VALID, tag))
    }
}

#[hyperproperty(expect = violated)]
fn early_exit_hides_the_tag() -> impl Property {
    time_hides_the_tag(early_exit)
}

#[hyperproperty]
fn subtle_hides_the_tag() -> impl Property {
    time_hides_the_tag(constant_time)
}
