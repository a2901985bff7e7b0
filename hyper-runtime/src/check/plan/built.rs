//! The plain data of a plan, without its generated code, and the division of its error bounds.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::bindings::Bindings;
use crate::check::baseline::AgainstBaseline;
use crate::check::numbers::Numbers;
use crate::check::{Comparison, Depth, Label, Measure, Subclaim, TermSpec};
use crate::config::{Config, Method};
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::model::Stream;
use crate::sampler::{Membership, NestedLevels, SampleOrigin, Scale, TermId, TermState, Terms};
use crate::stats::{Accumulator, Logic};

/// This share of each error bound is set aside for nested tests, if the plan has any.
const NESTED_PART: f64 = 0.1;
/// The first children of a plan's stream belong to its terms. This one is for common random numbers.
const SHARED_CHILD: u64 = u64::MAX - 1;

/// A leaf of a plan's logic.
pub(crate) enum Node<'a> {
    /// Plain Rust has decided it.
    Known(bool),
    Numbers(Numbers),
    Baseline(Box<AgainstBaseline<'a>>),
    /// A comparison that a kind of term brings along, such as one of distributions.
    Other(Box<dyn Comparison + 'a>),
    /// A quantifier with `from` or `let`. It gets a share of the error bounds as a comparison does, and
    /// is decided after those beside it, if it is still needed then.
    Inputs(Box<dyn Subclaim + 'a>),
}

impl Node<'_> {
    pub fn comparison(&self) -> Option<&dyn Comparison> {
        match self {
            Node::Known(_) | Node::Inputs(_) => None,
            Node::Numbers(numbers) => Some(numbers),
            Node::Baseline(baseline) => Some(&**baseline),
            Node::Other(comparison) => Some(&**comparison),
        }
    }

    pub fn terms(&self) -> Vec<TermId> {
        self.comparison().map_or(Vec::new(), Comparison::terms)
    }

    pub fn known(&self) -> Option<bool> {
        if let Node::Known(value) = *self { Some(value) } else { None }
    }

    pub fn is_baseline(&self) -> bool {
        matches!(self, Node::Baseline(_))
    }
}

#[derive(Default)]
pub(crate) struct BuiltPlan<'a> {
    /// `terms`, `bindings` and `families` are indexed by `TermId`.
    pub terms: Vec<&'static TermSpec>,
    pub bindings: Vec<Bindings>,
    pub families: Vec<Option<Membership>>,
    /// `nodes` and `labels` are indexed by the number in `Logic::Claim`.
    pub nodes: Vec<Node<'a>>,
    pub labels: Vec<Label>,
    /// The premises outside any term. Each comes with the warning to give if it never holds.
    pub premises: Vec<(&'static str, Logic)>,
    /// Whether plain Rust settled a part of the formula, so that the rest of that part is missing here.
    pub has_skipped: bool,
}

/// How a plan's terms are drawn, and at which levels they are tested.
pub(crate) struct SamplingPlan {
    pub levels: Levels,
    pub states: Vec<TermState>,
    /// A term's bias, if it has one, is the probability with which nested tests may get one of its
    /// samples wrong. The term's own tests allow for that.
    biases: Vec<Option<f64>>,
}

/// An outermost plan whose terms can be drawn.
#[derive(Clone, Copy)]
pub(crate) struct ReadyPlan<'a, 'p> {
    pub built: &'a BuiltPlan<'p>,
    pub sampling: &'a SamplingPlan,
    pub terms: Terms<'a>,
}

impl ReadyPlan<'_, '_> {
    pub fn accumulators(&self) -> Result<Vec<Box<dyn Accumulator>>, Error> {
        self.built.accumulators(self.sampling, &|term| self.terms.scale(term))
    }

    pub fn origin(&self) -> SampleOrigin {
        let origins = (0..self.built.terms.len()).map(|term| self.terms.origin(TermId(term)));
        origins.fold(SampleOrigin::of_models(&self.terms.check.config), Ord::max)
    }
}

impl BuiltPlan<'_> {
    pub fn has_subclaims(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Inputs(_)))
    }

    /// Returns for each term the largest bias that all of its comparisons tolerate, up to 0.01.
    pub fn tolerated_biases(&self, config: &Config, depth: Depth) -> Vec<Option<f64>> {
        if config.method != Method::Adaptive || !self.terms.iter().any(|term| term.nests) {
            return vec![None; self.terms.len()];
        }
        let mut biases = vec![Some(0.01); self.terms.len()];
        for comparison in &self.nodes {
            let tolerated = match comparison {
                Node::Numbers(numbers) => numbers.tolerated_bias(config, depth, &self.terms),
                _ => None,
            };
            for term in comparison.terms() {
                biases[term.0] = biases[term.0].zip(tolerated).map(|(x, y)| f64::min(x, y));
            }
        }
        biases
    }

    /// Divides `levels` between the tests of this plan and the tests nested in each of its terms.
    ///
    /// All the tests nested in a term share its part, by the union bound. If the term has a bias,
    /// the tests that serve only one sample are exempt: together they may get that sample wrong
    /// with a probability of up to the bias.
    pub fn sampling_plan(
        &self,
        levels: Levels,
        stream: Stream,
        mut biases: Vec<Option<f64>>,
    ) -> SamplingPlan {
        let nesting = self.terms.iter().filter(|term| term.nests).count();
        let all = levels.prove.stricter(levels.refute).part(NESTED_PART).split(nesting);
        let shared_stream = stream.child(SHARED_CHILD);
        let state = |(index, (term, bias)): (usize, (&&TermSpec, &mut Option<f64>))| {
            if !term.nests {
                *bias = None;
            }
            let family = self.families[index];
            TermState {
                text: term.text,
                bindings: self.bindings[index].clone(),
                has_lets: term.has_lets,
                kept_runs: Default::default(),
                rules: term.kind.rules,
                paths: term.paths,
                family,
                // The members of a family use one stream. That is sound, because no comparison has
                // two of them, and separate comparisons need not be independent.
                own_stream: stream.child(family.map_or(index, |family| family.first.0) as u64),
                shared_stream,
                nested_levels: NestedLevels { all, each_sample: bias.map(Level::new) },
                answers: Default::default(),
            }
        };
        let states = self.terms.iter().zip(&mut biases).enumerate().map(state).collect();
        SamplingPlan {
            levels: if nesting == 0 { levels } else { levels.part(1.0 - NESTED_PART) },
            states,
            biases,
        }
    }

    /// Hashes the comparisons with their constants and quantified values, so that the ranks of a
    /// cluster can check that they built the same plan.
    pub fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for (label, comparison) in self.labels.iter().zip(&self.nodes) {
            let fingerprint = comparison.comparison().map(Comparison::fingerprint);
            (label.text, label.bindings.to_string(), comparison.known(), fingerprint)
                .hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Makes an empty accumulator for each term.
    pub fn accumulators(
        &self,
        sampling: &SamplingPlan,
        measure: &dyn Fn(TermId) -> Result<Option<Scale>, Error>,
    ) -> Result<Vec<Box<dyn Accumulator>>, Error> {
        let accumulator = |(index, term): (usize, &&TermSpec)| {
            // The answer is missing only after a timeout. No sample follows then, so any scale will do.
            let scale =
                || Ok(measure(TermId(index))?.unwrap_or(Scale { has_units: true, ..Scale::UNIT }));
            let biased = sampling.biases[index]
                .zip(term.kind.biased_accumulator)
                .map(|(bias, new)| new(bias));
            biased
                .map_or_else(
                    || (term.kind.accumulator)(Measure { scale: &scale, terms: &self.terms }),
                    Ok,
                )
                .map_err(|error| error.with_outer_input(&self.bindings[index]))
        };
        self.terms.iter().enumerate().map(accumulator).collect()
    }
}
