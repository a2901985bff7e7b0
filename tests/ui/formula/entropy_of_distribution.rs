include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> entropy(D[a](X[3] a.steps)) >= 1 };
}
