//! Samples `P[a](ρ)`, the expected value of a term.
//!
//! If ρ is a polynomial in probabilities, one independent draw for each factor gives an amount
//! whose mean is exactly ρ. Any other ρ has no such amount, and is bracketed by a confidence region
//! from more and more inner samples.

use std::cell::Cell;

use crate::check::{
    Driver, Kind, Measure, NestedTerms, NestedTest, NestedTests, Plan, TermKind, require_finite,
};
use crate::error::Error;
use crate::sampler::{Batch, Column, Doubt, DrawRules, Marks, Reading, Sampler, Task, TermId};
use crate::stats::{
    Accumulator, Accumulators, Binary, Counted, Estimator, EventCounts, Expr, Interval,
    NESTED_PATIENCE, Region, Rounds, Unary,
};

pub const KIND: Kind = Kind(&ExpectedTerm);

struct ExpectedTerm;

impl TermKind for ExpectedTerm {
    fn symbol(&self) -> &'static str {
        "P"
    }

    fn draw_rules(&self) -> DrawRules {
        DrawRules::parallel::<Reading>()
    }

    fn accumulator(&self, measure: Measure<'_>) -> Result<Box<dyn Accumulator>, Error> {
        Ok(EventCounts::new(Counted::Fractions(measure()?)).boxed())
    }
}

/// The highest power that is sampled as a product.
const MAX_POWER: f64 = 16.0;
/// Outer sample number n takes this many times n + 1 inner samples, so that the brackets narrow as
/// fast as the outer interval does.
const INNER_GROWTH: u64 = 64;

/// One sample of an expected value, ready for the plan of its term.
pub struct Draw<'b, 'a> {
    batch: &'b Batch<'a>,
    inner: NestedTest<'a>,
}

/// What a [`Draw`] gives.
pub struct Drawn(Result<Reading, Error>);

/// Carries out the batch's task. `sample` starts the current sample's paths, and builds the plan of
/// the term over them.
pub fn draw<'a>(batch: &Batch<'a>, sample: &dyn Fn(Draw<'_, 'a>) -> Drawn) {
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
        Task::Show { .. } => {}
    }
}

impl Draw<'_, '_> {
    /// `text` is the whole of `P[a](ρ)`, and `expr` is ρ.
    pub fn of<'p>(self, text: &str, plan: Plan<'p, Sampler<'p>>, expr: Expr) -> Drawn {
        Drawn(self.inner.terms(plan).and_then(|terms| self.amount(text, &terms, &expr)))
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
        let is_polynomial = is_polynomial(expr, &accumulators);
        if is_polynomial {
            range = expand(expr, &mut |term| Ok(accumulators[term.0].range()))?;
        }
        if range.width() == 0.0 {
            range.high += 1.0;
        }
        if let Task::Measure = self.batch.task {
            self.batch.answer([range.low, range.high]);
            return Ok(Reading::undecided(range.low, range.high));
        }

        let is_decided = Cell::new(true);
        let pass_on = |marks: Marks| {
            for doubt in marks.doubts() {
                is_decided.set(false);
                self.batch.doubt(doubt);
            }
        };
        let found = if is_polynomial {
            Some(draw_once(expr, terms, &accumulators, self.batch.sample.get(), &pass_on)?)
        } else {
            self.bracket(expr, terms, accumulators, &pass_on)?
        };
        let Some(found) = found else {
            self.batch.doubt(Doubt::InnerUndefined);
            return Ok(Reading::undecided(range.low, range.high));
        };
        let [low, high] = [found.low, found.high].map(|end| end.clamp(range.low, range.high));
        Ok(Reading { is_decided: is_decided.get(), ..Reading::undecided(low, high) })
    }

    fn bracket(
        &self,
        expr: &Expr,
        terms: &NestedTerms<'_, '_>,
        accumulators: Vec<Box<dyn Accumulator>>,
        pass_on: &dyn Fn(Marks),
    ) -> Result<Option<Interval>, Error> {
        let planned = (self.batch.sample.get() + 1).saturating_mul(INNER_GROWTH);
        let budget = planned.max(NESTED_PATIENCE).min(self.inner.context.check.config.max_samples);
        let (level, mut source) = (terms.levels.prove, terms);
        let mut driver = Driver::new(&mut source, accumulators.len());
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
            driver.marks.into_iter().for_each(pass_on);
        }
        Ok(range)
    }
}

/// The inner samples are numbered from the outer one's number on, so that brackets within them
/// narrow too.
fn draw_once(
    expr: &Expr,
    terms: &NestedTerms<'_, '_>,
    accumulators: &Accumulators,
    mut sample: u64,
    pass_on: &dyn Fn(Marks),
) -> Result<Interval, Error> {
    expand(expr, &mut |term| {
        sample += 1;
        let chunk = terms.run(term, Task::Draw(sample - 1..sample)).into_chunk();
        chunk.marks.iter().for_each(|&(_, marks)| pass_on(marks));
        if let Some(fault) = chunk.fault {
            return Err(fault);
        }
        let round = Rounds { columns: &[chunk.column], within: 0..1 };
        let readings = accumulators[term.0].readings(TermId(0), &round);
        Ok(readings.first().map_or(
            accumulators[term.0].range(),
            |&Reading { low, high, .. }| Interval { low, high },
        ))
    })
}

fn whole_power(exponent: &Expr) -> Option<usize> {
    exponent
        .as_constant()
        .filter(|power| power.fract() == 0.0 && (0.0..=MAX_POWER).contains(power))
        .map(|power| power as usize)
}

fn is_polynomial(expr: &Expr, accumulators: &Accumulators) -> bool {
    match expr {
        Expr::Constant(_) => true,
        Expr::Term(term) => !accumulators[term.0].is_conditional(),
        Expr::Unary(function, operand) => {
            *function == Unary::Neg && is_polynomial(operand, accumulators)
        }
        Expr::Binary(operator, left, right) => {
            is_polynomial(left, accumulators)
                && match operator {
                    Binary::Add | Binary::Sub | Binary::Mul => is_polynomial(right, accumulators),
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
