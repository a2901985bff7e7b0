include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F P[a](F a.done) > 0.5) > 0.5 };
}
