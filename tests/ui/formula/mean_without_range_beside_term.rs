include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](X[2] a.steps) <= P[b](b.done) };
}
