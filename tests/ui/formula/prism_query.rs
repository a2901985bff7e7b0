include!("../models.rs");

fn main() {
    let _ = hyperpctl! { <Walk> P=? [ F done ] };
}
