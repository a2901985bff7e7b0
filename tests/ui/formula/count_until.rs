include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](count(a.safe) until a.done in 0..=9) <= 2 };
}
