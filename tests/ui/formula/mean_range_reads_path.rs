include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](a.steps in 0..=a.steps) <= 2 };
}
