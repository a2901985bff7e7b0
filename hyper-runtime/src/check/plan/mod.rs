//! A formula with its quantifiers unrolled and its constants known: terms and comparisons.

mod built;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

pub(super) use built::{BuiltPlan, Node, ReadyPlan, SamplingPlan};

use super::{Comparison, Label, TermSpec};
use crate::bindings::{Binding, Bindings};
use crate::debug_text::{canonical, sorted, without_code_addresses};
use crate::error::Error;
use crate::fnv::Fnv;
use crate::monitor::Connective;
use crate::sampler::{
    Batch, FamilySampler, MAX_QUANTIFIED, Membership, Sampler, SharedSampler, TermId,
    too_many_values,
};
use crate::stats::{Expr, Logic};

thread_local! {
    /// The bindings that a plan had reached when a panic unwound it.
    static UNWOUND: Cell<Bindings> = Cell::default();
}

/// Returns the values of the quantifiers at which the building of a plan panicked on this thread.
pub(crate) fn take_unwound_bindings() -> Bindings {
    UNWOUND.take()
}

/// What is needed only while a plan is being built.
#[derive(Default)]
struct Building {
    /// The values of the quantifiers around the current comparison.
    bindings: Bindings,
    /// How many values all quantifiers have taken.
    quantified: usize,
    fault: Option<Error>,
}

impl Drop for Building {
    fn drop(&mut self) {
        if std::thread::panicking() {
            UNWOUND.set(self.bindings.clone());
        }
    }
}

/// The copies that quantifiers make of one term. The sampler of each copy owns an `E`.
pub struct Family<E> {
    /// Each copy comes with the number of the innermost binding that its starts read.
    terms: Vec<(TermId, usize)>,
    values: Vec<E>,
}

impl<E> Default for Family<E> {
    fn default() -> Self {
        Family { terms: Vec::new(), values: Vec::new() }
    }
}

impl<E> Family<E> {
    /// Terms with the same `binding` have the same starts.
    pub fn add(&mut self, term: &Expr, binding: usize, values: E) {
        self.terms.push((term.terms()[0], binding));
        self.values.push(values);
    }
}

/// The generated code of a plan's terms.
pub(super) struct Samplers<'a, S: ?Sized> {
    pub terms: Vec<Box<S>>,
    pub families: Vec<Box<FamilySampler<'a>>>,
}

pub struct Plan<'a, S: ?Sized> {
    built: RefCell<BuiltPlan<'a>>,
    samplers: RefCell<Samplers<'a, S>>,
    building: RefCell<Building>,
}

