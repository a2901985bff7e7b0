//! The binders of a quantifier take the Rust that a `let` would.

use std::collections::BTreeMap;
use std::time::Duration;

use hyperpctl::InputNumber;
use hyperpctl::prelude::*;

use crate::delay;
use crate::support::{holds, is_violated};

/// Neither type is `Clone`.
struct Table(u8);
struct Index(Table);

#[test]
fn a_type_may_have_commas() {
    holds(hyperpctl! { forall(m: Result<u8, u8> from |rng| Ok(rng.input(0..4))) m.is_ok() });
    is_violated(hyperpctl! {
        forall(n: u8 from 0..9, map: BTreeMap<u8, Result<u8, ()>> from |rng| [(rng.input(0..9), Ok(n))].into())
            !map.contains_key(&n)
    });
}

#[test]
fn a_variable_that_is_named_once_is_moved() {
    holds(hyperpctl! { forall(n from 0..9u8, let a = Table(n), let b = Index(a)) b.0.0 == n });
    holds(hyperpctl! {
        forall(a from |rng| Table(rng.input(4..9)), let b = |rng| (Index(a), delay(rng)))
            P[d = delay](*d < b.0.0.0) > 0.9
    });
}

#[test]
fn a_variable_that_is_read_or_borrowed_elsewhere_is_cloned() {
    let outer = vec![1u8];
    holds(hyperpctl! { forall(let a = vec![1u8], let b = Some(a)) b.as_ref() == Some(&a) });
    holds(
        hyperpctl! { forall(let a = vec![1u8], let r = &a, let b = Some(a)) b.as_ref() == Some(r) },
    );
    holds(hyperpctl! { forall(let a = vec![1u8], let b = (a, a)) b.0 == b.1 });
    holds(hyperpctl! { forall(let a = vec![1u8], k in 0..2, let b = (a, k)) b.0.len() == 1 });
    holds(hyperpctl! { forall(let b = Some(outer), let outer = 0) b.is_some() });
}

#[test]
fn a_closure_with_a_typed_parameter_is_the_value() {
    holds(
        hyperpctl! { forall(let f = |y: f64| y * 2.0, let d = |rng| delay(rng) * 2) f(4.0) > f64::from(d) },
    );
}

#[test]
fn a_range_may_have_a_generic_type() {
    fn stays_below<T: InputNumber>(low: T, high: T, limit: T) -> impl Property {
        hyperpctl! { forall(v from low..=high, w from |rng| rng.input(low..=v)) w < limit }
    }
    holds(stays_below(1u8, 9, 10));
    is_violated(stays_below(Duration::ZERO, Duration::from_secs(9), Duration::from_secs(5)));
}
