include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F P[b from c](F (a.done && b.done)) > 0.5) > 0.5 };
}
