//! Arithmetic over terms.
//!
//! Each `P` of a formula is a term of its own, so no term occurs twice in an expression, and
//! interval arithmetic gives an expression's exact range over a box.

use std::f64::consts::{E, FRAC_PI_2};

use super::Interval;
use crate::sampler::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Neg,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log2,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    /// −p·log₂(p): one outcome's share of an entropy.
    EntropyShare,
}

impl Unary {
    pub(crate) fn of(self, x: Interval) -> Option<Interval> {
        match self {
            Unary::Neg => x.map(|x| -x),
            Unary::Abs => x.map_turning(0.0, f64::abs),
            Unary::Sqrt => x.map(f64::sqrt),
            Unary::Exp => x.map(libm::exp),
            Unary::Ln => x.logarithm(libm::log),
            Unary::Log2 => x.logarithm(libm::log2),
            Unary::Sin => x.map_wave(FRAC_PI_2, libm::sin),
            Unary::Cos => x.map_wave(0.0, libm::cos),
            Unary::Tan => x.tan(),
            Unary::Asin => x.map(libm::asin),
            Unary::Acos => x.map(libm::acos),
            Unary::Atan => x.map(libm::atan),
            Unary::EntropyShare => {
                x.map_turning(1.0 / E, |p| if p == 0.0 { 0.0 } else { -p * libm::log2(p) })
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Pow,
}

impl Binary {
    pub(crate) fn of(self, x: Interval, y: Interval) -> Option<Interval> {
        match self {
            Binary::Add => Interval::spanning([x.low + y.low, x.high + y.high]),
            Binary::Sub => Interval::spanning([x.low - y.high, x.high - y.low]),
            Binary::Mul => x.combine(y, |x, y| x * y),
            Binary::Div => x.combine(y.nonzero()?, |x, y| x / y),
            Binary::Min => x.combine(y, f64::min),
            Binary::Max => x.combine(y, f64::max),
            Binary::Pow => x.pow(y),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Expr {
    Constant(f64),
    /// A constant that is known only to lie between these two ends.
    Baseline([f64; 2]),
    Term(TermId),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
}

/// A variable that stands as a constant.
#[diagnostic::on_unimplemented(
    message = "a constant beside a term must be an `f64` or an integer, but this is `{Self}`",
    label = "not an `f64`",
    note = "convert it, as in `x as f64`"
)]
pub trait Real {
    fn real(self) -> f64;

    /// The exact value of an integer.
    fn integer(&self) -> Option<i128> {
        None
    }
}

#[diagnostic::do_not_recommend]
impl Real for f64 {
    fn real(self) -> f64 {
        self
    }
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Real for $type {
            fn real(self) -> f64 {
                self as f64
            }

            fn integer(&self) -> Option<i128> {
                (*self).try_into().ok()
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

#[diagnostic::do_not_recommend]
impl<T: Real + Copy> Real for &T {
    fn real(self) -> f64 {
        (*self).real()
    }

    fn integer(&self) -> Option<i128> {
        T::integer(self)
    }
}

impl Expr {
    /// `@baseline`, before its entry has been read.
    pub const BASELINE: Expr = Expr::Baseline([f64::NEG_INFINITY, f64::INFINITY]);

    pub(crate) fn has_baseline(&self) -> bool {
        match self {
            Expr::Baseline(_) => true,
            Expr::Constant(_) | Expr::Term(_) => false,
            Expr::Unary(_, operand) => operand.has_baseline(),
            Expr::Binary(_, left, right) => left.has_baseline() || right.has_baseline(),
        }
    }

    /// Returns a copy in which each `@baseline` lies in `interval`.
    pub(crate) fn with_baseline(&self, interval: Interval) -> Expr {
        let of = |operand: &Expr| Box::new(operand.with_baseline(interval));
        match self {
            Expr::Baseline(_) => Expr::Baseline([interval.low, interval.high]),
            Expr::Constant(_) | Expr::Term(_) => self.clone(),
            Expr::Unary(function, operand) => Expr::Unary(*function, of(operand)),
            Expr::Binary(operator, left, right) => Expr::Binary(*operator, of(left), of(right)),
        }
    }

    /// Applies `function`. A constant is folded, to NaN if the result is undefined.
    pub fn apply(self, function: Unary) -> Expr {
        match self {
            Expr::Constant(x) => Self::folded([x], function.of(Interval::point(x))),
            operand => Expr::Unary(function, Box::new(operand)),
        }
    }

    pub fn combine(self, operator: Binary, right: Expr) -> Expr {
        match (self, right) {
            (Expr::Constant(x), Expr::Constant(y)) => {
                let result = match operator {
                    Binary::Add => Some(Interval::point(sum_of_constants(x, y))),
                    Binary::Sub => Some(Interval::point(sum_of_constants(x, -y))),
                    _ => operator.of(Interval::point(x), Interval::point(y)),
                };
                Self::folded([x, y], result)
            }
            (left, right) => Expr::Binary(operator, Box::new(left), Box::new(right)),
        }
    }

    /// An operand that is not finite survives folding, so that it is still refused.
    fn folded<const N: usize>(operands: [f64; N], result: Option<Interval>) -> Expr {
        let bad = operands.into_iter().find(|operand| !operand.is_finite());
        Expr::Constant(bad.or(result.map(|result| result.low)).unwrap_or(f64::NAN))
    }

    /// The value of an expression that has no term.
    pub fn constant(&self) -> f64 {
        self.as_constant().unwrap_or(f64::NAN)
    }

    pub(crate) fn as_constant(&self) -> Option<f64> {
        if let Expr::Constant(value) = self { Some(*value) } else { None }
    }

    /// A constant that is not finite, or that arises as the inverse of a zero divisor.
    pub(crate) fn bad_constant(&self) -> Option<f64> {
        match self {
            Expr::Constant(value) => (!value.is_finite()).then_some(*value),
            Expr::Baseline(_) | Expr::Term(_) => None,
            Expr::Unary(_, operand) => operand.bad_constant(),
            Expr::Binary(Binary::Div, _, divisor) if divisor.as_constant() == Some(0.0) => {
                Some(f64::INFINITY)
            }
            Expr::Binary(_, left, right) => left.bad_constant().or(right.bad_constant()),
        }
    }

    pub(crate) fn terms(&self) -> Vec<TermId> {
        fn collect(expr: &Expr, terms: &mut Vec<TermId>) {
            match expr {
                Expr::Constant(_) | Expr::Baseline(_) => {}
                Expr::Term(term) => terms.push(*term),
                Expr::Unary(_, operand) => collect(operand, terms),
                Expr::Binary(_, left, right) => {
                    collect(left, terms);
                    collect(right, terms);
                }
            }
        }
        let mut terms = Vec::new();
        collect(self, &mut terms);
        terms
    }

    /// The range over the box in which each term lies within `of_term`.
    pub(crate) fn range(&self, of_term: &dyn Fn(TermId) -> Option<Interval>) -> Option<Interval> {
        match self {
            Expr::Constant(value) => Some(Interval::point(*value)),
            Expr::Baseline(ends) => Some((*ends).into()),
            Expr::Term(term) => of_term(*term),
            Expr::Unary(function, operand) => function.of(operand.range(of_term)?),
            Expr::Binary(operator, left, right) => {
                operator.of(left.range(of_term)?, right.range(of_term)?)
            }
        }
    }

    /// The value at a point; NaN where it is undefined.
    pub(crate) fn value(&self, of_term: &dyn Fn(TermId) -> f64) -> f64 {
        self.range(&|term| Interval::spanning([of_term(term)])).map_or(f64::NAN, |value| value.low)
    }
}

/// An integer beyond this may not be exact as an `f64`.
const EXACT_INTEGERS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// The sum of two constants, or NaN if they may have been rounded from integers and all but cancel.
/// A folded constant keeps no record of its error, so such a sum must be refused.
pub(crate) fn sum_of_constants(x: f64, y: f64) -> f64 {
    let cancels = x.abs() >= EXACT_INTEGERS && (x + y).abs() < 1e-6 * x.abs();
    if cancels { f64::NAN } else { x + y }
}
