//! Estimates arithmetic over terms, by sampling until its interval is at most 2δ wide.

use std::time::Instant;

use super::diagnose::{Ending, Outlook, gather_terms, growth_to_converge, long_check};
use super::numbers::{Units, coarse_rounding, tolerated_bias};
use super::plan::{BuiltPlan, Plan, ReadyPlan};
use super::warnings::{self, Conclusion, Evidence};
use super::{Driver, Label, Run, SamplesSoFar, require_finite};
use crate::bindings::Bindings;
use crate::error::Error;
use crate::level::Levels;
use crate::report::Estimate;
use crate::sampler::{Seeding, SharedSampler};
use crate::stats::{DEFAULT_DELTA, Estimator, Expr, delta_from_pilot};

impl Run<'_> {
    pub fn estimate<'p>(
        self,
        plan: Plan<'p, SharedSampler<'p>>,
        expr: Expr,
    ) -> Result<Estimate, Error> {
        require_finite(&expr, &|| format!("`{}`", self.listing.text))?;
        let levels = Levels::both(self.config().levels().prove);
        let biases = |built: &BuiltPlan<'_>| {
            let are_events = built.terms.iter().all(|term| term.kind.biased_accumulator.is_some());
            let delta = self.config().scale() * self.config().delta.unwrap_or(DEFAULT_DELTA);
            let bias = if are_events { tolerated_bias(&expr, 0.0, delta) } else { None };
            vec![bias.map(|bias| bias.min(0.01)); built.terms.len()]
        };
        self.host(plan, levels, &biases, &|plan, driver| self.narrow(plan, driver, &expr))
    }

    fn narrow(
        &self,
        plan: ReadyPlan<'_, '_>,
        driver: &mut Driver<'_>,
        expr: &Expr,
    ) -> Result<Estimate, Error> {
        let config = self.config();
        let label = &Label { text: self.listing.text, bindings: Bindings::default() };
        let level = plan.sampling.levels.prove;
        let accumulators = plan.accumulators()?;
        self.state.take_forecasts().iter().for_each(|forecast| (self.options.on_notice)(forecast));
        let units = Units::of(&expr.terms(), &accumulators);
        let delta = config.scale()
            * match (units, config.delta) {
                (Units::Probability, set) => label.require_fraction(set)?.unwrap_or(DEFAULT_DELTA),
                (Units::Value, Some(set)) => set,
                (Units::Value, None) => {
                    let pilot = driver.pilot(
                        vec![expr.clone()],
                        plan.accumulators()?,
                        config.max_samples,
                    )?;
                    delta_from_pilot(expr, &pilot)
                }
            };

        let mut estimator = Estimator::new(expr, accumulators, level, 2.0 * delta);
        let started = Instant::now();
        let mut outlook = Outlook::start();
        let stop = driver.run(&mut estimator, config.max_samples, &mut |estimator, samples| {
            let forecast = |elapsed| {
                let estimate = Estimate::of(expr, &estimator.accumulators, level.nats(), delta);
                let growth = |factor| growth_to_converge(&estimate, factor * delta).unwrap_or(0.0);
                long_check(config, (samples, elapsed), delta, growth)
            };
            if let Some(notice) = outlook.notice(forecast) {
                (self.options.on_notice)(&notice);
            }
        })?;
        let accumulators = &estimator.accumulators;
        let mut estimate = Estimate::of(expr, accumulators, level.nats(), delta);
        estimate.scaled_delta = (units == Units::Value).then_some(delta);
        if !estimate.converged {
            let sampled = SamplesSoFar {
                label,
                value: None,
                obstacle: None,
                config,
                terms: &plan.built.terms,
                accumulators,
                marks: &driver.marks,
                shared_until: &[],
                level,
            };
            let mut own = sampled.reasons_about(expr);
            own.extend(coarse_rounding(label, expr, accumulators, delta));
            let growth = growth_to_converge(&estimate, delta);
            let ending = Ending { stop, samples: driver.rounds, growth, out_of_reach: None };
            estimate.reasons = ending.explain(own, config);
        }

        let mut terms = gather_terms(plan, driver, accumulators, &|_, _| Seeding::Own);
        terms.iter_mut().for_each(|term| term.near_band_limit = Some(delta / 2.0));
        let evidence = Evidence::new(Conclusion::Estimated, plan.terms, terms, started.elapsed());
        let raised = warnings::raise(&evidence, Vec::new);
        estimate.warnings = raised.into_iter().map(|warning| warning.text).collect();
        Ok(estimate)
    }
}
