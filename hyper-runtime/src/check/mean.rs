//! Samples `P[a](ρ)`, the expected value of a term.
//!
//! If ρ is a polynomial in probabilities, one independent draw for each factor gives an amount
//! whose mean is exactly ρ. Any other ρ has no such amount, and is bracketed by a confidence region
//! from more and more inner samples.

use std::cell::Cell;

use super::driver::Driver;
use super::nested::{Inner, InnerTerms, UNDEFINED_PATIENCE};
use super::plan::{Plan, require_finite};
use crate::error::Error;
use crate::sampler::{Amount, Batch, Column, Doubt, Marks, Sampler, Task, TermId};
use crate::stats::{Binary, Estimator, Expr, Interval, Region, Tally, TermKind, Unary};

/// The highest power that is sampled as a product.
const MAX_POWER: f64 = 16.0;
/// Outer sample number n takes this many times n + 1 inner samples, so that the brackets narrow as
/// fast as the outer interval does.
const INNER_GROWTH: u64 = 64;

/// One sample of an expected value, ready for the plan of its term.
pub struct Draw<'b, 'a> {
    batch: &'b Batch<'a>,
    inner: Inner<'a>,
}

/// What a [`Draw`] gives.
pub struct Drawn(Result<Amount, Error>);

const UNKNOWN: Amount = Amount { readings: [0.0, 1.0], is_decided: false };

impl<'a> Batch<'a> {
    /// `draw` starts the current sample's paths, and builds the plan of the term over them.
    pub fn amounts(&self, draw: &dyn Fn(Draw<'_, 'a>) -> Drawn) {
        let next = || {
            draw(Draw { batch: self, inner: self.next_inner() }).0.unwrap_or_else(|fault| {
                self.fail(fault);
                UNKNOWN
            })
        };
        match &self.task {
            Task::Draw(samples) => {
                self.deliver(Column::Amounts(self.repeat(samples.clone(), next)))
            }
            Task::Measure => drop(next()),
            Task::Show { .. } => {}
        }
    }
}

impl Draw<'_, '_> {
    /// `text` is the whole of `P[a](ρ)`, and `expr` is ρ.
    pub fn of<'p>(self, text: &str, plan: Plan<'p, Sampler<'p>>, expr: Expr) -> Drawn {
        Drawn(self.inner.terms(plan).and_then(|terms| self.amount(text, &terms, &expr)))
    }

    fn amount(&self, text: &str, terms: &InnerTerms<'_, '_>, expr: &Expr) -> Result<Amount, Error> {
        require_finite(expr, &|| format!("`{text}`"))?;
        let tallies = terms.tallies()?;
        let whole = expr.range(&|term| Some(tallies[term.0].range()));
        let Some(mut range) = whole.filter(|range| range.width().is_finite()) else {
            return Err(Error::new(format!(
                "the term in `{text}` can be unbounded or undefined, so no number of samples bounds its \
                 expected value: keep divisors and logarithms' arguments above zero, as in `max(…, 0.01)`"
            )));
        };
        let is_polynomial = is_polynomial(expr, &tallies);
        if is_polynomial {
            range = expand(expr, &mut |term| Ok(tallies[term.0].range()))?;
        }
        if range.width() == 0.0 {
            range.high += 1.0;
        }
        if let Task::Measure = self.batch.task {
            self.batch.range.set([range.low, range.high]);
            return Ok(UNKNOWN);
        }

        let is_decided = Cell::new(true);
        let pass_on = |marks: Marks| {
            for doubt in marks.doubts() {
                is_decided.set(false);
                self.batch.doubt(doubt);
            }
        };
        let found = if is_polynomial {
            Some(draw_once(expr, terms, &tallies, self.batch.sample.get(), &pass_on)?)
        } else {
            self.bracket(expr, terms, tallies, &pass_on)?
        };
        let Some(found) = found else {
            self.batch.doubt(Doubt::InnerUndefined);
            return Ok(UNKNOWN);
        };
        let readings =
            [found.low, found.high].map(|end| ((end - range.low) / range.width()).clamp(0.0, 1.0));
        Ok(Amount { readings, is_decided: is_decided.get() })
    }

    fn bracket(
        &self,
        expr: &Expr,
        terms: &InnerTerms<'_, '_>,
        tallies: Vec<Tally>,
        pass_on: &dyn Fn(Marks),
    ) -> Result<Option<Interval>, Error> {
        let planned = (self.batch.sample.get() + 1).saturating_mul(INNER_GROWTH);
        let budget =
            planned.max(UNDEFINED_PATIENCE).min(self.inner.context.rules.config.max_samples);
        let (level, mut source) = (terms.levels.prove, terms);
        let mut driver = Driver::new(&mut source, tallies.len());
        // Any width will do, so it goes past the plan only to wait for a condition to occur.
        let mut estimator = Estimator::new(expr, tallies, level, f64::MAX).first_look_at(planned);
        driver.run(&mut estimator, budget, &mut |_, _| {})?;
        let region = Region::new(expr, &estimator.tallies, level.nats());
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
    terms: &InnerTerms<'_, '_>,
    tallies: &[Tally],
    mut sample: u64,
    pass_on: &dyn Fn(Marks),
) -> Result<Interval, Error> {
    expand(expr, &mut |term| {
        sample += 1;
        let chunk = terms.run(term, Task::Draw(sample - 1..sample)).into_chunk();
        chunk.marks.iter().for_each(|&(_, marks)| pass_on(marks));
        let readings = match (&chunk.column, chunk.fault) {
            (_, Some(fault)) => return Err(fault),
            (Column::Events(events), _) => events.first().map(|event| event.amounts()),
            (Column::Amounts(amounts), _) => amounts.first().map(|amount| amount.readings),
            _ => None,
        };
        let [low, high] =
            readings.unwrap_or(UNKNOWN.readings).map(|reading| tallies[term.0].range().at(reading));
        Ok(Interval { low, high })
    })
}

fn whole_power(exponent: &Expr) -> Option<usize> {
    exponent
        .as_constant()
        .filter(|power| power.fract() == 0.0 && (0.0..=MAX_POWER).contains(power))
        .map(|power| power as usize)
}

fn is_polynomial(expr: &Expr, tallies: &[Tally]) -> bool {
    match expr {
        Expr::Constant(_) => true,
        Expr::Term(term) => tallies[term.0].kind != TermKind::Conditional,
        Expr::Unary(function, operand) => {
            *function == Unary::Neg && is_polynomial(operand, tallies)
        }
        Expr::Binary(operator, left, right) => {
            is_polynomial(left, tallies)
                && match operator {
                    Binary::Add | Binary::Sub | Binary::Mul => is_polynomial(right, tallies),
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
