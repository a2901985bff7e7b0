include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](a.safe && a.steps < 9 U<=5 a.done) > 0.5 };
}
