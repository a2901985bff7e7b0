include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> D[a](a.steps when F a.done) == D[b](b.steps) };
}
