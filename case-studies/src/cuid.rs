//! `cuid2`: is an identifier a random letter and 23 random digits of base 36?
//!
//! The digits are the leading ones of a hash of 512 bits, written in base 36. A number's first digit is
//! never 0, and that of a number below 2⁵¹² is often 1. The crate takes no generator.

use hyperpctl::prelude::*;

/// What an identifier of the same shape would be, if all of it were uniform.
pub fn ideal(rng: &mut PathRng) -> String {
    let digits = std::iter::once(10..36).chain(std::iter::repeat_n(0..36, 23));
    digits.filter_map(|digits| char::from_digit(rng.random_range(digits), 36)).collect()
}

#[hyperproperty(expect = violated, randomness = external)]
fn an_identifier_is_uniform() -> impl Property {
    hyperpctl! { D[id = |_| cuid2::create_id()](id.clone()) ~[0, items] D[id = ideal](id.clone()) }
}

/// An identifier takes microseconds to make, hence the wider δ.
#[hyperproperty(randomness = external, delta = 0.03)]
fn its_later_digits_are_uniform() -> impl Property {
    hyperpctl! {
        D[id = |_| cuid2::create_id()](id[3..].to_owned()) ~[0, items] D[id = ideal](id[3..].to_owned())
    }
}
