//! Wald's lower bound on the mean samples of any test, computed without the checker.
//!
//! A test that errs with probability at most α either way needs, on average, at least
//! (1 − 2α)·ln((1 − α)/α) over the least Kullback-Leibler divergence from the truth to a point of
//! the other hypothesis.

/// The default of both error bounds.
const BOUND: f64 = 1e-6;
const GRID: u32 = 100_000;

/// One term of a hypothesis whose boundary is Σ `part`(rate) = constant.
#[derive(Clone, Copy)]
pub struct Term {
    pub truth: f64,
    /// The chance that its condition holds.
    pub given: f64,
    pub part: fn(f64) -> f64,
}

impl Term {
    pub fn new(truth: f64, part: fn(f64) -> f64) -> Self {
        Term { truth, given: 1.0, part }
    }

    /// The divergence and the part at each rate of a grid.
    fn curve(self) -> Vec<(f64, f64)> {
        let p = self.truth;
        let rates = (1..GRID).map(|step| f64::from(step) / f64::from(GRID));
        let divergence = |q: f64| p * (p / q).ln() + (1.0 - p) * ((1.0 - p) / (1.0 - q)).ln();
        rates.map(|q| (self.given * divergence(q), (self.part)(q))).collect()
    }
}

/// The floor when the other hypothesis begins where the parts sum to `boundary`.
///
/// A point that minimises divergence − multiplier·sum, and lies on the boundary, is the nearest
/// one there. So the search is a bisection for the multiplier.
pub fn floor(terms: &[Term], boundary: f64) -> f64 {
    let curves: Vec<_> = terms.iter().map(|term| term.curve()).collect();
    let best = |multiplier: f64| {
        let cost = |point: &&(f64, f64)| point.0 - multiplier * point.1;
        let points =
            curves.iter().flat_map(|curve| curve.iter().min_by(|x, y| cost(x).total_cmp(&cost(y))));
        points.fold((0.0, 0.0), |sum, point| (sum.0 + point.0, sum.1 + point.1))
    };
    let (mut low, mut high) = (-16.0, 16.0);
    for _ in 0..30 {
        let middle = (low + high) / 2.0;
        *(if best(middle).1 < boundary { &mut low } else { &mut high }) = middle;
    }
    let (divergence, sum) = best(low);
    let distance = (best(0.0).1 - boundary).abs();
    assert!((sum - boundary).abs() < 0.01 * distance, "the search missed the boundary");
    (1.0 - 2.0 * BOUND) * ((1.0 - BOUND) / BOUND).ln() / (divergence + low * (boundary - sum))
}
