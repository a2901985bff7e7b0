include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](X X a.steps in 0..=2) <= 2 };
}
