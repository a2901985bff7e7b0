//! The properties that run under `mpirun`.

use std::time::Duration;
use std::{env, process, thread};

use hyperpctl::prelude::*;

hyperpctl::main!();

pub fn run() -> process::ExitCode {
    main()
}

fn rank() -> u32 {
    env::var("OMPI_COMM_WORLD_RANK").map_or(0, |rank| rank.parse().unwrap())
}

#[derive(Clone, Debug, Default)]
struct Walk {
    at: i32,
    steps: u32,
}

impl Step for Walk {
    fn step(&mut self, rng: &mut PathRng) {
        self.at += if rng.random_bool(0.5) { 1 } else { -1 };
        self.steps += 1;
    }

    fn is_absorbing(&self) -> bool {
        self.at.abs() == 3
    }
}

#[hyperproperty]
fn same_flat() -> impl Property {
    hyperpctl! { <Walk> forall(k in [5, 9]) P[a](F<=k a.at == 3) ~[0.05] P[b](F<=k b.at == -3) }
}

#[hyperproperty]
fn same_nested() -> impl Property {
    hyperpctl! { <Walk> P[a](F<=4 P[b from a](F b.at == 3) > 0.75) < 0.6 }
}

#[hyperproperty]
fn same_mean() -> impl Property {
    hyperpctl! { <Walk> P[a](P[b](F (a.at == 3 && b.at == 3))) < 0.4 }
}

#[hyperproperty]
fn same_means() -> impl Property {
    hyperpctl! {
        <Walk> E[a](count[1..=20](a.at > 0)) ~[0.5] E[b](count[1..=20](b.at < 0))
            && E[a](sum(1) until a.at.abs() == 3 in 0..=1000) <= 10
    }
}

#[hyperproperty]
fn same_shared_runs() -> impl Property {
    hyperpctl! { <Walk> forall(at in -3..=3) P[a](X[4] a.at == at) <= 0.4 }
}

#[hyperproperty]
fn same_ranges() -> impl Property {
    hyperpctl! {
        D[x = |rng| rng.random::<f64>()](*x) ~[0.05, ranges] D[x = |rng| rng.random::<f64>()](1.0 - x)
            && D[x = |rng| rng.random_range(0..20)](*x) == uniform(0..20)
    }
}

#[hyperproperty]
fn same_distribution() -> impl Property {
    hyperpctl! { <Walk> D[a](a.steps when a.at == 3) ~[0.05] D[b](b.steps when b.at == -3) }
}

#[hyperproperty]
fn same_floats() -> impl Property {
    hyperpctl! {
        D[x = |rng| rng.random::<f64>()](*x) ~[0.05] D[x = |rng| rng.random::<f64>()](1.0 - *x)
    }
}

#[hyperproperty]
fn same_ranges_of_strings() -> impl Property {
    let word = |rng: &mut PathRng| rng.random_range(10..40).to_string();
    hyperpctl! { D[x = |rng| word(rng)](x.clone()) ~[0.05, ranges] D[x = |rng| word(rng)](x.clone()) }
}

#[hyperproperty(delta = 0.05)]
fn same_items_of_numbers() -> impl Property {
    let bytes =
        |rng: &mut PathRng| (0..rng.random_range(0..6)).map(|_| rng.random()).collect::<Vec<u8>>();
    hyperpctl! { D[x = bytes](x.clone()) ~[0, items] D[x = |rng| bytes(&mut rng.fork())](x.clone()) }
}

#[hyperproperty(delta = 0.05)]
fn same_items_of_strings() -> impl Property {
    let words = |rng: &mut PathRng| rng.random::<[u16; 3]>().map(|word| word.to_string());
    hyperpctl! { D[x = words](x.clone()) ~[0, items] D[x = |rng| words(&mut rng.fork())](x.clone()) }
}

#[hyperproperty]
fn same_violated_sequence() -> impl Property {
    let key =
        |mask: u8, rng: &mut PathRng| [rng.random::<u8>(), rng.random(), rng.random::<u8>() & mask];
    hyperpctl! { D[x = |rng| key(0xff, rng)](*x) == D[x = |rng| key(0xfb, rng)](*x) }
}

/// Its values all hash alike.
#[derive(Debug, PartialEq, Eq)]
struct Opaque(u8);

