include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](a.steps) ~[0.1] 2 };
}
