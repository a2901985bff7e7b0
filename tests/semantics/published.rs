//! Estimates contain the values that exact checkers give for standard models.

use hyperpctl::prelude::*;

use crate::models::crowds::{Crowds, EXPOSED};
use crate::models::die::{DONE, Die};
use crate::models::herman::{Herman, STABLE};
use crate::support::is_near;

#[test]
fn crowds_exposes_the_sender() {
    for (runs, members, exact) in EXPOSED {
        is_near(hyperpctl! { P[a = Crowds::new(runs, members)](F a.noted > 1) }, exact);
    }
}

#[test]
fn hermans_ring_stabilises() {
    for (size, steps, exact) in STABLE {
        is_near(hyperpctl! { P[a = Herman::new(size)](F<=steps a.is_stable()) }, exact);
    }
}

#[test]
fn the_die_is_fair() {
    for face in 1..=6 {
        is_near(hyperpctl! { <Die> P[a](F a.face() == Some(face)) }, 1.0 / 6.0);
    }
}

#[test]
fn the_die_ends_after_an_odd_number_of_tosses() {
    for (tosses, exact) in DONE {
        is_near(hyperpctl! { <Die> P[a](F<=tosses a.face().is_some()) }, exact);
    }
}
