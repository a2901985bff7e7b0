//! A comparison of two arithmetic expressions, over any terms that are numbers.

mod advice;
mod baseline;
mod names;

pub(super) use advice::coarse_rounding;

use super::baseline::AgainstBaseline;
use super::{
    Compared, Comparison, Gap, Known, Label, Plan, RunningComparison, Sampled, Settings, Setup,
    TermSpec, Units, Warning, Wording, band, require_finite, units_of,
};
use crate::error::Error;
use crate::report::{Claim, Detail, Estimate, Note, Row};
use crate::sampler::TermId;
use crate::stats::{
    Accumulators, Binary, Expr, Inequalities, Interval, Logic, Obstacle, Region, Relation, Test,
    TestSet, is_undefined,
};

struct Numbers {
    left: Expr,
    relation: Relation,
    right: Expr,
    /// Whether a constant in it depends on a drawn input.
    is_drawn: bool,
}

impl<S: ?Sized> Plan<'_, S> {
    pub fn compare(
        &self,
        text: &'static str,
        left: &Expr,
        relation: Relation,
        right: &Expr,
    ) -> Logic {
        self.add_numbers(
            text,
            Numbers { left: left.clone(), relation, right: right.clone(), is_drawn: false },
        )
    }

    /// Does the same for a comparison with a constant that depends on a drawn input.
    pub fn compare_with_drawn(
        &self,
        text: &'static str,
        left: &Expr,
        relation: Relation,
        right: &Expr,
    ) -> Logic {
        self.add_numbers(
            text,
            Numbers { left: left.clone(), relation, right: right.clone(), is_drawn: true },
        )
    }

    fn add_numbers(&self, text: &'static str, numbers: Numbers) -> Logic {
        let relation = numbers.relation;
        let is_valid = |value: &f64| {
            value.is_finite() && relation.tolerance().is_none_or(|x| x.is_finite() && x >= 0.0)
        };
        match [&numbers.left, &numbers.right].map(|side| side.as_constant().filter(is_valid)) {
            [Some(left), Some(right)] => self.add(text, Known::new(relation.holds(left, right))),
            _ if numbers.left.has_baseline() || numbers.right.has_baseline() => {
                self.add(text, AgainstBaseline::new(baseline::NumberSubject::new(numbers)))
            }
            _ => self.add(text, numbers),
        }
    }
}

impl Numbers {
    fn constant(&self) -> Option<f64> {
        self.left.as_constant().or(self.right.as_constant())
    }

    fn units(&self, setup: &Setup<'_>) -> &'static dyn Units {
        units_of(&self.terms(), setup.terms, setup.accumulators)
    }

    /// Whether the band has a floor, because the threshold is drawn. A value in the band is taken
    /// for one on the threshold, so there is no floor where that could make a witness.
    fn has_floor(&self, setup: &Setup<'_>) -> bool {
        self.is_drawn && !setup.witnessing.contains(self.relation.holds(0.0, 0.0))
    }

    fn compared(&self, setup: &Setup<'_>) -> Compared {
        Compared {
            difference: self.difference(),
            relation: self.relation,
            constant: self.constant(),
            has_drawn_threshold: self.has_floor(setup)
                && self.relation.tolerance().unwrap_or(0.0) == 0.0,
            extent: self.subject().1.extent(setup.accumulators),
            size: None,
        }
    }

    fn difference(&self) -> Expr {
        self.left.clone().combine(Binary::Sub, self.right.clone())
    }

    /// Restates the comparison as a claim about one expression, and gives that a name for reports.
    fn subject(&self) -> (&'static str, Expr, Claim) {
        let Numbers { left, relation, right, .. } = self;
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

    fn pilot_subject(&self, setup: &Setup<'_>) -> Option<Expr> {
        let compared = self.compared(setup);
        let is_needed = compared.difference.bad_constant().is_none()
            && self.units(setup).needs_pilot(&compared, setup);
        is_needed.then_some(compared.difference)
    }

    fn tolerated_bias(&self, settings: Settings<'_>, terms: &[&'static TermSpec]) -> Option<f64> {
        let allows_bias = |term: &TermId| terms[term.0].kind.0.biased_accumulator(0.0).is_some();
        if !self.terms().iter().all(allows_bias) {
            return None;
        }
        let delta = settings
            .config
            .delta
            .unwrap_or_else(|| band::default_for_probabilities(self.relation, self.constant()));
        band::tolerated_bias(
            &self.difference(),
            self.relation.tolerance().unwrap_or(0.0),
            band::for_probabilities_at(delta, settings.config, settings.depth),
        )
    }

    fn start<'s>(&'s self, setup: &Setup<'_>) -> Result<Box<dyn RunningComparison + 's>, Error> {
        let Numbers { left, relation, right, .. } = self;
        for side in [left, right] {
            require_finite(side, &|| setup.label.quoted())?;
        }
        setup.require_at_least("tolerance ε", relation.tolerance().unwrap_or(0.0), 0.0)?;
        let units = self.units(setup);
        let compared = self.compared(setup);
        let delta = units.delta(&compared, setup)?;
        let narrowest =
            if self.has_floor(setup) { band::LEAST_DRAWN * compared.extent.width() } else { 0.0 };
        let parts = Inequalities::new(
            (left, *relation, right),
            [delta, narrowest.min(delta)],
            setup.config.method,
            setup.accumulators,
        )
        .map_err(|why| setup.refusal(&why))?;
        let is_from_pilot = self.pilot_subject(setup).is_some();
        let is_hidden = |constant: f64| {
            let room = (constant - compared.extent.low).min(compared.extent.high - constant);
            room > 0.0 && room <= narrowest.min(delta)
        };
        Ok(Box::new(RunningNumbers {
            hides_threshold: compared.has_drawn_threshold
                && setup.config.delta.is_none()
                && compared.constant.is_some_and(is_hidden),
            numbers: self,
            delta,
            is_from_pilot,
            wording: units.wording(),
            parts,
        }))
    }
}

struct RunningNumbers<'a> {
    numbers: &'a Numbers,
    delta: f64,
    is_from_pilot: bool,
    /// Whether the floor of the band reaches from a drawn threshold to the end of the range.
    hides_threshold: bool,
    wording: &'static Wording,
    parts: Inequalities,
}

