//! Decides a comparison inside a path formula, by a test of its own.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;

use super::driver::{Driver, StopReason};
use super::judge::{Goal, Judge, PlanSettings};
use super::plan::{BuiltPlan, SamplingPlan};
use super::{Depth, Plan};
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::model::Stream;
use crate::sampler::{
    Batch, Chunk, Context, Doubt, Marks, NestedAddress, NestedAnswer, Sampler, Seeding, Source,
    Task, TermGroup, TermId, TermState, Use,
};
use crate::stats::{Accumulator, Logic, NESTED_PATIENCE, Obstacle, TruthValues};

const LONGEST_WAVE: u64 = 1 << 14;

/// What the answer of a nested test depends on, and so how often it must be run.
#[derive(Clone, Copy, Debug)]
pub enum Inputs {
    /// Nothing that changes while the outermost term around it is sampled.
    Nothing,
    /// Nothing that changes from one sample of the term around it to the next.
    Fixed,
    /// The current states of that term's paths.
    Paths { all_absorbed: bool },
}

impl Inputs {
    /// Returns the inputs of a test that reads only starts. Those are the same in each sample unless
    /// one of them `has_drawn` from its generator.
    #[inline(always)]
    pub fn fixed_unless(has_drawn: bool) -> Self {
        if has_drawn { Inputs::Paths { all_absorbed: false } } else { Inputs::Fixed }
    }
}

/// A nested test's place in the formula.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub index: u64,
    /// The number of the copy, if quantifiers made several.
    pub instance: u64,
}

/// One nested test, ready for its plan.
pub struct NestedTest<'a> {
    pub(crate) context: Context<'a>,
    stream: Stream,
    /// Bounds the probability that this test, or any test nested in it, errs.
    level: Level,
}

/// The terms of a nested test, drawn on the thread that runs it.
pub(crate) struct NestedTerms<'a, 'p> {
    context: Context<'a>,
    pub built: BuiltPlan<'p>,
    samplers: Vec<Box<Sampler<'p>>>,
    pub sampling: SamplingPlan,
}

/// The sample in which a test ran, its answer, and what it noted.
type SettledTest = (u64, Option<bool>, Marks);

/// The tests that are nested in the samples of one batch.
pub struct NestedTests<'b, 'a> {
    batch: &'b Batch<'a>,
    /// The tests whose inputs can no longer change.
    settled: RefCell<BTreeMap<NestedAddress, SettledTest>>,
    /// The latest sample that ran tests, and how many it has run.
    latest: Cell<(u64, u64)>,
    instances: Cell<u64>,
    /// The latest sample that was marked with [`Use::NestedNearBand`].
    near_band: Cell<Option<u64>>,
}

impl<'b, 'a> NestedTests<'b, 'a> {
    pub fn new(batch: &'b Batch<'a>) -> Self {
        NestedTests {
            batch,
            settled: RefCell::default(),
            latest: Cell::default(),
            instances: Cell::default(),
            near_band: Cell::default(),
        }
    }

    /// Numbers the copies that a quantifier makes of a monitor.
    pub fn instance(&self) -> u64 {
        self.instances.replace(self.instances.get() + 1)
    }

    /// Returns the truth of a state formula with a `P` in it, or `None` if its test gave no verdict.
    pub fn answer(
        &self,
        site: Site,
        inputs: Inputs,
        test: &dyn Fn(NestedTest<'_>) -> NestedAnswer,
    ) -> Option<bool> {
        if self.batch.is_stopped() {
            return None;
        }
        let address = [site.index, site.instance];
        let sample = self.batch.sample.get();
        // With external randomness, a start may differ although it drew nothing from its generator.
        let inputs = match inputs {
            Inputs::Fixed => Inputs::fixed_unless(self.batch.context.check.config.is_external()),
            _ => inputs,
        };
        let is_lasting = !matches!(inputs, Inputs::Paths { .. });
        let settled = self.settled.borrow().get(&address).copied();
        if let Some((_, answer, marks)) =
            settled.filter(|&(since, ..)| is_lasting || since == sample)
        {
            self.mark(marks);
            return answer;
        }
        let Context { root, term, .. } = self.batch.context;
        let once = |term: &TermState| {
            term.once(address, || {
                test(self.test(term.own_stream.child(0), term.nested_levels.all.split(2), address))
            })
        };
        let result = match inputs {
            Inputs::Nothing => once(root),
            Inputs::Fixed => once(term),
            Inputs::Paths { .. } => test(self.next_test()),
        };
        let (answer, marks) = match result {
            Ok((answer, marks)) => {
                (answer.inspect_err(|&doubt| self.batch.doubt(doubt)).ok(), marks)
            }
            Err(fault) => {
                self.batch.fail(fault);
                (None, Marks::default())
            }
        };
        self.mark(marks);
        if !matches!(inputs, Inputs::Paths { all_absorbed: false }) {
            self.settled.borrow_mut().insert(address, (sample, answer, marks));
        }
        answer
    }

    /// Passes on the marks of a test. [`Use::NestedNearBand`] is recorded once for each sample that has it.
    fn mark(&self, marks: Marks) {
        let sample = Some(self.batch.sample.get());
        if !marks.shows(Use::NestedNearBand) {
            self.batch.mark(marks);
        } else if self.near_band.replace(sample) != sample {
            self.batch.record(marks);
        }
    }

    /// Returns the next test within the current sample.
    pub(crate) fn next_test(&self) -> NestedTest<'a> {
        let sample = self.batch.sample.get();
        let (latest, count) = self.latest.get();
        let number = if latest == sample { count } else { 0 };
        self.latest.set((sample, number + 1));
        let levels = self.batch.context.term.nested_levels;
        let test = self.test(self.batch.stream.child(1), levels.all.split(2), [sample, number]);
        NestedTest {
            level: levels.each_sample.map_or(test.level, |level| level.nth(number)),
            ..test
        }
    }

