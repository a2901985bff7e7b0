include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](a.safe -> F a.done) > 0.5 };
}
