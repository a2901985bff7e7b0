//! Looks at distributions without a claim: `D ~[_] D`, and a bare `D`.

use super::claim::Side;
use super::values::ValueInterner;
use crate::check::Plan;
use crate::stats::Logic;
use crate::terms::overview::Overview;

/// Adds the summary of the sampled `side` to `plan`. `name` is a short name for its values.
pub fn overview<'a, S: ?Sized, V: Send + 'a>(
    plan: &Plan<'a, S>,
    text: &'static str,
    name: &'static str,
    side: &Side<'a>,
    values: &ValueInterner<V>,
) -> Logic {
    let &Side::Sampled(term) = side else { unreachable!("only a `D` is summarized") };
    plan.add(text, Overview { term, name, values: Box::new(values.clone()), timing: None })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::Level;
    use crate::sampler::TermId;
    use crate::stats::{Relation, Test};
    use crate::terms::distribution::claim::{DistanceClaim, Link};
    use crate::terms::distribution::distance_test::DistanceTest;

    /// A bound whose exponent followed the samples would not be valid.
    #[test]
    fn the_upper_end_does_not_depend_on_where_the_band_has_moved() {
        let values = ValueInterner::<u8>::default();
        values.define(values.probe().identity(), |_| None, None);
        let link = Link {
            text: "",
            observed: "",
            relation: Relation::Within(0.0),
            ratio: 1.0,
            says_ranges: false,
            says_low_bits: false,
            says_items: false,
            is_alone: true,
        };
        let sides = [0, 1].map(|term| Side::Sampled(TermId(term)));
        let comparison = DistanceClaim { link, sides, values: Box::new(values.clone()) };
        let mut test = DistanceTest::new(&comparison, None, 0.02, 0, 1);
        test.independent_from = Some(0);
        let level = Level::new(1e-6);
        let [left, right] = [[0, 0, 0, 1], [1, 1, 0, 1]].map(|side| {
            side.repeat(25).into_iter().map(|value| values.key_of(value)).collect::<Vec<_>>()
        });
        for _ in 0..100 {
            test.add_rounds([Some(&left), Some(&right)], left.len());
            test.look_at_distance(level, 0.04);
        }
        assert!(test.candidates.lower_bound(level, &test.counts) > 0.4);
        let with_moved_band = test.latest.take().unwrap().bound;
        let with_first_band = test.measure_finely(level.split(2)).bound;
        let nats = level.split(2).nats();
        assert_eq!(with_moved_band.at(nats), with_first_band.at(nats));
    }
}
