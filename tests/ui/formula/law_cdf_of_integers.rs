use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = 1u8](*a) == cdf(|k| (k.min(5) + 1) / 6) };
}
