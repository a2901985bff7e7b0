include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Unique> P[a](P[b](F (a.done && b.done)) > 0.5) > 0.5 };
}
