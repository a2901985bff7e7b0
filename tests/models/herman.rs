//! Herman's self-stabilising token ring.

use hyperpctl::prelude::*;

/// Ring size, steps, and the chance that one token is left within them. The values are from
/// Storm's exact engine on the model of the PRISM benchmark suite.
pub const STABLE: [(u32, u32, f64); 4] =
    [(5, 1, 0.3125), (7, 5, 0.641_800_9), (7, 10, 0.875_709_8), (9, 10, 0.708_337_6)];

/// Ring size, and the mean steps to one token from all zeros and from the worst start. The values
/// are from Storm and the Quantitative Verification Benchmark Set.
pub const MEAN_STEPS: [(u32, f64, f64); 4] = [
    (3, 4.0 / 3.0, 4.0 / 3.0),
    (5, 2.933_333, 3.2),
    (7, 5.493_327, 48.0 / 7.0),
    (9, 8.921_608, 12.0),
];

/// A ring of bits. One that equals its left neighbour holds a token.
#[derive(Clone, Debug)]
pub struct Herman {
    size: u32,
    bits: u32,
}

impl Herman {
    /// A ring of up to 31 zeros, so that each holds a token.
    pub fn new(size: u32) -> Self {
        assert!((1..32).contains(&size), "a ring has 1 to 31 bits, not {size}");
        Herman { size, bits: 0 }
    }

    /// A ring with three tokens that are as far apart as can be, which is the slowest start.
    pub fn worst(size: u32) -> Self {
        let flips = (1..size).filter(|&place| place != size / 3 && place != 2 * size / 3);
        Herman {
            bits: flips.fold(0, |bits, place| bits ^ (u32::MAX << place)) & ((1 << size) - 1),
            size,
        }
    }

    pub fn is_stable(&self) -> bool {
        self.tokens().is_power_of_two()
    }

    fn mask(&self) -> u32 {
        (1 << self.size) - 1
    }

    fn left_neighbours(&self) -> u32 {
        (self.bits << 1 | self.bits >> (self.size - 1)) & self.mask()
    }

    fn tokens(&self) -> u32 {
        !(self.bits ^ self.left_neighbours()) & self.mask()
    }
}

impl Step for Herman {
    fn step(&mut self, rng: &mut PathRng) {
        let tokens = self.tokens();
        self.bits = (rng.random::<u32>() & tokens) | (self.left_neighbours() & !tokens);
    }
}
