//! The rows of the paper's tables: what each checks, its true answer, and the paper's figures.

use case_studies::answers::{self, Answer};
use case_studies::cache;
use case_studies::dining::{self, Coins};
use case_studies::noninterference::{self, Loops};
use case_studies::timing::{self, HEAVY_KEY, LIGHT_KEY, square_and_multiply};
use clap::ValueEnum;
use hyperpctl::{Config, Error, Property, Report, Verdict};

/// The runs of a plain loop, which put its answer within 0.005.
const PLAIN_RUNS: usize = 250_000;

#[derive(Clone, Copy, ValueEnum)]
pub enum Study {
    Timing,
    Noninterference,
    Dining,
    Cache,
}

pub struct Table {
    pub title: &'static str,
    /// The name of the parameter that [`Setting::size`] gives.
    pub size: &'static str,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy)]
pub struct Setting {
    pub size: u32,
    pub epsilon: f64,
    pub delta: f64,
}

/// What one method achieved on one row, as a mean over its runs.
#[derive(Clone, Copy)]
pub struct Figures {
    pub accuracy: f64,
    pub samples: f64,
    pub seconds: f64,
}

pub struct Row {
    pub setting: Setting,
    pub paper: Figures,
    /// The true value of what the formula compares with ε.
    pub gap: Answer,
    /// The verdict if that is above ε.
    pub if_above: Verdict,
    pub check: fn(Setting, &Config) -> Result<Report, Error>,
}

impl Row {
    pub fn truth(&self) -> Verdict {
        match (self.gap.value > self.setting.epsilon, self.if_above) {
            (true, verdict) => verdict,
            (false, Verdict::Holds) => Verdict::Violated,
            (false, _) => Verdict::Holds,
        }
    }

