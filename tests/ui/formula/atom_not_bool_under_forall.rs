include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> forall(k in 0..3) P[a](F a.steps + k) > 0.5 };
}
