//! Runs the test on simulated clocks, where the true gap is known.

use rand::RngExt;

use super::comparison::hidden_by_the_clock;
use super::leak::Leak;
use super::pair::TimedPair;
use super::time_test::TimeTest;
use crate::level::{Level, Levels};
use crate::model::PathRng;
use crate::sampler::TermId;
use crate::stats::{Obstacle, Status, Test};

const APART: Status = Status::Settled(true);
const CLOSE: Status = Status::Settled(false);
const MOST_PAIRS: u64 = 2_000_000;

/// Simulates a machine that times calls one after another.
struct Machine {
    rng: PathRng,
    calls: u64,
    /// Noise that depends on earlier calls keeps its state here.
    state: f64,
}

/// Returns the nanoseconds that the next call takes, given its side.
type Work = fn(&mut Machine, usize) -> f64;

#[derive(Clone, Copy)]
struct Setting {
    epsilon: f64,
    delta: f64,
    shift: u64,
    step: u64,
    bound: f64,
}

const USUAL: Setting = Setting { epsilon: 0.05, delta: 0.01, shift: 0, step: 1, bound: 1e-6 };
const EQUAL: Setting = Setting { epsilon: 0.0, ..USUAL };
/// These bounds are loose enough for errors to show, and this band needs few pairs.
const LOOSE: Setting = Setting { epsilon: 0.1, delta: 0.1, bound: 0.05, ..USUAL };

impl Machine {
    fn uniform(&mut self, low: f64, high: f64) -> f64 {
        self.rng.random_range(low..high)
    }

    fn sometimes(&mut self, probability: f64, time: f64) -> f64 {
        if self.rng.random_bool(probability) { time } else { 0.0 }
    }

    /// Each call starts at a random phase of the clock.
    fn time_pair(&mut self, work: Work, step: u64) -> TimedPair {
        let first = usize::from(self.rng.random::<bool>());
        let mut times = [0; 2];
        for side in [first, 1 - first] {
            times[side] = (work(self, side) / step as f64 + self.uniform(0.0, 1.0)) as u64 * step;
            self.calls += 1;
        }
        TimedPair(times)
    }
}

fn run(setting: Setting, work: Work, seed: u64) -> (Status, TimeTest) {
    let Setting { epsilon, delta, shift, step, bound } = setting;
    let mut test = TimeTest::new(TermId(0), [epsilon, delta], shift, step);
    let mut machine = Machine { rng: PathRng::new(seed), calls: 0, state: 0.0 };
    let levels = Levels::both(Level::new(bound));
    loop {
        let pairs = test.counts.pairs;
        for _ in pairs..test.next_look(pairs, &[], levels) {
            test.add(machine.time_pair(work, step));
        }
        let status = test.look(&[], levels);
        if status != Status::Open || pairs > MOST_PAIRS {
            return (status, test);
        }
    }
}

/// None of these noises depends on the side.
const NOISES: [(&str, Work); 5] = [
    ("steady", |machine, _| machine.uniform(100.0, 140.0)),
    ("drift", |machine, _| 100.0 + machine.calls as f64 / 20.0 + machine.uniform(0.0, 5.0)),
    ("bursts", |machine, _| {
        if machine.rng.random_bool(0.01) {
            machine.state = 300.0 - machine.state;
        }
        machine.state + machine.uniform(100.0, 110.0)
    }),
    ("every other call is slow", |machine, _| {
        (machine.calls % 2 * 50) as f64 + machine.uniform(100.0, 105.0)
    }),
    ("a slow call makes the next one fast", |machine, _| {
        machine.state = machine.uniform(0.0, 10.0) - 0.95 * machine.state;
        200.0 + machine.state
    }),
];