impl<'a> Plan<'a, SharedSampler<'a>> {
    pub fn outermost() -> Self {
        Plan::empty()
    }

    /// Makes the plan for one input of the quantifiers around it.
    pub(crate) fn under(bindings: Bindings) -> Self {
        let plan = Plan::empty();
        plan.building.borrow_mut().bindings = bindings;
        plan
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

    /// `sampler` draws any members of `family` that have the same starts from the same runs.
    pub fn share_runs<E: Sync + 'a>(
        &self,
        family: Family<E>,
        sampler: impl for<'m, 'b> Fn(&[(&'m E, &'m Batch<'b>)]) + Sync + 'a,
    ) {
        let Family { terms, values } = family;
        let families = &mut self.samplers.borrow_mut().families;
        let mut firsts = BTreeMap::new();
        for (member, (term, binding)) in terms.into_iter().enumerate() {
            let first = *firsts.entry(binding).or_insert(term);
            self.built.borrow_mut().families[term.0] =
                Some(Membership { sampler: families.len(), member, first });
        }
        families.push(Box::new(move |members| {
            let members = members.iter().map(|&(member, batch)| (&values[member], batch));
            sampler(&members.collect::<Vec<_>>());
        }));
    }
}

impl<'a> Plan<'a, Sampler<'a>> {
    /// The plan of a nested test. It stays on one thread, so it may borrow the outer paths.
    pub fn nested() -> Self {
        Plan::empty()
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
    fn empty() -> Self {
        let samplers = RefCell::new(Samplers { terms: Vec::new(), families: Vec::new() });
        Plan { built: RefCell::default(), samplers, building: RefCell::default() }
    }

    /// Returns a number above 0 that no other value of any quantifier has.
    pub fn latest_binding(&self) -> usize {
        self.building.borrow().quantified
    }

    fn add_term(&self, term: &'static TermSpec, sampler: Box<S>) -> Expr {
        let mut built = self.built.borrow_mut();
        let samplers = &mut self.samplers.borrow_mut().terms;
        built.terms.push(term);
        built.bindings.push(self.building.borrow().bindings.clone());
        built.families.push(None);
        samplers.push(sampler);
        Expr::Term(TermId(samplers.len() - 1))
    }

    pub fn known(&self, text: &'static str, value: bool) -> Logic {
        self.add_node(text, Node::Known(value))
    }

    /// Adds the comparison that is written as `text`.
    pub(crate) fn add(&self, text: &'static str, comparison: impl Comparison + 'a) -> Logic {
        self.add_node(text, Node::Other(Box::new(comparison)))
    }

    pub(super) fn add_node(&self, text: &'static str, node: Node<'a>) -> Logic {
        let mut built = self.built.borrow_mut();
        let bindings = self.building.borrow().bindings.clone();
        built.labels.push(Label { text, bindings });
        built.nodes.push(node);
        Logic::Claim(built.nodes.len() - 1)
    }

    pub fn junction(&self, connective: Connective) -> Junction<'_, 'a> {
        let bindings = self.building.borrow().bindings.clone();
        Junction {
            built: &self.built,
            building: &self.building,
            connective,
            parts: Vec::new(),
            is_open: true,
            look_alikes: BTreeMap::new(),
            stored_texts: BTreeSet::new(),
            bindings,
        }
    }

    /// Fails if the formula cannot be carried out.
    pub(super) fn finish(self) -> Result<(BuiltPlan<'a>, Samplers<'a, S>), Error> {
        match self.building.into_inner().fault.take() {
            Some(fault) => Err(fault),
            None => Ok((self.built.into_inner(), self.samplers.into_inner())),
        }
    }
}

/// A conjunction, a disjunction or a quantifier, under construction.
pub struct Junction<'p, 'a> {
    built: &'p RefCell<BuiltPlan<'a>>,
    building: &'p RefCell<Building>,
    connective: Connective,
    parts: Vec<Logic>,
    is_open: bool,
    /// Counts a quantifier's values by the hash of the text that would seed their set-up.
    look_alikes: BTreeMap<u64, u64>,
    /// The hashes of the texts by which a baseline file would know them.
    stored_texts: BTreeSet<u64>,
    /// The values of the quantifiers around the junction.
    bindings: Bindings,
}

impl Junction<'_, '_> {
    /// Returns false once plain Rust has settled the junction, so that later parts are not evaluated.
    pub fn is_open(&self) -> bool {
        self.built.borrow_mut().has_skipped |= !self.is_open;
        self.is_open
    }

    pub fn push(&mut self, part: Logic) {
        let known = part.value(&|index| self.built.borrow().nodes[index].known());
        self.is_open &= known != Some(!self.connective.of_nothing());
        self.parts.push(part);
        self.building.borrow_mut().bindings = self.bindings.clone();
    }

    /// Adds `!premise` to a disjunction.
    pub fn assume(&mut self, warning: &'static str, premise: Logic) {
        self.built.borrow_mut().premises.push((warning, premise.clone()));
        self.push(premise.negated());
    }

    /// Moves the quantifier written as `text` on to its next value, if it may go on.
    pub fn bind(
        &mut self,
        text: &'static str,
        variable: &'static str,
        value: Option<String>,
    ) -> bool {
        let mut building = self.building.borrow_mut();
        building.quantified += 1;
        if building.quantified > MAX_QUANTIFIED {
            building.fault.get_or_insert_with(|| too_many_values(text));
        }
        let has_debug = value.is_some();
        let value = value.unwrap_or_else(|| format!("value #{}", self.parts.len() + 1));
        let stored = without_code_addresses(&value);
        // A bare function is stored as the same text as any other.
        let is_new = self.stored_texts.insert(Fnv::of(&sorted(&stored)).0) && stored != "0x_";
        let earlier = self.look_alikes.entry(Fnv::of(&canonical(&value)).0).or_default();
        let mut bindings = self.bindings.with(Binding { variable, value }).with_list(text);
        if !(has_debug && is_new) {
            bindings = bindings.with_source(text);
        }
        if *earlier > 0 {
            bindings = bindings.with_hidden(*earlier);
        }
        *earlier += 1;
        building.bindings = bindings;
        self.is_open() && building.fault.is_none()
    }

    /// Ends a quantifier, whose premise is that it has values.
    pub fn close_range(self, warning: &'static str) -> Logic {
        let has_values = Logic::constant(!self.parts.is_empty());
        self.built.borrow_mut().premises.push((warning, has_values));
        self.close()
    }

    pub fn close(self) -> Logic {
        self.building.borrow_mut().bindings = self.bindings;
        Logic::Junction(self.connective, self.parts)
    }
}
