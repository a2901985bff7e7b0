include!("../models.rs");

fn main() {
    let _ = hyperpctl! { P[a: Walk](F a.done) > 0.5 };
}
