//! A formula with its quantifiers unrolled and its constants known: terms and comparisons.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::{Comparison, Known, Label, RunningComparison, Setup, TermSpec};
use crate::config::Config;
use crate::error::Error;
use crate::level::Levels;
use crate::model::Stream;
use crate::monitor::Connective;
use crate::sampler::{
    Batch, MAX_QUANTIFIED, Sampler, SharedSampler, TermId, TermState, too_many_values,
};
use crate::stats::{Accumulator, Expr, Interval, Judge, Logic};

/// The part of each error bound that pays for all the tests nested in a formula's terms.
const NESTED_PART: f64 = 0.1;

pub(super) type PlanJudge<'a> = Judge<'a, dyn RunningComparison + 'a>;

/// A plan, apart from its samplers.
#[derive(Default)]
pub(crate) struct Outline<'a> {
    pub terms: Vec<&'static TermSpec>,
    pub comparisons: Vec<Box<dyn Comparison + 'a>>,
    pub labels: Vec<Label>,
    /// Each premise outside the terms, with what to say if it never holds.
    pub premises: Vec<(&'static str, Logic)>,
    bindings: Arc<str>,
    quantified: usize,
    fault: Option<Error>,
}

pub struct Plan<'a, S: ?Sized> {
    outline: RefCell<Outline<'a>>,
    samplers: RefCell<Vec<Box<S>>>,
}

impl<'a> Plan<'a, SharedSampler<'a>> {
    pub fn outermost() -> Self {
        Plan { outline: RefCell::default(), samplers: RefCell::default() }
    }

    /// `values` are those of the quantifiers around the term, which its sampler must own.
    pub fn term<E: Sync + 'a>(
        &self,
        term: &'static TermSpec,
        values: E,
        sampler: impl Fn(&E, &Batch<'_>) + Sync + 'a,
    ) -> Expr {
        self.add_term(term, Box::new(move |batch| sampler(&values, batch)))
    }
}

impl<'a> Plan<'a, Sampler<'a>> {
    /// The plan of a nested test. It stays on one thread, so it may borrow the outer paths.
    pub fn nested() -> Self {
        Plan { outline: RefCell::default(), samplers: RefCell::default() }
    }

    pub fn term<E: 'a>(
        &self,
        term: &'static TermSpec,
        values: E,
        sampler: impl Fn(&E, &Batch<'_>) + 'a,
    ) -> Expr {
        self.add_term(term, Box::new(move |batch| sampler(&values, batch)))
    }
}

impl<'a, S: ?Sized> Plan<'a, S> {
    fn add_term(&self, term: &'static TermSpec, sampler: Box<S>) -> Expr {
        self.outline.borrow_mut().terms.push(term);
        let mut samplers = self.samplers.borrow_mut();
        samplers.push(sampler);
        Expr::Term(TermId(samplers.len() - 1))
    }

    pub fn known(&self, text: &'static str, value: bool) -> Logic {
        self.add(text, Known::new(value))
    }

    /// Adds the comparison that is written as `text`.
    pub(crate) fn add(&self, text: &'static str, comparison: impl Comparison + 'a) -> Logic {
        let mut outline = self.outline.borrow_mut();
        let bindings = Arc::clone(&outline.bindings);
        outline.labels.push(Label { text, bindings });
        outline.comparisons.push(Box::new(comparison));
        Logic::Claim(outline.comparisons.len() - 1)
    }

    pub fn junction(&self, connective: Connective) -> Junction<'_, 'a> {
        let bindings = Arc::clone(&self.outline.borrow().bindings);
        Junction { outline: &self.outline, connective, parts: Vec::new(), is_open: true, bindings }
    }

    /// Fails if the formula cannot be carried out.
    pub(super) fn finish(self) -> Result<(Outline<'a>, Vec<Box<S>>), Error> {
        let mut outline = self.outline.into_inner();
        outline.fault.take().map_or_else(|| Ok((outline, self.samplers.into_inner())), Err)
    }
}

/// A conjunction, a disjunction or a quantifier, under construction.
pub struct Junction<'p, 'a> {
    outline: &'p RefCell<Outline<'a>>,
    connective: Connective,
    parts: Vec<Logic>,
    is_open: bool,
    /// Those of the quantifiers around it.
    bindings: Arc<str>,
}

