//! A comparison of two arithmetic expressions, over any terms that are numbers.

mod advice;
mod band;
mod baseline;
mod names;
mod units;

use units::{Compared, Wording};
pub(super) use {advice::coarse_rounding, band::tolerated_bias, units::Units};

use super::engine::default_for_probabilities;
use super::plan::Node;
use super::{
    Advice, Comparison, Depth, Engine, Gap, Label, Plan, SamplesSoFar, StartContext, Started,
    TermSpec, require_finite,
};
use crate::config::{Config, Method};
use crate::error::Error;
use crate::report::{Claim, Detail, Estimate, Note, Number, Row};
use crate::sampler::TermId;
use crate::stats::{
    Accumulators, Binary, Expr, Inequalities, Interval, Logic, Region, Relation, Test, is_undefined,
};

pub(crate) struct Numbers {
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
            [Some(left), Some(right)] => self.known(text, relation.holds(left, right)),
            _ if numbers.left.has_baseline() || numbers.right.has_baseline() => {
                self.add_baseline(text, baseline::NumberSubject::new(numbers))
            }
            _ => self.add_node(text, Node::Numbers(numbers)),
        }
    }
}

impl Numbers {
    fn constant(&self) -> Option<f64> {
        self.left.as_constant().or(self.right.as_constant())
    }

    fn units(&self, context: &StartContext<'_>) -> Units {
        Units::of(&self.terms(), context.accumulators)
    }

    /// Whether the band has a floor, because the threshold is drawn. A value in the band is taken
    /// for one on the threshold, so there is no floor where that could make a witness.
    fn has_floor(&self, context: &StartContext<'_>) -> bool {
        self.is_drawn && !context.witnessing.contains(self.relation.holds(0.0, 0.0))
    }

    fn compared(&self, context: &StartContext<'_>) -> Compared {
        Compared {
            difference: self.difference(),
            relation: self.relation,
            constant: self.constant(),
            has_drawn_threshold: self.has_floor(context)
                && self.relation.tolerance().unwrap_or(0.0) == 0.0,
            extent: self.subject().1.extent(context.accumulators),
            size: None,
        }
    }

    /// Returns the expression whose spread a pilot run must measure, if δ depends on that.
    pub(super) fn pilot_subject(&self, context: &StartContext<'_>) -> Option<Expr> {
        let compared = self.compared(context);
        let is_needed = compared.difference.bad_constant().is_none()
            && self.units(context).needs_pilot(&compared, context);
        is_needed.then_some(compared.difference)
    }

