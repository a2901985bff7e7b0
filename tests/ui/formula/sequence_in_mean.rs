use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { E[a = 1](X[0..4] *a in 0..=1) > 0.5 };
}
