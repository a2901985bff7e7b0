//! Checks each bound against its inequality in docs/proofs.md, evaluated by plain loops.
//!
//! Simulated error rates are far below the bounds, so they would not notice a bound that asks for
//! too little evidence. These tests feed in fixed rounds, and check the round of the verdict.

use rand::RngExt;

use super::claim::{DistanceClaim, Link, Side};
use super::distance_test::DistanceTest;
use super::key::Key;
use super::stated::weights;
use super::values::ValueInterner;
use crate::level::{Level, Levels};
use crate::model::PathRng;
use crate::sampler::TermId;
use crate::stats::{Relation, Status, Test};

const FALSE_PASS: f64 = 1e-6;
const FALSE_FAIL: f64 = 1e-4;
const EPSILON: f64 = 0.05;
const DELTA: f64 = 0.1;
/// Every sample is 0, 1 or 2.
const VALUES: u8 = 3;
/// The events are first picked after this many rounds.
const FIRST_SEARCH: usize = 16;

#[derive(Clone, Copy)]
enum Right {
    Coupled,
    Independent,
    /// The right side is stated, with these probabilities. Its samples in `cycle` are ignored.
    Stated([f64; VALUES as usize]),
}

struct Case {
    /// These rounds repeat for ever.
    cycle: Vec<[u8; 2]>,
    right: Right,
    ratio: f64,
    says_ranges: bool,
    /// The value 1 is then the only odd one, so every set of values is an event.
    low_bits: bool,
}

/// There are 40 stakes, whose odds run from 16 downwards, each √2 times the next.
fn stakes() -> impl Iterator<Item = f64> {
    (0..40).map(|index| 16.0 / 2f64.sqrt().powi(index)).map(|odds| odds / (1.0 + odds))
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NEG_INFINITY, f64::max)
}

/// Gives each stake with the nats that it needs to certify. The highest has 12% of the bound, and
/// the others share 33%.
fn stakes_to_certify() -> impl Iterator<Item = (f64, f64)> {
    let share = |index| if index == 0 { 0.12 } else { 0.33 / 39.0 };
    stakes().enumerate().map(move |(index, stake)| (stake, -(share(index) * FALSE_PASS).ln()))
}

/// Gives each of Hoeffding's exponents with the nats that it needs. The `usual` one has 30% of the
/// bound, its halves share 18%, and its doubles 2%.
fn exponents_to_certify(usual: f64) -> impl Iterator<Item = (f64, f64)> {
    let others = (1..9).flat_map(|i| {
        let part = 1.0 / f64::from(i * (i + 1));
        [(2f64.powi(-i), 0.18 * part), (2f64.powi(i), 0.02 * part)]
    });
    let all = others.chain([(1.0, 0.3)]);
    all.map(move |(factor, share)| (usual * factor, -(share * FALSE_PASS).ln()))
}

/// Events have half of the bound, which 30 searches of up to 16 events each share.
fn nats_to_refute() -> f64 {
    (2.0 * 30.0 * 16.0 / FALSE_FAIL).ln()
}

impl Case {
    fn new(cycle: &[[u8; 2]], right: Right) -> Self {
        Case { cycle: cycle.to_vec(), right, ratio: 1.0, says_ranges: false, low_bits: false }
    }

