//! Channels that the topics share.

use hyperpctl::prelude::*;

/// One of 16 secrets, and a view that is the secret with probability `leak`, and else uniform. The best
/// guess is the view, which is right with probability leak + (1 − leak)/16.
pub fn noisy(leak: f64, rng: &mut PathRng) -> (u8, u8) {
    let secret = rng.random_range(0..16);
    (secret, if rng.random_bool(leak) { secret } else { rng.random_range(0..16) })
}

/// A fair bit, and a uniform float that it moves by `shift`. The sides overlap in a share 1 − shift, so the
/// best guess is right with probability (1 + shift)/2.
pub fn shifted(shift: f64, rng: &mut PathRng) -> (bool, f64) {
    let secret = rng.random();
    (secret, rng.random::<f64>() + if secret { shift } else { 0.0 })
}

/// 32 bytes that follow from a seed of this many bits.
pub fn stretched(bits: u32, rng: &mut PathRng) -> [u8; 32] {
    PathRng::new(rng.random::<u64>() >> (64 - bits)).random()
}

/// Compares its secret with 0000, one bit in each step, and stops at the first that differs.
#[derive(Clone, Debug)]
pub struct Compare {
    pub secret: u8,
    pub matched: u32,
    pub is_done: bool,
}

impl Compare {
    pub fn new(secret: u8) -> Self {
        Compare { secret, matched: 0, is_done: false }
    }

    pub fn random(rng: &mut PathRng) -> Self {
        Compare::new(rng.random_range(0..16))
    }
}

impl Step for Compare {
    fn step(&mut self, _: &mut PathRng) {
        self.is_done = self.matched == 4 || self.secret >> (3 - self.matched) & 1 == 1;
        self.matched += u32::from(!self.is_done);
    }

    fn is_absorbing(&self) -> bool {
        self.is_done
    }
}
