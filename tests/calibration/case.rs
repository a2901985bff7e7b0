//! One row of the calibration: a property whose true value can be set at will.

use hyperpctl::prelude::*;

/// Where a property is true, seen from its threshold.
#[derive(Clone, Copy)]
pub enum Holds {
    From,
    Above,
    UpTo,
    Below,
}

pub struct Case {
    pub name: &'static str,
    pub holds: Holds,
    pub threshold: f64,
    pub delta: f64,
    pub seeds: u32,
    /// The property, on a model that gives the compared quantity this value.
    pub with_value: fn(f64) -> Box<dyn Property>,
}

macro_rules! case {
    ($name:literal, $holds:ident $threshold:literal, band $delta:literal, $seeds:literal seeds, |$value:ident| $property:expr) => {
        $crate::case::Case {
            name: $name,
            holds: $crate::case::Holds::$holds,
            threshold: $threshold,
            delta: $delta,
            seeds: $seeds,
            with_value: |$value| Box::new($property),
        }
    };
}
pub(crate) use case;

pub fn unit(rng: &mut PathRng) -> f64 {
    rng.random()
}
