//! `prio`'s discrete Laplace sampler: is a noisy count differentially private?
//!
//! A site publishes its number of visits, counting at most two for each person. With a privacy
//! budget ε, no output may be more than e^ε times as likely with a person as without. Noise that
//! is scaled for one visit a person spends twice the budget.

use hyperpctl::prelude::*;
use prio::dp::distributions::{DiscreteLaplace, PureDpDiscreteLaplace};
use prio::dp::{DifferentialPrivacyStrategy, DpError, PureDpBudget, Rational};

/// The ε that the site promises.
pub const BUDGET: u32 = 1;
/// The most that one person adds to the count.
pub const VISITS_EACH: u32 = 2;

const WITHOUT: u32 = 100;
const WITH: u32 = WITHOUT + VISITS_EACH;

/// Publishes counts with noise.
pub struct Publisher(DiscreteLaplace);

impl Publisher {
    /// Spends [`BUDGET`] if one person moves the count by at most `sensitivity`.
    pub fn new(sensitivity: u32) -> Self {
        let calibrate = || -> Result<_, DpError> {
            let budget = PureDpBudget::new(Rational::from_unsigned(BUDGET, 1)?)?;
            PureDpDiscreteLaplace::from_budget(budget)
                .create_distribution(Rational::from_unsigned(sensitivity, 1)?)
        };
        Publisher(calibrate().expect("the budget and the sensitivity are positive"))
    }

    /// The count, plus noise.
    pub fn publish(&self, count: u32, rng: &mut PathRng) -> i64 {
        i64::try_from(rng.sample(&self.0) + count).expect("the noise is small")
    }
}

/// One event that an observer might try: a high count is at most e^ε times as likely.
pub fn a_high_count_is_private(site: Publisher) -> impl Property {
    let (high, ratio) = (i64::from(WITH), f64::from(BUDGET).exp());
    hyperpctl! {
        P[count = |rng| site.publish(WITH, rng)](*count >= high)
            <= ratio * P[count = |rng| site.publish(WITHOUT, rng)](*count >= high) + 0.03
    }
}

/// The same of every event, both ways round: (`budget`, 0.03)-privacy on this pair of inputs.
pub fn is_private(site: Publisher, budget: u32) -> impl Property {
    let ratio = f64::from(budget).exp();
    hyperpctl! {
        D[count = |rng| site.publish(WITH, rng)](*count)
            ~[0.03, ratio = ratio] D[count = |rng| site.publish(WITHOUT, rng)](*count)
    }
}

#[hyperproperty]
fn high_count_with_enough_noise() -> impl Property {
    a_high_count_is_private(Publisher::new(VISITS_EACH))
}

#[hyperproperty(expect = violated)]
fn high_count_with_half_the_noise() -> impl Property {
    a_high_count_is_private(Publisher::new(1))
}

#[hyperproperty]
fn enough_noise_keeps_the_budget() -> impl Property {
    is_private(Publisher::new(VISITS_EACH), BUDGET)
}

#[hyperproperty(expect = violated)]
fn half_the_noise_keeps_the_budget() -> impl Property {
    is_private(Publisher::new(1), BUDGET)
}

#[hyperproperty]
fn half_the_noise_keeps_twice_the_budget() -> impl Property {
    is_private(Publisher::new(1), 2 * BUDGET)
}
