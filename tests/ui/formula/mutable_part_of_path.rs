use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { P[(mut a, b) = (1, 2)](a == b) > 0.5 };
}
