//! Each finding about sequences, confirmed by a plain loop that does not use hyperpctl.

use block_padding::{Iso10126, Padding};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Byte b has the coefficients c[b + 1] and c[2b + 2], so byte 0 and byte 1 have c[2] in common. Two
/// shares then give a linear equation in those two bytes of the secret.
#[test]
fn two_shares_of_sss_rs_link_the_bytes_of_a_secret_that_needs_three() {
    let rng = &mut Pcg64::seed_from_u64(0);
    let mut views = |secret: [u8; 2]| {
        let view = |_| {
            let shares = sss_rs::basic_sharing::from_secrets_compressed(secret, 3, 255, Some(rng));
            let mut shares = shares.unwrap();
            shares.retain(|share| share[0] <= 2);
            shares.sort();
            [shares[0][1], shares[1][1], shares[0][2], shares[1][2]]
        };
        (0..40_000).map(view).collect::<std::collections::HashSet<_>>()
    };
    let [first, again, other] = [[0, 0], [0, 0], [0, 1]].map(&mut views);
    // Uniform views would have hardly any in common, and views from 2²⁴ values about 95.
    assert!(first.intersection(&again).count() > 60);
    assert_eq!(first.intersection(&other).count(), 0);
}

#[test]
fn a_share_of_gf256_never_has_a_byte_of_the_secret_in_its_place() {
    let secret: [u8; 32] = Pcg64::seed_from_u64(0).random();
    // Uniform shares would have about 1,250 such bytes.
    for _ in 0..10_000 {
        let share = &gf256::shamir::shamir::generate(&secret, 2, 2)[0][1..];
        assert!(share.iter().zip(secret).all(|(&byte, secret)| byte != secret));
    }
}

#[test]
fn the_second_character_of_a_cuid2_is_never_zero_and_often_one() {
    let seconds: Vec<_> = (0..100_000).map(|_| cuid2::create_id().as_bytes()[1]).collect();
    let share = |digit| seconds.iter().filter(|&&it| it == digit).count() as f64 / 1e5;
    // A number below 2⁵¹² = 1.1309 × 36⁹⁹ begins with 1 with this probability.
    let exact = (0.1309 + 1.0 / 35.0) / 1.1309;
    assert_eq!(share(b'0'), 0.0);
    assert!((share(b'1') - exact).abs() < 0.007, "{}", share(b'1'));
}

#[test]
fn the_padding_of_iso_10126_is_not_random() {
    let mut block: [u8; 16] = Pcg64::seed_from_u64(0).random();
    Iso10126::raw_pad(&mut block, 8);
    assert_eq!(block[8..], [8; 8]);
}
