include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F a.done) ~[0.1, shift = 1] 0.5 };
}
