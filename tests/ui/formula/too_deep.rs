include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X X a.done) > 0.5 };
}
