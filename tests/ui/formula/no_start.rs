use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { P[a](F a.done) > 0.5 };
}