    /// Looks after every round. Gives whether the sides were shown apart, the rounds that took,
    /// and the bound on the distance that the verdict rests on.
    fn run(&self) -> (bool, usize, f64) {
        let values = ValueInterner::<u8>::default();
        values.define(values.probe().identity(), |_| None, None);
        let right = match self.right {
            Right::Stated(masses) => Side::stated("", weights(&values, (0..VALUES).zip(masses))),
            _ => Side::Sampled(TermId(1)),
        };
        let link = Link {
            text: "",
            observed: "",
            relation: Relation::Within(EPSILON),
            ratio: self.ratio,
            says_ranges: self.says_ranges,
            says_low_bits: self.low_bits,
            says_items: false,
            is_alone: true,
        };
        let sides = [Side::Sampled(TermId(0)), right];
        let comparison = DistanceClaim { link, sides, values: Box::new(values.clone()) };
        let stated =
            comparison.statement().map(|(side, _, it)| (side, it.distribution.as_ref().unwrap()));
        // A budget of 0 makes every look the last, at which the bound is always computed.
        let mut test = DistanceTest::new(&comparison, stated, DELTA, 0, 1);
        if matches!(self.right, Right::Independent) {
            test.independent_from = Some(0);
        }
        let levels = levels();
        for (round, rounds) in self.cycle.iter().cycle().zip(1..10_000) {
            let [left, right]: [[Key; 1]; 2] = round.map(|value| [values.key_of(value)]);
            test.add_rounds([Some(&left), stated.is_none().then_some(&right)], 1);
            if let Status::Settled(are_apart) = test.look(&[], levels) {
                let bound = match test.witness {
                    Some((_, least_gap)) => least_gap,
                    None => test.latest.as_ref().unwrap().bound.at(levels.refute.nats()),
                };
                return (are_apart, rounds, bound);
            }
        }
        panic!("there is no verdict");
    }

    /// Each event is a mask of values. The mask 0b101 is the only one that is not a range.
    fn events(&self) -> impl Iterator<Item = u8> {
        (0..1 << VALUES).filter(|&event| !(self.says_ranges && !self.low_bits && event == 0b101))
    }

    /// Gives X and Y for each round, where X is of `side`. A stated side has its mean.
    fn indicators(&self, event: u8, side: usize, rounds: usize) -> impl Iterator<Item = [f64; 2]> {
        let holds = move |value: u8| f64::from(event >> value & 1);
        self.cycle.iter().cycle().take(rounds).map(move |&[left, right]| {
            let right = match self.right {
                Right::Stated(masses) => (0..VALUES).zip(masses).map(|(v, p)| holds(v) * p).sum(),
                _ => holds(right),
            };
            if side == 0 { [holds(left), right] } else { [right, holds(left)] }
        })
    }

    /// The greatest mean of `loss` over the rounds that any event has.
    fn worst_mean(&self, side: usize, rounds: usize, loss: impl Fn(f64, f64) -> f64) -> f64 {
        let sum = |event| self.indicators(event, side, rounds).map(|[x, y]| loss(x, y)).sum();
        greatest(self.events().map(sum)) / rounds as f64
    }

    fn by_bets(&self, side: usize, rounds: usize) -> f64 {
        let r = self.ratio;
        least(stakes_to_certify().map(|(a, nats)| {
            let loss = |x: f64, y: f64| match (self.right, side) {
                (Right::Stated(_), 0) => -(1.0 - a * x).ln() - a * r * y,
                (Right::Stated(_), _) => a * x - (1.0 + a * r * y).ln(),
                _ => -(1.0 - a * (x - r * y)).ln(),
            };
            (nats / rounds as f64 + self.worst_mean(side, rounds, loss)) / a
        }))
    }

    fn by_mismatches(&self, side: usize, rounds: usize) -> f64 {
        let r = self.ratio;
        let square = |&[x, y]: &[u8; 2]| if x == y { (r - 1.0).powi(2) } else { r * r };
        let squares: f64 = self.cycle.iter().cycle().take(rounds).map(square).sum();
        let margin = |(a, nats): (f64, f64)| (nats - ((1.0 - a).ln() + a) * squares) / a;
        self.worst_mean(side, rounds, |x, y| x - r * y)
            + least(stakes_to_certify().map(margin)) / rounds as f64
    }

