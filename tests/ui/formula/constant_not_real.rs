include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> forall(n in 1..3u32) P[a](F a.done) > n };
}
