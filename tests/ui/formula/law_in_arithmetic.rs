include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> D[a](a.steps) - D[b](b.steps) < 0.1 };
}
