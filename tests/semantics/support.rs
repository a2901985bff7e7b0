//! Models and assertions that the topics share.

use hyperpctl::Report;
use hyperpctl::prelude::*;

/// Counts its steps, until it is absorbed at `end`.
#[derive(Clone, Debug)]
pub struct Clock {
    pub now: u64,
    end: u64,
}

impl Clock {
    pub fn until(end: u64) -> Self {
        Clock { now: 0, end }
    }

    pub fn endless() -> Self {
        Clock::until(u64::MAX)
    }
}

impl Step for Clock {
    fn step(&mut self, _: &mut PathRng) {
        self.now += 1;
    }

    fn is_absorbing(&self) -> bool {
        self.now == self.end
    }
}

/// A chain whose row `i` holds the chances of moving from state `i` to each state.
#[derive(Clone, Debug)]
pub struct Chain {
    rows: &'static [&'static [f64]],
    pub at: usize,
}

impl Chain {
    pub fn new(rows: &'static [&'static [f64]], at: usize) -> Self {
        Chain { rows, at }
    }
}

impl Step for Chain {
    fn step(&mut self, rng: &mut PathRng) {
        let mut left: f64 = rng.random();
        let is_reached = |chance: &f64| {
            left -= chance;
            left < 0.0
        };
        self.at = self.rows[self.at].iter().position(is_reached).expect("each row sums to 1");
    }

    fn is_absorbing(&self) -> bool {
        self.rows[self.at].get(self.at) == Some(&1.0)
    }
}

/// The estimate converges, and its interval contains `exact`.
#[track_caller]
pub fn is_near(query: impl Query, exact: f64) {
    let estimate = query.estimate(&Config::default()).unwrap();
    assert!(estimate.converged(), "{estimate}");
    assert!(estimate.low() <= exact && exact <= estimate.high(), "{exact} is not in {estimate}");
}

#[track_caller]
pub fn gives(verdict: Verdict, property: impl Property, config: &Config) -> Report {
    let report = property.check(config).unwrap();
    assert_eq!(report.verdict(), verdict, "{report}");
    report
}

#[track_caller]
pub fn holds(property: impl Property) {
    let _ = gives(Verdict::Holds, property, &Config::default());
}

#[track_caller]
pub fn is_violated(property: impl Property) {
    let _ = gives(Verdict::Violated, property, &Config::default());
}

/// Each of `parts` is in the text of `shown`.
#[track_caller]
pub fn says(shown: impl ToString, parts: &[&str]) {
    let text = shown.to_string();
    for part in parts {
        assert!(text.contains(part), "{part:?} is missing from:\n{text}");
    }
}

#[track_caller]
pub fn is_inconclusive(property: impl Property, config: &Config, parts: &[&str]) {
    says(gives(Verdict::Inconclusive, property, config), parts);
}

#[track_caller]
pub fn is_refused(property: impl Property, config: &Config, parts: &[&str]) {
    says(property.check(config).expect_err("it must be refused"), parts);
}
