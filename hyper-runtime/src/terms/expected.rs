//! Samples `P[a](ρ)`, the expected value of a term.
//!
//! If ρ is a polynomial in terms, one independent draw for each factor gives an amount whose mean is
//! exactly ρ. A term with `given` is drawn until its condition holds. Any other ρ has no such
//! amount, and is bracketed by a confidence region from more and more inner samples.

use std::cell::Cell;

use super::mean::MeanAccumulator;
use crate::check::{Driver, NestedTerms, NestedTest, NestedTests, Plan, TermKind, require_finite};
use crate::error::Error;
use crate::report::Number;
use crate::sampler::{
    Batch, Column, Condition, Doubt, DrawRules, Mark, Marks, Reading, Sampler, Scale, Seeding,
    Task, TermId,
};
use crate::stats::{
    Accumulator, Binary, Counted, DEFAULT_DELTA, Estimator, EventCounts, Expr, Interval,
    NESTED_PATIENCE, Region, Rounded, Rounds, Unary,
};

pub const KIND: TermKind = TermKind {
    symbol: "P",
    rules: DrawRules::parallel::<Reading>(),
    accumulator: |measure| {
        let Scale { range, has_units, .. } = measure.scale()?;
        Ok(if has_units {
            Box::new(MeanAccumulator::new(range.into()))
        } else {
            EventCounts::new(Counted::Fractions(range.into())).boxed()
        })
    },
    biased_accumulator: None,
    commentary: None,
};

/// The highest power that is sampled as a product.
const MAX_POWER: f64 = 16.0;
/// Outer sample number n takes this many times n + 1 inner samples, so that the brackets narrow as
/// fast as the outer interval does.
const INNER_GROWTH: u64 = 64;

/// At the default error bound, an interval of ±δ takes about this number divided by δ² of samples.
const SAMPLES_AT_UNIT_DELTA: f64 = 10.0;

/// One sample of an expected value, ready for the plan of its term.
pub struct Draw<'b, 'a> {
    batch: &'b Batch<'a>,
    inner: NestedTest<'a>,
}

/// The result of a [`Draw`]. It is a newtype so that generated code need not name its contents.
pub struct DrawnReading(Result<Reading, Error>);

/// Carries out the batch's task. `sample` starts the current sample's paths, and builds the plan of
/// the term over them.
pub fn draw<'a>(batch: &Batch<'a>, sample: &dyn Fn(Draw<'_, 'a>) -> DrawnReading) {
    let tests = NestedTests::new(batch);
    let next = || {
        sample(Draw { batch, inner: tests.next_test() }).0.unwrap_or_else(|fault| {
            batch.fail(fault);
            Reading::SKIPPED
        })
    };
    match &batch.task {
        Task::Draw(samples) => batch.deliver(Column::of(batch.repeat(samples.clone(), next))),
        Task::Measure => drop(next()),
        Task::Show { .. } | Task::Trace { .. } => {}
    }
}

