//! Each case compares a tag with the valid one. The left class is always the valid tag.

use std::hint::black_box;

use hyperpctl::prelude::*;
use subtle::ConstantTimeEq;

pub type Tag = [u8; 32];

pub const VALID: Tag = *b"the tag that the server computed";

pub struct Case {
    pub name: &'static str,
    equal: fn(&[u8], &[u8]) -> bool,
    /// Draws a tag of the right class.
    pub right: fn(&mut PathRng) -> Tag,
}

pub static CASES: [Case; 3] = [
    Case { name: "Early exit, 32 bytes", equal: early_exit, right: |rng| rng.random() },
    Case { name: "`subtle`", equal: |x, y| x.ct_eq(y).into(), right: |rng| rng.random() },
    Case { name: "Early exit, the same tag on both sides", equal: early_exit, right: |_| VALID },
];

fn early_exit(expected: &[u8], given: &[u8]) -> bool {
    expected.len() == given.len() && expected.iter().zip(given).all(|(x, y)| x == y)
}

impl Case {
    /// Every tool times this one copy of the code.
    #[inline(never)]
    pub fn work(&self, tag: &Tag) -> bool {
        black_box(self.equal)(&VALID, tag)
    }
}
