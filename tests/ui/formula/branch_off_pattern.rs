include!("../models.rs");

fn main() {
    let _ = hyperpctl! { P[(a, _b) = (Walk::default(), 1), c from a](F c.done) > 0.5 };
}
