include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F a.done) ~[0.1, ratio = 2] P[b](F b.done) };
}
