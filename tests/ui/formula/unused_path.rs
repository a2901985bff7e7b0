include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a, b](F a.done) > 0.5 };
}
