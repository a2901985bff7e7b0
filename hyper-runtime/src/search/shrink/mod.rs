//! Shrinks a witness, or an input that gives an error, by simplifying its choices.
//!
//! Shrinking drives an input towards the band, where a verdict takes the most samples. So each step
//! has a budget, and the larger input is kept if that ends. Each step is a check on fresh samples at
//! a share of the error bound, so the input that is left has been shown to be a witness itself.

mod numbers;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::runner::{Runner, Stage};
use super::source::{Choice, Input, Kind, towards};
use super::trial::{Job, JobGoal, JobOutcome};
use crate::check::SampleLimit;
use crate::level::Level;

/// This part of the bound on a false witness belongs to the shrinking.
const WITNESS_PART: f64 = 0.25;
/// A step that would have led to a witness is missed with at most this probability.
const WRONGLY_CLEARED: f64 = 0.02;
/// A step may take this many times the samples of the first witness, and at least `STEP_SAMPLES`.
const STEP_FACTOR: u64 = 2;
const STEP_SAMPLES: u64 = 1 << 14;
/// All steps together may take the budget of this many, and at least `ALL_SAMPLES`.
const FULL_STEPS: u64 = 32;
const ALL_SAMPLES: u64 = 1 << 22;
const MOST_STEPS: usize = 2000;
/// Scripts that are drawn and found to be no simpler cost no samples, so they have a limit too.
const MOST_DRAWS: usize = 20_000;

pub(super) struct Shrinker<'r, 'a> {
    runner: &'r mut Runner<'a>,
    /// The job that gave the first find.
    first: Job,
    best: JobOutcome,
    /// A hash of each input that has been checked.
    tried: BTreeSet<u64>,
    draws: usize,
    step_samples: u64,
    /// Shrinking ends when the runner has counted this many samples.
    last_sample: u64,
}

/// Orders scripts from the simplest: by their length, and then choice by choice.
fn is_simpler(script: &[Choice], other: &[Choice]) -> bool {
    let complexity = |it: &Choice| (numbers::complexity(it), Reverse(it.moves.len()));
    let first_difference = script.iter().zip(other).find(|(own, theirs)| own != theirs);
    match first_difference {
        Some((own, theirs)) if script.len() == other.len() => complexity(own) < complexity(theirs),
        _ => script.len() < other.len(),
    }
}

impl<'r, 'a> Shrinker<'r, 'a> {
    pub fn new(runner: &'r mut Runner<'a>, first: Job, best: JobOutcome) -> Self {
        let needed = best.result.as_ref().map_or(0, |result| result.samples);
        let step_samples =
            (STEP_FACTOR * needed).max(STEP_SAMPLES).min(runner.run.scope.budget.most);
        let last_sample = runner.samples + (FULL_STEPS * step_samples).max(ALL_SAMPLES);
        Shrinker {
            runner,
            first,
            best,
            tried: BTreeSet::new(),
            draws: 0,
            step_samples,
            last_sample,
        }
    }

    pub fn run(mut self) -> JobOutcome {
        loop {
            let before = self.script().to_vec();
            self.each_choice(|this, at| this.shorten_list(at, 1));
            self.each_choice(Self::remove_choices);
            self.each_choice(Self::reset_like_numbers);
            // Once one number has brought the input near the band, even rounding another may not show.
            self.each_choice(|this, at| this.round_number(&[at]));
            self.each_choice(|this, at| match this.script()[at].span.kind {
                Kind::Strategy => this.simplify_strategy(at),
                _ => this.shrink_number(&[at]),
            });
            self.each_choice(Self::shrink_equal_numbers);
            self.each_choice(Self::shrink_in_proportion);
            // These steps seldom help, so they must not use up the budget of those above.
            if self.script() == before {
                self.each_choice(|this, at| this.shorten_list(at, 2));
                self.each_choice(Self::move_to_later_number);
            }
            if self.script() == before {
                return self.best;
            }
        }
    }

    fn script(&self) -> &[Choice] {
        &self.best.drawn.input.script
    }

    fn is_spent(&self) -> bool {
        self.runner.samples >= self.last_sample
            || self.tried.len() >= MOST_STEPS
            || self.draws >= MOST_DRAWS
            || self.runner.run.timed_out()
    }

    fn each_choice(&mut self, shrink: impl Fn(&mut Self, usize)) {
        let mut at = 0;
        while at < self.script().len() && !self.is_spent() {
            shrink(self, at);
            at += 1;
        }
    }

    fn draw(&mut self, script: Vec<Choice>) -> JobOutcome {
        self.draws += 1;
        self.runner.draw(Input { script, rest: self.best.drawn.input.rest })
    }

