include!("../models.rs");

fn main() {
    let _ = hyperpctl! { forall(k in 0..3) P[a = Still { done: true }](F<=k a.done) > 0.5 };
}
