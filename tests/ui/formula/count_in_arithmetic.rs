include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](count[0..9](a.safe) + 1 > 3) > 0.5 };
}
