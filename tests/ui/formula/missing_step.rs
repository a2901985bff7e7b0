include!("../models.rs");

fn main() {
    let _ = hyperpctl! { P[a = Still { done: true }](F a.done) > 0.5 };
}
