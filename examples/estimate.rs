//! Estimates a probability: a formula with no comparison is a query.

use hyperpctl::prelude::*;

/// A gambler who bets one coin on a fair toss until they have none, or ten.
struct Gambler {
    coins: u32,
}

impl Step for Gambler {
    // Without this, a step in a library is a call from the crate that checks it.
    #[inline]
    fn step(&mut self, rng: &mut PathRng) {
        self.coins = if rng.random_bool(0.5) { self.coins + 1 } else { self.coins - 1 };
    }

    #[inline]
    fn is_absorbing(&self) -> bool {
        self.coins == 0 || self.coins == 10
    }
}

fn main() -> Result<(), hyperpctl::Error> {
    let wins = hyperpctl! { P[gambler = Gambler { coins: 3 }](F gambler.coins == 10) };

    let estimate = wins.estimate(&Config::default().delta(0.005))?;
    println!("{estimate}");
    // A fair game keeps the expected purse at 3, so the gambler wins 3 times in 10.
    assert!(estimate.converged() && (estimate.low()..=estimate.high()).contains(&0.3));
    Ok(())
}
