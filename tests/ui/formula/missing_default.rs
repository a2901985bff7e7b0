include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Still> P[a](a.done) > 0.5 };
}
