include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F b.done) > 0.5 };
}
