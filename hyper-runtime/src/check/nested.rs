//! Decides a comparison inside a path formula, by a test of its own.

use std::ops::Range;

use super::driver::{Driver, StopReason};
use super::plan::{Outline, Plan};
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::model::Stream;
use crate::sampler::{
    Batch, Chunk, Context, Doubt, NestedAnswer, Origin, Sampler, Source, Task, TermId,
};
use crate::stats::{Interval, Judge, Logic, Tally};

/// A nested test gives up on a comparison that is still undefined after this many rounds. Every
/// outer sample may meet it again, so it cannot be given the whole budget.
pub(super) const UNDEFINED_PATIENCE: u64 = 100_000;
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
pub struct Inner<'a> {
    pub(super) context: Context<'a>,
    stream: Stream,
    /// Bounds the chance that it, or any test nested in it, errs.
    level: Level,
}

/// The terms of a nested test, drawn on the thread that runs it.
pub(super) struct InnerTerms<'a, 'p> {
    context: Context<'a>,
    pub outline: Outline<'p>,
    samplers: Vec<Box<Sampler<'p>>>,
    origins: Vec<Origin>,
    pub levels: Levels,
}

impl<'a> Batch<'a> {
    /// The truth of a state formula with a `P` in it; `None` if its test gave no verdict.
    pub fn nested(
        &self,
        site: Site,
        inputs: Inputs,
        test: &dyn Fn(Inner<'_>) -> NestedAnswer,
    ) -> Option<bool> {
        if self.is_stopped() {
            return None;
        }
        let (address, sample) = ([site.index, site.instance], self.sample.get());
        let is_lasting = !matches!(inputs, Inputs::Paths { .. });
        if let Some(&(since, answer)) = self.frozen.borrow().get(&address)
            && (is_lasting || since == sample)
        {
            return answer;
        }
        let once = |origin: &Origin| origin.once(address, || test(self.inner(origin, 0, address)));
        let answer = match match inputs {
            Inputs::Nothing => once(self.context.root),
            Inputs::Fixed => once(self.context.origin),
            Inputs::Paths { .. } => test(self.next_inner()),
        } {
            Ok(answer) => answer.inspect_err(|&doubt| self.doubt(doubt)).ok(),
            Err(fault) => {
                self.fail(fault);
                None
            }
        };
        if !matches!(inputs, Inputs::Paths { all_absorbed: false }) {
            self.frozen.borrow_mut().insert(address, (sample, answer));
        }
        answer
    }

    /// The next test within the current sample.
    pub(super) fn next_inner(&self) -> Inner<'a> {
        let sample = self.sample.get();
        let (latest, count) = self.nested.get();
        let number = if latest == sample { count } else { 0 };
        self.nested.set((sample, number + 1));
        self.inner(self.context.origin, 1, [sample, number])
    }

    /// There are two families of tests, those run once and those run for each sample, and each
    /// has half of the origin's level. No two tests share an address, so no two share a stream,
    /// and their levels sum to no more than the whole.
    fn inner(&self, origin: &Origin, family: u64, [first, second]: [u64; 2]) -> Inner<'a> {
        Inner {
            context: self.context,
            stream: origin.stream.child(family).child(first).child(second),
            level: origin.inner_level.split(2).nth(first).nth(second),
        }
    }

    /// The range that this batch's [`Task::Measure`] found.
    pub(super) fn measured(self) -> Result<Interval, Error> {
        let [low, high] = self.range.get();
        self.into_chunk().fault.map_or(Ok(Interval { low, high }), Err)
    }
}

impl<'a> Inner<'a> {
    pub fn check<'p>(self, plan: Plan<'p, Sampler<'p>>, logic: Logic) -> NestedAnswer {
        let config = &self.context.rules.config;
        let terms = self.terms(plan)?;
        let mut judge =
            terms.outline.judge(&logic, terms.tallies()?, terms.levels, config)?.unwatched();
        let mut source = &terms;
        let mut driver = Driver::new(&mut source, terms.samplers.len());
        let ending =
            driver.run(&mut judge, config.max_samples.min(UNDEFINED_PATIENCE), &mut |_, _| {})?;
        let is_undefined = |judge: &Judge<'_>| {
            judge
                .causes()
                .into_iter()
                .all(|index| terms.outline.comparisons[index].is_undefined(&judge.tallies))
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

    pub(super) fn terms<'p>(
        &self,
        plan: Plan<'p, Sampler<'p>>,
    ) -> Result<InnerTerms<'a, 'p>, Error> {
        let (outline, samplers) = plan.finish()?;
        let (levels, each) = outline.divide(Levels::both(self.level));
        let origins = Origin::of_terms(samplers.len(), self.stream, each);
        Ok(InnerTerms { context: self.context, outline, samplers, origins, levels })
    }
}

impl InnerTerms<'_, '_> {
    /// A panic passes on to the outermost term, whose sample it ends.
    pub fn run(&self, term: TermId, task: Task) -> Batch<'_> {
        let batch = Batch::new(Context { origin: &self.origins[term.0], ..self.context }, task);
        self.samplers[term.0](&batch);
        batch
    }

    pub fn tallies(&self) -> Result<Vec<Tally>, Error> {
        self.outline.tallies(&|term| self.run(term, Task::Measure).measured())
    }
}

impl Source for &InnerTerms<'_, '_> {
    /// Never past the next look, since a panic there could not be taken back.
    fn wave_length(&self, _terms: usize, _used: u64, needed: u64) -> u64 {
        needed.min(LONGEST_WAVE)
    }

    fn draw(&mut self, terms: &[TermId], samples: Range<u64>) -> Vec<Chunk> {
        terms.iter().map(|&term| self.run(term, Task::Draw(samples.clone())).into_chunk()).collect()
    }
}
