use hyperpctl::prelude::*;

#[derive(Hash, PartialEq, Eq)]
struct Colour(u8);

fn main() {
    let _ = hyperpctl! { D[a = 1](Colour(*a)) ~[0.1, ranges] D[b = 2](Colour(*b)) };
}
