//! A `Guess` keeps to the memory of a `D`. This counts the whole process's, so it is the only test of
//! its target.

use hyperpctl::prelude::*;
use peak_alloc::PeakAlloc;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

#[test]
fn values_that_never_repeat_take_at_most_32_megabytes() {
    let queries: [&dyn Query; 6] = [
        &hyperpctl! { Guess[k = |rng| rng.random::<[u8; 32]>()](*k) },
        &hyperpctl! { Guess[k = |rng| rng.random::<u128>()](*k) },
        &hyperpctl! { Guess[k = |rng| vec![rng.random::<u64>(); 40]](*k) },
        &hyperpctl! { Guess[x = |rng| rng.random::<(bool, f64)>()](x.0 given x.1) },
        &hyperpctl! { Guess[x = |rng| rng.random::<(u16, u16)>()](x.0 given x.1) },
        &hyperpctl! { Guess[x = |rng| rng.random::<(u64, u64)>()](x.0.to_string() given [x.1; 4]) },
    ];
    for (index, query) in queries.into_iter().enumerate() {
        MEMORY.reset_peak_usage();
        let _ = query
            .estimate(&Config::default().threads(2).delta(1e-9).max_samples(1_000_000))
            .unwrap();
        println!("query {index}: {} bytes", MEMORY.peak_usage());
        assert!(MEMORY.peak_usage() <= 32_000_000, "query {index}: {}", MEMORY.peak_usage());
    }
}
