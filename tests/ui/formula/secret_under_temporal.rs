include!("../models.rs");

fn main() {
    let _ = hyperpctl! { P[secret = |rng| rng.random::<u8>(), a = Walk::default()](F a.steps == u32::from(*secret)) > 0.5 };
}
