//! Checks a claim about a plain randomized function, which needs no model.

use hyperpctl::prelude::*;

/// Von Neumann's trick: tosses a bent coin in pairs until they differ, and takes the first.
fn fair_bit(rng: &mut PathRng) -> bool {
    loop {
        let (first, second) = (rng.random_bool(0.8), rng.random_bool(0.8));
        if first != second {
            return first;
        }
    }
}

fn main() -> Result<(), hyperpctl::Error> {
    let is_fair = hyperpctl! { P[bit = |rng| fair_bit(rng)](*bit) == 0.5 };

    let report = is_fair.check(&Config::default())?;
    println!("{report}");
    assert_eq!(report.verdict(), Verdict::Holds);
    Ok(())
}
