//! `Guess[…](secret given view)`: how often the best attacker guesses a secret at the first try.
//!
//! `observer` reads both values as a `D` does. `table` counts them in sample order. Before it counts
//! a sample, it lets a few attackers guess it, and two of those use `ranges` of the view. `scores`
//! turns the hits into an interval, and `commentary` describes the attacker for a report.

mod commentary;
mod observer;
mod ranges;
mod scores;
mod table;

use std::borrow::Cow;

pub use observer::GuessObserver;
use observer::{Codebooks, Pair};
use scores::Scores;
use table::Table;

use super::distribution::bytes_for_one_of;
use crate::check::{Measure, TermKind};
use crate::error::Error;
use crate::sampler::{DrawRules, Reading, TermId};
use crate::stats::{Accumulator, Interval, Rounds, SampleCounts};

pub const KIND: TermKind = TermKind {
    symbol: "Guess",
    // A value that is no number has a key only in the process that drew it.
    rules: DrawRules { stays_on_leader: true, ..DrawRules::parallel::<Pair>() },
    accumulator: |measure| accumulator(measure, Sight::View),
    biased_accumulator: None,
    commentary: Some(commentary::COMMENTARY),
};

/// A `Guess` without `given`.
pub const BLIND_KIND: TermKind =
    TermKind { accumulator: |measure| accumulator(measure, Sight::Nothing), ..KIND };

/// What the attacker sees.
#[derive(Clone, Copy, PartialEq)]
enum Sight {
    View,
    /// Every sample has the same view.
    Nothing,
}

struct GuessAccumulator {
    scores: Scores,
    /// A copy for [`Accumulator::resolved`] has no table, and nor has a check whose time is already up.
    table: Option<Table>,
}

fn accumulator(measure: Measure<'_>, sight: Sight) -> Result<Box<dyn Accumulator>, Error> {
    let codebooks = measure.scale()?.shared.and_then(|it| it.downcast::<Codebooks>().ok());
    let tables = measure.terms.iter().filter(|term| term.kind.symbol == KIND.symbol).count();
    let table = codebooks.map(|it| Table::new(it, sight, bytes_for_one_of(tables)));
    Ok(Box::new(GuessAccumulator { scores: Scores::default(), table }))
}

impl Accumulator for GuessAccumulator {
    fn feed(&mut self, term: TermId, rounds: &Rounds<'_>) {
        let Some(table) = &mut self.table else { return };
        for &pair in rounds.samples::<Pair>(term) {
            self.scores.add(table.secrets.len(), pair.is_decided().then(|| table.add(pair)));
        }
    }

    fn counts(&self) -> SampleCounts {
        let Scores { samples, undecided, .. } = self.scores;
        SampleCounts { draws: samples, undecided, given: samples }
    }

    fn range(&self) -> Interval {
        Interval::UNIT
    }

    fn is_fitted(&self) -> bool {
        true
    }

    fn within(&self, budget: f64) -> Option<Interval> {
        self.scores.within(budget)
    }

    fn regret(&self) -> f64 {
        self.scores.regret()
    }

    fn blind_spot(&self, budget: f64) -> Option<Interval> {
        self.scores.blind_spot(budget)
    }

    fn centre_and_step(&self) -> [f64; 2] {
        let samples = self.scores.samples as f64;
        let centre = (self.scores.estimate() * samples + 0.5) / (samples + 1.0);
        [centre, 0.01 * centre * (1.0 - centre)]
    }

    fn resolved(&self, high: bool) -> Box<dyn Accumulator> {
        Box::new(GuessAccumulator { scores: self.scores.resolved(high), table: None })
    }

    /// No number stands for a sample, so a baseline cannot pass by seeing the same samples again.
    fn readings<'r>(&self, _term: TermId, rounds: &Rounds<'r>) -> Cow<'r, [Reading]> {
        vec![Reading::undecided(0.0, 1.0); rounds.within.len()].into()
    }
}
