//! Compares the counts and the bound with those from trying each event on each round.

use rand::RngExt;

use super::*;
use crate::model::PathRng;
use crate::terms::distribution::certificate::Loss;
use crate::terms::distribution::sequence::event::{Event, ValueSet};
use crate::terms::distribution::sequence::row::Row;
use crate::terms::distribution::values::Ranked;

/// An undecided sample is `None`, and "never" is `Some(None)`.
type Drawn = Option<Option<Vec<u8>>>;

fn observe(drawn: &Drawn, layout: Layout) -> Observation<'_> {
    match drawn {
        None => Observation::Undecided,
        Some(None) => Observation::Never,
        Some(Some(bytes)) => Observation::Items(Row { bytes, layout }),
    }
}

fn draw<T: Ranked>(rng: &mut PathRng, most: usize, item: fn(&mut PathRng) -> T) -> Drawn {
    let items: Vec<_> = (0..rng.random_range(0..=most)).map(|_| item(rng)).collect();
    let mut bytes = Vec::new();
    Layout::pack(&items, &mut bytes);
    rng.random_bool(0.97).then(|| rng.random_bool(0.95).then_some(bytes))
}

fn count(rounds: &[[Drawn; 2]], layout: Layout, cuts: usize) -> Family {
    let mut family = Family::new(layout, Scope::Everything, Limits { bytes: 1 << 30, cuts });
    for (at, round) in rounds.iter().enumerate() {
        family.add(round.each_ref().map(|drawn| observe(drawn, layout)));
        if at == 5 {
            family.settle();
        }
    }
    family.settle();
    family
}

#[track_caller]
fn counts_each_truth<T: Ranked>(most: usize, item: fn(&mut PathRng) -> T, features: usize) {
    let rng = &mut PathRng::new(0);
    let layout = Layout::of_numbers::<T>(false);
    let rounds: Vec<_> = (0..1100).map(|_| [0, 1].map(|_| draw(rng, most, item))).collect();
    let mut visited = 0;
    count(&rounds, layout, 100).for_each_truth(|feature, hits| {
        visited += 1;
        if features < 1000 || visited % 61 == 0 {
            let expected = [0, 1].map(|value| {
                [0, 1].map(|side| {
                    let values =
                        rounds.iter().map(|it| feature.of(&observe(&it[side], layout).into()));
                    values.filter(|&found| found == Some(value)).count() as u32
                })
            });
            assert_eq!(hits, expected, "{feature:?}");
        }
    });
    assert_eq!(visited, features);
}

#[test]
fn every_bit_and_pair_is_counted_exactly() {
    let pairs = |count: usize| count * (count - 1) / 2;
    counts_each_truth(3, |rng| rng.random::<u8>() & 0x93, 24 + pairs(3) + pairs(24));
    counts_each_truth(70, |rng| rng.random_range(-2..2i16), 70 * 16 + pairs(64) + pairs(512));
    counts_each_truth(520, |rng| rng.random_bool(0.7), 520 + pairs(64) + pairs(512));
    counts_each_truth(5, |rng| [0.5, f64::NAN, -0.0, 0.0][rng.random_range(0..4)], pairs(5));
}

#[test]
fn no_event_has_a_greater_loss() {
    const VALUES: u128 = 100;
    let rng = &mut PathRng::new(0);
    let layout = Layout::of_numbers::<u8>(false);
    for trial in 0..60 {
        let mut rounds: Vec<_> = (0..60)
            .map(|_| [0, 1].map(|_| draw(rng, 2, |rng| rng.random_range(0..100u8))))
            .collect();
        for round in rounds.iter_mut().skip(trial) {
            round[1] = round[0].clone();
        }
        let family = count(&rounds, layout, [4, 1000][trial % 2]);
        let mut events = Vec::new();
        family.for_each_truth(|it, _| {
            events.extend([false, true].map(|is| Event::that(it.clone(), is)))
        });
        for (at, low) in (0..2).flat_map(|at| (0..VALUES).map(move |low| (at, low))) {
            let ranges = (low..VALUES).map(|high| ValueSet::Range(low, high));
            events.extend(ranges.map(|values| Event { feature: Feature::Item(at), values }));
        }
        for set in 0..16 {
            let lengths = [0, 1, 2, NO_NUMBER].into_iter().enumerate();
            let values = lengths.filter(|(at, _)| set >> at & 1 == 1).map(|it| it.1).collect();
            events.push(Event { feature: Feature::Length, values: ValueSet::List(values) });
        }
        let (side, stake, ratio) =
            (trial / 2 % 2, rng.random_range(0.01..0.9), [1.0, 1.3, 5.0][trial % 3]);
        let sum = |event: &Event| {
            let losses = rounds.iter().map(|round| {
                let [x, y] = [(side, true), (1 - side, false)].map(|(of, if_undecided)| {
                    let holds = event.holds(&observe(&round[of], layout).into());
                    f64::from(if round[of].is_none() { if_undecided } else { holds })
                });
                -(1.0 - stake * (x - ratio * y)).ln()
            });
            losses.sum::<f64>()
        };
        let exact = events.iter().map(sum).fold(0.0, f64::max);
        let loss = Loss::of_bet(stake, ratio, side, None);
        let found = Losses::new(&family, ratio).greatest_sum(side, loss);
        assert!(found >= exact - 1e-9, "{found} < {exact} in trial {trial}");
    }
}
