//! Shrinks a witness, or an input that gives an error, by simplifying its choices.
//!
//! Shrinking drives an input towards the band, where a verdict takes the most samples. So each step
//! has a budget, and the larger input is kept if that ends. Each step is a check on fresh samples at
//! a share of the error bound, so the input that is left has been shown to be a witness itself.

mod lists;
mod numbers;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::time::Duration;

use super::runner::{Runner, Stage};
use super::source::{Choice, Input, Kind, MOST_CHOICES};
use super::trial::{Job, JobGoal, JobOutcome};
use crate::bindings::Bindings;
use crate::check::SampleLimit;
use crate::level::Level;
use crate::report::Number;

/// This part of the bound on a false witness belongs to the shrinking.
const WITNESS_PART: f64 = 0.25;
/// A step that would have led to a witness is missed with at most this probability.
const WRONGLY_CLEARED: f64 = 0.02;
/// A step may take this many times the samples of the first witness, and at least `STEP_SAMPLES`.
const STEP_FACTOR: u64 = 2;
const STEP_SAMPLES: u64 = 1 << 14;
/// All steps together may take the budget of this many. They may also take as much as a pass
/// would have, within `ALL_SAMPLES`.
const FULL_STEPS: u64 = 32;
const ALL_SAMPLES: [u64; 2] = [1 << 20, 1 << 22];
/// A step that looks for an error may take this many samples.
const ERROR_SAMPLES: u64 = 1 << 18;
const MOST_STEPS: u64 = 2000;
/// Scripts that are drawn and found to be no simpler cost no samples, so they have a limit too.
const MOST_DRAWS: usize = 20_000;
const MOST_CHOICES_DRAWN: usize = 1 << 24;
/// After this many steps in a row have helped, a strategy takes several at once.
const STREAK: usize = 4;
/// This many choices of the input are recorded, and so can be shrunk.
const LONGEST_SCRIPT: usize = 1 << 19;
/// The input is printed before it is shrunk, unless the whole check is quicker than this.
const QUICK: Duration = Duration::from_millis(500);

pub(super) struct Shrinker<'r, 'a> {
    runner: &'r mut Runner<'a>,
    /// The job that gave the first find.
    first: Job,
    best: JobOutcome,
    /// A hash of each input that was checked and was no find. Simpler choices may lead to a find again.
    cleared: BTreeSet<u64>,
    steps: u64,
    draws: usize,
    choices_drawn: usize,
    /// How many steps ran out of samples.
    undecided: usize,
    /// The input that was found, until it has been printed.
    unannounced: Option<Bindings>,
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
    pub fn new(runner: &'r mut Runner<'a>, first: Job, best: JobOutcome, pass_runs: u64) -> Self {
        let needed = best.result.as_ref().map_or(0, |result| result.samples);
        let step_samples =
            (STEP_FACTOR * needed).max(STEP_SAMPLES).min(runner.run.scope.budget.most);
        let like_a_pass = pass_runs.clamp(ALL_SAMPLES[0], ALL_SAMPLES[1]);
        let last_sample = runner.samples + (FULL_STEPS * step_samples).max(like_a_pass);
        let fails = best.error.is_some() || runner.sought != runner.run.scope.passes_if;
        Shrinker {
            unannounced: fails.then(|| best.drawn.bindings.clone()),
            runner,
            first,
            best,
            cleared: BTreeSet::new(),
            steps: 0,
            draws: 0,
            choices_drawn: 0,
            undecided: 0,
            step_samples,
            last_sample,
        }
    }

    /// Returns the simplest find, and a sentence if it gave up before it had tried all steps.
    pub fn run(mut self) -> (JobOutcome, Option<String>) {
        if self.script().len() == MOST_CHOICES {
            let input = Input { recorded: LONGEST_SCRIPT, ..self.best.drawn.input.clone() };
            let whole = self.runner.draw(input).drawn;
            if whole.identity() == self.best.drawn.identity() {
                self.best.drawn.input = whole.input;
            }
        }
        while self.take_steps() {}
        let gave_up = self.is_spent().then(|| {
            let steps = Number::count(self.steps, "step");
            format!("Shrinking gave up after {steps}, so a simpler input may do as well.")
        });
        (self.best, gave_up)
    }

    /// Tries each kind of step, and returns whether any helped.
    fn take_steps(&mut self) -> bool {
        let before = self.script().to_vec();
        // Each step takes time for each choice, so a long input first gets the steps that change many.
        self.remove_blocks();
        self.each_choice(|this, at| {
            this.halve_list(at);
            this.reset_like_numbers(at, numbers::LONG_RUN);
        });
        self.each_number(|this, at| this.shorten_list(at, 1));
        self.each_choice(Self::remove_choices);
        self.each_choice(|this, at| this.reset_like_numbers(at, 1));
        // Once one number has brought the input near the band, even rounding another may not show.
        self.each_number(|this, at| this.round_number(&[at]));
        self.each_number(|this, at| match this.script()[at].span.kind {
            Kind::Strategy => this.simplify_strategy(at),
            _ => this.shrink_number(&[at]),
        });
        self.each_number(Self::shrink_equal_numbers);
        self.each_number(Self::shrink_in_proportion);
        self.each_number(Self::shift_together);
        // These steps seldom help, so they must not use up the budget of those above.
        if self.script() == before {
            self.each_number(|this, at| this.shorten_list(at, 2));
            self.each_number(Self::move_to_later_number);
            self.each_number(Self::clear_bytes);
        }
        self.script() != before
    }

