//! A violating input is made as simple as it can be while the claim stays clearly false.

use std::time::Duration;

use hyperpctl::InputRng;
use hyperpctl::prelude::*;

use crate::models::{coin, fails_at, quick};
use crate::support::{gives, is_refused, says};

#[test]
fn an_integer_shrinks_to_the_first_that_fails() {
    fails_at("n = 1000003", hyperpctl! { forall(n from 0..=u64::MAX) n < 1_000_003 });
    fails_at("n = -40", hyperpctl! { forall(n from -1000..=30i32) n.abs() < 40 });
    fails_at("n = 40", hyperpctl! { forall(n from -1000..=1000i32) n.abs() < 40 });
    fails_at("n = 3", hyperpctl! { forall(n from 1..=1000u32) n.is_power_of_two() });
}

#[test]
fn a_float_and_a_duration_shrink_to_few_digits() {
    fails_at("x = 2000.0", hyperpctl! { forall(x from 1e-9..=1e9) x < 1234.5 });
    fails_at("x = 0.4", hyperpctl! { forall(x from 0.0..1.0f32) x < 0.3333 });
    fails_at(
        "wait = 300ms",
        hyperpctl! { forall(wait from Duration::ZERO..Duration::from_secs(60)) wait.as_millis() < 250 },
    );
}

#[test]
fn a_float_shrinks_towards_one_if_it_cannot_be_zero() {
    fails_at("x = 1e-6", hyperpctl! { forall(x from 1e-9..=1e9) x > 1.5e-6 });
    fails_at(
        "scale = -1.0, n = 7",
        hyperpctl! { forall(scale from -1e30..=-1e-30f32, n from 0..99) scale > 0.0 || n < 7 },
    );
}

#[test]
fn shrinking_stops_while_the_claim_is_clearly_false() {
    let property = hyperpctl! {
        forall(n from 0..=1000) P[x = |rng| coin(f64::from(n) / 1000.0, rng)](*x) <= 0.5
    };
    for seed in 0..5 {
        let text = gives(Verdict::Violated, property, &Config::default().seed(seed)).to_string();
        let n: u32 = text.split("for n = ").nth(1).unwrap()[..3].parse().unwrap();
        assert!((501..560).contains(&n), "{text}");
    }
}

#[test]
fn a_list_loses_the_items_that_do_not_matter() {
    let counted = |rng: &mut InputRng| -> Vec<u32> {
        (0..rng.input(0..30)).map(|_| rng.input(0..1000)).collect()
    };
    let plain = |rng: &mut InputRng| -> Vec<u32> {
        (0..rng.random_range(0..30)).map(|_| rng.random_range(0..1000)).collect()
    };
    let open_ended = |rng: &mut InputRng| -> Vec<u32> {
        std::iter::from_fn(|| (rng.input(0..9) > 0).then(|| rng.input(0..1000))).collect()
    };
    for list in [counted, plain, open_ended] {
        fails_at(
            "v = [900]",
            hyperpctl! { forall(v from |rng| list(rng)) v.iter().all(|&x| x < 900) },
        );
    }
}

#[test]
fn numbers_that_must_be_equal_shrink_together() {
    fails_at(
        "a = 20, b = 20",
        hyperpctl! { forall(a from 0..=999, b from 0..=999) a != b || a < 20 },
    );
}

#[test]
fn numbers_that_must_be_near_each_other_shrink_together() {
    fails_at(
        "v = [0, 0, 0], n = 5",
        hyperpctl! {
            forall(v from |rng| [(); 3].map(|_| rng.input(0..1_000_000u32)), n from 0..9)
                n < 5 || v[0].abs_diff(v[1]) > 3 || v[1].abs_diff(v[2]) > 3
        },
    );
}

#[test]
fn integers_shrink_in_proportion() {
    fails_at(
        "a = 100, b = 200",
        hyperpctl! {
            forall(a from 0..=1u64 << 40, b from 0..=1u64 << 40) a < 100 || b < 2 * a || b > 2 * a + a / 8
        },
    );
}

#[test]
fn a_sum_is_gathered_in_the_last_number() {
    fails_at("a = 0, b = 700", hyperpctl! { forall(a from 0..=999, b from 0..=999) a + b < 700 });
}

#[test]
fn a_list_shrinks_past_lengths_that_pass_and_its_odd_item_goes_last() {
    fails_at(
        "v = [0, 0, 900], n = 5",
        hyperpctl! {
            forall(v from |rng| (1..=rng.input(1..=64)).map(|_| rng.input(0..1000)).collect::<Vec<_>>(), n from 0..9)
                v.len().is_power_of_two() || n < 5 || v.iter().all(|&x| x < 900)
        },
    );
}

#[test]
fn a_rejection_loop_does_not_hang() {
    let odd = |rng: &mut InputRng| loop {
        let n = rng.input(0..1000);
        if n % 2 == 1 {
            return n;
        }
    };
    let _ =
        gives(Verdict::Violated, hyperpctl! { forall(n from |rng| odd(rng)) n < 100 }, &quick());
}

#[test]
fn a_long_input_is_printed_whole() {
    let property =
        hyperpctl! { forall(v from |rng| [(); 200].map(|_| rng.input(0..9u8))) v[199] < 7 };
    let whole = format!("v = [{}7]", "0, ".repeat(199));
    says(gives(Verdict::Violated, property, &quick()), &[&whole, "was shrunk from"]);
}

