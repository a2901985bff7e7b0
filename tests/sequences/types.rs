//! The types of sequences and of their items, and `X[lo..hi]`.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use hyperpctl::prelude::*;

use super::*;
use crate::support::{Clock, gives, holds, is_violated, says};

#[test]
fn a_window_gives_the_value_at_each_position() {
    holds(hyperpctl! { D[c = Clock::endless()](X[1..=3] c.now) == uniform([vec![1, 2, 3]]) });
    holds(hyperpctl! { D[c = Clock::until(2)](X[..5] c.now) == uniform([vec![0, 1, 2, 2, 2]]) });
    holds(
        hyperpctl! { D[c = Clock::until(2)](X[4..6] (c.now, true)) == uniform([vec![(2, true); 2]]) },
    );
    holds(hyperpctl! { D[c = Clock::endless()](X[3..3] c.now) == uniform([vec![]]) });
    holds(
        hyperpctl! { forall(k in 0..3u64) D[c = Clock::endless()](X[k..k + 2] c.now) == uniform([vec![k, k + 1]]) },
    );
}

#[test]
fn a_users_constant_named_x_can_still_be_sliced() {
    const X: [u8; 3] = [1, 2, 3];
    holds(hyperpctl! { D[a = 1](X[*a..3].to_vec()) == uniform([vec![2, 3]]) });
}

#[test]
fn each_kind_of_sequence_has_items() {
    let wrapped = |last: i16| {
        let mut queue = VecDeque::from([2, last]);
        queue.push_front(1);
        queue
    };
    macro_rules! names {
        ($left:expr, $right:expr, $event:literal) => {{
            let (left, right) = ($left, $right);
            let property = hyperpctl! { D[x = left.clone()](x.clone()) ~[0, items] D[x = right.clone()](x.clone()) };
            says(gives(Verdict::Violated, property, &coarse()), &[$event]);
        }};
    }
    names!(wrapped(-3), wrapped(3), "x[2] == -3");
    names!(Box::<[u128]>::from([u128::MAX]), Box::<[u128]>::from([0]), "x[0] == 0");
    names!(String::from("abc"), String::from("abd"), "x.as_bytes()[2] == b'c'");
    names!([Some('a'), None], [Some('a'), Some('b')], "x[1] == None");
    holds(hyperpctl! { D[x = 0]("abc".split_at(*x).1) ~[0, items] D[x = 0]("abc".split_at(*x).1) });
}

#[test]
fn the_items_of_generic_code_need_only_hash_eq_and_send() {
    fn same<T: Hash + Eq + Send + Sync + Clone>(x: T, y: T) -> impl Property {
        hyperpctl! { D[a = vec![x.clone()]](a.clone()) ~[0, items] D[b = vec![y.clone()]](b.clone()) }
    }
    fn borrowed<T: Hash + Eq + Sync>(x: &[T]) -> impl Property {
        hyperpctl! { D[a = 0](&x[*a..]) == D[b = 0](&x[*b..]) }
    }
    holds(same(1u8, 1));
    is_violated(same(1u8, 2));
    holds(borrowed(&["a"]));
    holds(hyperpctl! { D[a = vec![1, 2]](a.clone()) == D[b = vec![1, 2]](b.clone()) });
    holds(hyperpctl! { D[a = 0](vec![*a; 2]) == D[b = 0](vec![*b; 2]) == uniform([vec![0u8, 0]]) });
}

#[test]
fn a_weak_hash_hides_nothing() {
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Weak(u8);

    impl Hash for Weak {
        fn hash<H: Hasher>(&self, _: &mut H) {}
    }

    let up_to = |most: u8| {
        hyperpctl! {
            D[x = |rng| [Weak(rng.random_range(0..4))]](*x) ~[0, items] D[x = |rng| [Weak(unrelated(rng).random_range(0..most))]](*x)
        }
    };
    says(gives(Verdict::Holds, up_to(4), &coarse()), &["the values and equal pairs of all items"]);
    let _ = gives(Verdict::Violated, up_to(3), &coarse());
}

#[test]
fn items_that_never_repeat_have_ranges_and_pairs() {
    fn pairs(shift: u32, rng: &mut PathRng) -> Vec<(u8, u64)> {
        (0..6).map(|at| (0, rng.random::<u64>() >> if at == 4 { shift } else { 0 })).collect()
    }
    let plain: Source<(u8, u64)> = |rng| pairs(0, &mut unrelated(rng));
    has(Verdict::Holds, compare_pairs([|rng| pairs(0, rng), plain], &coarse()), &[]);
    has(Verdict::Violated, compare_pairs([|rng| pairs(1, rng), plain], &coarse()), &["x[4]"]);
    // The repeat is so rare that it is shown only after new items have ceased to be kept.
    let repeating: Source<(u8, u64)> = |rng| {
        let mut pairs = pairs(0, rng);
        pairs[5] = pairs[if rng.random_bool(0.002) { 2 } else { 5 }];
        pairs
    };
    has(
        Verdict::Violated,
        compare_pairs([repeating, plain], &Config::default()),
        &["x[2] == x[5]"],
    );
}
