//! A formula with its quantifiers unrolled and its constants known: terms and comparisons.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use crate::config::Config;
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::monitor::Connective;
use crate::report::Number;
use crate::sampler::{
    Batch, MAX_QUANTIFIED, Sampler, SharedSampler, TermId, View, too_many_values,
};
use crate::stats::{Comparison, Expr, Interval, Judge, Laws, Logic, Relation, Tally, TermKind};

/// The part of each error bound that pays for all the tests nested in a formula's terms.
const NESTED_PART: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Probability,
    Conditional,
    Mean,
    Law,
}

/// What the macro knows of a `P` or a `D`.
#[derive(Debug)]
pub struct Term {
    pub text: &'static str,
    pub kind: Kind,
    /// Whether there is another `P` in it.
    pub nests: bool,
    /// For each of its premises, what to say if it never holds.
    pub premises: &'static [&'static str],
}

/// Where a comparison stands in the formula.
pub(super) struct Label {
    pub text: &'static str,
    pub bindings: Rc<str>,
    /// What a comparison of laws observes.
    pub observed: &'static str,
}

/// A plan, apart from its samplers.
#[derive(Default)]
pub(super) struct Outline<'a> {
    pub terms: Vec<&'static Term>,
    pub comparisons: Vec<Comparison<'a>>,
    pub labels: Vec<Label>,
    /// Each premise outside the terms, with what to say if it never holds.
    pub premises: Vec<(&'static str, Logic)>,
    bindings: Rc<str>,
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
        term: &'static Term,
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
        term: &'static Term,
        values: E,
        sampler: impl Fn(&E, &Batch<'_>) + 'a,
    ) -> Expr {
        self.add_term(term, Box::new(move |batch| sampler(&values, batch)))
    }
}

impl<'a, S: ?Sized> Plan<'a, S> {
    fn add_term(&self, term: &'static Term, sampler: Box<S>) -> Expr {
        self.outline.borrow_mut().terms.push(term);
        let mut samplers = self.samplers.borrow_mut();
        samplers.push(sampler);
        Expr::Term(TermId(samplers.len() - 1))
    }

    pub fn known(&self, text: &'static str, value: bool) -> Logic {
        self.outline.borrow_mut().add(text, "", Comparison::Known(value))
    }

    pub fn compare(
        &self,
        text: &'static str,
        left: &Expr,
        relation: Relation,
        right: &Expr,
    ) -> Logic {
        self.outline.borrow_mut().compare(text, left, relation, right)
    }

    /// `texts` are the comparison and what it observes.
    pub fn compare_laws<V: 'a>(
        &self,
        texts: [&'static str; 2],
        sides: [&Expr; 2],
        relation: Relation,
        ratio: f64,
        view: View<V>,
    ) -> Logic {
        let terms = sides.map(|side| side.terms()[0]);
        self.outline
            .borrow_mut()
            .compare_laws(texts, Laws { terms, relation, ratio, values: Box::new(view) })
    }

