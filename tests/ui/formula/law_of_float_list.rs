use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = (0.5f64, 1)](*a) == D[b = (0.5f64, 1)](*b) };
}