    fn by_hoeffding(&self, side: usize, rounds: usize) -> f64 {
        let r = self.ratio;
        let independent = match (self.right, side) {
            (Right::Stated(_), 0) => 1.0,
            (Right::Stated(_), _) => r * r,
            _ => 1.0 + r * r,
        };
        let constant =
            if matches!(self.right, Right::Coupled) { (1.0 + r).powi(2) } else { independent };
        let margin = |(lambda, nats)| nats / (lambda * rounds as f64) + lambda * constant / 8.0;
        let exponents = exponents_to_certify(2.6 * (EPSILON + DELTA) / independent);
        self.worst_mean(side, rounds, |x, y| x - r * y) + least(exponents.map(margin))
    }

    /// The case passes in the first round in which `certificate` is below ε + δ, with that bound.
    #[track_caller]
    fn passes_by(&self, certificate: fn(&Case, usize, usize) -> f64) {
        let plain = |rounds| certificate(self, 0, rounds).max(certificate(self, 1, rounds));
        let (are_apart, rounds, bound) = self.run();
        assert!(!are_apart);
        assert!((bound - plain(rounds)).abs() < 1e-9, "{bound} is not {}", plain(rounds));
        assert!(plain(rounds) < EPSILON + DELTA, "it passed too early, in round {rounds}");
        assert!(plain(rounds - 1) >= EPSILON + DELTA, "it passed too late, in round {rounds}");
    }

    /// The case is violated in the first round in which `least_gap` is above ε. That takes the
    /// rounds after the first search. Gives the two bounds on the gap: the test's, and the plain one.
    #[track_caller]
    fn is_violated_by(&self, least_gap: impl Fn(&[[f64; 2]]) -> f64) -> [f64; 2] {
        let (are_apart, rounds, bound) = self.run();
        assert!(are_apart);
        let later: Vec<_> = self.indicators(0b001, 0, rounds).skip(FIRST_SEARCH).collect();
        assert!(least_gap(&later) > EPSILON, "it failed too early, in round {rounds}");
        let before = &later[..later.len() - 1];
        assert!(least_gap(before) <= EPSILON, "it failed too late, in round {rounds}");
        [bound, least_gap(&later)]
    }
}

/// All nine pairs of values, in an order that keeps the counts of the two sides level.
const ALL_PAIRS: [[u8; 2]; 9] =
    [[0, 0], [0, 1], [1, 0], [1, 1], [1, 2], [2, 1], [2, 2], [2, 0], [0, 2]];
const THIRDS: [f64; 3] = [1.0 / 3.0; 3];

#[test]
fn bets_certify_sides_that_agree() {
    Case::new(&[[0, 0], [1, 1], [2, 2]], Right::Coupled).passes_by(Case::by_bets);
}

#[test]
fn bets_certify_a_ratio_with_room_to_spare() {
    for says_ranges in [false, true] {
        for right in [Right::Independent, Right::Stated(THIRDS)] {
            let case = Case { ratio: 2.0, says_ranges, ..Case::new(&ALL_PAIRS, right) };
            case.passes_by(Case::by_bets);
        }
    }
}

#[test]
fn the_count_of_mismatches_certifies_sides_that_mostly_agree() {
    let mut cycle = vec![[0, 0]; 8];
    cycle.extend([[0, 1], [1, 0]]);
    Case::new(&cycle, Right::Coupled).passes_by(Case::by_mismatches);
}

#[test]
fn hoeffdings_bound_certifies_independent_and_stated_sides() {
    for right in [Right::Independent, Right::Stated(THIRDS)] {
        Case::new(&ALL_PAIRS, right).passes_by(Case::by_hoeffding);
        Case { says_ranges: true, ..Case::new(&ALL_PAIRS, right) }.passes_by(Case::by_hoeffding);
    }
}

/// Coupled sides can be opposed, which doubles the variance of an independent pair.
#[test]
fn hoeffdings_bound_allows_for_opposed_sides() {
    Case::new(&[[0, 1], [1, 0]], Right::Coupled).passes_by(Case::by_hoeffding);
}

