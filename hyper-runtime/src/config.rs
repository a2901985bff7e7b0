//! The settings of a check.

use std::fmt;
use std::time::Duration;

use crate::error::Error;
use crate::level::{Level, Levels};
use crate::round::{MOST_ROUNDS, Round, WIDEST_SCALE};

const MAX_THREADS: usize = 4096;

/// The statistical test that decides comparisons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Tests that are valid at any stopping time, and stop the sooner the clearer the answer is.
    /// The indifference band lies on one side of each threshold.
    #[default]
    Adaptive,
    /// Algorithms 1 and 2 of Wang, Nalluri, Bonakdarpour and Pajic, with an indifference region
    /// on both sides of each threshold. With several terms its error bounds are approximate.
    Sprt,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Method::Adaptive => "adaptive",
            Method::Sprt => "sprt",
        })
    }
}

/// Where the code under test gets its random numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Randomness {
    /// From the [`PathRng`](crate::PathRng) that it is given, so that the seed fixes the result.
    #[default]
    Seeded,
    /// From a source of its own, such as `rand::rng()` or the operating system. This is a promise
    /// that separate runs are independent.
    External,
}

impl fmt::Display for Randomness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Randomness::Seeded => "seeded",
            Randomness::External => "external",
        })
    }
}

/// Error bounds, budgets and the seed of a check.
///
/// It reads no environment variable. Values are validated when a check starts, and the
/// [`Error`] names the setting at fault.
#[derive(Clone, Debug)]
#[must_use]
pub struct Config {
    pub(crate) false_pass: f64,
    pub(crate) false_fail: f64,
    pub(crate) delta: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) max_samples: u64,
    pub(crate) max_steps: u64,
    pub(crate) input_delta: f64,
    pub(crate) search_runs: Option<u64>,
    pub(crate) threads: Option<usize>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) budget: Option<Duration>,
    /// If this is set, the check is this one round of a budget.
    pub(crate) round: Option<Round>,
    pub(crate) method: Method,
    pub(crate) randomness: Randomness,
}

impl Default for Config {
    fn default() -> Self {
        Config {
            false_pass: 1e-6,
            false_fail: 1e-6,
            delta: None,
            seed: 0,
            max_samples: 100_000_000,
            max_steps: 1_000_000,
            input_delta: 0.05,
            search_runs: None,
            threads: None,
            timeout: None,
            budget: None,
            round: None,
            method: Method::Adaptive,
            randomness: Randomness::Seeded,
        }
    }
}

impl Config {
    /// Bounds the probability that a false property passes, and that an estimate's interval misses.
    /// Between 0 and 1; the default is 10⁻⁶.
    pub fn false_pass(self, false_pass: f64) -> Self {
        Config { false_pass, ..self }
    }

    /// Bounds the probability that a true property is reported violated. Between 0 and 1; the default
    /// is 10⁻⁶.
    pub fn false_fail(self, false_fail: f64) -> Self {
        Config { false_fail, ..self }
    }

    /// The width δ of the band beside a threshold in which either verdict may be given, and half
    /// the width that an estimate aims for. It is in the units of the comparison, finite and
    /// above 0. A check refuses 1 or more, unless the comparison is of a mean `E`.
    ///
    /// Unset, it is 0.01, but at most half the distance from a constant threshold to 0 or 1, and
    /// at most half the ε of `~[ε]`. For a mean it follows the scale of the values.
    pub fn delta(self, delta: f64) -> Self {
        Config { delta: Some(delta), ..self }
    }

