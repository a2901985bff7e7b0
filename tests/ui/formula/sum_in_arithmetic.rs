include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](sum[0..9](a.steps) / 9 in 0..=9) <= 2 };
}
