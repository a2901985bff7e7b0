include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F<=-1 a.done) > 0.5 };
}
