include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P[a](X<=3 a.done) > 0.5 };
}
