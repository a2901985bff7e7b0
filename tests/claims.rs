//! Each formula in docs/recipes.md, on code of which the claim is known to be true.

use std::hint::black_box;
use std::time::Duration;

use hyperpctl::prelude::*;

#[test]
fn each_formula_of_the_page_is_here() {
    let bare = |text: &str| text.replace([' ', '\n', '\\'], "");
    let here = bare(include_str!("claims.rs"));
    let rows = include_str!("../docs/recipes.md").lines().filter_map(|row| row.strip_suffix("` |"));
    let formulas: Vec<_> = rows.map(|row| row.rsplit_once("| `").unwrap().1).collect();
    assert!(formulas.len() > 20);
    for formula in formulas {
        assert!(here.contains(&bare(formula)), "{formula}");
    }
}

fn fails(chance: f64) -> impl Fn(&mut PathRng) -> Result<(), ()> + Sync {
    move |rng| if rng.random_bool(chance) { Err(()) } else { Ok(()) }
}

#[hyperproperty(warnings = deny)]
fn events() -> impl Property {
    let f = |rng: &mut PathRng| fails(1e-4)(rng);
    hyperpctl! { P[x = f](x.is_err()) < 0.001 }
}

#[hyperproperty(warnings = deny)]
fn a_die() -> impl Property {
    let f = |rng: &mut PathRng| rng.random_range(1..=6);
    hyperpctl! { D[x = f](*x) == uniform(1..=6) }
}

#[hyperproperty(warnings = deny)]
fn a_token() -> impl Property {
    let f = |rng: &mut PathRng| rng.random_range(0..1_000_000);
    hyperpctl! { D[x = f](*x) ~[0, ranges, low_bits] uniform(0..1_000_000) }
}

#[hyperproperty(warnings = deny)]
fn a_delay() -> impl Property {
    let f = |rng: &mut PathRng| Duration::from_secs(1).mul_f64(rng.random());
    hyperpctl! { D[x = f](*x) ~[0, ranges, low_bits] cdf(|x: Duration| x.as_secs_f64().min(1.0)) }
}

#[hyperproperty(warnings = deny)]
fn a_rewrite_of_identifiers() -> impl Property {
    let old = |rng: &mut PathRng| rng.random::<u64>();
    let new = |rng: &mut PathRng| rng.random::<u64>().swap_bytes();
    hyperpctl! { D[x = old](*x) ~[0, ranges, low_bits] D[x = new](*x) }
}

#[hyperproperty(warnings = deny)]
fn a_table() -> impl Property {
    let f = |rng: &mut PathRng| if rng.random_bool(0.9) { "read" } else { "write" };
    hyperpctl! { D[x = f](*x) == weights([("read", 9.0), ("write", 1.0)]) }
}

#[hyperproperty(warnings = deny)]
fn a_formula() -> impl Property {
    let f = |rng: &mut PathRng| -f64::ln(1.0 - rng.random::<f64>());
    hyperpctl! { D[x = f](*x) == cdf(|x: f64| 1.0 - f64::exp(-x.max(0.0))) }
}

#[hyperproperty(warnings = deny)]
fn picks() -> impl Property {
    let f = |rng: &mut PathRng| (0..100).filter(|_| rng.random_bool(0.1)).collect::<Vec<_>>();
    hyperpctl! { forall(node in 0..100) P[set = f](set.contains(&node)) == 0.1 }
}

#[hyperproperty(warnings = deny)]
fn collisions() -> impl Property {
    let f = |rng: &mut PathRng| rng.random::<u16>();
    hyperpctl! { P[x = f, y = f](x == y) <= 0.001 }
}

/// It is uniform, with mean 4 and variance 1.
#[hyperproperty(warnings = deny)]
fn moments() -> impl Property {
    let f = |rng: &mut PathRng| 4.0 + f64::sqrt(3.0) * rng.random_range(-1.0..1.0);
    hyperpctl! {
        E[x = f](*x in 0..=60) ~[0.1] 4
            && E[x = f, y = f]((x - y).powi(2) / 2.0 in 0..=100) ~[0.05] 1
    }
}

#[hyperproperty(warnings = deny)]
fn a_quantile() -> impl Property {
    let f = |rng: &mut PathRng| rng.random_range(0..252);
    hyperpctl! { P[x = f](*x <= 250) >= 0.99 }
}

#[derive(Clone, Debug, Default)]
struct M {
    done: bool,
    asks: bool,
    answers: bool,
    misses: bool,
    failed: bool,
}

impl Step for M {
    fn step(&mut self, rng: &mut PathRng) {
        *self = M {
            done: rng.random_bool(0.1),
            asks: rng.random_bool(0.1),
            answers: rng.random_bool(0.5),
            misses: rng.random_bool(0.05),
            failed: rng.random_bool(0.1),
        };
    }
}

#[hyperproperty(warnings = deny)]
fn steps() -> impl Property {
    hyperpctl! {
        <M> P[m](F<=50 m.done) >= 0.9
            && P[m](G<=200(m.asks => F<=30 m.answers)) >= 0.99
            && E[m](sum(1) until m.done in 0..=1000) <= 12
            && E[m](count[1..=500](m.misses)) <= 40
            && P[m](F<=50 m.done given F<=10 m.failed) >= 0.8
    }
}