    fn script(&self) -> &[Choice] {
        &self.best.drawn.input.script
    }

    fn is_spent(&self) -> bool {
        self.runner.samples >= self.last_sample
            || self.steps >= MOST_STEPS
            || self.draws >= MOST_DRAWS
            || self.choices_drawn >= MOST_CHOICES_DRAWN
            || self.runner.run.timed_out()
    }

    fn each_choice(&mut self, shrink: impl Fn(&mut Self, usize)) {
        let mut at = 0;
        while at < self.script().len() && !self.is_spent() {
            shrink(self, at);
            at += 1;
        }
    }

    /// Does the same for the choices that could be simpler.
    fn each_number(&mut self, shrink: impl Fn(&mut Self, usize)) {
        self.each_choice(|this, at| {
            if !numbers::is_simplest(&this.script()[at]) {
                shrink(this, at);
            }
        });
    }

    fn draw(&mut self, script: Vec<Choice>) -> JobOutcome {
        self.show_progress();
        self.draws += 1;
        self.choices_drawn += script.len();
        self.runner.draw(Input { script, ..self.best.drawn.input })
    }

    fn show_progress(&mut self) {
        if let Some(input) = self.unannounced.take_if(|_| self.runner.started.elapsed() > QUICK) {
            let notice = format!("the check fails{}; shrinking that input", input.after(" for "));
            let whole = input.in_full_if_abridged().map(|values| format!(":\n{values}"));
            (self.runner.run.options.on_notice)(&(notice + &whole.unwrap_or_default()));
        }
        let (best, steps) = (&self.best.drawn.bindings, self.steps);
        let activity =
            || format!("found an input, and shrinking it, step {steps}{}", best.after(": "));
        self.runner.show(activity, None);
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
        let mut hash = None;
        if drawn.is_complete {
            if drawn.identity() == self.best.drawn.identity() {
                self.best.drawn.input = outcome.drawn.input;
                return true;
            }
            // An input that prints like the best one may differ from it in a part that is hidden.
            let appearance = drawn.appearance();
            let is_look_alike = appearance == self.best.drawn.appearance();
            hash = Some(if is_look_alike { drawn.identity() } else { appearance });
            if hash.is_some_and(|hash| self.cleared.contains(&hash)) {
                return false;
            }
            outcome = self.check(outcome.drawn.input);
        }
        // A panic at another place may well be another fault.
        let site = |it: &JobOutcome| it.error.as_ref().map(|error| error.panic_site);
        let is_alike = site(&outcome) == site(&self.best)
            && outcome.drawn.is_complete == self.best.drawn.is_complete;
        let is_better = is_alike && self.runner.is_find(&outcome);
        if is_better {
            self.best = outcome;
        } else {
            self.cleared.extend(hash);
        }
        is_better
    }

    fn check(&mut self, input: Input) -> JobOutcome {
        let step = self.steps;
        self.steps += 1;
        let witness = self.runner.witness_level().part(WITNESS_PART).nth(step);
        let levels = self.runner.levels(witness, Level::new(WRONGLY_CLEARED));
        // An error needs no statistics, and is the likeliest to recur in the same samples.
        let job = match self.best.error {
            Some(_) => {
                let goal = match self.first.goal {
                    JobGoal::Decide(_, budget) => {
                        let samples = budget.patience.min(budget.most).min(ERROR_SAMPLES);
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
        let outcome = self.runner.one(job);
        self.undecided += usize::from(outcome.result.as_ref().is_some_and(|it| it.value.is_none()));
        outcome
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
        let mut streak = 0;
        while !self.is_spent() {
            script[at].moves.push(simplifies);
            let drawn = self.draw(script.clone()).drawn;
            if drawn.input.script.get(at) != script.get(at) {
                return;
            }
            simplifies = self.attempt(script.clone());
            streak = if simplifies { streak + 1 } else { 0 };
            if streak >= STREAK {
                self.simplify_in_leaps(at);
                (script, streak) = (self.script().to_vec(), 0);
            }
        }
    }

    /// Simplifies many times before one check, since proptest removes the items of a list one by one.
    fn simplify_in_leaps(&mut self, at: usize) {
        let mut leap = STREAK;
        let mut grows = true;
        while leap > 1 && !self.is_spent() {
            let mut script = self.script().to_vec();
            script[at].moves.extend(std::iter::repeat_n(true, leap));
            grows &= self.attempt(script);
            leap = if grows { 2 * leap } else { leap / 2 };
        }
    }
}
