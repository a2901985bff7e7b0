use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = 1u8](*a) == weights([(0, 1), (1, 2 / 3)]) };
}