/// The even values have 0.45 against 0.35. Without a ratio, the range of the one odd value would have
/// the same gap, and the classes would add nothing.
#[test]
fn low_bits_are_certified_by_the_bound_of_the_worst_class() {
    let mut cycle = ALL_PAIRS.to_vec();
    cycle.extend([[1, 1]; 8]);
    cycle.extend([[0, 1], [2, 1], [2, 2]]);
    for right in [Right::Independent, Right::Stated([0.15, 0.65, 0.2])] {
        let ranges = Case { ratio: 1.1, says_ranges: true, ..Case::new(&cycle, right) };
        let (_, rounds_for_ranges, _) = ranges.run();
        let case = Case { low_bits: true, ..ranges };
        case.passes_by(Case::by_hoeffding);
        assert!(case.run().1 > rounds_for_ranges);
    }
}

/// Sides that differ with probability ε + δ agree in n rounds with probability (1 − ε − δ)ⁿ.
#[test]
fn the_exact_probability_of_a_false_pass_by_agreement_is_within_the_bound() {
    let (_, rounds, _) = Case::new(&[[0, 0]], Right::Coupled).run();
    assert!((1.0 - EPSILON - DELTA).powi(rounds as i32) <= FALSE_PASS, "{rounds}");
}

/// A coin with heads at 0.5 + ε + δ passes for a fair one if it shows no more heads than these did.
#[test]
fn the_exact_probability_of_a_false_pass_of_a_coin_is_within_the_bound() {
    let (_, rounds, _) = Case::new(&[[0, 0], [1, 0]], Right::Stated([0.5, 0.5, 0.0])).run();
    let heads = 0.5 + EPSILON + DELTA;
    let mut probability = (1.0 - heads).powi(rounds as i32);
    let mut tail = 0.0;
    for count in 0..=rounds.div_ceil(2) {
        tail += probability;
        probability *= (rounds - count) as f64 / (count + 1) as f64 * heads / (1.0 - heads);
    }
    assert!(0.0 < tail && tail <= FALSE_PASS, "{tail} after {rounds} rounds");
}

#[test]
fn bets_refute_two_sampled_sides() {
    for ratio in [1.0, 1.5] {
        // The value 0 leads on the left, and the right side spreads its excess over two values.
        let cycle = [[0, 1], [0, 2], [0, 0], [0, 1], [0, 2], [1, 1], [2, 2], [0, 0]];
        let case = Case { ratio, says_ranges: true, ..Case::new(&cycle, Right::Coupled) };
        let [bound, plain] = case.is_violated_by(|rounds| {
            greatest(stakes().map(|stake| {
                let c = stake / ratio;
                let gain: f64 = rounds.iter().map(|[x, y]| (1.0 + c * (x - ratio * y)).ln()).sum();
                let per_round = (gain - nats_to_refute() - 40f64.ln()) / rounds.len() as f64;
                (per_round.exp() - 1.0) / c
            }))
        });
        assert!((bound - plain).abs() < 1e-9, "{bound} is not {plain}");
    }
}

#[test]
fn jeffreys_mixture_refutes_a_stated_side() {
    let case = Case::new(&[[0, 0], [0, 0], [1, 0], [0, 0]], Right::Stated([0.4, 0.6, 0.0]));
    let [bound, plain] = case.is_violated_by(|rounds| {
        let n = rounds.len() as f64;
        let rate = rounds.iter().map(|[x, _]| x).sum::<f64>() / n;
        let cost =
            |q: f64| n * (rate * (rate / q).ln() + (1.0 - rate) * ((1.0 - rate) / (1.0 - q)).ln());
        let regret = (std::f64::consts::PI * (n + 1.0)).ln() / 2.0;
        let mut rates = (1..100_000).map(|step| f64::from(step) / 1e5);
        rates.find(|&q| cost(q) <= nats_to_refute() + regret).unwrap() - 0.4
    });
    assert!((bound - plain).abs() < 1e-4, "{bound} is not {plain}");
}

/// Makes the claim that one sampled side has this distribution.
fn against(values: &ValueInterner<u16>, masses: &[f64]) -> DistanceClaim<'static> {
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
    values.define(values.probe().identity(), |_| None, None);
    let stated = Side::stated("", weights(values, (0u16..).zip(masses)));
    DistanceClaim {
        link,
        sides: [Side::Sampled(TermId(0)), stated],
        values: Box::new(values.clone()),
    }
}