    /// Makes the input of `script` the best one, if it is simpler and fails in the same way.
    fn attempt(&mut self, script: Vec<Choice>) -> bool {
        if self.is_spent() {
            return false;
        }
        let mut outcome = self.draw(script);
        let drawn = &outcome.drawn;
        if drawn.is_complete != self.best.drawn.is_complete
            || !is_simpler(&drawn.input.script, self.script())
        {
            return false;
        }
        if drawn.is_complete {
            if drawn.identity() == self.best.drawn.identity() {
                self.best.drawn.input = outcome.drawn.input;
                return true;
            }
            // An input that prints like the best one may differ from it in a part that is hidden.
            let appearance = drawn.appearance();
            let is_look_alike = appearance == self.best.drawn.appearance();
            if !self.tried.insert(if is_look_alike { drawn.identity() } else { appearance }) {
                return false;
            }
            outcome = self.check(outcome.drawn.input);
        }
        let is_alike = outcome.error.is_some() == self.best.error.is_some()
            && outcome.drawn.is_complete == self.best.drawn.is_complete;
        let is_better = is_alike && self.runner.is_find(&outcome);
        if is_better {
            self.best = outcome;
        }
        is_better
    }

    fn check(&mut self, input: Input) -> JobOutcome {
        let step = self.tried.len() as u64 - 1;
        let witness = self.runner.witness_level().part(WITNESS_PART).nth(step);
        let levels = self.runner.levels(witness, Level::new(WRONGLY_CLEARED));
        // An error needs no statistics, and is the likeliest to recur in the same samples.
        let job = match self.best.error {
            Some(_) => {
                let goal = match self.first.goal {
                    JobGoal::Decide(_, budget) => {
                        let samples = budget.patience.min(budget.most).min(ALL_SAMPLES / 16);
                        JobGoal::Decide(levels, SampleLimit::of(samples))
                    }
                    screen => screen,
                };
                Job::new(input, self.first.samples, goal)
            }
            None => {
                let goal = JobGoal::Decide(levels, SampleLimit::of(self.step_samples));
                Job::new(input, self.runner.stream(Stage::Shrink).child(step), goal)
            }
        };
        let best = &self.best.drawn.bindings;
        self.runner.show(|| format!("found an input, and shrinking it{}", best.after(": ")), None);
        self.runner.one(job)
    }

    /// If the choice `at` is the length of a list, tries the list without each run of `items` items.
    /// Removing two steps over a length at which the fault hides, such as a power of two.
    fn shorten_list(&mut self, at: usize, items: u128) {
        let mut start = at + 1;
        while let Some((length, removed)) = self.shorter_length(at, items) {
            loop {
                if start + removed > self.script().len() || self.is_spent() {
                    return;
                }
                let mut script = self.script().to_vec();
                script[at].key = length;
                script.drain(start..start + removed);
                if self.attempt(script) {
                    break;
                }
                start += 1;
            }
        }
    }

    /// Returns a key for the choice `at` that leads to `items` fewer items, and how many choices they had.
    fn shorter_length(&mut self, at: usize, items: u128) -> Option<(u128, usize)> {
        let mut key = self.script().get(at)?.key;
        let mut removed = 0;
        for _ in 0..items {
            (key, removed) = self.next_shorter_length(at, key, removed)?;
        }
        Some((key, removed))
    }

    /// Returns the key nearest to `key` that removes more than `earlier` choices, and how many it removes.
    fn next_shorter_length(
        &mut self,
        at: usize,
        key: u128,
        earlier: usize,
    ) -> Option<(u128, usize)> {
        let span = self.script()[at].span;
        let mut removed_by = |key: u128| {
            let mut script = self.script().to_vec();
            script[at].key = key;
            let outcome = self.draw(script);
            let removed = self.script().len().saturating_sub(outcome.drawn.input.script.len());
            (removed > earlier && outcome.drawn.is_complete).then_some((key, removed))
        };
        match span.kind {
            _ if key == span.origin() => None,
            Kind::Unsigned | Kind::Signed => removed_by(towards(key, span.origin(), 1)),
            Kind::Word => {
                let mut shorter = removed_by(0)?;
                let mut same = key;
                for _ in 0..16 {
                    let middle = shorter.0.midpoint(same);
                    match removed_by(middle) {
                        Some(found) => shorter = found,
                        None => same = middle,
                    }
                }
                Some(shorter)
            }
            _ => None,
        }
    }

    /// Removes a few choices, which shortens a list that goes on while a coin says so.
    fn remove_choices(&mut self, at: usize) {
        for count in [3, 2, 1] {
            while at + count <= self.script().len() && !self.is_spent() {
                let mut script = self.script().to_vec();
                script.drain(at..at + count);
                let length = self.draw(script.clone()).drawn.input.script.len();
                if length != script.len() || !self.attempt(script) {
                    break;
                }
            }
        }
    }

    /// Shrinks equal numbers together, for a fault that needs them to be equal.
    fn shrink_equal_numbers(&mut self, at: usize) {
        let script = self.script();
        let is_equal = |&other: &usize| {
            script[other].key == script[at].key && script[other].span.kind == script[at].span.kind
        };
        let places: Vec<usize> = (0..script.len()).filter(is_equal).collect();
        if places.len() > 1 && places[0] == at && script[at].span.kind != Kind::Strategy {
            self.shrink_number(&places);
        }
    }

    /// Follows proptest's own order: simplify after a value that fails, and step back after any other.
    fn simplify_strategy(&mut self, at: usize) {
        let mut script = self.script().to_vec();
        let mut simplifies = true;
        while !self.is_spent() {
            script[at].moves.push(simplifies);
            let drawn = self.draw(script.clone()).drawn;
            if drawn.input.script.get(at) != script.get(at) {
                return;
            }
            simplifies = self.attempt(script.clone());
        }
    }
}
