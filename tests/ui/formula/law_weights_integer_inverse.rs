use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = 1u8](*a) == weights((1..=10).map(|k| (k, 1 / k))) };
}
