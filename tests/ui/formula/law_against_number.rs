include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> D[a](a.steps) ~[0.1] 0.5 };
}