#[track_caller]
fn shrinks_to(input: &str, property: impl Property) {
    let text = gives(Verdict::Violated, property, &quick()).to_string();
    assert!(text.contains(&format!("is false for {input}")), "{text:.2000}");
}

#[test]
fn a_list_of_any_length_shrinks_in_halves() {
    let bytes = |count: usize, rng: &mut InputRng| -> Vec<u8> {
        (0..count).map(|_| rng.input(0..=255)).collect()
    };
    let counted = |rng: &mut InputRng| bytes(rng.input(0..=100_000), rng);
    let plain = |rng: &mut InputRng| bytes(rng.random_range(0..=100_000), rng);
    let open_ended = |rng: &mut InputRng| -> Vec<u8> {
        std::iter::from_fn(|| rng.random_ratio(49_999, 50_000).then(|| rng.input(0..=255)))
            .collect()
    };
    shrinks_to("v = [255];", hyperpctl! { forall(v from |rng| counted(rng)) !v.contains(&255) });
    shrinks_to(
        "long = (50000, 255)",
        hyperpctl! {
            forall(long from |rng| Some(counted(rng)).map(|v| (v.len(), v.into_iter().map(u32::from).sum::<u32>())).unwrap())
                long.0 < 50_000 || long.1 < 255
        },
    );
    shrinks_to("v = [255];", hyperpctl! { forall(v from |rng| plain(rng)) !v.contains(&255) });
    shrinks_to("v = [255];", hyperpctl! { forall(v from |rng| open_ended(rng)) !v.contains(&255) });
    shrinks_to(
        "v = [200, 201];",
        hyperpctl! {
            forall(v from |rng| plain(rng)) !v.iter().skip_while(|&&x| x != 200).any(|&x| x == 201)
        },
    );
}

#[test]
fn bytes_that_are_filled_in_are_cleared_in_halves() {
    let filled = |rng: &mut InputRng| {
        let mut bytes = vec![0u8; 10_000];
        rng.fill(&mut bytes[..]);
        let others = bytes.iter().filter(|&&byte| byte != 0 && byte != 255).count();
        (bytes.iter().filter(|&&byte| byte == 255).count(), others)
    };
    shrinks_to(
        "counts = (1, 0)",
        hyperpctl! { forall(counts from |rng| filled(rng)) counts.0 == 0 },
    );
}

#[test]
fn large_and_dependent_integers_shrink_to_the_least() {
    fails_at("n = 1000003", hyperpctl! { forall(n from |rng| rng.random::<u64>()) n < 1_000_003 });
    fails_at("n = 17", hyperpctl! { forall(n from 0..=u64::MAX) n % 100 != 17 });
    fails_at(
        "low = 1000, high = 1003",
        hyperpctl! { forall(low from 0..1u64 << 60, high from low..1 << 61) low < 1000 || high - low != 3 },
    );
}

#[test]
fn a_panic_does_not_shrink_into_another() {
    let fragile = |n: u64| {
        assert!(n < 1 << 20, "too large");
        assert!(n > 0, "zero");
        true
    };
    let property = hyperpctl! { forall(n from |rng| rng.random::<u64>()) fragile(n) };
    is_refused(property, &quick(), &["for n = 1048576: panic at", "too large"]);
}

#[test]
fn shrinking_says_when_it_gave_up() {
    let property = hyperpctl! {
        forall(v from |rng| [(); 60].map(|_| rng.input(0.0..=1.0)), let p = v.iter().sum::<f64>() / 60.0)
            P[x = |rng| coin(p, rng)](*x) <= 0.2
    };
    let report = gives(Verdict::Violated, property, &Config::default());
    says(&report, &["Shrinking gave up after"]);
    assert!(report.samples() < 1_200_000, "{report}");
}

#[test]
fn an_input_that_does_not_print_as_rust_is_also_written_as_rust() {
    let property = hyperpctl! {
        forall(wait from Duration::ZERO..Duration::from_secs(1), x from 0.0..=f32::INFINITY)
            wait.as_millis() < 2 || x.is_finite()
    };
    let text = gives(Verdict::Violated, property, &quick()).to_string();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    says(text, &["To paste it, write wait = Duration::from_millis(2), x = f32::INFINITY."]);
}

#[cfg(feature = "proptest")]
mod strategies {
    use proptest::collection::vec;
    use proptest::strategy::Strategy;

    use super::*;
    use crate::models::passes;

    #[test]
    fn a_strategy_is_drawn_from_and_shrinks_as_proptest_says() {
        fails_at(
            "v = [900]",
            hyperpctl! { forall(v from vec(0..1000, 0..30)) v.iter().all(|&x| x < 900) },
        );
        shrinks_to(
            "v = [255];",
            hyperpctl! { forall(v from vec(0..=255u8, 0..=10_000)) !v.contains(&255) },
        );
        let even = (0..500).prop_map(|half| 2 * half);
        fails_at(
            "n = 78, k = 0",
            hyperpctl! { forall(n from even, k from 0..=n) n + k / 1000 < 77 },
        );
        let _ = passes(hyperpctl! {
            forall(word from "[a-z]{1,4}".boxed())
                P[x = |rng| rng.random_range(0..word.len())](*x == 0) == 1.0 / word.len() as f64
        });
    }
}
