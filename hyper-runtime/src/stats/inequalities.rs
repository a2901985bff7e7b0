//! Breaks a comparison into inequalities, and picks the test for each.

use super::betting::Betting;
use super::fitted_test::FittedTest;
use super::region_test::RegionTest;
use super::sprt::{Projected, Wald};
use super::{Accumulators, Binary, Edges, Expr, Interval, Logic, Relation, Test, Unary};
use crate::config::Method;
use crate::monitor::Connective;

/// A comparison of numbers, as a formula over tests of one inequality each.
pub(crate) struct Inequalities {
    pub logic: Logic,
    pub tests: Vec<Box<dyn Test>>,
}

impl Inequalities {
    /// Fails, with the reason, if `method` cannot test the comparison.
    pub fn new(
        (left, relation, right): (&Expr, Relation, &Expr),
        [delta, narrowest]: [f64; 2],
        method: Method,
        accumulators: &Accumulators,
    ) -> Result<Self, String> {
        let mut builder = Builder { method, delta, narrowest, accumulators, tests: Vec::new() };
        let logic = builder.numbers(left, relation, right)?;
        Ok(Inequalities { logic, tests: builder.tests })
    }
}

/// Whether an inequality is `>=` or `>`.
#[derive(Clone, Copy, PartialEq)]
enum Strictness {
    Weak,
    Strict,
}

struct Builder<'t> {
    method: Method,
    delta: f64,
    /// A band that would reach past all possible values is narrowed, but not below this.
    narrowest: f64,
    accumulators: &'t Accumulators,
    tests: Vec<Box<dyn Test>>,
}

impl Builder<'_> {
    fn numbers(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Result<Logic, String> {
        let delta = self.delta;
        if self.method == Method::Sprt
            && relation.tolerance().is_some_and(|epsilon| epsilon < delta)
        {
            return Err(format!(
                "no values are equal with δ = {delta} to spare, so the hypothesis that the sides \
                 agree is empty: write `~[ε]` with ε at least δ"
            ));
        }
        if self.method == Method::Sprt
            && left.rounding(self.accumulators) + right.rounding(self.accumulators) > delta / 8.0
        {
            return Err(format!(
                "its constants are so large that their rounding could exceed δ = {delta}: cancel them"
            ));
        }
        // Each relation bounds `high − low` from below, or `low − high`, or both.
        let mut exceeds = |high: &Expr, low: &Expr, margin: f64, strictness| match (high, low) {
            (_, Expr::Constant(c)) => self.above(high, c + margin, strictness),
            (Expr::Constant(c), _) => self.below(low, c - margin, strictness),
            _ => self.above(&high.clone().combine(Binary::Sub, low.clone()), margin, strictness),
        };
        let logic = match relation {
            Relation::AtLeast => exceeds(left, right, 0.0, Strictness::Weak),
            Relation::AtMost => exceeds(right, left, 0.0, Strictness::Weak),
            Relation::Greater => exceeds(left, right, 0.0, Strictness::Strict),
            Relation::Less => exceeds(right, left, 0.0, Strictness::Strict),
            Relation::Equal | Relation::Unequal | Relation::Within(_) => {
                let margin = -relation.tolerance().unwrap_or(0.0);
                let sides = [(left, right), (right, left)]
                    .map(|(x, y)| exceeds(x, y, margin, Strictness::Weak));
                let close = Logic::Junction(Connective::And, sides.into());
                if relation == Relation::Unequal { close.negated() } else { close }
            }
        };
        match logic.value(&|_| None) {
            None => Ok(logic),
            Some(value) => Err(format!(
                "no value makes it {} with δ = {delta} to spare, so that hypothesis is empty: \
                 move the threshold inwards or lower `delta`",
                !value
            )),
        }
    }

    /// `expr <= threshold`, or `<`.
    fn below(&mut self, expr: &Expr, threshold: f64, strictness: Strictness) -> Logic {
        let opposite =
            if strictness == Strictness::Weak { Strictness::Strict } else { Strictness::Weak };
        self.above(expr, threshold, opposite).negated()
    }

    /// `expr >= threshold`, or `>`.
    fn above(&mut self, expr: &Expr, threshold: f64, strictness: Strictness) -> Logic {
        if let Some(value) = self.foregone(expr, threshold) {
            return Logic::constant(value);
        }
        // `abs`, `min` and `max` cut the region into pieces, which have sharper tests.
        let pieces = match expr {
            Expr::Unary(Unary::Abs, x) if self.is_always_defined(x) && !splits_at_abs(x) => (
                Connective::Or,
                [self.above(x, threshold, strictness), self.below(x, -threshold, strictness)],
            ),
            Expr::Binary(operator @ (Binary::Min | Binary::Max), x, y)
                if self.is_always_defined(x) && self.is_always_defined(y) =>
            {
                let connective =
                    if *operator == Binary::Min { Connective::And } else { Connective::Or };
                (connective, [x, y].map(|side| self.above(side, threshold, strictness)))
            }
            _ => return self.inequality(expr, threshold, strictness),
        };
        Logic::Junction(pieces.0, pieces.1.into())
    }

    /// The value of `expr >= threshold` if, under `Sprt`, the other hypothesis is empty.
    fn foregone(&self, expr: &Expr, threshold: f64) -> Option<bool> {
        let extent = (self.method == Method::Sprt).then(|| expr.extent(self.accumulators))?;
        let edges = Edges::around(threshold, self.delta, extent);
        let can_be_false = extent.low <= edges.low;
        (!can_be_false || extent.high < edges.high).then_some(!can_be_false)
    }

    /// Whether it has terms, and a value whatever they are. One piece may settle the whole, and
    /// must not do so while another is undefined.
    fn is_always_defined(&self, expr: &Expr) -> bool {
        let range = expr.range(&|term| {
            let accumulator = &self.accumulators[term.0];
            (!accumulator.is_conditional()).then(|| accumulator.range())
        });
        range.is_some() && !expr.terms().is_empty()
    }

    fn inequality(&mut self, expr: &Expr, threshold: f64, strictness: Strictness) -> Logic {
        // A baseline's radius needs the whole band, so that is not narrowed near the end of a range.
        let extent =
            if expr.has_baseline() { Interval::EVERYTHING } else { expr.extent(self.accumulators) };
        let test: Box<dyn Test> = match self.method {
            Method::Adaptive => {
                let is_strict = strictness == Strictness::Strict;
                let edges =
                    Edges::at_least(self.narrowest, threshold, is_strict, self.delta, extent);
                if let Some(fitted) = FittedTest::new(expr, edges, self.accumulators) {
                    Box::new(fitted)
                } else if let Some(betting) = Betting::new(expr, edges, self.accumulators) {
                    Box::new(betting)
                } else {
                    Box::new(RegionTest { expr: expr.clone(), edges })
                }
            }
            Method::Sprt => {
                let edges = Edges::around(threshold, self.delta, extent);
                match Wald::new(expr, edges, self.accumulators) {
                    Some(wald) => Box::new(wald),
                    None => Box::new(Projected::new(expr.clone(), edges)),
                }
            }
        };
        self.tests.push(test);
        Logic::Claim(self.tests.len() - 1)
    }
}

/// An `abs` doubles the pieces under it, so one within another is left whole.
fn splits_at_abs(expr: &Expr) -> bool {
    match expr {
        Expr::Unary(Unary::Abs, _) => true,
        Expr::Binary(Binary::Min | Binary::Max, x, y) => splits_at_abs(x) || splits_at_abs(y),
        _ => false,
    }
}
