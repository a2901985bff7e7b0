include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> forall(p in [0.1f32]) P[a](F a.done) > p * p };
}
