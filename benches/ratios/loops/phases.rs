//! Models whose step is a `match` on a phase: in this crate, and in a library.

use std::hint::black_box;

use hyperpctl::prelude::*;

use super::against_loop;
use crate::row::Row;

mod local {
    bench_models::phase_models!();
}

/// Defines the function `$name`, which gives the rows on the models of `$module`.
macro_rules! rows_on {
    ($name:ident, $($module:ident)::+, $place:literal) => {
        fn $name() -> [Row; 3] {
            use $($module)::+::{Machine, Sender};
            let sender = |frames: u32, steps: u64| {
                let frames = black_box(frames);
                let query = hyperpctl! { P[a = Sender::new(frames)](F a.dropped > 0) };
                let model = format!("a sender {}, about {steps} steps", $place);
                against_loop(&model, 5_000_000 / steps, query, |rng| {
                    let mut sender = Sender::new(frames);
                    while sender.dropped == 0 && !sender.is_absorbing() {
                        sender.step(rng);
                    }
                    sender.dropped > 0
                })
            };
            let (steps, limit) = black_box((200, 6));
            let query = hyperpctl! { P[a = Machine::default()](G<=steps a.failures < limit) };
            let model = format!("a machine {}, about 200 steps", $place);
            let machine = against_loop(&model, 25_000, query, |rng| {
                let mut machine = Machine::default();
                for _ in 0..steps {
                    if machine.failures >= limit {
                        return false;
                    }
                    machine.step(rng);
                }
                machine.failures < limit
            });
            [sender(32, 200), sender(3, 20), machine]
        }
    };
}

rows_on!(in_this_crate, local, "in the same crate");
rows_on!(inlined, bench_models::inline, "in a library with `#[inline]`");
rows_on!(called, bench_models::plain, "in a library without `#[inline]`");

pub fn rows() -> Vec<Row> {
    [in_this_crate(), inlined(), called()].into_iter().flatten().collect()
}
