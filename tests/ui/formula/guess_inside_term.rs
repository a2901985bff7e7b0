include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F Guess[b from a](b.steps given X b.steps) <= 0.5) > 0.5 };
}
