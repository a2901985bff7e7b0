include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F<=(a.steps) a.done) > 0.5 };
}
