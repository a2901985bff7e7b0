include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P>=0.9 [ F done ] };
}