impl Junction<'_, '_> {
    /// False once plain Rust has settled it, so that later parts are not evaluated.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    pub fn push(&mut self, part: Logic) {
        let known = part.value(&|index| self.outline.borrow().comparisons[index].known());
        self.is_open &= known != Some(!self.connective.of_nothing());
        self.parts.push(part);
    }

    /// Adds `!premise` to a disjunction.
    pub fn assume(&mut self, warning: &'static str, premise: Logic) {
        self.outline.borrow_mut().premises.push((warning, premise.clone()));
        self.push(premise.negated());
    }

    /// Moves the quantifier written as `text` on to its next value, if it may go on.
    pub fn bind(&mut self, text: &str, pattern: &str, value: Option<String>) -> bool {
        let mut outline = self.outline.borrow_mut();
        outline.quantified += 1;
        if outline.quantified > MAX_QUANTIFIED {
            outline.fault.get_or_insert_with(|| too_many_values(text));
        }
        let value = value.unwrap_or_else(|| format!("value #{}", self.parts.len() + 1));
        let comma = if self.bindings.is_empty() { "" } else { ", " };
        outline.bindings = format!("{}{comma}{pattern} = {value}", self.bindings).into();
        self.is_open && outline.fault.is_none()
    }

    /// Ends a quantifier, whose premise is that it has values.
    pub fn close_range(self, warning: &'static str) -> Logic {
        let has_values = Logic::constant(!self.parts.is_empty());
        self.outline.borrow_mut().premises.push((warning, has_values));
        self.close()
    }

    pub fn close(self) -> Logic {
        self.outline.borrow_mut().bindings = self.bindings;
        Logic::Junction(self.connective, self.parts)
    }
}

/// Refuses an expression, written as `place`, with a constant that is not a number.
pub(crate) fn require_finite(expr: &Expr, place: &dyn Fn() -> String) -> Result<(), Error> {
    match expr.bad_constant() {
        Some(value) => {
            Err(Error::new(format!("a constant in {} is not finite: it is {value}", place())))
        }
        None => Ok(()),
    }
}

impl Outline<'_> {
    /// Divides `levels` into those left for the tests of this plan, and one for each term to spend
    /// on the tests nested in it. By the union bound, all those together err within their part,
    /// and if none does, every outcome is the true one or undecided.
    pub fn term_states(&self, levels: Levels, stream: Stream) -> (Levels, Vec<TermState>) {
        let nesting = self.terms.iter().filter(|term| term.nests).count();
        let each = levels.prove.stricter(levels.refute).part(NESTED_PART).split(nesting);
        let kept = if nesting == 0 { 1.0 } else { 1.0 - NESTED_PART };
        let state = |(number, term): (u64, &&TermSpec)| {
            TermState::new(term.text, term.kind.0.draw_rules(), stream.child(number), each)
        };
        let states = (0..).zip(&self.terms).map(state).collect();
        (Levels { prove: levels.prove.part(kept), refute: levels.refute.part(kept) }, states)
    }

    /// A hash of its comparisons, with their constants and quantified values.
    pub fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for (label, comparison) in self.labels.iter().zip(&self.comparisons) {
            (label.text, &label.bindings, comparison.fingerprint()).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// A fresh accumulator for each term. `measure` carries out `Task::Measure`.
    pub fn accumulators<'b>(
        &self,
        measure: &dyn Fn(TermId) -> Batch<'b>,
    ) -> Result<Vec<Box<dyn Accumulator>>, Error> {
        let accumulator = |(index, term): (usize, &&TermSpec)| {
            term.kind.0.accumulator(&|| {
                let [low, high] = measure(TermId(index)).into_answer()?.unwrap_or([0.0, 1.0]);
                Ok(Interval { low, high })
            })
        };
        self.terms.iter().enumerate().map(accumulator).collect()
    }

    pub(super) fn judge<'s>(
        &'s self,
        logic: &'s Logic,
        accumulators: Vec<Box<dyn Accumulator>>,
        levels: Levels,
        config: &Config,
    ) -> Result<PlanJudge<'s>, Error> {
        let comparisons = self.comparisons.iter().filter(|each| each.known().is_none()).count();
        let mut running = Vec::with_capacity(self.comparisons.len());
        for (comparison, label) in self.comparisons.iter().zip(&self.labels) {
            let setup = Setup {
                label,
                config,
                terms: &self.terms,
                accumulators: &accumulators,
                comparisons,
            };
            running.push(comparison.start(&setup)?);
        }
        Ok(Judge::new(logic, running, accumulators, levels))
    }
}
