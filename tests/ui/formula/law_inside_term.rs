include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F D[b from a](b.steps) == D[c](c.steps)) > 0.5 };
}
