//! Properties whose true value can be set at will. Bands are wide, so that a run is short.

use hyperpctl::prelude::*;

use crate::case::{Case, case, unit};

pub const ONE_TERM: &[Case] = &[
    case!("`P >= 0.5`", From 0.5, band 0.1, 4000 seeds, |x| hyperpctl! { P[a = |rng| unit(rng)](*a < x) >= 0.5 }),
    case!("`P > 0.8`", Above 0.8, band 0.05, 4000 seeds, |x| hyperpctl! { P[a = |rng| unit(rng)](*a < x) > 0.8 }),
    case!("`P <= 0.05`", UpTo 0.05, band 0.02, 4000 seeds, |x| hyperpctl! { P[a = |rng| unit(rng)](*a < x) <= 0.05 }),
    case!("`P < 0.3`", Below 0.3, band 0.1, 4000 seeds, |x| hyperpctl! { P[a = |rng| unit(rng)](*a < x) < 0.3 }),
];

pub const LINEAR: &[Case] = &[
    case!("`P >= 1`", From 1.0, band 0.05, 2000 seeds, |x| hyperpctl! { P[a = |rng| unit(rng)](*a < x) >= 1 }),
    case!("`P == 0.4`", UpTo 0.0, band 0.1, 2000 seeds, |x| hyperpctl! { P[a = |rng| unit(rng)](*a < 0.4 - x) == 0.4 }),
    case!("`P == P`", UpTo 0.0, band 0.1, 2000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](*a < 0.4 + x) == P[a = |rng| c.unit(rng)](*a < 0.4)
    }),
    case!("`P != P`", Above 0.0, band 0.1, 2000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](*a < 0.4) != P[a = |rng| c.unit(rng)](*a < 0.4 + x)
    }),
    case!("`P ~[0.2] P`", UpTo 0.2, band 0.1, 2000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](*a < 0.3) ~[0.2] P[a = |rng| c.unit(rng)](*a < 0.3 + x)
    }),
    case!("`P ~[0.06] P`, a narrow region", UpTo 0.06, band 0.05, 2000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](*a < 0.5 + x) ~[0.06] P[a = |rng| c.unit(rng)](*a < 0.5)
    }),
    case!("`P + 2 * P - P > 0.5`", Above 0.5, band 0.2, 2000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](*a < x) + 2 * P[a](*a < 0.1) - P[a = |rng| c.unit(rng)](*a < 0.2) > 0.5
    }),
];

/// The p below 1/e whose share −p·log₂(p) of an entropy is `bits`.
fn with_share(bits: f64) -> f64 {
    let (mut low, mut high) = (0.0, f64::exp(-1.0));
    for _ in 0..60 {
        let p = (low + high) / 2.0;
        *(if -p * f64::log2(p) < bits { &mut low } else { &mut high }) = p;
    }
    low
}

pub const NONLINEAR: &[Case] = &[
    case!("`P / P >= 0.6`", From 0.6, band 0.2, 1000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](*a < 0.7 * x) / P[a = |rng| c.unit(rng)](*a < 0.7) >= 0.6
    }),
    case!("`1 - 2 * P / (P + P) < 0.3`", Below 0.3, band 0.2, 1000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> 1 - 2 * P[a](*a < 0.4 * (1.0 - x)) / (P[a = |rng| c.unit(rng)](*a < 0.5) + P[a](*a < 0.3)) < 0.3
    }),
    case!("`P * P > 0.3`", Above 0.3, band 0.1, 1000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](*a < x / 0.6) * P[a = |rng| c.unit(rng)](*a < 0.6) > 0.3
    }),
    case!("`entropy(P, P) >= 0.85`", From 0.85, band 0.1, 1000 seeds, |x, c| {
        let p = with_share(x - 0.5);
        hyperpctl! { <f64 = |rng| unit(rng)> entropy(P[a](*a < p), P[a = |rng| c.unit(rng)](*a < 0.5)) >= 0.85 }
    }),
    case!("`pow(P - 0.5, 2) + pow(P - 0.5, 2) <= 0.1`", UpTo 0.1, band 0.05, 1000 seeds, |x, c| {
        let radius = x.sqrt();
        hyperpctl! {
            <f64 = |rng| unit(rng)>
            pow(P[a](*a < 0.5 + 0.6 * radius) - 0.5, 2) + pow(P[a = |rng| c.unit(rng)](*a < 0.5 - 0.8 * radius) - 0.5, 2) <= 0.1
        }
    }),
    case!("`P(given) >= 0.5`", From 0.5, band 0.1, 2000 seeds, |x| hyperpctl! {
        P[a = |rng| unit(rng)](*a < 0.3 * x given *a < 0.3) >= 0.5
    }),
    case!("`P(given) ~[0.3] P(given)`", UpTo 0.3, band 0.2, 1000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)>
        P[a](*a < 0.4 * (0.2 + x) given *a < 0.4) ~[0.3] P[a = |rng| c.unit(rng)](*a < 0.8 * 0.2 given *a < 0.8)
    }),
];

