use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = 1u64](*a) ~[0, items] D[b = 1u64](*b) };
}
