include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> F<=5 P[a](a.done) > 0.5 };
}
