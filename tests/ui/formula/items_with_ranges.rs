use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = [1u8]](*a) ~[0, items, ranges] D[b = [1u8]](*b) };
}
