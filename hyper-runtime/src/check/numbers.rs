//! A comparison of two arithmetic expressions, over any terms that are numbers.

use super::{Comparison, Known, Plan, RunningComparison, Sampled, Setup, require_finite};
use crate::error::Error;
use crate::report::{Claim, Detail, Estimate, Number, Row};
use crate::sampler::TermId;
use crate::stats::{
    Accumulators, Binary, DEFAULT_DELTA, Expr, Inequalities, Logic, Obstacle, Region, Relation,
    Test, TestSet, is_undefined,
};

/// A default δ below this is beyond any budget that a user would wait for.
const TINY_DELTA: f64 = 1e-9;

struct Numbers {
    left: Expr,
    relation: Relation,
    right: Expr,
}

impl<S: ?Sized> Plan<'_, S> {
    pub fn compare(
        &self,
        text: &'static str,
        left: &Expr,
        relation: Relation,
        right: &Expr,
    ) -> Logic {
        let is_valid = |value: &f64| {
            value.is_finite() && relation.tolerance().is_none_or(|x| x.is_finite() && x >= 0.0)
        };
        match [left, right].map(|side| side.as_constant().filter(is_valid)) {
            [Some(left), Some(right)] => self.add(text, Known::new(relation.holds(left, right))),
            _ => self.add(text, Numbers { left: left.clone(), relation, right: right.clone() }),
        }
    }
}

impl Numbers {
    fn default_delta(&self) -> f64 {
        let distances = match (self.relation, self.left.as_constant().or(self.right.as_constant()))
        {
            (Relation::Within(epsilon), _) if epsilon > 0.0 => [epsilon; 2],
            (_, Some(constant)) => [constant.abs(), (1.0 - constant).abs()],
            _ => [0.0; 2],
        };
        let positive = distances.into_iter().filter(|&distance| distance > 0.0);
        positive.map(|distance| distance / 2.0).fold(DEFAULT_DELTA, f64::min)
    }

    fn difference(&self) -> Expr {
        self.left.clone().combine(Binary::Sub, self.right.clone())
    }

    /// What is held against a constant: its name, the expression, and the claim about it.
    fn subject(&self) -> (&'static str, Expr, Claim) {
        let Numbers { left, relation, right } = self;
        match (left.as_constant(), right.as_constant()) {
            (_, Some(threshold)) => {
                ("left side", left.clone(), Claim::about_number(*relation, threshold))
            }
            (Some(threshold), _) => {
                ("right side", right.clone(), Claim::about_number(relation.mirrored(), threshold))
            }
            _ => ("left − right", self.difference(), Claim::about_number(*relation, 0.0)),
        }
    }
}

impl Comparison for Numbers {
    fn terms(&self) -> Vec<TermId> {
        [self.left.terms(), self.right.terms()].concat()
    }

    fn fingerprint(&self) -> String {
        format!("{:?} {:?} {:?}", self.left, self.relation, self.right)
    }

    fn start<'s>(&'s self, setup: &Setup<'_>) -> Result<Box<dyn RunningComparison + 's>, Error> {
        let Numbers { left, relation, right } = self;
        [left, right]
            .into_iter()
            .try_for_each(|side| require_finite(side, &|| setup.label.quoted()))?;
        setup.require_at_least("tolerance ε", relation.tolerance().unwrap_or(0.0), 0.0)?;
        let delta = setup.config.delta.unwrap_or_else(|| self.default_delta());
        let parts = Inequalities::new(
            (left, *relation, right),
            delta,
            setup.config.method,
            setup.accumulators,
        )
        .map_err(|why| setup.refusal(&why))?;
        Ok(Box::new(RunningNumbers { numbers: self, delta, parts }))
    }
}

struct RunningNumbers<'a> {
    numbers: &'a Numbers,
    delta: f64,
    parts: Inequalities,
}

impl TestSet for RunningNumbers<'_> {
    fn logic(&self) -> &Logic {
        &self.parts.logic
    }

    fn test_count(&self) -> usize {
        self.parts.tests.len()
    }

    fn test(&self, number: usize) -> &dyn Test {
        &*self.parts.tests[number]
    }

    fn test_mut(&mut self, number: usize) -> &mut dyn Test {
        &mut *self.parts.tests[number]
    }
}

impl RunningComparison for RunningNumbers<'_> {
    fn delta(&self) -> Option<f64> {
        Some(self.delta)
    }

    fn detail(&self, sampled: &Sampled<'_>) -> Detail {
        let estimate = |expr: &Expr| {
            Estimate::of(expr, sampled.accumulators, sampled.level.nats(), self.delta)
        };
        let terms = self.numbers.terms();
        let mut detail =
            Detail::new("numbers", terms.iter().map(|term| sampled.terms[term.0].text).collect());
        for (number, &term) in (1..).zip(&terms) {
            let spec = sampled.terms[term.0];
            let symbol = spec.kind.0.symbol();
            let name = if terms.len() == 1 { symbol.into() } else { format!("{symbol}{number}") };
            detail.rows.push(Row {
                name,
                term: Some(spec.text),
                estimate: estimate(&Expr::Term(term)),
            });
        }
        let (name, subject, claim) = self.numbers.subject();
        if !matches!(subject, Expr::Term(_)) {
            detail.rows.push(Row { name: name.into(), term: None, estimate: estimate(&subject) });
        }
        Detail { claim: Some(claim), ..detail }
    }

    fn reasons(&self, sampled: &Sampled<'_>, _: Option<Obstacle>) -> Vec<String> {
        let tiny_delta = (self.delta < TINY_DELTA && sampled.config.delta.is_none()).then(|| {
            format!(
                "δ is only {} for {}, as a constant in it is all but 0 or 1: if rounding put it there, write it \
                 exactly; otherwise set `delta` to the least gap that matters",
                Number(self.delta),
                sampled.label.quoted(),
            )
        });
        tiny_delta.into_iter().chain(sampled.reasons_about(&self.numbers.subject().1)).collect()
    }

    fn is_undefined(&self, accumulators: &Accumulators) -> bool {
        is_undefined(&self.numbers.difference(), accumulators)
    }

    fn telling_samples(&self, accumulators: &Accumulators) -> Vec<(TermId, bool)> {
        let gap = self.numbers.difference();
        let observed = Region::new(&gap, accumulators, 0.0).observed();
        let is_above = observed.is_some_and(|gap| gap.middle() > 0.0);
        gap.terms()
            .into_iter()
            .map(|term| (term, gap.rises_with(term, accumulators) == is_above))
            .collect()
    }
}