    pub fn distance_from_threshold(&self) -> f64 {
        (self.gap.value - self.setting.epsilon).abs()
    }
}

/// Size, ε and δ; then the paper's accuracy, samples and seconds.
type Printed = (u32, f64, f64, f64, f64, f64);

const TIMING: &[Printed] = &[
    (60, 0.05, 0.01, 1.0, 550.0, 0.54),
    (60, 0.05, 0.001, 1.0, 5500.0, 5.76),
    (60, 0.1, 0.01, 1.0, 610.0, 0.60),
    (60, 0.1, 0.001, 1.0, 6200.0, 7.16),
    (90, 0.05, 0.01, 1.0, 370.0, 0.46),
    (90, 0.05, 0.001, 1.0, 3700.0, 4.94),
    (90, 0.1, 0.01, 1.0, 410.0, 0.48),
    (90, 0.1, 0.001, 1.0, 4100.0, 5.37),
    (120, 0.05, 0.01, 1.0, 380.0, 6.96),
    (120, 0.05, 0.001, 1.0, 2200.0, 11.24),
    (120, 0.1, 0.01, 1.0, 380.0, 6.05),
    (120, 0.1, 0.001, 1.0, 2300.0, 9.46),
];

/// The paper gives no ε here. `Sprt` needs one above δ, and a violation needs ε + δ below a gap of
/// 0.007 to 0.014. Only δ = 0.001 allows both; the other rows take the ε of the other tables.
const NONINTERFERENCE: &[Printed] = &[
    (20, 0.05, 0.01, 1.0, 770.0, 0.49),
    (20, 0.002, 0.001, 1.0, 7600.0, 6.45),
    (50, 0.05, 0.01, 1.0, 700.0, 0.48),
    (50, 0.002, 0.001, 1.0, 6800.0, 6.39),
    (100, 0.05, 0.01, 1.0, 650.0, 0.54),
    (100, 0.002, 0.001, 1.0, 6600.0, 7.10),
];

const DINING: &[Printed] = &[
    (100, 0.05, 0.01, 1.0, 1000.0, 0.91),
    (100, 0.1, 0.01, 1.0, 520.0, 0.39),
    (100, 0.2, 0.01, 1.0, 280.0, 0.14),
    (1000, 0.05, 0.01, 0.98, 1100.0, 3.27),
    (1000, 0.1, 0.01, 1.0, 550.0, 1.52),
    (1000, 0.2, 0.01, 1.0, 280.0, 0.69),
];

const CACHE: &[Printed] = &[
    (10, 0.05, 0.01, 1.0, 110.0, 0.13),
    (10, 0.05, 0.001, 1.0, 1000.0, 2.56),
    (10, 0.01, 0.01, 1.0, 120.0, 0.14),
    (10, 0.01, 0.001, 1.0, 1200.0, 2.79),
    (20, 0.05, 0.01, 1.0, 600.0, 1.49),
    (20, 0.05, 0.001, 1.0, 6200.0, 16.73),
    (20, 0.01, 0.01, 0.99, 1200.0, 2.97),
    (20, 0.01, 0.001, 1.0, 11000.0, 28.99),
];

impl Study {
    pub fn table(self) -> Table {
        match self {
            Study::Timing => Table {
                title: "Timing side channel",
                size: "τ",
                rows: rows(TIMING, timing_gap, Verdict::Violated, |row, config| {
                    timing::printed(square_and_multiply, row.size, row.epsilon).check(config)
                }),
            },
            Study::Noninterference => Table {
                title: "Noninterference",
                size: "N",
                rows: rows(NONINTERFERENCE, threads_gap, Verdict::Violated, |row, config| {
                    noninterference::printed(Loops::Leaky, row.size, 0, row.epsilon).check(config)
                }),
            },
            Study::Dining => Table {
                title: "Dining cryptographers",
                size: "N",
                // The parity always shows that a diner paid, so each term is a fair coin's 1/2.
                rows: rows(
                    DINING,
                    |_| Answer::exact(0.0),
                    Verdict::Violated,
                    |row, config| {
                        dining::printed(row.size as usize, Coins::Fair, row.epsilon).check(config)
                    },
                ),
            },
            Study::Cache => Table {
                title: "Cache",
                size: "T",
                rows: rows(CACHE, cache_gap, Verdict::Holds, |row, config| {
                    cache::printed(cache::NEARLY_FULL, row.size as usize, row.epsilon).check(config)
                }),
            },
        }
    }
}

fn rows(
    printed: &[Printed],
    gap_at: fn(u32) -> Answer,
    if_above: Verdict,
    check: fn(Setting, &Config) -> Result<Report, Error>,
) -> Vec<Row> {
    let mut rows = Vec::new();
    for of_one_size in printed.chunk_by(|one, other| one.0 == other.0) {
        let gap = gap_at(of_one_size[0].0);
        rows.extend(of_one_size.iter().map(
            |&(size, epsilon, delta, accuracy, samples, seconds)| {
                let paper = Figures { accuracy, samples, seconds };
                Row { setting: Setting { size, epsilon, delta }, paper, gap, if_above, check }
            },
        ));
    }
    rows
}

/// Each implication is true on the half of the paths that have the other secret.
fn gap_of_implications([one, other]: [Answer; 2]) -> Answer {
    Answer { value: (one.value - other.value).abs() / 2.0, error: (one.error + other.error) / 2.0 }
}

fn timing_gap(deadline: u32) -> Answer {
    // The first step goes on picking the key.
    let in_time = |key| answers::login_within(square_and_multiply, key, deadline - 1, PLAIN_RUNS);
    gap_of_implications([LIGHT_KEY, HEAVY_KEY].map(in_time))
}

fn threads_gap(threads: u32) -> Answer {
    gap_of_implications([0, 1].map(|secret| answers::low_ends_as_zero(threads, secret)))
}

fn cache_gap(window: u32) -> Answer {
    let [none, one] = answers::cache_misses(cache::NEARLY_FULL, window as usize, PLAIN_RUNS);
    Answer { value: none.value - one.value, error: none.error + one.error }
}
