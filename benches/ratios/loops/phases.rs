//! Models whose step is a `match` on a phase: in this crate, and in a library.

use std::hint::black_box;

use hyperpctl::prelude::*;

use super::against_loop;
use crate::clock::{draw, race};
use crate::row::{Row, Target};

/// Roughly how many steps each timing takes.
const STEPS: u64 = 5_000_000;

mod local {
    bench_models::phase_models!();
}

/// Defines the function `$name`, which gives the rows on the models of `$module`.
macro_rules! rows_on {
    ($name:ident, $($module:ident)::+, $place:literal) => {
        fn $name() -> Vec<Row> {
            use $($module)::+::{Machine, Sender, Station};
            let mut rows = Vec::new();
            for (frames, steps) in black_box([(32, 200), (3, 20)]) {
                let query = hyperpctl! { P[a = Sender::new(frames)](F a.dropped > 0) };
                let model = format!("a sender {}", $place);
                let samples = STEPS / steps;
                rows.push(against_loop(&model, steps, samples, &query, |rng| {
                    let mut sender = Sender::new(frames);
                    while sender.dropped == 0 && !sender.is_absorbing() {
                        sender.step(rng);
                    }
                    sender.dropped > 0
                }));
            }

            let (steps, limit) = black_box((200, 6));
            let query = hyperpctl! { P[a = Machine::default()](G<=steps a.failures < limit) };
            let model = format!("a machine {}", $place);
            rows.push(against_loop(&model, steps, STEPS / 200, &query, |rng| {
                let mut machine = Machine::default();
                for _ in 0..steps {
                    if machine.failures >= limit {
                        return false;
                    }
                    machine.step(rng);
                }
                machine.failures < limit
            }));

            let (steps, limit, noise) = black_box((200, 1, 0.03));
            let query = hyperpctl! { P[a = Station::new(noise)](G<=steps a.dropped < limit) };
            let model = format!("a station {}", $place);
            rows.push(against_loop(&model, steps, STEPS / 200, &query, |rng| {
                let mut station = Station::new(noise);
                for _ in 0..steps {
                    if station.dropped >= limit {
                        return false;
                    }
                    station.step(rng);
                }
                station.dropped < limit
            }));
            rows
        }
    };
}

rows_on!(in_this_crate, local, "in the same crate");
rows_on!(inlined, bench_models::inline, "in a library with `#[inline]`");
rows_on!(forced, bench_models::inline_always, "in a library with `#[inline(always)]`");
rows_on!(called, bench_models::plain, "in a library without `#[inline]`");

pub fn rows() -> Vec<Row> {
    [in_this_crate(), inlined(), forced(), called(), vec![cost_of_a_call()]]
        .into_iter()
        .flatten()
        .collect()
}

fn cost_of_a_call() -> Row {
    use bench_models::{inline, plain};
    let (steps, limit) = black_box((200, 6));
    let called = hyperpctl! { P[a = plain::Machine::default()](G<=steps a.failures < limit) };
    let inlined = hyperpctl! { P[a = inline::Machine::default()](G<=steps a.failures < limit) };
    let [called, inlined] =
        race([&|| _ = draw(&called, STEPS / 200, 1), &|| _ = draw(&inlined, STEPS / 200, 1)]);
    let measure = "Time of a check on the library's machine without `#[inline]`, over that with it";
    Row::new(measure, called / inlined, Target::None)
}
