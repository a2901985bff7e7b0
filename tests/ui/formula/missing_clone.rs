include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Unique> P[a](F P[b from a](F b.done) > 0.5) > 0.5 };
}
