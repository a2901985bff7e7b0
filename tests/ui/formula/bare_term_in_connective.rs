include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F a.done) && P[a](G a.safe) > 0.5 };
}
