include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](F a.done).sqrt() > 0.5 };
}