fn test_of<'a>(comparison: &'a DistanceClaim<'a>) -> DistanceTest<'a> {
    let stated =
        comparison.statement().map(|(side, _, it)| (side, it.distribution.as_ref().unwrap()));
    DistanceTest::new(comparison, stated, DELTA, u64::MAX, 1)
}

fn levels() -> Levels {
    Levels { prove: Level::new(FALSE_FAIL), refute: Level::new(FALSE_PASS) }
}

/// The even values have 0.57, so the first trials fail. No other bound comes near.
#[test]
fn the_chi_square_bound_certifies_at_the_first_trial_that_its_inequality_allows() {
    const COUNT: usize = 8000;
    let values = ValueInterner::default();
    let comparison = against(&values, &[1.0; COUNT]);
    let mut test = test_of(&comparison);
    let mut counts = [0.0; COUNT];
    let mut trials = 0.0;
    let rng = &mut PathRng::new(0);
    // The sides are apart, so a witness must not end the test.
    test.is_estimating = true;
    for rounds in 1..200_000u64 {
        let value = 2 * rng.random_range(0..COUNT / 2) + usize::from(rng.random_bool(0.43));
        counts[value] += 1.0;
        test.add_rounds([Some(&[values.key_of(value as u16)]), None], 1);
        let is_trial = test.next_trial() == Some(rounds);
        if rounds > 1 && !is_trial {
            continue;
        }
        let status = test.look(&[], levels());
        if !is_trial {
            continue;
        }
        let (s, c, height) =
            test.chi_square.as_ref().unwrap().constants(rounds as f64 / COUNT as f64);
        let n = rounds as f64;
        let m = n / COUNT as f64;
        let statistic: f64 = counts.iter().map(|x| s * ((x - m) * (x - m) - x) / m).sum();
        let share = 0.05 / ((trials + 1.0) * (trials + 2.0));
        let nats = -(share * FALSE_PASS).ln() + (std::f64::consts::TAU * n).ln() / 2.0 + 1.0 / 12.0;
        let plain = (nats + COUNT as f64 * height + statistic) / (2.0 * c * n);
        assert_eq!(status == Status::Settled(false), plain < DELTA, "{plain} in round {rounds}");
        if plain < DELTA {
            let bound = test.latest.unwrap().bound.at(-FALSE_PASS.ln());
            assert!(trials > 0.0 && (bound - plain).abs() < 1e-9, "{bound} is not {plain}");
            return;
        }
        trials += 1.0;
    }
    panic!("there is no verdict");
}

/// Long waves are counted by slot, and short ones by sample.
#[test]
fn the_hits_of_an_event_do_not_depend_on_the_length_of_the_waves() {
    let values = ValueInterner::default();
    let comparison = against(&values, &[0.2, 0.3, 0.5]);
    let key = |at: u16| match at % 11 {
        0 => Key::Undecided,
        // A value that is not stated first comes up after the events are picked.
        1 if at > 500 => values.key_of(7),
        _ => values.key_of(at % 7 % 3),
    };
    let keys: Vec<_> = (0..3000).map(key).collect();
    let [short, long] = [5, 3000].map(|wave| {
        let mut test = test_of(&comparison);
        test.add_rounds([Some(&keys[..100]), None], 100);
        test.look(&[], levels());
        for keys in keys[100..].chunks(wave) {
            test.add_rounds([Some(keys), None], keys.len());
        }
        let events = test.candidates.all.iter();
        events
            .map(|it| (it.side, it.rounds, it.frequencies(1.0, &test.counts).gap))
            .collect::<Vec<_>>()
    });
    assert!([0, 1].iter().all(|&side| short.iter().any(|event| event.0 == side)), "{short:?}");
    assert_eq!(short, long);
}
