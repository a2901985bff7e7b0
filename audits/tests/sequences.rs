//! Ten crates that make shares, identifiers, tokens or padding, compared item by item.
//!
//! A share of a fixed secret is compared with a share of a random one. Anything else is compared with
//! an ideal version of itself.

use std::time::UNIX_EPOCH;

use block_padding::{Iso10126, Padding};
use hyperpctl::prelude::*;

const BASE_62: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

fn text(alphabet: &str, length: usize, rng: &mut PathRng) -> String {
    (0..length)
        .map(|_| char::from(alphabet.as_bytes()[rng.random_range(0..alphabet.len())]))
        .collect()
}

/// `deal` gives one share fewer than are needed, joined together.
fn shares_say_nothing(deal: fn(&str, &mut PathRng) -> Vec<u8>) -> impl Property {
    let fixed = "A".repeat(32);
    hyperpctl! {
        D[shares = |rng| deal(&fixed, rng)](shares.clone())
            ~[0, items] D[shares = |rng| deal(&text(BASE_62, 32, rng), rng)](shares.clone())
    }
}

fn is_ideal(real: fn() -> String, ideal: fn(&mut PathRng) -> String) -> impl Property {
    hyperpctl! { D[id = |_| real()](id.clone()) ~[0, items] D[id = ideal](id.clone()) }
}

fn sss_rs(needed: u8, secret: &str, rng: &mut PathRng) -> Vec<u8> {
    let shares = sss_rs::basic_sharing::from_secrets_compressed(secret, needed, needed, Some(rng));
    shares.unwrap()[1..].concat()
}

#[hyperproperty]
fn sss_rs_one_share_where_two_are_needed() -> impl Property {
    shares_say_nothing(|secret, rng| sss_rs(2, secret, rng))
}

/// The crate numbers its shares at random. The flaw is linear only for given numbers, so this passes.
#[hyperproperty]
fn sss_rs_any_two_shares_where_three_are_needed() -> impl Property {
    shares_say_nothing(|secret, rng| sss_rs(3, secret, rng))
}

#[hyperproperty(expect = violated)]
fn sss_rs_shares_one_and_two_where_three_are_needed() -> impl Property {
    shares_say_nothing(|secret, rng| {
        let all = sss_rs::basic_sharing::from_secrets_compressed(secret, 3, 255, Some(rng));
        let mut all = all.unwrap();
        all.sort();
        all[..2].concat()
    })
}

#[hyperproperty(expect = violated, randomness = external)]
fn gf256_one_share_where_two_are_needed() -> impl Property {
    shares_say_nothing(|secret, _| {
        gf256::shamir::shamir::generate(secret.as_bytes(), 2, 2).remove(0)
    })
}

#[hyperproperty(randomness = external)]
fn shamir_two_shares_where_three_are_needed() -> impl Property {
    shares_say_nothing(|secret, _| {
        let dealer = shamir::SecretData::with_secret(secret, 3);
        [1, 2].map(|number| dealer.get_share(number).unwrap()).concat()
    })
}

#[hyperproperty(expect = violated, randomness = external)]
fn cuid2_identifiers() -> impl Property {
    is_ideal(cuid2::create_id, |rng| {
        text(&BASE_62[26..52], 1, rng) + &text(&BASE_62[26..], 23, rng)
    })
}

#[hyperproperty(randomness = external)]
fn nano_id_identifiers() -> impl Property {
    is_ideal(nano_id::base62::<21>, |rng| text(BASE_62, 21, rng))
}

#[hyperproperty(randomness = external)]
fn random_string_tokens() -> impl Property {
    is_ideal(|| random_string::generate(32, BASE_62), |rng| text(BASE_62, 32, rng))
}

#[hyperproperty(randomness = external)]
fn passwords_of_letters_and_digits() -> impl Property {
    let real = || {
        let generator = passwords::PasswordGenerator::new().length(16).uppercase_letters(true);
        generator.generate_one().unwrap()
    };
    is_ideal(real, |rng| text(BASE_62, 16, rng))
}

/// The first 16 characters are the time.
#[hyperproperty(randomness = external)]
fn textnonce_after_its_time() -> impl Property {
    is_ideal(
        || textnonce::TextNonce::new()[16..].into(),
        |rng| text(&format!("{BASE_62}+/"), 16, rng),
    )
}

/// The first 6 bytes are the time.
#[hyperproperty]
fn ulid_after_its_time() -> impl Property {
    hyperpctl! {
        D[id = |rng| ulid::Ulid::from_datetime_with_source(UNIX_EPOCH, rng).to_bytes()](id[6..].to_vec())
            ~[0, items] D[id = |rng| rng.random::<[u8; 10]>()](id.to_vec())
    }
}

/// ISO 10126 fills a block with random bytes, and ends it with their number.
#[hyperproperty(expect = violated)]
fn block_padding_iso_10126() -> impl Property {
    let real = |rng: &mut PathRng| {
        let mut block: [u8; 16] = rng.random();
        Iso10126::raw_pad(&mut block, 8);
        block
    };
    let ideal =
        |rng: &mut PathRng| std::array::from_fn(|at| if at == 15 { 8 } else { rng.random() });
    hyperpctl! { D[block = real](*block) ~[0, items] D[block = ideal](*block) }
}
