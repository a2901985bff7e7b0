//! What generated code sees while it draws consecutive samples of one term.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Chunk, Column, Doubt, Mark, Marks};
use crate::config::Config;
use crate::error::Error;
use crate::level::Level;
use crate::model::{PathRng, Stream};
use crate::monitor::{Position, Window};

/// The most values that the quantifiers of one formula may range over.
pub(crate) const MAX_QUANTIFIED: usize = 100_000;

pub(crate) fn too_many_values(quantifier: &str) -> Error {
    Error::new(format!(
        "`{quantifier}` takes the formula past the limit of {MAX_QUANTIFIED} quantified values: \
         range over fewer, or draw the value at random in a path's start"
    ))
}

/// What all samples of a check obey.
pub(crate) struct Rules {
    pub config: Config,
    timed_out: AtomicBool,
}

impl Rules {
    pub fn new(config: Config) -> Self {
        Rules { config, timed_out: AtomicBool::new(false) }
    }

    pub fn time_out(&self) {
        self.timed_out.store(true, Ordering::Relaxed);
    }

    #[inline(always)]
    pub fn timed_out(&self) -> bool {
        self.timed_out.load(Ordering::Relaxed)
    }
}

/// Which nested test: its site in the formula, and which of the copies that quantifiers made.
type Address = [u64; 2];

/// The answer of a nested test.
pub(crate) type NestedAnswer = Result<Result<bool, Doubt>, Error>;

/// What all samples of one term share.
pub(crate) struct Origin {
    pub stream: Stream,
    /// Bounds the chance that any test nested in any sample of this term errs.
    pub inner_level: Level,
    findings: Mutex<BTreeMap<Address, Arc<OnceLock<NestedAnswer>>>>,
}

impl Origin {
    pub fn of_terms(count: usize, stream: Stream, inner_level: Level) -> Vec<Self> {
        let origin =
            |term| Origin { stream: stream.child(term), inner_level, findings: Mutex::default() };
        (0..count as u64).map(origin).collect()
    }

    /// Runs the test at `address` once, whichever thread comes to it first.
    pub fn once(&self, address: Address, test: impl FnOnce() -> NestedAnswer) -> NestedAnswer {
        let mut findings = self.findings.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(findings.entry(address).or_default());
        drop(findings);
        slot.get_or_init(test).clone()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub rules: &'a Rules,
    pub origin: &'a Origin,
    /// The origin of the outermost term around this one.
    pub root: &'a Origin,
}

#[derive(Clone, Debug)]
pub(crate) enum Task {
    Draw(Range<u64>),
    /// Find the range of an expected value's amounts.
    Measure,
    /// Describe the paths of one sample at these positions, given in ascending order.
    Show {
        sample: u64,
        positions: Vec<u64>,
    },
}

pub struct Batch<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) task: Task,
    pub(crate) sample: Cell<u64>,
    pub(crate) step: Cell<u64>,
    /// For each nested test, the sample in which its inputs froze, and its answer then.
    pub(crate) frozen: RefCell<BTreeMap<Address, (u64, Option<bool>)>>,
    /// For each position of a [`Task::Show`], each path's name and state.
    pub(crate) shown: RefCell<Vec<Vec<(&'static str, String)>>>,
    /// The answer to [`Task::Measure`].
    pub(crate) range: Cell<[f64; 2]>,
    /// The latest sample that ran nested tests, and how many it has run.
    pub(crate) nested: Cell<(u64, u64)>,
    stream: Stream,
    instances: Cell<u64>,
    marks: Cell<Marks>,
    failed: Cell<bool>,
    chunk: RefCell<Chunk>,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(context: Context<'a>, task: Task) -> Self {
        let first = match &task {
            Task::Draw(samples) => samples.start,
            Task::Measure => 0,
            Task::Show { sample, .. } => *sample,
        };
        Batch {
            context,
            task,
            sample: Cell::new(first),
            step: Cell::new(0),
            frozen: RefCell::default(),
            shown: RefCell::default(),
            range: Cell::new([0.0, 1.0]),
            nested: Cell::new((first, 0)),
            stream: context.origin.stream,
            instances: Cell::new(0),
            marks: Cell::default(),
            failed: Cell::new(false),
            chunk: RefCell::default(),
        }
    }

    pub(crate) fn into_chunk(self) -> Chunk {
        self.chunk.into_inner()
    }

    pub(crate) fn deliver(&self, column: Column) {
        self.chunk.borrow_mut().column = column;
    }

    /// Ends the batch before the current sample.
    pub(crate) fn fail(&self, fault: Error) {
        if !self.failed.replace(true) {
            self.chunk.borrow_mut().fault = Some(fault);
        }
    }

    #[inline(always)]
    pub(crate) fn is_stopped(&self) -> bool {
        self.failed.get() || self.context.rules.timed_out()
    }

    #[inline(always)]
    pub(crate) fn mark(&self, marks: Marks) {
        if self.marks.get().with(marks) != self.marks.get() {
            self.record(marks);
        }
    }

    #[cold]
    fn record(&self, marks: Marks) {
        self.marks.set(self.marks.get().with(marks));
        self.chunk.borrow_mut().marks.push((self.sample.get(), marks));
    }

    pub(crate) fn doubt(&self, doubt: Doubt) {
        self.mark(Marks::of(Mark::Doubt(doubt)));
    }

    /// Notes the value of the term's premise number `index`, and gives it back.
    #[inline(always)]
    pub fn premise(&self, index: usize, held: bool) -> bool {
        if held {
            self.mark(Marks::of(Mark::Premise { index, held: true }));
        } else {
            self.mark(Marks::of(Mark::Premise { index, held: false }));
        }
        held
    }

    /// The generator of the current sample's path number `path`.
    #[inline(always)]
    pub fn rng(&self, path: u64) -> PathRng {
        self.stream.rng(self.sample.get(), path)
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

    #[inline]
    pub fn window(low: Position, end: Option<Position>) -> Window {
        Window::new(low, end)
    }

    /// The values of the quantifier written as `text`, up to the limit. That there are some is
    /// the term's premise number `premise`.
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

    /// Numbers the copies that a quantifier makes of a monitor.
    pub fn instance(&self) -> u64 {
        self.instances.replace(self.instances.get() + 1)
    }
}
