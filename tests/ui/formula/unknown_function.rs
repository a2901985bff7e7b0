include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> log10(P[a](F a.done)) > -1 };
}