impl Draw<'_, '_> {
    /// `text` is the whole of `P[a](ρ)`, and `expr` is ρ.
    pub fn of<'p>(self, text: &str, plan: Plan<'p, Sampler<'p>>, expr: Expr) -> DrawnReading {
        DrawnReading(self.inner.terms(plan).and_then(|terms| self.amount(text, &terms, &expr)))
    }

    fn amount(
        &self,
        text: &str,
        terms: &NestedTerms<'_, '_>,
        expr: &Expr,
    ) -> Result<Reading, Error> {
        require_finite(expr, &|| format!("`{text}`"))?;
        let accumulators = terms.accumulators()?;
        let whole = expr.range(&|term| Some(accumulators[term.0].range()));
        let Some(mut range) = whole.filter(|range| range.width().is_finite()) else {
            return Err(Error::new(format!(
                "the term in `{text}` can be unbounded or undefined, so no number of samples bounds its \
                 expected value: keep divisors and logarithms' arguments above zero, as in `max(…, 0.01)`"
            )));
        };
        let is_polynomial = is_polynomial(expr);
        if is_polynomial {
            range = expand(expr, &mut |term| Ok(accumulators[term.0].range()))?;
        }
        if range.width() == 0.0 {
            range.high += 1.0;
        }
        if let Task::Measure = self.batch.task {
            let has_units = accumulators.iter().any(|term| term.has_units());
            self.batch.answer(Scale { range: [range.low, range.high], has_units, shared: None });
            if !is_polynomial {
                self.batch
                    .context
                    .check
                    .forecast(forecast(text, self.batch.context.check.config.delta));
            }
            return Ok(Reading::undecided(range.low, range.high));
        }

        let is_decided = Cell::new(true);
        let pass_on = |marks: Marks| {
            self.batch.mark(marks.of_inner_term());
            for doubt in marks.doubts() {
                is_decided.set(false);
                self.batch.doubt(doubt);
            }
        };
        let found = if is_polynomial {
            let mut sample = self.batch.sample.get();
            let mut drawn = vec![Rounded::default(); accumulators.len()];
            let amount = expand(expr, &mut |term| {
                let reading =
                    draw_factor(term, terms, &*accumulators[term.0], &mut sample, &pass_on)?;
                let factor = Interval { low: reading.low, high: reading.high };
                drawn[term.0] =
                    Rounded { value: factor.nearest_to_zero(), error: reading.rounding() };
                Ok(factor)
            })?;
            Some((amount, expr.rounding_at(&|term| drawn[term.0])))
        } else {
            self.bracket(expr, terms, accumulators, &pass_on)?
        };
        let Some((found, rounding)) = found else {
            self.batch.doubt(Doubt::InnerUndefined);
            return Ok(Reading::undecided(range.low, range.high));
        };
        let [low, high] = [found.low, found.high].map(|end| end.clamp(range.low, range.high));
        let mut reading = Reading::undecided(low, high).with_rounding(rounding);
        reading.is_decided = is_decided.get();
        Ok(reading)
    }

    /// Returns an interval for the value of `expr`, and its rounding error.
    fn bracket(
        &self,
        expr: &Expr,
        terms: &NestedTerms<'_, '_>,
        accumulators: Vec<Box<dyn Accumulator>>,
        pass_on: &dyn Fn(Marks),
    ) -> Result<Option<(Interval, f64)>, Error> {
        let planned = (self.batch.sample.get() + 1).saturating_mul(INNER_GROWTH);
        let budget = planned.max(NESTED_PATIENCE).min(self.inner.context.check.config.max_samples);
        let level = terms.sampling.levels.prove;
        let mut source = terms;
        let mut driver = Driver::new(&mut source, &terms.sampling.states);
        // Any width will do, so it goes past the plan only to wait for a condition to occur.
        let mut estimator =
            Estimator::new(expr, accumulators, level, f64::MAX).first_look_at(planned);
        driver.run(&mut estimator, budget, &mut |_, _| {})?;
        let region = Region::new(expr, &estimator.accumulators, level.nats());
        let range = region.range();
        // Width that is mostly chance shrinks in later brackets, and is no reason to give up.
        let widths =
            range.zip(region.observed()).map(|(all, undecided)| [all.width(), undecided.width()]);
        if widths.is_none_or(|[all, undecided]| 2.0 * undecided >= all) {
            driver.marks.iter().copied().for_each(pass_on);
        }
        driver.marks.iter().for_each(|marks| self.batch.mark(marks.of_inner_term()));
        Ok(range.map(|range| (range, expr.rounding(&estimator.accumulators))))
    }
}

