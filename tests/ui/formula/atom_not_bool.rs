include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F a.steps) > 0.5 };
}