impl RunningNumbers<'_> {
    /// Estimates a `subject` that is not just one term.
    fn joint_estimate(&self, subject: &Expr, sampled: &Sampled<'_>) -> Estimate {
        let accumulators = sampled.accumulators;
        let nats = sampled.level.nats();
        let terms = subject.terms();
        let estimate = Estimate::of(subject, accumulators, nats, self.delta);
        if terms.iter().filter(|&&term| (sampled.is_coupled)(term)).count() < 2 {
            return estimate;
        }
        // A linear subject has one test, or one for each side of `~`, of which one may have stopped early.
        let from_test = |test: &dyn Test| {
            let interval =
                test.interval(nats + libm::log(self.test_count() as f64), accumulators)?;
            if test.terms()[0] == terms[0] { Some(interval) } else { interval.map(|end| -end) }
        };
        let tested = subject.as_linear().and_then(|_| {
            let intervals = self.parts.tests.iter().filter_map(|test| from_test(&**test));
            intervals.min_by(|x, y| x.width().total_cmp(&y.width()))
        });
        let interval = (tested.or_else(|| Region::range_of_coupled(subject, accumulators, nats)))
            .or_else(|| subject.range(&|term| Some(accumulators[term.0].range())))
            .unwrap_or(Interval::EVERYTHING);
        let interval = if estimate.value.is_nan() {
            interval
        } else {
            interval.hull(Interval::point(estimate.value))
        };
        Estimate::new(estimate.value, interval, estimate.samples, self.delta)
    }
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

    fn gap(&mut self, accumulators: &Accumulators) -> Option<Gap> {
        let difference = self.numbers.difference();
        let observed = Region::new(&difference, accumulators, 0.0).observed()?.middle();
        // The band follows the scale of a mean, so it serves as its unit.
        let unit =
            if self.wording.shows_delta { self.delta / crate::stats::DEFAULT_DELTA } else { 1.0 };
        Gap::new(self.numbers.relation, observed, unit)
    }

    fn detail(&self, sampled: &Sampled<'_>) -> Detail {
        let estimate = |expr: &Expr| {
            Estimate::of(expr, sampled.accumulators, sampled.level.nats(), self.delta)
        };
        let terms = self.numbers.terms();
        let mut detail =
            Detail::new("numbers", terms.iter().map(|term| sampled.terms[term.0].text).collect());
        let name_term = |term: TermId| {
            let symbol = sampled.terms[term.0].kind.0.symbol();
            match terms.iter().position(|&other| other == term) {
                Some(index) if terms.len() > 1 => format!("{symbol}{}", index + 1),
                _ => symbol.into(),
            }
        };
        for &term in &terms {
            let mut estimate = estimate(&Expr::Term(term));
            estimate.trials =
                sampled.accumulators[term.0].as_event_counts().and_then(|counts| counts.trials());
            let text = sampled.terms[term.0].text;
            detail.rows.push(Row { name: name_term(term), term: Some(text), estimate });
        }
        let name = |expr: &Expr, otherwise: &str| {
            names::name(expr, &name_term).unwrap_or_else(|| otherwise.into())
        };
        if self.numbers.constant().is_none() {
            let Numbers { left, right, .. } = self.numbers;
            detail.sides = Some([name(left, "left side"), name(right, "right side")]);
        }
        let (plain_name, subject, claim) = self.numbers.subject();
        if !matches!(subject, Expr::Term(_)) {
            detail.rows.push(Row {
                name: name(&subject, plain_name),
                term: None,
                estimate: self.joint_estimate(&subject, sampled),
            });
        }
        if self.wording.shows_delta {
            detail.notes.push(Note::delta(self.delta));
        }
        Detail { claim: Some(claim), ..detail }
    }

    fn reasons(&self, sampled: &Sampled<'_>, _: Option<Obstacle>) -> Vec<String> {
        let rounding = || self.coarse_rounding(sampled.label, sampled.accumulators);
        let own = [self.tiny_delta(sampled).or_else(rounding), self.wide_range(sampled)];
        own.into_iter().flatten().chain(sampled.reasons_about(&self.numbers.subject().1)).collect()
    }

    fn warnings(&self, sampled: &Sampled<'_>) -> Vec<Warning> {
        self.empty_pass(sampled).into_iter().collect()
    }

    fn coarse_rounding(&self, label: &Label, accumulators: &Accumulators) -> Option<String> {
        coarse_rounding(label, &self.numbers.difference(), accumulators, self.delta)
    }

    fn shows_little(&self, accumulators: &Accumulators) -> bool {
        self.rarity(accumulators).is_some()
            || self.is_trivial(accumulators)
            || (self.value_on_threshold() && self.hidden_share(accumulators).is_some())
    }

    fn observed_gap(&self, accumulators: &Accumulators) -> Option<f64> {
        let difference =
            Region::new(&self.numbers.difference(), accumulators, 0.0).observed()?.middle();
        Some((difference.abs() - self.numbers.relation.tolerance().unwrap_or(0.0)).abs())
    }

    fn value_on_threshold(&self) -> bool {
        self.numbers.relation.holds(0.0, 0.0)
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
