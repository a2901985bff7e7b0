include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F<=2.5 a.done) > 0.5 };
}
