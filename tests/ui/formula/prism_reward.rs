include!("../models.rs");

fn main() {
    let _ = hyperpctl! { R=? [ F "done" ] };
}
