//! `D ~[ε, ratio = r] D`, or with `==` or `!=`.

use super::test::LawTest;
use crate::check::{Comparison, Plan, RunningComparison, Sampled, Setup};
use crate::config::Method;
use crate::error::Error;
use crate::report::{Claim, Detail, Estimate, LawsDetail, Number, Row};
use crate::sampler::{TermId, Values, View};
use crate::stats::{DEFAULT_DELTA, Expr, Logic, Obstacle, Relation, Test, TestSet};

pub(super) struct Laws<'a> {
    pub terms: [TermId; 2],
    /// A short name for the value, as in `share`.
    pub observed: &'static str,
    pub relation: Relation,
    pub ratio: f64,
    pub values: Box<dyn Values + 'a>,
}

/// Adds the comparison written as `text` to `plan`.
pub fn compare<'a, S: ?Sized, V: Send + 'a>(
    plan: &Plan<'a, S>,
    [text, observed]: [&'static str; 2],
    sides: [&Expr; 2],
    relation: Relation,
    ratio: f64,
    view: View<V>,
) -> Logic {
    let terms = sides.map(|side| side.terms()[0]);
    plan.add(text, Laws { terms, observed, relation, ratio, values: Box::new(view) })
}

impl Comparison for Laws<'_> {
    fn terms(&self) -> Vec<TermId> {
        self.terms.to_vec()
    }

    fn fingerprint(&self) -> String {
        format!("{:?} {:?} {}", self.terms, self.relation, self.ratio)
    }

    fn start<'s>(&'s self, setup: &Setup<'_>) -> Result<Box<dyn RunningComparison + 's>, Error> {
        let epsilon = self.relation.tolerance().unwrap_or(0.0);
        setup.require_at_least("ratio", self.ratio, 1.0)?;
        setup.require_at_least("tolerance ε", epsilon, 0.0)?;
        if setup.config.method == Method::Sprt {
            return Err(setup.refusal("the paper's algorithms compare probabilities, not laws"));
        }
        let default = if epsilon > 0.0 { DEFAULT_DELTA.min(epsilon / 2.0) } else { DEFAULT_DELTA };
        let delta = setup.unitless_delta(default)?;
        let apart = Logic::Claim(0);
        let logic = if self.relation == Relation::Unequal { apart } else { apart.negated() };
        Ok(Box::new(RunningLaws {
            logic,
            delta,
            test: LawTest::new(self, delta, setup.comparisons),
        }))
    }
}

struct RunningLaws<'a> {
    logic: Logic,
    delta: f64,
    test: LawTest<'a>,
}

impl TestSet for RunningLaws<'_> {
    fn logic(&self) -> &Logic {
        &self.logic
    }

    fn test_count(&self) -> usize {
        1
    }

    fn test(&self, _: usize) -> &dyn Test {
        &self.test
    }

    fn test_mut(&mut self, _: usize) -> &mut dyn Test {
        &mut self.test
    }
}

impl RunningComparison for RunningLaws<'_> {
    fn delta(&self) -> Option<f64> {
        Some(self.delta)
    }

    fn detail(&self, sampled: &Sampled<'_>) -> Detail {
        let &Laws { terms, observed, relation, ratio, .. } = self.test.laws;
        let summary = self.test.summary(sampled.level);
        let estimate =
            Estimate::new(summary.observed, summary.distance, summary.rounds, self.delta);
        let name = if ratio == 1.0 { "distance" } else { "excess" }.into();
        Detail {
            rows: vec![Row { name, term: None, estimate }],
            claim: Some(Claim::about_distance(relation)),
            laws: Some(LawsDetail { observed, ratio, event: summary.witness, bins: summary.bins }),
            ..Detail::new("laws", terms.map(|term| sampled.terms[term.0].text).into())
        }
    }

    fn reasons(&self, sampled: &Sampled<'_>, obstacle: Option<Obstacle>) -> Vec<String> {
        let (laws, summary) = (self.test.laws, self.test.summary(sampled.level));
        let undecided = laws.terms.into_iter().zip(summary.undecided);
        let mut reasons =
            Vec::from_iter(undecided.flat_map(|(term, count)| sampled.on_undecided(term, count)));
        let allowed = laws.relation.tolerance().unwrap_or(0.0) + self.delta;
        if obstacle == Some(Obstacle::TooWide)
            || (summary.distinct > 2 && summary.noise > allowed / 2.0)
        {
            reasons.push(format!(
                "{} met {} distinct values in {}, a support too wide to certify: observe something \
                 coarser, such as a few bits of the value or the bucket that it falls in",
                sampled.label.quoted(),
                summary.distinct,
                Number::count(summary.rounds, "sample"),
            ));
        }
        reasons
    }
}