impl std::hash::Hash for Opaque {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

#[hyperproperty]
fn same_violated_distribution() -> impl Property {
    hyperpctl! {
        D[x = |rng| rng.random_range(0..20)](Opaque(*x)) == D[x = |rng| rng.random_range(1..20)](Opaque(*x))
    }
}

#[hyperproperty(max_steps = 4)]
fn same_cut_off() -> impl Property {
    hyperpctl! { <Walk> P[a](F a.at == 3) > 0.45 }
}

#[hyperproperty]
fn same_panic() -> impl Property {
    hyperpctl! { <Walk> P[a](G { assert!(a.steps < 30, "too far"); true }) >= 1 }
}

#[hyperproperty]
fn other_ranks_draw() -> impl Property {
    let rank = rank();
    hyperpctl! { P[drawer = rank](*drawer == 0) < 0.6 }
}

#[hyperproperty]
fn worker_panics() -> impl Property {
    let rank = rank();
    hyperpctl! { P[drawer = rank]({ assert!(*drawer == 0, "only here"); true }) >= 1 }
}

#[hyperproperty]
fn worker_cannot_build() -> impl Property {
    assert!(rank() == 0, "no data on this machine");
    hyperpctl! { <Walk> P[a](F a.at == 3) > 0.1 }
}

#[hyperproperty]
fn worker_builds_another() -> impl Property {
    let bounds = if rank() == 0 { [3, 9] } else { [9, 3] };
    hyperpctl! { <Walk> forall(k in bounds) P[a](F<=k a.at == 3) > 0.05 }
}

#[hyperproperty(timeout = "200ms", max_steps = u64::MAX)]
fn worker_times_out() -> impl Property {
    let start = Walk { at: if rank() == 0 { 3 } else { 1 << 30 }, steps: 0 };
    hyperpctl! { P[a = start](F a.at == 3) >= 1 }
}

#[hyperproperty]
fn worker_then_passes() -> impl Property {
    hyperpctl! { <Walk> P[a](F a.at == 3) > 0.1 }
}

#[hyperproperty(timeout = "300ms", args = [0, 1])]
fn stuck_on(stuck_rank: u32) -> impl Property {
    let is_stuck = rank() == stuck_rank;
    let toss = move |rng: &mut PathRng| {
        if is_stuck {
            thread::sleep(Duration::MAX);
        }
        rng.random_bool(0.5)
    };
    hyperpctl! { P[a = |rng| toss(rng)](*a) == 0.5 }
}

#[hyperproperty]
fn stuck_then_other_ranks_still_draw() -> impl Property {
    let rank = rank();
    hyperpctl! { P[drawer = rank](*drawer == 0) < 0.6 }
}

#[hyperproperty(args = [false, true])]
fn dies(quietly: bool) -> impl Property {
    let is_doomed = rank() == 1;
    let die = move || {
        if quietly {
            process::exit(0)
        } else {
            process::Command::new("kill").args(["-9", &process::id().to_string()]).status().is_ok()
        }
    };
    hyperpctl! { P[_a = ()](!is_doomed || die()) >= 1 }
}

/// For the manual's figures. Its paths sleep, so that more ranks than cores can be timed.
#[hyperproperty(threads = 1, args = [0, 1, 10])]
#[ignore]
fn scaling(milliseconds: u64) -> impl Property {
    let toss = move |rng: &mut PathRng| {
        thread::sleep(Duration::from_millis(milliseconds));
        rng.random_bool(0.5)
    };
    // With the fork, shared chance saves no samples.
    hyperpctl! { P[a = |rng| toss(rng)](*a) ~[0.05] P[b = |rng| toss(&mut rng.fork())](*b) }
}

fn toss(p: f64, rng: &mut PathRng) -> bool {
    rng.random::<f64>() < p
}

#[hyperproperty(delta = 0.05, input_delta = 0.2)]
fn same_drawn_inputs() -> impl Property {
    hyperpctl! {
        forall(scale in [0.5, 1.0], x from 0.0..=1.0, let p = scale * x) P[a = |rng| toss(p, rng)](*a) == p
    }
}

#[hyperproperty(delta = 0.02, search_runs = 500_000)]
fn same_search() -> impl Property {
    hyperpctl! {
        forall(bits from |rng| rng.random::<[bool; 32]>(), let set = bits.iter().filter(|bit| **bit).count())
            P[a = |rng| toss(set as f64 / 32.0, rng)](*a) <= 0.9
    }
}

#[hyperproperty(delta = 0.05)]
fn same_shrunk_panic() -> impl Property {
    hyperpctl! { forall(n from 0..1000) P[a = |rng| toss(0.5, rng)]({ assert!(n != 128); *a }) == 0.5 }
}

#[hyperproperty(delta = 0.05, max_samples = 20_000, search_runs = 0)]
fn same_undecided_input() -> impl Property {
    hyperpctl! { forall(n from 0..60) P[a = |rng| toss(0.5, rng)](*a given n != 7) == 0.5 }
}

#[hyperproperty(delta = 0.05)]
fn same_set_up() -> impl Property {
    hyperpctl! { forall(n in [2, 3], let p = 1.0 / f64::from(n)) P[a = |rng| toss(p, rng)](*a) == p }
}

#[hyperproperty(delta = 0.02)]
fn worker_refutes_an_input() -> impl Property {
    let p = if rank() == 0 { 0.5 } else { 0.9 };
    hyperpctl! { forall(n from 0..1_000_000) P[a = |rng| toss(p, rng)](*a && n >= 0) == 0.5 }
}

#[hyperproperty(delta = 0.02)]
fn worker_panics_at_an_input() -> impl Property {
    let rank = rank();
    hyperpctl! {
        forall(n from 0..1_000_000) P[a = |rng| toss(0.5, rng)]({ assert!(rank == 0, "bad at {n}"); *a }) == 0.5
    }
}

/// The bias hides in the band of the first round, so all ranks must go through several.
#[hyperproperty(budget = "1h")]
fn budget_finds_a_bias() -> impl Property {
    hyperpctl! { P[x = |rng| rng.random_bool(0.503)](*x) == 0.5 }
}

#[hyperproperty(budget = "300ms")]
fn budget_passes_a_fair_coin() -> impl Property {
    hyperpctl! { P[x = |rng| rng.random_bool(0.5)](*x) == 0.5 }
}
