//! Runs the tests of a whole property side by side, and knows which terms they still need.

use super::pace::next_beat;
use super::{Accumulator, Accumulators, Logic, Obstacle, Rounds, Status, Test, TruthValues};
use crate::level::Levels;
use crate::sampler::{Seeding, TermId};

/// After this many rounds, the tests are asked again whether they want common random numbers.
const FIRST_CHECKPOINT: u64 = 16;

/// Takes rounds of samples until it has its answer.
///
/// Its looks are at sample counts that follow from the outcomes alone, so the answer does not
/// depend on how the rounds are cut into waves.
pub(crate) trait Sequential {
    /// Returns the terms that it still needs, in ascending order. There are none once it is done.
    fn wanted(&self) -> &[TermId];

    /// Chooses the generators for a sample of `term`. This is final for all samples before [`Self::horizon`].
    fn seeding(&self, _term: TermId, _sample: u64) -> Seeding {
        Seeding::Own
    }

    /// No round past this count may be drawn until it has looked at that many rounds.
    fn horizon(&self) -> u64 {
        u64::MAX
    }

    /// How many rounds it will have had at its next look.
    fn next_look(&self) -> u64;

    fn feed(&mut self, rounds: &Rounds<'_>);

    /// Looks at the first `rounds` rounds: because a look is due, or because they are the last.
    fn look(&mut self, rounds: u64, is_last: bool);
}

/// A comparison, as the judge sees it: a formula over tests.
pub(crate) trait TestSet {
    /// Returns a formula whose claims are the numbers of the tests. It is constant if the comparison
    /// needs no samples.
    fn logic(&self) -> &Logic;

    fn test_count(&self) -> usize;

    fn test(&self, number: usize) -> &dyn Test;

    fn test_mut(&mut self, number: usize) -> &mut dyn Test;

    /// Passes samples on to one of its tests.
    fn feed(&mut self, number: usize, rounds: &Rounds<'_>, accumulators: &Accumulators) {
        self.test_mut(number).feed(rounds, accumulators);
    }
}

/// A test on its own is a set of one.
impl<T: Test> TestSet for T {
    fn logic(&self) -> &Logic {
        &Logic::Claim(0)
    }

    fn test_count(&self) -> usize {
        1
    }

    fn test(&self, _: usize) -> &dyn Test {
        self
    }

    fn test_mut(&mut self, _: usize) -> &mut dyn Test {
        self
    }
}

struct TestState {
    terms: Vec<TermId>,
    levels: Levels,
    status: Status,
    /// The count of rounds at its next look.
    due: u64,
}

struct ComparisonState<C: ?Sized> {
    comparison: Box<C>,
    tests: Vec<TestState>,
    value: Option<bool>,
}

impl<C: TestSet + ?Sized> ComparisonState<C> {
    fn new(comparison: Box<C>, levels: Levels) -> Self {
        let state = |number| TestState {
            terms: comparison.test(number).terms(),
            levels,
            status: Status::Open,
            due: 1,
        };
        let tests = (0..comparison.test_count()).map(state).collect();
        ComparisonState { value: comparison.logic().value(&|_| None), comparison, tests }
    }

    fn answer(&self, test: usize) -> Option<bool> {
        if let Status::Settled(value) = self.tests[test].status { Some(value) } else { None }
    }
}

/// How near one test is to each of its two thresholds, in nats.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Evidence {
    /// Each pair is for the inequality being false, and then for its being true.
    pub evidence: [f64; 2],
    pub thresholds: [f64; 2],
}

pub(crate) struct Judge<'a, C: ?Sized> {
    logic: &'a Logic,
    states: Vec<ComparisonState<C>>,
    pub accumulators: Vec<Box<dyn Accumulator>>,
    /// The comparison and number of each test that can still change the verdict.
    running: Vec<(usize, usize)>,
    wanted: Vec<TermId>,
    next_look: u64,
    is_watched: bool,
    /// For each term, the samples before this number use common random numbers.
    shared_until: Vec<u64>,
    /// For each term, the [`Test::opening`] that one of its tests asked for.
    openings: Vec<Option<(Seeding, u64)>>,
    /// At this count of rounds, the tests are next asked whether they still want common random numbers,
    /// or an opening ends.
    checkpoint: u64,
}

