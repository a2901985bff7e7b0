//! Decides a comparison inside a path formula, by a test of its own.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;

use super::driver::{Driver, StopReason};
use super::plan::{Outline, Plan, PlanJudge};
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::model::Stream;
use crate::sampler::{
    Batch, Chunk, Context, Doubt, NestedAddress, NestedAnswer, Sampler, Source, Task, TermGroup,
    TermId, TermState,
};
use crate::stats::{Accumulator, Logic, NESTED_PATIENCE};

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

/// A nested test's place in the formula.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub index: u64,
    /// Which of the copies that quantifiers made.
    pub instance: u64,
}

/// One nested test, ready for its plan.
pub struct NestedTest<'a> {
    pub(crate) context: Context<'a>,
    stream: Stream,
    /// Bounds the chance that it, or any test nested in it, errs.
    level: Level,
}

/// The terms of a nested test, drawn on the thread that runs it.
pub(crate) struct NestedTerms<'a, 'p> {
    context: Context<'a>,
    pub outline: Outline<'p>,
    samplers: Vec<Box<Sampler<'p>>>,
    states: Vec<TermState>,
    pub levels: Levels,
}

/// The tests that are nested in the samples of one batch.
pub struct NestedTests<'b, 'a> {
    batch: &'b Batch<'a>,
    /// For each test whose inputs can no longer change, the sample in which it ran, and its answer.
    settled: RefCell<BTreeMap<NestedAddress, (u64, Option<bool>)>>,
    /// The latest sample that ran tests, and how many it has run.
    latest: Cell<(u64, u64)>,
    instances: Cell<u64>,
}

impl<'b, 'a> NestedTests<'b, 'a> {
    pub fn new(batch: &'b Batch<'a>) -> Self {
        let (settled, latest, instances) = Default::default();
        NestedTests { batch, settled, latest, instances }
    }

    /// Numbers the copies that a quantifier makes of a monitor.
    pub fn instance(&self) -> u64 {
        self.instances.replace(self.instances.get() + 1)
    }

    /// The truth of a state formula with a `P` in it; `None` if its test gave no verdict.
    pub fn answer(
        &self,
        site: Site,
        inputs: Inputs,
        test: &dyn Fn(NestedTest<'_>) -> NestedAnswer,
    ) -> Option<bool> {
        if self.batch.is_stopped() {
            return None;
        }
        let (address, sample) = ([site.index, site.instance], self.batch.sample.get());
        let is_lasting = !matches!(inputs, Inputs::Paths { .. });
        if let Some(&(since, answer)) = self.settled.borrow().get(&address)
            && (is_lasting || since == sample)
        {
            return answer;
        }
        let once = |term: &TermState| term.once(address, || test(self.test(term, 0, address)));
        let answer = match match inputs {
            Inputs::Nothing => once(self.batch.context.root),
            Inputs::Fixed => once(self.batch.context.term),
            Inputs::Paths { .. } => test(self.next_test()),
        } {
            Ok(answer) => answer.inspect_err(|&doubt| self.batch.doubt(doubt)).ok(),
            Err(fault) => {
                self.batch.fail(fault);
                None
            }
        };
        if !matches!(inputs, Inputs::Paths { all_absorbed: false }) {
            self.settled.borrow_mut().insert(address, (sample, answer));
        }
        answer
    }

    /// The next test within the current sample.
    pub(crate) fn next_test(&self) -> NestedTest<'a> {
        let sample = self.batch.sample.get();
        let (latest, count) = self.latest.get();
        let number = if latest == sample { count } else { 0 };
        self.latest.set((sample, number + 1));
        self.test(self.batch.context.term, 1, [sample, number])
    }

    /// There are two families of tests, those run once and those run for each sample, and each
    /// has half of the term's level. No two tests share an address, so no two share a stream,
    /// and their levels sum to no more than the whole.
    fn test(&self, term: &TermState, family: u64, [first, second]: [u64; 2]) -> NestedTest<'a> {
        NestedTest {
            context: self.batch.context,
            stream: term.stream.child(family).child(first).child(second),
            level: term.inner_level.split(2).nth(first).nth(second),
        }
    }
}

impl<'a> NestedTest<'a> {
    pub fn check<'p>(self, plan: Plan<'p, Sampler<'p>>, logic: Logic) -> NestedAnswer {
        let config = &self.context.check.config;
        let terms = self.terms(plan)?;
        let mut judge =
            terms.outline.judge(&logic, terms.accumulators()?, terms.levels, config)?.unwatched();
        let mut source = &terms;
        let mut driver = Driver::new(&mut source, terms.samplers.len());
        let ending =
            driver.run(&mut judge, config.max_samples.min(NESTED_PATIENCE), &mut |_, _| {})?;
        let is_undefined = |judge: &PlanJudge<'_>| {
            judge
                .causes()
                .into_iter()
                .all(|index| judge.comparison(index).is_undefined(&judge.accumulators))
        };
        if ending == StopReason::Budget && !is_undefined(&judge) {
            driver.run(&mut judge, config.max_samples, &mut |_, _| {})?;
        }
        Ok(judge.value().ok_or_else(|| {
            let inherited = driver.marks.iter().find_map(|marks| marks.doubts().next());
            inherited.unwrap_or(if is_undefined(&judge) {
                Doubt::InnerUndefined
            } else {
                Doubt::InnerBudget
            })
        }))
    }

    pub(crate) fn terms<'p>(
        &self,
        plan: Plan<'p, Sampler<'p>>,
    ) -> Result<NestedTerms<'a, 'p>, Error> {
        let (outline, samplers) = plan.finish()?;
        let (levels, states) = outline.term_states(Levels::both(self.level), self.stream);
        Ok(NestedTerms { context: self.context, outline, samplers, states, levels })
    }
}

impl NestedTerms<'_, '_> {
    /// A panic passes on to the outermost term, whose sample it ends.
    pub fn run(&self, term: TermId, task: Task) -> Batch<'_> {
        let batch = Batch::new(Context { term: &self.states[term.0], ..self.context }, task);
        self.samplers[term.0](&batch);
        batch
    }

    pub fn accumulators(&self) -> Result<Vec<Box<dyn Accumulator>>, Error> {
        self.outline.accumulators(&|term| self.run(term, Task::Measure))
    }
}

impl Source for &NestedTerms<'_, '_> {
    /// Never past the next look, since a panic there could not be taken back.
    fn wave_length(&self, _: &[TermGroup], _used: u64, needed: u64) -> u64 {
        needed.min(LONGEST_WAVE)
    }

    fn draw(&mut self, groups: &[TermGroup], samples: Range<u64>) -> Vec<Chunk> {
        TermGroup::terms_of(groups)
            .map(|term| self.run(term, Task::Draw(samples.clone())).into_chunk())
            .collect()
    }
}