/// Each of these has a widest gap of `GAP` per cent, averaged over any run but a very short one.
fn with_gap<const GAP: u32>() -> [(&'static str, u64, Work); 6] {
    fn slow_path<const GAP: u32>(machine: &mut Machine, side: usize) -> f64 {
        machine.sometimes(side as f64 * f64::from(GAP) / 100.0, 5000.0)
    }
    [
        ("a shift", 0, |machine, side| machine.uniform(100.0, 200.0) + (side as u32 * GAP) as f64),
        ("a slow path", 0, |machine, side| 100.0 + slow_path::<GAP>(machine, side)),
        ("a slow path, with drift", 0, |machine, side| {
            NOISES[1].1(machine, side).min(2000.0) + slow_path::<GAP>(machine, side)
        }),
        ("a slow path, with bursts", 0, |machine, side| {
            NOISES[2].1(machine, side) + slow_path::<GAP>(machine, side)
        }),
        ("a leak in every other pair", 0, |machine, side| {
            let is_leaking = machine.calls / 2 % 2 == 1 && side == 1;
            100.0 + machine.sometimes(f64::from(u32::from(is_leaking) * GAP) / 50.0, 50.0)
        }),
        ("a shift beyond `shift`", 500, |machine, side| {
            machine.uniform(100.0, 1100.0) + (side as u32 * (500 + 10 * GAP)) as f64
        }),
    ]
}

/// Returns the percentage of `runs` that end with `wrong`.
fn error_rate(setting: Setting, work: Work, wrong: Status, runs: u64) -> f64 {
    let errors = (0..runs).filter(|&seed| run(setting, work, seed).0 == wrong).count();
    100.0 * errors as f64 / runs as f64
}

fn calibrate(runs: u64) {
    for (name, noise) in NOISES {
        let alarms = error_rate(Setting { epsilon: 0.0, ..LOOSE }, noise, APART, runs);
        println!("| `==`, {name} | {runs} | | {alarms:.1} |");
        assert!(alarms <= 5.0, "{name}");
    }
    for ((name, shift, low), (.., high)) in with_gap::<10>().into_iter().zip(with_gap::<20>()) {
        let setting = Setting { shift, ..LOOSE };
        let [passes, alarms] = [(high, CLOSE), (low, APART)]
            .map(|(work, wrong)| error_rate(setting, work, wrong, runs));
        println!("| `~[0.1]`, {name} | {runs} | {passes:.1} | {alarms:.1} |");
        assert!(passes <= 5.0 && alarms <= 5.0, "{name}");
    }
}

#[test]
fn errors_stay_within_their_bounds_at_both_edges() {
    calibrate(40);
}

#[test]
#[ignore = "the table in docs/calibration.md, which takes a minute"]
fn calibration_table() {
    calibrate(1000);
}

#[test]
fn the_interval_of_a_query_misses_no_more_often_than_its_level() {
    const RUNS: u64 = 40;
    let level = Level::new(LOOSE.bound);
    for (name, shift, work) in with_gap::<20>() {
        let misses = |&seed: &u64| {
            let mut test = TimeTest::new(TermId(0), [0.0, LOOSE.delta], shift, 1);
            let mut machine = Machine { rng: PathRng::new(seed), calls: 0, state: 0.0 };
            loop {
                for _ in 0..100 {
                    test.add(machine.time_pair(work, 1));
                }
                if test.look_at_distance(level, 2.0 * LOOSE.delta) != Status::Open {
                    return !test.counts.gap_interval(level).contains(0.2);
                }
            }
        };
        assert!((0..RUNS).filter(misses).count() as f64 <= LOOSE.bound * RUNS as f64, "{name}");
    }
}

#[test]
fn identical_sides_pass_under_every_noise() {
    for (name, noise) in NOISES {
        assert_eq!(run(USUAL, noise, 0).0, CLOSE, "{name}");
    }
}

#[test]
fn each_kind_of_leak_is_found_and_sized() {
    let leaks: [(&str, Setting, Work, [f64; 2]); 5] = [
        (
            "a shift",
            USUAL,
            |machine, side| machine.uniform(100.0, 140.0) + [30.0, 0.0][side],
            [20.0, 40.0],
        ),
        (
            "a slow path, one call in twenty",
            Setting { epsilon: 0.01, ..USUAL },
            |machine, side| {
                machine.uniform(100.0, 110.0) + machine.sometimes([0.0, 0.05][side], 900.0)
            },
            [-910.0, -890.0],
        ),
        (
            "a fifth of the clock's step",
            Setting { step: 100, ..USUAL },
            |_, side| [30.0, 50.0][side],
            [-30.0, -15.0],
        ),
        (
            "a tenth of a step, that shows in a tail",
            Setting { step: 10, ..EQUAL },
            |machine, side| machine.uniform(37.0, 43.0) + [1.0, 0.0][side],
            [0.6, 1.6],
        ),
        (
            "more than `shift`",
            Setting { shift: 200, step: 10, ..USUAL },
            |machine, side| machine.uniform(100.0, 140.0) + [260.0, 0.0][side],
            [245.0, 275.0],
        ),
    ];
    for ((name, setting, work, [least, most]), seed) in leaks.into_iter().zip(0..) {
        let (status, test) = run(setting, work, seed);
        assert_eq!(status, APART, "{name}");
        let size = Leak::shown_by(&test, setting.step).unwrap().nanoseconds;
        assert!((least..most).contains(&size), "{name}: {size}");
    }
}

#[test]
fn a_change_of_spread_is_found_though_mean_and_median_agree() {
    let work: Work = |machine, side| 200.0 + machine.uniform(-1.0, 1.0) * [20.0, 40.0][side];
    let (status, test) = run(USUAL, work, 0);
    assert_eq!(status, APART);
    assert!(test.counts.gap_interval(Level::new(1e-6)).contains(0.25));
}

#[test]
fn a_gap_below_epsilon_passes_and_is_refuted_by_equality() {
    let work: Work = |machine, side| machine.uniform(100.0, 200.0) + [0.0, 3.0][side];
    assert_eq!([USUAL, EQUAL].map(|setting| run(setting, work, 0).0), [CLOSE, APART]);
}

#[test]
fn the_clocks_step_never_turns_a_granted_shift_into_a_leak() {
    let work: Work = |_, side| [30.0, 35.0][side];
    let status = |shift| run(Setting { shift, step: 10, ..USUAL }, work, 0).0;
    assert_eq!([0, 5, 10].map(status), [APART, Status::Stuck(Obstacle::Undecided), CLOSE]);
}

#[test]
fn a_clock_is_too_coarse_only_if_it_hides_much_of_the_work() {
    let is_too_coarse = |step| {
        let (status, test) = run(Setting { step, ..USUAL }, |_, _| 40.0, 0);
        assert_eq!(status, CLOSE);
        hidden_by_the_clock(&test, step).is_some()
    };
    assert_eq!([1, 42, 100, 1000, 4_000_000].map(is_too_coarse), [false, false, false, true, true]);
}

#[test]
fn the_bins_hold_every_reading_and_show_a_rare_slow_path() {
    let work: Work =
        |machine, side| machine.uniform(100.0, 140.0) + machine.sometimes([0.0, 0.05][side], 9e3);
    let (_, test) = run(EQUAL, work, 0);
    let leak = Leak::shown_by(&test, 1).unwrap();
    let bins = test.histogram.bins(Some(leak.deadline()), 1);
    for (side, estimate) in leak.event(Level::new(1e-6)).sides.iter().enumerate() {
        let total = |all: bool| -> f64 {
            bins.iter().filter(|bin| all || bin.in_event).map(|bin| bin.shares[side]).sum()
        };
        assert!((total(true) - 1.0).abs() < 1e-9 && (total(false) - estimate.value()).abs() < 1e-9);
        assert!(estimate.interval.contains([1.0, 0.95][side]));
    }
    assert!(bins.len() <= 13 && bins.last().unwrap().shares[0] == 0.0);
}