impl<'a, C: TestSet + ?Sized> Judge<'a, C> {
    /// The claims of `logic` are the numbers of the `comparisons`.
    pub fn new(
        logic: &'a Logic,
        comparisons: Vec<Box<C>>,
        accumulators: Vec<Box<dyn Accumulator>>,
        levels: Levels,
    ) -> Self {
        let mut states: Vec<_> =
            comparisons.into_iter().map(|each| ComparisonState::new(each, levels)).collect();
        let known: Vec<_> = states.iter().map(|state| state.value).collect();
        logic.share(levels, &|index| known[index], &mut |index, levels| {
            let ComparisonState { comparison, tests, .. } = &mut states[index];
            comparison
                .logic()
                .share(levels, &|_| None, &mut |test, levels| tests[test].levels = levels);
        });
        let mut openings = vec![None; accumulators.len()];
        for state in &states {
            for (number, test) in state.tests.iter().enumerate() {
                let opening = state.comparison.test(number).opening();
                for term in &test.terms {
                    openings[term.0] = opening.max(openings[term.0]);
                }
            }
        }
        let mut judge = Judge {
            openings,
            logic,
            states,
            shared_until: vec![u64::MAX; accumulators.len()],
            checkpoint: 0,
            accumulators,
            running: Vec::new(),
            wanted: Vec::new(),
            next_look: 1,
            is_watched: true,
        };
        judge.regroup();
        judge.review_sharing(0);
        judge
    }

    /// Skips the looks that serve only to show progress, for a check that nobody watches. The
    /// verdict and the sample count stay the same.
    pub fn unwatched(self) -> Self {
        Judge { is_watched: false, ..self }
    }

    pub fn value(&self) -> Option<bool> {
        self.value_of(self.logic)
    }

    pub fn value_of(&self, logic: &Logic) -> Option<bool> {
        logic.value(&|index| self.states[index].value)
    }

    /// Returns the comparisons that decided the verdict or, if there is none, that it waits for.
    pub fn causes(&self) -> Vec<usize> {
        let mut causes = Vec::new();
        self.logic.causes(&|index| self.states[index].value, &mut |index| causes.push(index));
        causes
    }

    pub fn obstacle(&self, comparison: usize) -> Option<Obstacle> {
        self.states[comparison].tests.iter().find_map(|test| match test.status {
            Status::Stuck(obstacle) => Some(obstacle),
            _ => None,
        })
    }

    /// Returns the levels of a comparison that has one test.
    pub fn levels(&self, comparison: usize) -> Levels {
        self.states[comparison].tests[0].levels
    }

    /// Whether a test of `comparison` could still change the verdict.
    pub fn waits_for(&self, comparison: usize) -> bool {
        self.running.iter().any(|&(index, _)| index == comparison)
    }

    /// Returns the value of `comparison` that helps the property to have the value `whole`.
    pub fn helpful_value(&self, comparison: usize, whole: bool) -> bool {
        let mut helpful = whole;
        self.logic.polarities(whole, &mut |index, value| {
            if index == comparison {
                helpful = value;
            }
        });
        helpful
    }

    /// Returns the values of `comparison` that could help the property to one of the values `whole`.
    pub fn influence(&self, comparison: usize, whole: TruthValues) -> TruthValues {
        let mut own = whole;
        self.logic.influences(whole, &mut |index, values| {
            if index == comparison {
                own = values;
            }
        });
        own
    }

    /// Records the value of a comparison that the judge does not test itself, such as a quantifier
    /// over drawn inputs. The caller must have decided it within its [`Self::levels`].
    pub fn settle(&mut self, comparison: usize, value: bool) {
        self.states[comparison].value = Some(value);
        self.regroup();
    }

    pub fn comparisons_mut(&mut self) -> (impl Iterator<Item = &mut C>, &[Box<dyn Accumulator>]) {
        (self.states.iter_mut().map(|state| &mut *state.comparison), &self.accumulators)
    }

    pub fn comparison(&self, index: usize) -> &C {
        &self.states[index].comparison
    }

    /// Returns the evidence of each inequality of a comparison. In each pair, the second entry is
    /// for the truth value that helps the comparison to hold.
    pub fn evidence(&self, comparison: usize) -> Vec<Evidence> {
        let state = &self.states[comparison];
        let mut evidence = Vec::new();
        state.comparison.logic().polarities(true, &mut |test, helps| {
            let levels = state.tests[test].levels;
            let test = state.comparison.test(test);
            evidence.push(Evidence {
                evidence: [!helps, helps].map(|value| test.evidence(value, &self.accumulators)),
                thresholds: [!helps, helps].map(|value| levels.to_show(value).nats()),
            });
        });
        evidence
    }