/// Draws `term` until its condition holds. The first such sample has the conditional distribution.
///
/// Inner samples are numbered from `next_sample` on, which starts at the outer sample's number, so
/// that the brackets within them narrow too.
fn draw_factor(
    term: TermId,
    terms: &NestedTerms<'_, '_>,
    accumulator: &dyn Accumulator,
    next_sample: &mut u64,
    pass_on: &dyn Fn(Marks),
) -> Result<Reading, Error> {
    let unknown = Reading::undecided(accumulator.range().low, accumulator.range().high);
    let give_up = *next_sample + NESTED_PATIENCE.min(terms.max_samples());
    let mut length = 1;
    while *next_sample < give_up && !terms.is_timed_out() {
        let samples = *next_sample..give_up.min(*next_sample + length);
        *next_sample = samples.end;
        length *= 2;
        let chunk = terms.run(term, Seeding::Own, Task::Draw(samples.clone())).into_chunk();
        let rounds = Rounds { within: 0..chunk.column.len(), columns: &[chunk.column] };
        let readings = accumulator.readings(TermId(0), &rounds);
        let found = samples.zip(&*readings).find(|(_, it)| it.condition != Condition::Failed);
        for &(number, marks) in &chunk.marks {
            if found.is_none_or(|(last, _)| number <= last) {
                pass_on(marks);
            }
        }
        match (found, chunk.fault) {
            (Some((_, &reading)), _) if reading.condition == Condition::Held => return Ok(reading),
            (Some(_), _) => return Ok(unknown),
            (None, Some(fault)) => return Err(fault),
            (None, None) => {}
        }
    }
    pass_on(Marks::of(Mark::Doubt(Doubt::InnerUndefined)));
    Ok(unknown)
}

/// Says what a term that must be bracketed will cost.
fn forecast(text: &str, delta: Option<f64>) -> String {
    let delta = delta.unwrap_or(DEFAULT_DELTA);
    let outer = SAMPLES_AT_UNIT_DELTA / (delta * delta);
    format!(
        "`{text}` is the expected value of a term that is not a polynomial, so n samples cost {} n² inner ones. \
         To resolve it to within δ = {} may take {outer:.0e} samples and so {:.0e} inner ones: \
         widen `delta`, keep any threshold far from its value, or compare the inner term with a \
         constant",
        INNER_GROWTH / 2,
        Number(delta),
        INNER_GROWTH as f64 / 2.0 * outer * outer,
    )
}

fn whole_power(exponent: &Expr) -> Option<usize> {
    exponent
        .as_constant()
        .filter(|power| power.fract() == 0.0 && (0.0..=MAX_POWER).contains(power))
        .map(|power| power as usize)
}

fn is_polynomial(expr: &Expr) -> bool {
    match expr {
        Expr::Constant(_) | Expr::Baseline(_) | Expr::Term(_) => true,
        Expr::Unary(function, operand) => *function == Unary::Neg && is_polynomial(operand),
        Expr::Binary(operator, left, right) => {
            is_polynomial(left)
                && match operator {
                    Binary::Add | Binary::Sub | Binary::Mul => is_polynomial(right),
                    Binary::Div => right.as_constant().is_some(),
                    Binary::Pow => whole_power(right).is_some(),
                    Binary::Min | Binary::Max => false,
                }
        }
    }
}

/// Evaluates a polynomial, asking `factor` anew for each time that a term is a factor.
fn expand(
    expr: &Expr,
    factor: &mut dyn FnMut(TermId) -> Result<Interval, Error>,
) -> Result<Interval, Error> {
    let result = match expr {
        Expr::Constant(value) => Some(Interval::point(*value)),
        Expr::Baseline(ends) => Some((*ends).into()),
        Expr::Term(term) => Some(factor(*term)?),
        Expr::Unary(function, operand) => function.of(expand(operand, factor)?),
        Expr::Binary(Binary::Pow, base, exponent) => {
            let mut product = Some(Interval::point(1.0));
            for _ in 0..whole_power(exponent).unwrap_or(0) {
                let next = expand(base, factor)?;
                product = product.and_then(|product| Binary::Mul.of(product, next));
            }
            product
        }
        Expr::Binary(operator, left, right) => {
            operator.of(expand(left, factor)?, expand(right, factor)?)
        }
    };
    Ok(result.unwrap_or(Interval::EVERYTHING))
}
