//! What a pass of `items` costs, as the sequences grow.

use hyperpctl::prelude::*;

use crate::MEMORY;
use crate::clock::seconds;
use crate::row::{Row, Target};

const LENGTHS: [usize; 3] = [32, 320, 3200];

fn bytes(length: usize, rng: &mut PathRng) -> Vec<u8> {
    let mut bytes = vec![0; length];
    rng.fill(&mut bytes[..]);
    bytes
}

/// Returns the samples, the seconds and the peak megabytes of a pass on one thread.
fn pass(length: usize, config: Config) -> [f64; 3] {
    let property = hyperpctl! {
        D[a = |rng| bytes(length, rng)](a.clone()) ~[0, items] D[b = |rng| bytes(length, &mut rng.fork())](b.clone())
    };
    MEMORY.reset_peak_usage();
    let before = MEMORY.current_usage();
    let mut samples = 0;
    let spent = seconds(|| {
        let report = property.check(&config.threads(1)).expect("a valid formula");
        assert_eq!(report.verdict(), Verdict::Holds, "{report}");
        samples = report.samples();
    });
    [samples as f64, spent, MEMORY.peak_usage().saturating_sub(before) as f64 / 1e6]
}

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    let mut limits = [Target::AtMost(900_000.0), Target::AtMost(3.0), Target::None];
    for length in LENGTHS {
        let [samples, seconds, megabytes] = pass(length, Config::default());
        let micros = 1e6 * seconds / samples;
        let of = |measure: &str| format!("{measure} of `items`, {length} bytes");
        rows.extend([
            Row::new(of("Samples for a pass"), samples, limits[0]),
            Row::new(of("Seconds for a pass"), seconds, limits[1]),
            Row::new(of("Microseconds for a sample"), micros, limits[2]),
            Row::new(of("Peak heap in MB"), megabytes, Target::AtMost(60.0)),
        ]);
        // The next sequence is ten times as long.
        limits = [Target::None, Target::None, Target::AtMost((10.0 * micros).round())];
    }
    let [.., megabytes] = pass(1 << 16, Config::default().delta(0.05));
    let measure = "Peak heap in MB of `items`, 65,536 bytes, δ = 0.05";
    rows.push(Row::new(measure, megabytes, Target::AtMost(60.0)));
    rows
}
