//! Values that were obtained apart from this crate.

/// Threads, and the chance that `low` ends as 0 for each secret, by numerical integration.
pub const LOW_ENDS_AS_ZERO: [(u32, [f64; 2]); 6] = [
    (2, [0.75, 0.8125]),
    (3, [0.284722, 0.241684]),
    (5, [0.334981, 0.292449]),
    (20, [0.589023, 0.616434]),
    (50, [0.560455, 0.579942]),
    (100, [0.545209, 0.560107]),
];

pub struct CacheRates {
    pub warm_up: usize,
    pub window: usize,
    /// Of all hits, and of exactly one miss.
    pub rates: [f64; 2],
    pub error: f64,
}

/// By plain simulation.
pub const CACHE: [CacheRates; 4] = [
    CacheRates { warm_up: 2000, window: 10, rates: [0.661, 0.274], error: 0.007 },
    CacheRates { warm_up: 2000, window: 20, rates: [0.442, 0.355], error: 0.007 },
    CacheRates { warm_up: 4000, window: 10, rates: [0.5085, 0.3511], error: 0.0015 },
    CacheRates { warm_up: 4000, window: 20, rates: [0.2625, 0.3541], error: 0.0015 },
];
