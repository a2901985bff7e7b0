include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> forall k in 0..3 P[a](F<=k a.done) > 0.5 };
}