    /// Returns the probability with which nested tests may get each sample of its terms wrong, if its
    /// tests can allow for such errors.
    pub(super) fn tolerated_bias(
        &self,
        config: &Config,
        depth: Depth,
        terms: &[&'static TermSpec],
    ) -> Option<f64> {
        let allows_bias = |term: &TermId| terms[term.0].kind.biased_accumulator.is_some();
        if !self.terms().iter().all(allows_bias) {
            return None;
        }
        let delta = config
            .delta
            .unwrap_or_else(|| default_for_probabilities(self.relation, self.constant()));
        tolerated_bias(
            &self.difference(),
            self.relation.tolerance().unwrap_or(0.0),
            depth.scale(config) * band::for_probabilities_at(delta, config, depth),
        )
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

    fn start<'s>(&'s self, context: &StartContext<'_>) -> Result<Started<'s>, Error> {
        let Numbers { left, relation, right, .. } = self;
        for side in [left, right] {
            require_finite(side, &|| context.label.quoted())?;
        }
        context.require_at_least("tolerance ε", relation.tolerance().unwrap_or(0.0), 0.0)?;
        let fitted = self.terms().into_iter().find(|term| context.accumulators[term.0].is_fitted());
        if let Some(term) = fitted.filter(|_| context.config.method == Method::Sprt) {
            let symbol = context.terms[term.0].kind.symbol;
            return Err(context.refusal(&format!("the paper's algorithms have no `{symbol}`")));
        }
        let units = self.units(context);
        let compared = self.compared(context);
        let delta = units.delta(&compared, context)?;
        let narrowest =
            if self.has_floor(context) { band::LEAST_DRAWN * compared.extent.width() } else { 0.0 };
        // Subnormal floats have too few digits for any band between them.
        let floor = if self.has_floor(context) { narrowest.max(f64::MIN_POSITIVE) } else { 0.0 };
        let Inequalities { logic, tests } = Inequalities::new(
            (left, *relation, right),
            [delta, floor.min(delta)],
            context.config.method,
            context.accumulators,
        )
        .map_err(|why| context.refusal(&why))?;
        let is_from_pilot = self.pilot_subject(context).is_some();
        let is_hidden = |constant: f64| {
            let room = (constant - compared.extent.low).min(compared.extent.high - constant);
            room > 0.0 && room <= narrowest.min(delta)
        };
        let engine = NumbersEngine {
            hides_threshold: compared.has_drawn_threshold
                && context.config.delta.is_none()
                && compared.constant.is_some_and(is_hidden),
            numbers: self,
            delta,
            is_from_pilot,
            plain_delta: delta / context.scale.max(1.0),
            wording: units.wording(),
            tests,
        };
        Ok(Started::new(engine, logic, delta))
    }
}

pub(crate) struct NumbersEngine<'a> {
    numbers: &'a Numbers,
    delta: f64,
    /// This is `delta`, unless a budget has widened that.
    plain_delta: f64,
    is_from_pilot: bool,
    /// Whether the floor of the band reaches from a drawn threshold to the end of the range.
    hides_threshold: bool,
    wording: &'static Wording,
    tests: Vec<Box<dyn Test>>,
}

impl NumbersEngine<'_> {
    /// Estimates a `subject` that is not just one term.
    fn joint_estimate(&self, subject: &Expr, sampled: &SamplesSoFar<'_>) -> Estimate {
        let accumulators = sampled.accumulators;
        let nats = sampled.level.nats();
        let terms = subject.terms();
        let estimate = Estimate::of(subject, accumulators, nats, self.delta);
        if terms.iter().filter(|&&term| sampled.shared_until[term.0] > 0).count() < 2 {
            return estimate;
        }
        // A linear subject has one test, or one for each side of `~`, of which one may have stopped early.
        let from_test = |test: &dyn Test| {
            let interval =
                test.interval(nats + libm::log(self.tests.len() as f64), accumulators)?;
            if test.terms()[0] == terms[0] { Some(interval) } else { interval.map(|end| -end) }
        };
        let result = subject.as_linear().and_then(|_| {
            let intervals = self.tests.iter().filter_map(|test| from_test(&**test));
            intervals.min_by(|x, y| x.width().total_cmp(&y.width()))
        });
        let interval = (result.or_else(|| Region::range_of_coupled(subject, accumulators, nats)))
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

impl Engine for NumbersEngine<'_> {
    fn test(&self, number: usize) -> &dyn Test {
        &*self.tests[number]
    }

    fn test_mut(&mut self, number: usize) -> &mut dyn Test {
        &mut *self.tests[number]
    }

    fn gap(&mut self, accumulators: &Accumulators) -> Option<Gap> {
        let difference = self.numbers.difference();
        let observed = Region::new(&difference, accumulators, 0.0).observed()?.middle();
        // The band follows the scale of a mean, so it serves as its unit.
        let unit =
            if self.wording.shows_delta { self.delta / crate::stats::DEFAULT_DELTA } else { 1.0 };
        Gap::new(self.numbers.relation, observed, unit)
    }

    fn describe(&self, sampled: &SamplesSoFar<'_>) -> Detail {
        let estimate = |expr: &Expr| {
            Estimate::of(expr, sampled.accumulators, sampled.level.nats(), self.delta)
        };
        let terms = self.numbers.terms();
        let mut detail =
            Detail::new("numbers", terms.iter().map(|term| sampled.terms[term.0].text).collect());
        let name_term = |term: TermId| {
            let symbol = sampled.terms[term.0].kind.symbol;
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
            if let Some(commentary) = sampled.terms[term.0].kind.commentary {
                (commentary.describe)(term, &name_term(term), sampled, &mut detail);
            }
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
        let claims_never = matches!(subject, Expr::Term(_))
            && !self.wording.shows_delta
            && claim.threshold == 0.0
            && matches!(claim.relation, Relation::Equal | Relation::AtMost);
        if claims_never && sampled.value == Some(true) {
            detail.notes.push(Note::figure(
                "rarer than ",
                self.delta,
                Number(self.delta),
                ", not never: to hunt a rare fault, write `<= 1e-9` and `expect = not_violated`",
            ));
        }
        Detail { claim: Some(claim), ..detail }
    }

    fn advise(&self, sampled: &SamplesSoFar<'_>) -> Advice {
        let of_terms: Vec<_> = sampled.advice_on(self.numbers.terms()).collect();
        let warning = of_terms.iter().find_map(|advice| advice.warnings.first().cloned());
        if sampled.value.is_some() {
            return Advice::of_warnings(warning.or_else(|| self.empty_pass(sampled)));
        }
        let rounding = || self.coarse_rounding(sampled.label, sampled.accumulators);
        let own = [self.tiny_delta(sampled).or_else(rounding), self.wide_range(sampled)];
        let reasons =
            own.into_iter().flatten().chain(sampled.reasons_about(&self.numbers.subject().1));
        Advice {
            warnings: warning.into_iter().collect(),
            forecast: of_terms.into_iter().find_map(|it| it.forecast),
            ..Advice::of_reasons(reasons)
        }
    }

    fn as_numbers(&self) -> Option<&NumbersEngine<'_>> {
        Some(self)
    }
}

impl NumbersEngine<'_> {
    /// Explains that rounding prevents a verdict, if it does.
    pub fn coarse_rounding(&self, label: &Label, accumulators: &Accumulators) -> Option<String> {
        coarse_rounding(label, &self.numbers.difference(), accumulators, self.delta)
    }

