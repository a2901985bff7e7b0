use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = vec![0.5f64]](*a) == D[b = vec![0.5f64]](*b) };
}
