use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = "heads"](a.len().to_string()) == cdf(|_| 1.0) };
}