    /// Whether any values of its terms near those seen would have given the same answer, as when all
    /// its events are too rare for its band.
    pub fn shows_little(&self, accumulators: &Accumulators) -> bool {
        self.rarity(accumulators).is_some()
            || self.is_trivial(accumulators)
            || (self.value_on_threshold() && self.hidden_share(accumulators).is_some())
    }

    pub fn suits_one_bet(&self, accumulators: &Accumulators) -> bool {
        self.tests.iter().any(|test| test.suits_one_bet(accumulators))
    }

    /// Returns the observed distance between the compared quantity and the threshold.
    pub fn observed_gap(&self, accumulators: &Accumulators) -> Option<f64> {
        let difference =
            Region::new(&self.numbers.difference(), accumulators, 0.0).observed()?.middle();
        Some((difference.abs() - self.numbers.relation.tolerance().unwrap_or(0.0)).abs())
    }

    /// Returns the truth value that it would have if the compared quantity were on the threshold.
    pub fn value_on_threshold(&self) -> bool {
        self.numbers.relation.holds(0.0, 0.0)
    }

    /// Whether a side is undefined at the observed values of its terms.
    pub fn is_undefined(&self, accumulators: &Accumulators) -> bool {
        is_undefined(&self.numbers.difference(), accumulators)
    }

    /// Lists the terms to show an example run of, each with whether that should be a high sample.
    pub fn telling_samples(&self, accumulators: &Accumulators) -> Vec<(TermId, bool)> {
        let gap = self.numbers.difference();
        let observed = Region::new(&gap, accumulators, 0.0).observed();
        let is_above = observed.is_some_and(|gap| gap.middle() > 0.0);
        gap.terms()
            .into_iter()
            .map(|term| (term, gap.rises_with(term, accumulators) == is_above))
            .collect()
    }
}
