include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F a.done) > 0.5 & P[a](G a.safe) > 0.5 };
}
