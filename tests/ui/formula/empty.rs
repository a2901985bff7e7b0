use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! {  };
}
