include!("../models.rs");

fn finishes() -> impl Property {
    hyperpctl! { <Walk> P[a](F a.done) }
}

fn main() {}
