include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a, a](F a.done) > 0.5 };
}
