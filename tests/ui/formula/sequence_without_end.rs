use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = 1](X[1..] *a) == D[b = 1](X[1..] *b) };
}
