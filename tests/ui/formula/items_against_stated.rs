use hyperpctl::prelude::*;

fn main() {
    let _ = hyperpctl! { D[a = [1u8]](*a) ~[0, items] uniform([[1u8]]) };
}
