include!("../models.rs");

fn main() {
    let _ = hyperpctl! { P[a + 1](F a.done) > 0.5 };
}
