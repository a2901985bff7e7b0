include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F a.done) = P[b](F b.done) };
}
