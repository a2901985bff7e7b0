include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](sum(1) until F a.done in 0..=9) <= 2 };
}
