include!("../models.rs");

fn main() {
    let _ = hyperpctl! { P[a = Walk::default()](F (a.safe && P[b](F b.done) > 0.5)) > 0.5 };
}
