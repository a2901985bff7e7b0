//! One request to a term's generated code: what is asked, how far it has got, and what came of it.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Chunk, Column, Context, Doubt, LetLog, Mark, Marks, Rows, ThreadStatus, Use};
use crate::error::Error;
use crate::model::{KnownFuture, PathRng, SampleScope, Stream};
use crate::monitor::Position;

/// The most values that the quantifiers of one formula may range over.
pub(crate) const MAX_QUANTIFIED: usize = 100_000;

pub(crate) fn too_many_values(quantifier: &str) -> Error {
    Error::new(format!(
        "`{quantifier}` takes the formula past the limit of {MAX_QUANTIFIED} quantified values: \
         range over fewer, or draw the value at random in a path's start"
    ))
}

#[derive(Clone, Debug)]
pub(crate) enum Task {
    Draw(Range<u64>),
    /// Answer with the term's [`Scale`].
    Measure,
    /// Answer with the [`States`](super::States) of one sample at these ascending positions.
    Show {
        sample: u64,
        positions: Vec<u64>,
    },
    /// Answer with a [`TracedRun`](super::TracedRun) of the first of these samples whose level is at least
    /// `level`, or at most `level` unless `is_high`.
    Trace {
        samples: Range<u64>,
        level: f64,
        is_high: bool,
    },
}

/// What the generated code of a term knows about its samples.
pub struct Scale {
    /// The least and the greatest value that a sample can have.
    pub(crate) range: [f64; 2],
    /// False for probabilities, and for what is computed from them alone.
    pub(crate) has_units: bool,
    /// Anything else that its observer shares with its accumulator.
    pub(crate) shared: Option<Arc<dyn Any + Send + Sync>>,
}

impl Scale {
    pub(crate) const UNIT: Scale = Scale { range: [0.0, 1.0], has_units: false, shared: None };
}

pub struct Batch<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) task: Task,
    pub(crate) stream: Stream,
    /// The sample that is being drawn, and the step that its paths have reached.
    pub(crate) sample: Cell<u64>,
    pub(crate) step: Cell<u64>,
    /// Where a watcher reads `sample`. Only a batch of an outermost term may have one.
    pub(super) status: Option<Arc<ThreadStatus>>,
    /// If this is set, the sample's `let` values are written to it.
    pub(super) let_log: Option<LetLog>,
    /// Whether to offer each run to the term's [`KeptRuns`](super::KeptRuns).
    pub(crate) keeps_runs: bool,
    /// These two copy what `output` holds, so that the sampling loop can test them cheaply.
    marks: Cell<Marks>,
    failed: Cell<bool>,
    output: RefCell<Output>,
}

/// Has the compiler move the branch that calls it out of the way of the others.
#[cold]
#[inline(always)]
pub(super) fn unlikely() {}

#[derive(Default)]
struct Output {
    chunk: Chunk,
    /// Any task but [`Task::Draw`] gives its result here.
    answer: Option<Box<dyn Any>>,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(context: Context<'a>, task: Task) -> Self {
        let first = match &task {
            Task::Draw(samples) | Task::Trace { samples, .. } => samples.start,
            Task::Measure => 0,
            Task::Show { sample, .. } => *sample,
        };
        Batch {
            context,
            task,
            stream: context.term.stream(context.seeding),
            sample: Cell::new(first),
            step: Cell::new(0),
            status: None,
            let_log: None,
            keeps_runs: false,
            marks: Cell::default(),
            failed: Cell::new(false),
            output: RefCell::default(),
        }
    }

    /// The rows are delivered first, if the samples have any.
    pub(crate) fn deliver_rows(&self, rows: Rows) {
        self.output.borrow_mut().chunk.column.1 = rows;
    }

    pub(crate) fn deliver(&self, mut column: Column) {
        let delivered = &mut self.output.borrow_mut().chunk.column;
        column.1 = std::mem::take(&mut delivered.1);
        *delivered = column;
    }

    pub(crate) fn into_chunk(self) -> Chunk {
        self.output.into_inner().chunk
    }

    pub(crate) fn answer(&self, answer: impl Any) {
        self.output.borrow_mut().answer = Some(Box::new(answer));
    }

    /// Returns `None` if the generated code gave no answer, as when the time was up.
    pub(crate) fn into_answer<T: Any>(self) -> Result<Option<T>, Error> {
        let Output { chunk, answer } = self.output.into_inner();
        chunk.fault.map_or_else(|| Ok(answer.and_then(|any| Some(*any.downcast().ok()?))), Err)
    }

    /// Names the current sample for an error message, as in ``sample 3 of `E[a](…)` (seed 0)``.
    pub(crate) fn current_sample(&self) -> String {
        let Context { check, term, .. } = self.context;
        format!("sample {} of `{}` (seed {})", self.sample.get(), term.text, check.config.seed)
    }

