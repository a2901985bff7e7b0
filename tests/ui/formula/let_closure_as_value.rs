include!("../models.rs");

fn main() {
    let _ = hyperpctl! { forall(let f = |y| y * 2.0) P[x = 1.0](f(*x) > 1.0) > 0.5 };
}