#[hyperproperty(warnings = deny)]
fn recovery() -> impl Property {
    hyperpctl! { <M> P[m](G<=10 P[n from m](F<=50 n.done) >= 0.9) >= 0.99 }
}

#[hyperproperty(warnings = deny)]
fn a_rewrite() -> impl Property {
    let old = |rng: &mut PathRng| rng.random_range(0..4u8);
    let new = |rng: &mut PathRng| rng.random::<u8>() % 4;
    hyperpctl! { D[x = old](*x) == D[x = new](*x) }
}

#[hyperproperty(warnings = deny)]
fn a_rewrite_of_floats() -> impl Property {
    let old = |rng: &mut PathRng| rng.random::<f64>();
    let new = |rng: &mut PathRng| 1.0 - rng.random::<f64>();
    hyperpctl! { D[x = old](*x) ~[0.02, ranges] D[x = new](*x) }
}

#[hyperproperty(warnings = deny)]
fn failures() -> impl Property {
    let old = |rng: &mut PathRng| fails(0.01)(rng);
    let new = |rng: &mut PathRng| fails(0.008)(rng);
    hyperpctl! {
        P[x = new](x.is_ok()) >= P[x = old](x.is_ok())
            && P[x = new](x.is_err()) / P[x = old](x.is_err()) <= 2
    }
}

struct Bill {
    cost: u32,
}

#[hyperproperty(warnings = deny)]
fn costs() -> impl Property {
    let old = |rng: &mut PathRng| Bill { cost: rng.random_range(100..300) };
    let new = |rng: &mut PathRng| Bill { cost: rng.random_range(100..310) };
    hyperpctl! { E[x = new](x.cost in 0..=1000) <= 1.05 * E[x = old](x.cost in 0..=1000) }
}

#[hyperproperty(warnings = deny)]
fn a_mask() -> impl Property {
    let run = |secret: u8, rng: &mut PathRng| (secret + rng.random_range(0..10)) % 10;
    hyperpctl! { forall(s in 1..10) D[x = |rng| run(0, rng)](*x) == D[x = |rng| run(s, rng)](*x) }
}

#[hyperproperty(warnings = deny)]
fn a_guess() -> impl Property {
    let run = |bit: bool, rng: &mut PathRng| bit ^ rng.random::<bool>();
    let guess = |output: &bool| *output;
    hyperpctl! { P[bit = |rng| rng.random(), x = |rng| run(*bit, rng)](guess(x) == *bit) == 0.5 }
}

#[hyperproperty(warnings = deny, delta = 0.05)]
fn a_key() -> impl Property {
    let f = |rng: &mut PathRng| rng.random::<u128>().to_be_bytes();
    hyperpctl! { D[x = f](*x) ~[0, items] D[x = |rng| rng.random::<[u8; 16]>()](*x) }
}

/// Shows its secret under a new mask in each step.
struct Masked {
    secret: u8,
    seen: u8,
}

impl Step for Masked {
    fn step(&mut self, rng: &mut PathRng) {
        self.seen = self.secret ^ rng.random::<u8>();
    }
}

#[hyperproperty(warnings = deny, delta = 0.05)]
fn a_trace() -> impl Property {
    let start = |secret, rng: &mut PathRng| Masked { secret, seen: rng.random() };
    hyperpctl! {
        D[m = |rng| start(0, rng)](X[1..=8] m.seen) ~[0, items] D[m = |rng| start(rng.random(), rng)](X[1..=8] m.seen)
    }
}

/// The parity is shown rightly 3 times in 5, so the best guess is right with probability 0.6 / 8.
#[hyperproperty(warnings = deny)]
fn a_small_leak() -> impl Property {
    let secret = |rng: &mut PathRng| rng.random_range(0..16u8);
    let run = |secret: u8, rng: &mut PathRng| (secret % 2 == 1) ^ rng.random_ratio(2, 5);
    hyperpctl! {
        Guess[s = secret, x = |rng| run(*s, rng)](*s given *x) < 0.1
            && log2(16 * Guess[s = secret, x = |rng| run(*s, rng)](*s given *x)) <= 0.5
            && -log2(Guess[s = secret](*s)) >= 3.5
    }
}

/// Randomized response at a budget of ln 2.
#[hyperproperty(warnings = deny)]
fn privacy() -> impl Property {
    let run = |truth: bool, rng: &mut PathRng| truth ^ rng.random_ratio(1, 3);
    let (a, b) = (true, false);
    hyperpctl! { D[x = |rng| run(a, rng)](*x) ~[0.001, ratio = exp(1)] D[x = |rng| run(b, rng)](*x) }
}

#[hyperproperty]
fn timing() -> impl Property {
    const FIXED: u64 = 0;
    let work = |x: &u64| (0..20).fold(*x, |x, round| black_box(x.rotate_left(7) ^ round));
    hyperpctl! { Time[x = FIXED](work(x)) ~[0.05] Time[x = |rng| rng.random()](work(x)) }
}