    /// The seed from which every path's generator is derived. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Config { seed, ..self }
    }

    /// The most draws of any one term, in the check and in each nested test. The default is 10⁸.
    pub fn max_samples(self, max_samples: u64) -> Self {
        Config { max_samples, ..self }
    }

    /// The step at which a path is cut off, undecided, if only unbounded operators still wait for
    /// it. The default is 10⁶.
    pub fn max_steps(self, max_steps: u64) -> Self {
        Config { max_steps, ..self }
    }

    /// A pass of `forall(x from …)` shows that the claim is false for less than this share of the
    /// inputs that are drawn. Between 0 and 1; the default is 0.05.
    pub fn input_delta(self, input_delta: f64) -> Self {
        Config { input_delta, ..self }
    }

    /// How many runs of the model `forall(x from …)` may spend on a search for a violating input,
    /// before it passes. Unset, it is up to half as many as the pass took. 0 turns the search off.
    pub fn search_runs(self, search_runs: u64) -> Self {
        Config { search_runs: Some(search_runs), ..self }
    }

    /// How many threads draw samples. It never changes the result. The default is one per core.
    pub fn threads(self, threads: usize) -> Self {
        Config { threads: Some(threads), ..self }
    }

    /// The time after which the check ends, inconclusive. By default there is none.
    pub fn timeout(self, timeout: Duration) -> Self {
        Config { timeout: Some(timeout), ..self }
    }

    /// The check takes about this long, and proves the narrowest δ that it can. By default there is no budget.
    ///
    /// It goes on past the budget until it has reached [`delta`](Self::delta) or, if that is unset, ten
    /// times the default δ. It ends early at a verdict that needs no band. An estimate narrows its interval.
    pub fn budget(self, budget: Duration) -> Self {
        Config { budget: Some(budget), ..self }
    }

    /// The test that decides comparisons. The default is [`Method::Adaptive`].
    pub fn method(self, method: Method) -> Self {
        Config { method, ..self }
    }

    /// Where the code under test gets its random numbers. The default is [`Randomness::Seeded`].
    pub fn randomness(self, randomness: Randomness) -> Self {
        Config { randomness, ..self }
    }

    pub(crate) fn is_external(&self) -> bool {
        self.randomness == Randomness::External
    }

    pub(crate) fn levels(&self) -> Levels {
        let levels =
            Levels { prove: Level::new(self.false_pass), refute: Level::new(self.false_fail) };
        levels.part(self.share_of_bounds())
    }

    /// Returns the share of the error bounds that belongs to this round of a budget, or else 1.
    pub(crate) fn share_of_bounds(&self) -> f64 {
        if self.round.is_some() { 1.0 / f64::from(MOST_ROUNDS) } else { 1.0 }
    }

    /// Returns the factor by which a budget changes each δ in this round.
    pub(crate) fn scale(&self) -> f64 {
        self.round.map_or(1.0, |round| round.scale)
    }

    /// Returns the greatest [`Self::scale`] at which a check may pass.
    pub(crate) fn widest_scale(&self) -> f64 {
        if self.delta.is_some() { 1.0 } else { WIDEST_SCALE }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let refuse = |name: &str, rule: &str, value: &dyn fmt::Debug| {
            Err(Error::new(format!("the setting `{name}` must be {rule}, but it is {value:?}")))
        };
        for (name, value) in [
            ("false_pass", self.false_pass),
            ("false_fail", self.false_fail),
            ("input_delta", self.input_delta),
        ] {
            if !(value > 0.0 && value < 1.0) {
                return refuse(name, "above 0 and below 1", &value);
            }
        }
        if let Some(delta) = self.delta.filter(|&delta| !(delta > 0.0 && delta.is_finite())) {
            return refuse("delta", "finite and above 0", &delta);
        }
        for (name, value) in [("max_samples", self.max_samples), ("max_steps", self.max_steps)] {
            if value == 0 {
                return refuse(name, "at least 1", &value);
            }
        }
        if let Some(threads) = self.threads.filter(|threads| !(1..=MAX_THREADS).contains(threads)) {
            return refuse("threads", &format!("from 1 to {MAX_THREADS}"), &threads);
        }
        for (name, time) in [("timeout", self.timeout), ("budget", self.budget)] {
            if let Some(time) = time.filter(Duration::is_zero) {
                return refuse(name, "longer than zero", &time);
            }
        }
        if let Some((budget, timeout)) = self.budget.zip(self.timeout).filter(|(x, y)| x > y) {
            let [budget, timeout] = [budget, timeout].map(humantime::format_duration);
            return Err(Error::new(format!(
                "the `budget` of {budget} is longer than the `timeout` of {timeout}, which would end the check \
                 first: shorten `budget`, or raise `timeout`"
            )));
        }
        if self.method == Method::Sprt && (self.budget.is_some() || self.round.is_some()) {
            return Err(Error::new(
                "the method `sprt` cannot use a `budget`, since the paper's algorithms need δ in advance: \
                 set `delta` in its place, or use the method `adaptive`",
            ));
        }
        Ok(())
    }
}
