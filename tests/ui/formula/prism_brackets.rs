include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[F a.done] > 0.5 };
}
