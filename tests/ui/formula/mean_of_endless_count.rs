include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> E[a](count[0..](a.done)) <= 2 };
}
