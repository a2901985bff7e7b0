use hyperpctl::prelude::*;

#[hyperproperty(delta = 0.01, seed = 1, delta = 0.02)]
fn fair() -> impl Property {
    hyperpctl! { P[heads = |rng| rng.random_bool(0.5)](*heads) == 0.5 }
}

fn main() {}
