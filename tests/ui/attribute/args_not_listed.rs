use hyperpctl::prelude::*;

#[hyperproperty(args = 1..4)]
fn fair(_n: u32) -> impl Property {
    hyperpctl! { P[heads = |rng| rng.random_bool(0.5)](*heads) == 0.5 }
}

fn main() {}
