//! How often does an onlooker guess which of three dining cryptographers paid?
//!
//! With fair coins that is one time in three. If heads has the chance p, all coins agree with the chance
//! 1 − 3p(1 − p), and only the payer then says "differ". The best guess is right with the chance
//! 1 − 8p(1 − p)/3, which is 0.36 for p = 0.6, and 0.76 for p = 0.9.

use hyperpctl::prelude::*;

use super::dining::{Coins, Dinner};

/// The announcements give the payer away with a chance of at most `most`.
pub fn payer_is_guessed_at_most(most: f64, coins: Coins) -> impl Property {
    hyperpctl! {
        Guess[payer = |rng| rng.random_range(0..3), table = Dinner::new(3, Some(*payer), coins)](
            *payer given table.said.clone() when table.done()
        ) <= most
    }
}

#[hyperproperty]
fn fair_coins_leave_a_blind_guess() -> impl Property {
    payer_is_guessed_at_most(1.0 / 3.0, Coins::Fair)
}

#[hyperproperty(args = [(0.6, 0.36), (0.9, 0.76)])]
fn biased_coins_leak_no_more_than_theory_says(heads: f64, chance: f64) -> impl Property {
    payer_is_guessed_at_most(chance, Coins::Biased(heads))
}

#[hyperproperty(expect = violated, args = [(0.6, 0.35), (0.9, 0.75)])]
fn biased_coins_leak_less_than_theory_says(heads: f64, chance: f64) -> impl Property {
    payer_is_guessed_at_most(chance, Coins::Biased(heads))
}
