use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { P[let mut a = 1](*a == 1) > 0.5 };
}
