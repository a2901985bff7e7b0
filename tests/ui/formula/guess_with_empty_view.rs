include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> Guess[a](a.steps given) <= 0.5 };
}