    /// Returns a lower bound on the samples that it takes for the property to hold.
    pub fn fewest_samples_to_hold(&self) -> f64 {
        self.logic.fewest_samples(true, &|index, value| {
            let ComparisonState { comparison, tests, .. } = &self.states[index];
            comparison.logic().fewest_samples(value, &|test, value| {
                comparison.test(test).fewest_samples(value, tests[test].levels)
            })
        })
    }

    /// Stops giving common random numbers to the terms of each test that no longer wants them. That
    /// depends only on earlier rounds, and each term's samples have the same distribution either way.
    fn review_sharing(&mut self, rounds: u64) {
        for &(index, number) in &self.running {
            let ComparisonState { comparison, tests, .. } = &mut self.states[index];
            let terms = &tests[number].terms;
            if terms.iter().any(|term| self.shared_until[term.0] > rounds)
                && !comparison.test_mut(number).uses_common_numbers(&self.accumulators)
            {
                for term in terms {
                    self.shared_until[term.0] = self.shared_until[term.0].min(rounds);
                }
            }
        }
        let is_any_shared = self.wanted.iter().any(|term| self.shared_until[term.0] > rounds);
        self.checkpoint =
            if is_any_shared { rounds.saturating_mul(2).max(FIRST_CHECKPOINT) } else { u64::MAX };
        let ends = self.wanted.iter().filter_map(|term| Some(self.openings[term.0]?.1));
        self.checkpoint = ends.filter(|&end| end > rounds).fold(self.checkpoint, u64::min);
    }

    /// Whether any sample of `term` used common random numbers.
    pub fn has_used_common_numbers(&self, term: TermId) -> bool {
        self.shared_until[term.0] > 0
    }

    fn regroup(&mut self) {
        self.running.clear();
        if self.value().is_none() {
            for index in self.causes() {
                let state = &self.states[index];
                state.comparison.logic().causes(&|test| state.answer(test), &mut |test| {
                    if state.tests[test].status == Status::Open {
                        self.running.push((index, test));
                    }
                });
            }
        }
        let terms =
            self.running.iter().flat_map(|&(index, test)| &self.states[index].tests[test].terms);
        self.wanted = terms.copied().collect();
        self.wanted.sort_unstable();
        self.wanted.dedup();
    }
}

impl<C: TestSet + ?Sized> Sequential for Judge<'_, C> {
    fn wanted(&self) -> &[TermId] {
        &self.wanted
    }

    fn seeding(&self, term: TermId, sample: u64) -> Seeding {
        match self.openings[term.0] {
            Some((seeding, end)) if sample < end => seeding,
            _ if sample < self.shared_until[term.0] => Seeding::Shared,
            _ => Seeding::Own,
        }
    }

    fn horizon(&self) -> u64 {
        self.checkpoint
    }

    fn next_look(&self) -> u64 {
        self.next_look.min(self.checkpoint)
    }

    fn feed(&mut self, rounds: &Rounds<'_>) {
        for &term in &self.wanted {
            self.accumulators[term.0].feed(term, rounds);
        }
        for &(index, test) in &self.running {
            self.states[index].comparison.feed(test, rounds, &self.accumulators);
        }
    }

    fn look(&mut self, rounds: u64, is_last: bool) {
        let mut changed = false;
        for &(index, number) in &self.running {
            let state = &mut self.states[index];
            let test = &mut state.tests[number];
            if test.due > rounds && !is_last {
                continue;
            }
            let running = state.comparison.test_mut(number);
            test.status = running.look(&self.accumulators, test.levels);
            if test.status == Status::Open && is_last {
                test.status = running.conclude();
            }
            if test.status == Status::Open {
                test.due = running.next_look(rounds, &self.accumulators, test.levels);
            } else {
                state.value = state.comparison.logic().value(&|test| state.answer(test));
                changed = true;
            }
        }
        if changed {
            self.regroup();
        }
        if rounds == self.checkpoint {
            self.review_sharing(rounds);
        }
        let dues = self.running.iter().map(|&(index, test)| self.states[index].tests[test].due);
        let due = dues.min().unwrap_or(rounds);
        self.next_look = if self.is_watched { due.min(next_beat(rounds)) } else { due };
    }
}
