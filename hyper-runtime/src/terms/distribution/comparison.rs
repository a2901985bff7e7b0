//! Connects a comparison of distributions, such as `D ~[ε, ratio = r, ranges] D`, to the check.

use super::baseline::DistributionSubject;
use super::claim::{DistanceClaim, Link, Side};
use super::distance_test::{DistanceTest, Fault};
use super::histogram::EventClass;
use super::sequence::ItemsTest;
use super::values::ValueInterner;
use crate::check::{
    Advice, Comparison, Engine, Gap, Label, Plan, SamplesSoFar, StartContext, Started,
};
use crate::config::Method;
use crate::error::Error;
use crate::report::{Detail, Estimate, Note};
use crate::sampler::TermId;
use crate::stats::{Accumulators, Logic, Test};

/// Adds a comparison to `plan`.
pub fn compare<'a, S: ?Sized, V: Send + 'a>(
    plan: &Plan<'a, S>,
    link: Link,
    sides: [&Side<'a>; 2],
    values: &ValueInterner<V>,
) -> Logic {
    let sides = sides.map(Side::clone);
    let claim = DistanceClaim { link, sides, values: Box::new(values.clone()) };
    let text = claim.link.text;
    if claim.is_against_baseline() {
        let subject = DistributionSubject::new(claim, Box::new(values.clone()));
        return plan.add_baseline(text, subject);
    }
    plan.add(text, claim)
}

impl Comparison for DistanceClaim<'_> {
    fn terms(&self) -> Vec<TermId> {
        self.sampled().into_iter().flatten().collect()
    }

    fn fingerprint(&self) -> String {
        format!("{:?} {:?} {}", self.sampled(), self.link.relation, self.link.ratio)
    }

    fn start<'s>(&'s self, context: &StartContext<'_>) -> Result<Started<'s>, Error> {
        self.validate(context)?;
        if context.config.method == Method::Sprt {
            let form = match (self.statement(), self.event_class()) {
                (Some((.., stated)), _) => format!("a `D` against `{}`", stated.form),
                _ if self.link.says_items => "a `D` over `items`".into(),
                (None, EventClass::Ranges) => "a `D` over `ranges`".into(),
                (None, EventClass::Sets) => "a `D`".into(),
            };
            let why = format!(
                "the paper's algorithms compare probabilities, not distributions such as \
                {form}"
            );
            return Err(context.refusal(&why));
        }
        let stated = self.statement().map(|(side, _, stated)| match &stated.distribution {
            Ok(distribution) => Ok((side, distribution)),
            Err(problem) => Err(self.bad_statement(problem, &context.label.quoted())),
        });
        let delta = context.unitless_delta(self.link.relation, None)?;
        let logic = self.link.relation.as_test_of_distance();
        if self.link.says_items {
            return Ok(Started::new(ItemsTest::new(self, delta, context), logic, delta));
        }
        let test = DistanceTest::new(
            self,
            stated.transpose()?,
            delta,
            context.config.max_samples,
            context.comparisons,
        );
        Ok(Started::new(DistanceEngine { delta, test }, logic, delta))
    }
}

struct DistanceEngine<'a> {
    delta: f64,
    test: DistanceTest<'a>,
}

impl Engine for DistanceEngine<'_> {
    fn test(&self, _: usize) -> &dyn Test {
        &self.test
    }

    fn test_mut(&mut self, _: usize) -> &mut dyn Test {
        &mut self.test
    }

    fn fault(&self, label: &Label) -> Option<Error> {
        Some(match self.test.fault.as_ref()? {
            Fault::Statement(problem) => {
                self.test.comparison.bad_statement(problem, &label.quoted())
            }
            Fault::Tie([one, other]) => Error::new(format!(
                "`ranges` in {} needs an `Ord` that agrees with `Eq`, but {one} and {other} differ and have the same \
                 place in the order: observe the key that they are ordered by, or leave out `ranges`",
                label.quoted()
            )),
        })
    }

    fn gap(&mut self, _: &Accumulators) -> Option<Gap> {
        Gap::new(self.test.comparison.link.relation, self.test.observed_distance()?, 1.0)
    }

    fn estimates(&self, sampled: &SamplesSoFar<'_>) -> Vec<Estimate> {
        vec![self.test.estimate(sampled.level, self.delta, false)]
    }

    fn describe(&self, sampled: &SamplesSoFar<'_>) -> Detail {
        let link = &self.test.comparison.link;
        let estimate = self.test.estimate(sampled.level, self.delta, true);
        Detail {
            parts: self.test.parts(sampled.level),
            notes: match self.test.class {
                _ if link.says_low_bits => {
                    vec![Note::words("over ranges of values and their low bits")]
                }
                EventClass::Ranges => vec![Note::words("over ranges of values")],
                EventClass::Sets => Vec::new(),
            },
            ..self.test.comparison.detail(sampled, estimate)
        }
    }

    fn advise(&self, sampled: &SamplesSoFar<'_>) -> Advice {
        if sampled.value.is_some() {
            let empty = self.test.empty_pass(sampled.label, self.delta);
            let hidden = [self.test.wrong_low_bits(sampled), self.test.hidden_item(sampled)];
            return Advice::of_warnings(empty.into_iter().chain(hidden.into_iter().flatten()));
        }
        let undecided = self.test.comparison.sampled().into_iter().zip(self.test.counts.undecided);
        let on_undecided =
            undecided.filter_map(|(term, count)| Some(sampled.on_undecided(term?, count)));
        let too_wide = self.test.too_wide(sampled, sampled.obstacle);
        let reasons =
            on_undecided.flatten().chain(too_wide).chain(self.test.too_coarse(sampled.label));
        let forecast = self.test.forecast_width(sampled).filter(|_| !self.test.is_estimating);
        Advice { forecast, ..Advice::of_reasons(reasons) }
    }
}