/// A true conjunction is hardest with every part on the edge, and a false one with only one part
/// false. For a disjunction it is the other way round.
pub const COMPOUND: &[Case] = &[
    case!("`forall` over 20 of `P >= 0.5`", From 0.5, band 0.2, 1000 seeds, |x, c| hyperpctl! {
        forall(k in 0..20) P[a = |rng| if k % 2 == 0 { unit(rng) } else { c.unit(rng) }](*a < if k == 7 || x >= 0.5 { x } else { 1.0 }) >= 0.5
    }),
    case!("The same, on shared runs", From 0.5, band 0.2, 1000 seeds, |x| hyperpctl! {
        forall(k in 0..20) P[a = |rng| unit(rng)]((a + f64::from(k) / 20.0).fract() < if k == 7 || x >= 0.5 { x } else { 1.0 }) >= 0.5
    }),
    case!("`exists` over 20 of `P > 0.5`", Above 0.5, band 0.2, 1000 seeds, |x, c| hyperpctl! {
        exists(k in 0..20) P[a = |rng| if k % 2 == 0 { unit(rng) } else { c.unit(rng) }](*a < if k == 7 || x <= 0.5 { x } else { 0.0 }) > 0.5
    }),
    case!("`P >= 0.5 <=> P >= 0.5`", From 0.5, band 0.1, 2000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](*a < x) >= 0.5 <=> P[a = |rng| c.unit(rng)](*a < x.max(1.0 - x)) >= 0.5
    }),
    case!("The same, with one side at 0.5 †", From 0.5, band 0.1, 2000 seeds, |x, c| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](*a < x) >= 0.5 <=> P[a = |rng| c.unit(rng)](*a < 0.5_f64.max(x)) >= 0.5
    }),
];

/// Each inner probability lies on an edge too, or beyond it, whichever method's region is meant.
pub const NESTED: &[Case] = &[
    case!("`P(P >= 0.5) >= 0.5`", From 0.5, band 0.25, 1000 seeds, |x| {
        let high = if x == 0.5 { 0.5 } else { 0.75 };
        hyperpctl! {
            P[a = |rng| if unit(rng) < x { high } else { 0.25 }](P[b = |rng| unit(rng)](b < a) >= 0.5) >= 0.5
        }
    }),
    case!("`P(P >= 0.5) >= 0.9`, on the edges of the inner band", From 0.9, band 0.5, 200 seeds, |x| hyperpctl! {
        P[a = |rng| if unit(rng) < x { 0.5 } else { 0.4 }](P[b = unit](b < a) >= 0.5) >= 0.9
    }),
    case!("`P(P >= P) <= P`", UpTo 0.0, band 0.3, 300 seeds, |x, c| hyperpctl! {
        P[a = |rng| if unit(rng) < 0.3 + x { 0.5 } else { 0.2 }](P[b = unit](b < a) >= P[b = |rng| c.unit(rng)](*b < 0.5))
            <= P[a = |rng| c.unit(rng)](*a < 0.3)
    }),
    case!("`P(P(given)) > 0.4`", Above 0.4, band 0.1, 1000 seeds, |x| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](P[b](*b < x * (0.25 + a / 2.0) given *b < 0.5)) > 0.4
    }),
    case!("`P(P) > 0.4`", Above 0.4, band 0.1, 1000 seeds, |x| hyperpctl! {
        <f64 = |rng| unit(rng)> P[a](P[b](*b < 2.0 * x * a)) > 0.4
    }),
];

/// Wins, loses, or hangs: then it would end after the step limit, in the way that is given.
pub struct Game {
    pub won: bool,
    pub steps_left: u32,
}

impl Game {
    /// One game in fifty hangs. Those are all won if `hung_ones_win`, and else all lost.
    pub fn new(wins: f64, hung_ones_win: bool, rng: &mut PathRng) -> Self {
        let draw = unit(rng);
        let hangs = if hung_ones_win { draw < 0.02 } else { draw > 0.98 };
        Game { won: draw < wins, steps_left: if hangs { 9 } else { 1 } }
    }
}

impl Step for Game {
    fn step(&mut self, _: &mut PathRng) {
        self.steps_left -= 1;
    }

    fn is_absorbing(&self) -> bool {
        self.steps_left == 0
    }
}

/// The hung games favour the true verdict, so dropping them would favour the wrong one.
pub const UNDECIDED: &[Case] = &[
    case!("`P >= 0.5`, 2% of paths cut off", From 0.5, band 0.1, 2000 seeds, |x| hyperpctl! {
        P[a = |rng| Game::new(x, x >= 0.5, rng)](F(a.steps_left == 0 && a.won)) >= 0.5
    }),
    case!("`P(given) >= P(given)`, 2% of conditions cut off", From 0.0, band 0.3, 500 seeds, |x, c| hyperpctl! {
        P[a = |rng| Game::new(0.5 + x, x >= 0.0, rng)](a.won given F a.steps_left == 0)
            >= P[b = |rng| c.unit(rng)](*b < 0.25 given *b < 0.5)
    }),
];
