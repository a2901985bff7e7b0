use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { P[roll = |rng| rng.random_range(1..=6u8)](roll == 6) > 0.1 };
}
