//! Knuth and Yao's die, made of fair coin tosses.

use hyperpctl::prelude::*;

/// Tosses, and the chance that the die shows a face within them. The values are from Storm's exact
/// engine on PRISM's model.
pub const DONE: [(u32, f64); 4] = [(2, 0.0), (3, 0.75), (4, 0.75), (5, 0.9375)];

/// The nodes of the tree are numbered by level, so that the children of n are 2n + 1 and 2n + 2.
/// The two outermost leaves lead back up, and the six between them are the faces.
const CHILDREN: [[u8; 2]; 7] = [[1, 2], [3, 4], [5, 6], [1, 8], [9, 10], [11, 12], [13, 2]];
const BEFORE_FIRST_FACE: u8 = 7;

#[derive(Clone, Debug, Default)]
pub struct Die {
    node: u8,
}

impl Die {
    /// From 1 to 6, once the tossing is over.
    pub fn face(&self) -> Option<u8> {
        self.node.checked_sub(BEFORE_FIRST_FACE)
    }
}

impl Step for Die {
    fn step(&mut self, rng: &mut PathRng) {
        self.node = CHILDREN[usize::from(self.node)][usize::from(rng.random::<bool>())];
    }

    fn is_absorbing(&self) -> bool {
        self.face().is_some()
    }
}