    pub fn junction(&self, connective: Connective) -> Junction<'_, 'a> {
        let bindings = Rc::clone(&self.outline.borrow().bindings);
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
    bindings: Rc<str>,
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

impl Label {
    /// For the start of a message.
    pub fn quoted(&self) -> String {
        let bindings = if self.bindings.is_empty() {
            String::new()
        } else {
            format!(" (for {})", self.bindings)
        };
        format!("`{}`{bindings}", self.text)
    }
}

/// Refuses an expression, written as `place`, with a constant that is not a number.
pub(super) fn require_finite(expr: &Expr, place: &dyn Fn() -> String) -> Result<(), Error> {
    match expr.bad_constant() {
        Some(value) => {
            Err(Error::new(format!("a constant in {} is not finite: it is {value}", place())))
        }
        None => Ok(()),
    }
}

impl<'a> Outline<'a> {
    fn add(
        &mut self,
        text: &'static str,
        observed: &'static str,
        comparison: Comparison<'a>,
    ) -> Logic {
        let label = Label { text, bindings: Rc::clone(&self.bindings), observed };
        if let Err(fault) = validate(&comparison, &label) {
            self.fault.get_or_insert(fault);
        }
        self.labels.push(label);
        self.comparisons.push(match comparison {
            Comparison::Numbers {
                left: Expr::Constant(left),
                relation,
                right: Expr::Constant(right),
            } => Comparison::Known(relation.holds(left, right)),
            comparison => comparison,
        });
        Logic::Claim(self.comparisons.len() - 1)
    }

    fn compare(
        &mut self,
        text: &'static str,
        left: &Expr,
        relation: Relation,
        right: &Expr,
    ) -> Logic {
        self.add(
            text,
            "",
            Comparison::Numbers { left: left.clone(), relation, right: right.clone() },
        )
    }

    fn compare_laws(&mut self, [text, observed]: [&'static str; 2], laws: Laws<'a>) -> Logic {
        self.add(text, observed, Comparison::Laws(laws))
    }

    /// Divides `levels` into those left for the tests of this plan, and one for each term to spend
    /// on the tests nested in it. By the union bound, all those together err within their part,
    /// and if none does, every outcome is the true one or undecided.
    pub fn divide(&self, levels: Levels) -> (Levels, Level) {
        let nesting = self.terms.iter().filter(|term| term.nests).count();
        let each = levels.prove.stricter(levels.refute).part(NESTED_PART).split(nesting);
        let kept = if nesting == 0 { 1.0 } else { 1.0 - NESTED_PART };
        (Levels { prove: levels.prove.part(kept), refute: levels.refute.part(kept) }, each)
    }

    /// A hash of its comparisons, with their constants and quantified values.
    pub fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for (label, comparison) in self.labels.iter().zip(&self.comparisons) {
            let content = match comparison {
                Comparison::Known(value) => value.to_string(),
                Comparison::Numbers { left, relation, right } => {
                    format!("{left:?} {relation:?} {right:?}")
                }
                Comparison::Laws(laws) => {
                    format!("{:?} {:?} {}", laws.terms, laws.relation, laws.ratio)
                }
            };
            (label.text, &label.bindings, content).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// An empty tally for each term. `measure` finds the range of an expected value.
    pub fn tallies(
        &self,
        measure: &dyn Fn(TermId) -> Result<Interval, Error>,
    ) -> Result<Vec<Tally>, Error> {
        let tally = |(index, term): (usize, &&Term)| {
            Ok(Tally::new(match term.kind {
                Kind::Probability => TermKind::Probability,
                Kind::Conditional => TermKind::Conditional,
                Kind::Mean => TermKind::Mean(measure(TermId(index))?),
                Kind::Law => TermKind::Law,
            }))
        };
        self.terms.iter().enumerate().map(tally).collect()
    }

    pub fn judge<'s>(
        &'s self,
        logic: &'s Logic,
        tallies: Vec<Tally>,
        levels: Levels,
        config: &Config,
    ) -> Result<Judge<'s>, Error> {
        Judge::new(logic, &self.comparisons, tallies, levels, config).map_err(|(index, why)| {
            let place = self.labels[index].quoted();
            Error::new(format!(
                "the method `{}` cannot test {place}: {why}; or use the method `adaptive`",
                config.method
            ))
        })
    }
}

fn validate(comparison: &Comparison<'_>, label: &Label) -> Result<(), Error> {
    let at_least = |name: &str, value: f64, least: f64| {
        require_finite(&Expr::Constant(value), &|| label.quoted())?;
        if value < least {
            let (place, value) = (label.quoted(), Number(value));
            return Err(Error::new(format!(
                "the {name} in {place} must be at least {least}, but it is {value}"
            )));
        }
        Ok(())
    };
    let relation = match comparison {
        Comparison::Known(_) => return Ok(()),
        Comparison::Numbers { left, relation, right } => {
            [left, right]
                .into_iter()
                .try_for_each(|side| require_finite(side, &|| label.quoted()))?;
            relation
        }
        Comparison::Laws(laws) => {
            at_least("ratio", laws.ratio, 1.0)?;
            &laws.relation
        }
    };
    at_least("tolerance ε", relation.tolerance().unwrap_or(0.0), 0.0)
}
