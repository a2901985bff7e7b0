include!("../models.rs");

fn main() {
    let _ = hyperpctl! { E[a = Walk::default()](X[3] a.steps) <= 2 };
}