    /// Tests that run once and tests that run for each sample each have a `stream` and half of the
    /// term's level. No two tests of a kind share an address, so no two share a stream, and their
    /// levels sum to no more than `level`.
    fn test(&self, stream: Stream, level: Level, [first, second]: [u64; 2]) -> NestedTest<'a> {
        NestedTest {
            context: self.batch.context,
            stream: stream.child(first).child(second),
            level: level.nth(first).nth(second),
        }
    }
}

impl<'a> NestedTest<'a> {
    pub fn check<'p>(self, plan: Plan<'p, Sampler<'p>>, logic: Logic) -> NestedAnswer {
        let config = &self.context.check.config;
        let terms = self.prepare(plan, |built| built.tolerated_biases(config, Depth::Nested))?;
        let mut source = &terms;
        let mut driver = Driver::new(&mut source, &terms.sampling.states);
        let settings = PlanSettings {
            config,
            depth: Depth::Nested,
            goal: Goal::Decide,
            levels: terms.sampling.levels,
            witnessing: TruthValues::BOTH,
        };
        let mut judge =
            Judge::start((&terms.built, &logic), settings, &|| terms.accumulators(), &mut driver)?;
        let ending =
            driver.run(&mut judge, config.max_samples.min(NESTED_PATIENCE), &mut |_, _| {})?;
        let is_undefined =
            |judge: &Judge<'_>| judge.causes().into_iter().all(|index| judge.is_undefined(index));
        if ending == StopReason::MaxSamples && !is_undefined(&judge) {
            driver.run(&mut judge, config.max_samples, &mut |_, _| {})?;
        }
        let causes = judge.causes();
        let is_near_band = causes.iter().any(|&index| is_near_band(&judge, index));
        for &index in &causes {
            if judge.obstacle(index) == Some(Obstacle::Rounding)
                && let Some(numbers) = judge.numbers(index)
                && let Some(reason) =
                    numbers.coarse_rounding(&terms.built.labels[index], &judge.accumulators)
            {
                return Err(Error::new(reason));
            }
        }
        let shows_little =
            |index| judge.numbers(index).is_some_and(|it| it.shows_little(&judge.accumulators));
        let saw_events = !causes.into_iter().all(shows_little);
        let own = (Marks::when(is_near_band, Use::NestedNearBand))
            .with(Marks::when(saw_events, Use::NestedSawEvents));
        let marks =
            driver.marks.iter().map(|marks| marks.seen_from_outside()).fold(own, Marks::with);
        let answer = judge.value().ok_or_else(|| {
            let inherited = driver.marks.iter().find_map(|marks| marks.doubts().next());
            inherited.unwrap_or(if is_undefined(&judge) {
                Doubt::InnerUndefined
            } else {
                Doubt::InnerBudget
            })
        });
        Ok((answer, marks))
    }

    pub(crate) fn terms<'p>(
        &self,
        plan: Plan<'p, Sampler<'p>>,
    ) -> Result<NestedTerms<'a, 'p>, Error> {
        self.prepare(plan, |built| vec![None; built.terms.len()])
    }

    fn prepare<'p>(
        &self,
        plan: Plan<'p, Sampler<'p>>,
        biases: impl FnOnce(&BuiltPlan<'p>) -> Vec<Option<f64>>,
    ) -> Result<NestedTerms<'a, 'p>, Error> {
        let (built, samplers) = plan.finish()?;
        let sampling = built.sampling_plan(Levels::both(self.level), self.stream, biases(&built));
        Ok(NestedTerms { context: self.context, built, samplers: samplers.terms, sampling })
    }
}

/// Whether a comparison seems to lie within two bands of its threshold, and came out as the threshold
/// itself would not. Values on the threshold are judged correctly, and are common, so they do not count.
fn is_near_band(judge: &Judge<'_>, index: usize) -> bool {
    let Some(comparison) = judge.numbers(index) else { return false };
    let gap = || comparison.observed_gap(&judge.accumulators).zip(judge.delta(index));
    judge.value_of(&Logic::Claim(index)) == Some(!comparison.value_on_threshold())
        && gap().is_some_and(|(gap, delta)| gap < 2.0 * delta)
}

impl NestedTerms<'_, '_> {
    /// A panic passes on to the outermost term, whose sample it ends.
    pub fn run(&self, term: TermId, seeding: Seeding, task: Task) -> Batch<'_> {
        let batch = Batch::new(
            Context { term: &self.sampling.states[term.0], seeding, ..self.context },
            task,
        );
        self.samplers[term.0](&batch);
        batch
    }

    pub fn accumulators(&self) -> Result<Vec<Box<dyn Accumulator>>, Error> {
        self.built.accumulators(&self.sampling, &|term| {
            self.run(term, Seeding::Own, Task::Measure).into_answer()
        })
    }

    pub fn max_samples(&self) -> u64 {
        self.context.check.config.max_samples
    }

    pub fn is_timed_out(&self) -> bool {
        self.context.check.timed_out()
    }
}

impl Source for &NestedTerms<'_, '_> {
    /// A wave never goes past the next look, since a panic there could not be taken back.
    fn wave_length(&self, _: &[TermGroup], _used: u64, needed: u64) -> u64 {
        needed.min(LONGEST_WAVE)
    }

    fn draw(&mut self, groups: &[TermGroup], samples: Range<u64>) -> Vec<Chunk> {
        TermGroup::members_of(groups)
            .map(|(term, seeding)| {
                self.run(term, seeding, Task::Draw(samples.clone())).into_chunk()
            })
            .collect()
    }
}
