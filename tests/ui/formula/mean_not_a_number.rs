include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](a.steps.to_string() in 0..=9) <= 2 };
}