    /// Ends the batch before the current sample.
    pub(crate) fn fail(&self, fault: Error) {
        if !self.failed.replace(true) {
            self.output.borrow_mut().chunk.fault = Some(fault);
        }
    }

    #[inline(always)]
    pub(crate) fn is_stopped(&self) -> bool {
        self.failed.get() || self.context.check.timed_out()
    }

    /// Draws each sample in turn. One that a fault or the timeout interrupts is not kept.
    #[inline(always)]
    pub(crate) fn repeat<T>(&self, samples: Range<u64>, mut draw: impl FnMut() -> T) -> Vec<T> {
        let mut outcomes = Vec::with_capacity((samples.end - samples.start) as usize);
        if self.is_stopped() {
            return outcomes;
        }
        let unwatched = AtomicU64::new(0);
        let watched = self.status.as_ref().map_or(&unwatched, |status| &status.sample);
        let check = self.context.check;
        let scope = SampleScope::enter(&samples);
        for sample in samples {
            scope.begin(sample);
            self.sample.set(sample);
            watched.store(sample, Ordering::Relaxed);
            self.step.set(0);
            let outcome = draw();
            if scope.take_replay() {
                self.note_replay();
            }
            if self.failed.get() || check.timed_out() {
                break;
            }
            outcomes.push(outcome);
        }
        outcomes
    }

    #[inline(always)]
    pub(crate) fn mark(&self, marks: Marks) {
        if !self.has_marks(marks) {
            self.record(marks);
        }
    }

    #[inline(always)]
    pub(crate) fn has_marks(&self, marks: Marks) -> bool {
        self.marks.get().with(marks) == self.marks.get()
    }

    /// Notes `marks` for the current sample, also if an earlier one had them.
    #[cold]
    pub(crate) fn record(&self, marks: Marks) {
        self.marks.set(self.marks.get().with(marks));
        self.output.borrow_mut().chunk.marks.push((self.sample.get(), marks));
    }

    pub(crate) fn doubt(&self, doubt: Doubt) {
        self.mark(Marks::of(Mark::Doubt(doubt)));
    }

    /// Notes the value of the term's premise number `index`, and returns it.
    #[inline(always)]
    pub fn premise(&self, index: usize, held: bool) -> bool {
        let mark = |held| Marks::of(Mark::Premise { index, held });
        // Once both values are seen, there is no branch on `held` to mispredict.
        if !self.has_marks(mark(false).with(mark(true))) {
            unlikely();
            self.mark(if held { mark(true) } else { mark(false) });
        }
        held
    }

    /// The generator of the current sample's path number `path`.
    #[inline(always)]
    pub fn rng(&self, path: u64) -> PathRng {
        PathRng::from_state(self.stream.state(self.sample.get(), path))
    }

    /// Notes that a branch in the current sample kept a generator whose future may be known.
    pub fn note_known_future(&self, known: KnownFuture) {
        self.mark(Marks::of(Mark::Use(match known {
            KnownFuture::Seeded => Use::BranchHeldSeededGenerator,
            KnownFuture::OutOfStep => Use::BranchHeldGeneratorsOutOfStep,
        })));
    }

    /// Notes that the current sample drew from a clone of a generator that is older than the sample.
    #[cold]
    fn note_replay(&self) {
        // Code with its own randomness draws without our seeing it.
        let drew = Marks::when(self.context.check.config.is_external(), Use::DrewRandomness);
        self.mark(Marks::of(Mark::Use(Use::ReplayedStoredGenerator)).with(drew));
    }

    /// Refuses to read the future of the outer path `path` if a copy of it would not repeat its run.
    pub fn require_repeatable(&self, path: &str) {
        if self.context.check.config.is_external() {
            self.fail(Error::new(format!(
                "`{}` reads the future of the outer path `{path}`. That needs its run to repeat, which code with \
                 `randomness = external` cannot do: give the inner term a path of its own, as in `b from {path}`",
                self.context.term.text
            )));
        }
    }

    /// Refuses a negative bound of the operator written as `text`.
    #[inline]
    pub fn bound(&self, text: &str, bound: Position) -> Position {
        if bound < 0 {
            self.refuse_bound(text, bound);
        }
        bound.max(0)
    }

    #[cold]
    fn refuse_bound(&self, text: &str, bound: Position) {
        self.fail(Error::new(format!("the bound of `{text}` is negative: it is {bound}")));
    }

    /// Yields the values of the quantifier written as `text`, up to the limit. The term's premise
    /// number `premise` records whether there are any.
    pub fn each<I: IntoIterator>(
        &self,
        text: &str,
        premise: usize,
        values: I,
    ) -> impl Iterator<Item = I::Item> {
        let mut values = values.into_iter().peekable();
        self.premise(premise, values.peek().is_some());
        values.enumerate().map_while(move |(index, value)| {
            if index == MAX_QUANTIFIED {
                self.fail(too_many_values(text));
                return None;
            }
            Some(value)
        })
    }
}
