include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a]((F a.done given a.safe)) > 0.5 };
}
