include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](F<=3 a.done in 0..=1) <= 0.5 };
}
