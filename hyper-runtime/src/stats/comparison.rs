//! Breaks a comparison into inequalities, and picks the test for each.

use super::betting::Betting;
use super::laws::LawTest;
use super::region_test::RegionTest;
use super::sprt::{Projected, Wald};
use super::test::{Edges, Test};
use super::{Binary, Expr, Logic, Region, Tally, TermKind, Unary};
use crate::config::{Config, Method};
use crate::monitor::Connective;
use crate::sampler::{TermId, Values};

pub(crate) const DEFAULT_DELTA: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Within(f64),
}

impl Relation {
    /// How far apart the sides may be, for the relations that bound their distance.
    pub(crate) fn tolerance(self) -> Option<f64> {
        match self {
            Relation::Equal | Relation::Unequal => Some(0.0),
            Relation::Within(epsilon) => Some(epsilon),
            _ => None,
        }
    }

    /// The same claim with its sides swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Relation::Less => Relation::Greater,
            Relation::AtMost => Relation::AtLeast,
            Relation::Greater => Relation::Less,
            Relation::AtLeast => Relation::AtMost,
            symmetric => symmetric,
        }
    }

    /// Between two known numbers.
    pub fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Relation::Less => left < right,
            Relation::AtMost => left <= right,
            Relation::Greater => left > right,
            Relation::AtLeast => left >= right,
            Relation::Equal => left == right,
            Relation::Unequal => left != right,
            Relation::Within(epsilon) => (left - right).abs() <= epsilon,
        }
    }
}

/// `D ~[ε, ratio = r] D`, or with `==` or `!=`.
pub(crate) struct Laws<'a> {
    pub terms: [TermId; 2],
    pub relation: Relation,
    pub ratio: f64,
    pub values: Box<dyn Values + 'a>,
}

pub(crate) enum Comparison<'a> {
    /// Plain Rust, known before any sample.
    Known(bool),
    Numbers {
        left: Expr,
        relation: Relation,
        right: Expr,
    },
    Laws(Laws<'a>),
}

/// A comparison as a formula over tests.
pub(super) struct Parts<'a> {
    pub logic: Logic,
    pub tests: Vec<(Box<dyn Test + 'a>, Vec<TermId>)>,
}

impl Comparison<'_> {
    pub fn known(&self) -> Option<bool> {
        if let Comparison::Known(value) = self { Some(*value) } else { None }
    }

    pub fn terms(&self) -> Vec<TermId> {
        match self {
            Comparison::Known(_) => Vec::new(),
            Comparison::Numbers { left, right, .. } => [left.terms(), right.terms()].concat(),
            Comparison::Laws(laws) => laws.terms.to_vec(),
        }
    }

    /// Whether a side has no value at the rates seen so far.
    pub fn is_undefined(&self, tallies: &[Tally]) -> bool {
        let Comparison::Numbers { left, right, .. } = self else { return false };
        [left, right].into_iter().any(|side| Region::new(side, tallies, 0.0).observed().is_none())
    }

    /// The width of its band.
    pub fn delta(&self, config: &Config) -> Option<f64> {
        let (relation, constant) = match self {
            Comparison::Known(_) => return None,
            Comparison::Numbers { left, relation, right } => {
                (relation, left.as_constant().or(right.as_constant()))
            }
            Comparison::Laws(laws) => (&laws.relation, None),
        };
        let distances = match (relation, constant) {
            (Relation::Within(epsilon), _) if *epsilon > 0.0 => [*epsilon; 2],
            (_, Some(constant)) => [constant.abs(), (1.0 - constant).abs()],
            _ => [0.0; 2],
        };
        let halves =
            distances.into_iter().filter(|&distance| distance > 0.0).map(|distance| distance / 2.0);
        Some(config.delta.unwrap_or_else(|| halves.fold(DEFAULT_DELTA, f64::min)))
    }

    /// Fails, with the reason, if the chosen method cannot test it. `law_count` comparisons of
    /// laws share the cap on memory.
    pub(super) fn parts(
        &self,
        config: &Config,
        tallies: &[Tally],
        law_count: usize,
    ) -> Result<Parts<'_>, String> {
        let delta = self.delta(config).unwrap_or(DEFAULT_DELTA);
        let mut builder = Builder { method: config.method, delta, tallies, tests: Vec::new() };
        let logic = match self {
            Comparison::Known(value) => Logic::constant(*value),
            Comparison::Numbers { left, relation, right } => {
                builder.numbers(left, *relation, right)?
            }
            Comparison::Laws(_) if config.method == Method::Sprt => {
                return Err("the paper's algorithms compare probabilities, not laws".into());
            }
            Comparison::Laws(laws) => {
                let apart = builder
                    .add(Box::new(LawTest::new(laws, delta, law_count)), laws.terms.to_vec());
                if laws.relation == Relation::Unequal { apart } else { apart.negated() }
            }
        };
        Ok(Parts { logic, tests: builder.tests })
    }
}

/// Whether an inequality is `>=` or `>`.
#[derive(Clone, Copy, PartialEq)]
enum Strictness {
    Weak,
    Strict,
}

struct Builder<'a, 't> {
    method: Method,
    delta: f64,
    tallies: &'t [Tally],
    tests: Vec<(Box<dyn Test + 'a>, Vec<TermId>)>,
}

impl<'a> Builder<'a, '_> {
    fn add(&mut self, test: Box<dyn Test + 'a>, terms: Vec<TermId>) -> Logic {
        self.tests.push((test, terms));
        Logic::Claim(self.tests.len() - 1)
    }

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
        let extent = (self.method == Method::Sprt).then(|| expr.extent(self.tallies))?;
        let edges = Edges::around(threshold, self.delta, extent);
        let can_be_false = extent.low <= edges.low;
        (!can_be_false || extent.high < edges.high).then_some(!can_be_false)
    }

    /// Whether it has terms, and a value whatever they are. One piece may settle the whole, and
    /// must not do so while another is undefined.
    fn is_always_defined(&self, expr: &Expr) -> bool {
        let range = expr.range(&|term| {
            let tally = &self.tallies[term.0];
            (tally.kind != TermKind::Conditional).then(|| tally.range())
        });
        range.is_some() && expr.as_constant().is_none()
    }

    fn inequality(&mut self, expr: &Expr, threshold: f64, strictness: Strictness) -> Logic {
        let extent = expr.extent(self.tallies);
        let test: Box<dyn Test> = match self.method {
            Method::Adaptive => {
                let edges =
                    Edges::new(threshold, strictness == Strictness::Strict, self.delta, extent);
                match expr.as_linear().and_then(|sum| Betting::new(sum, edges, self.tallies)) {
                    Some(betting) => Box::new(betting),
                    None => Box::new(RegionTest { expr: expr.clone(), edges }),
                }
            }
            Method::Sprt => {
                let edges = Edges::around(threshold, self.delta, extent);
                match Wald::new(expr, edges, self.tallies) {
                    Some(wald) => Box::new(wald),
                    None => Box::new(Projected::new(expr.clone(), edges)),
                }
            }
        };
        self.add(test, expr.terms())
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
