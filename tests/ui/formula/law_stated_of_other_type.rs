use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = 1u8](*a) == uniform(0..6u32) };
}
