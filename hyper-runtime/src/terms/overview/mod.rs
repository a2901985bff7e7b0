//! Counts the values of a bare `D` or `Time`, for `summarize`.

mod bins;
mod numbers;

use std::collections::HashMap;

use super::distribution::{Key, Values};
use crate::abridge::one_line;
use crate::check::{Advice, Comparison, Engine, SamplesSoFar, StartContext, Started, Warning};
use crate::config::Method;
use crate::error::Error;
use crate::level::Levels;
use crate::report::{BarChart, Bin, Detail, Part, Summary};
use crate::sampler::TermId;
use crate::stats::{Accumulators, Logic, Relation, Rounds, Status, Test, next_beat};
pub(super) use bins::{RangeLayout, RankRange};
pub(super) use numbers::SampledNumbers;

/// A histogram gains nothing from more samples than this, and each may take memory.
const MOST_SAMPLES: f64 = 1e6;
/// Sampling goes on to this count, however expensive the samples are.
const FEWEST_SAMPLES: u64 = 32;
/// Up to this many distinct values get a row each.
const LISTED_VALUES: usize = 20;
const LAYOUT: RangeLayout = RangeLayout { ranges: 16, tail: 0.01, resolution: 1, cut: None };
/// Sampling stops once the distinct values take this much memory, or the readings add up to this time.
const MOST_BYTES: f64 = 32e6;
const MOST_NANOSECONDS: f64 = 1e9;

pub(super) struct Overview<'a> {
    pub term: TermId,
    /// The histogram calls the values by this short name.
    pub name: &'static str,
    pub values: Box<dyn Values + 'a>,
    pub timing: Option<Timing>,
}

/// What the summary of a `Time` needs beyond that of a `D` of `Duration`s.
pub(super) struct Timing {
    /// Gives the readings of some rounds.
    pub keys: fn(TermId, &Rounds<'_>) -> Vec<Key>,
    pub clock_step: fn() -> u64,
    pub warnings: Box<WarningsOfTerm>,
}

/// Takes the quoted text of the term.
type WarningsOfTerm = dyn Fn(&str) -> Vec<Warning> + Sync;

impl Comparison for Overview<'_> {
    fn terms(&self) -> Vec<TermId> {
        vec![self.term]
    }

    fn fingerprint(&self) -> String {
        format!("summarize {:?}", self.term)
    }

    fn start<'s>(&'s self, context: &StartContext<'_>) -> Result<Started<'s>, Error> {
        if context.config.method == Method::Sprt {
            return Err(context.refusal("the paper's algorithms cannot `summarize` a distribution"));
        }
        // By the Dvoretzky–Kiefer–Wolfowitz inequality, this many samples put the whole
        // distribution function within δ.
        let delta = context.unitless_delta(Relation::Equal, None)?;
        let needed = context.config.levels().prove.split(2).nats() / (2.0 * delta * delta);
        let engine = Box::new(ValueTally {
            term: self.term,
            name: self.name,
            values: &*self.values,
            timing: self.timing.as_ref(),
            needed: needed.min(MOST_SAMPLES).ceil() as u64,
            samples: 0,
            cost: 0.0,
            counts: Vec::new(),
            places: HashMap::new(),
        });
        Ok(Started { engine, logic: Logic::Claim(0), delta: None, warning: None })
    }
}

struct ValueTally<'a> {
    term: TermId,
    name: &'static str,
    values: &'a dyn Values,
    timing: Option<&'a Timing>,
    needed: u64,
    samples: u64,
    /// The share of the allowance of memory or time that the samples have used up.
    cost: f64,
    /// The values are in the order of their first appearance, which depends on the seed alone.
    counts: Vec<(Key, u64)>,
    /// Maps each value to its index in `counts`.
    places: HashMap<Key, usize>,
}

impl ValueTally<'_> {
    /// Gives each value a row or, if there are too many, each of the commonest.
    fn rows_by_value(&self, mut values: Vec<(Key, u64)>) -> Vec<(String, u64)> {
        let mut others = Vec::new();
        if self.values.is_ordered() && values.len() <= LISTED_VALUES {
            values.sort_by(|x, y| self.values.compare(x.0, y.0));
        } else {
            values.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        }
        if values.len() > LISTED_VALUES {
            others = values.split_off(LISTED_VALUES - 1);
        }
        let mut rows: Vec<_> = values.iter().map(|&(key, n)| (self.label(key), n)).collect();
        if !others.is_empty() {
            rows.push((format!("{} others", others.len()), others.iter().map(|(_, n)| n).sum()));
        }
        rows
    }

    fn label(&self, key: Key) -> String {
        match key {
            Key::Never => "never".into(),
            Key::Undecided => "undecided".into(),
            _ => match self.values.describe(key) {
                Some(text) => one_line(&text),
                None => format!("value #{}", self.places[&key] + 1),
            },
        }
    }
}

impl Test for ValueTally<'_> {
    fn terms(&self) -> Vec<TermId> {
        vec![self.term]
    }

    fn feed(&mut self, rounds: &Rounds<'_>, _: &Accumulators) {
        let keys = match self.timing {
            Some(timing) => (timing.keys)(self.term, rounds),
            None => rounds.samples(self.term).to_vec(),
        };
        for key in keys {
            let place = *self.places.entry(key).or_insert(self.counts.len());
            let is_new = place == self.counts.len();
            if is_new {
                self.counts.push((key, 0));
            }
            self.counts[place].1 += 1;
            self.samples += 1;
            self.cost += match self.timing {
                Some(_) => key.rank().unwrap_or(0) as f64 / MOST_NANOSECONDS,
                None if is_new => self.values.bytes(key) as f64 / MOST_BYTES,
                None => 0.0,
            };
        }
    }

    fn look(&mut self, _: &Accumulators, _: Levels) -> Status {
        let is_spent = self.cost >= 1.0 && self.samples >= FEWEST_SAMPLES;
        if is_spent || self.samples >= self.needed { Status::Settled(true) } else { Status::Open }
    }

    fn conclude(&self) -> Status {
        Status::Settled(true)
    }

    fn next_look(&self, rounds: u64, _: &Accumulators, _: Levels) -> u64 {
        next_beat(rounds).min(self.needed)
    }

    fn evidence(&self, _: bool, _: &Accumulators) -> f64 {
        0.0
    }
}

impl Engine for ValueTally<'_> {
    fn test(&self, _: usize) -> &dyn Test {
        self
    }

    fn test_mut(&mut self, _: usize) -> &mut dyn Test {
        self
    }

    fn describe(&self, sampled: &SamplesSoFar<'_>) -> Detail {
        let (missing, values): (Vec<_>, Vec<_>) =
            self.counts.iter().partition(|(key, _)| matches!(key, Key::Never | Key::Undecided));
        let numbers =
            self.values.number_kind().and_then(|kind| SampledNumbers::among(&values, kind));
        let resolution = self.timing.map_or(1, |timing| (timing.clock_step)()).into();
        let layout = RangeLayout { resolution, ..LAYOUT };
        let mut rows = match &numbers {
            // A short run of integers gets ranges of width 1, so that an unseen one shows as 0.
            Some(numbers) if values.len() > LISTED_VALUES || numbers.are_few_integers(layout) => {
                let row = |range: RankRange| (range.label.clone(), numbers.count_in(&range));
                let mut rows: Vec<_> = numbers.ranges(layout).into_iter().map(row).collect();
                rows.extend(self.rows_by_value(numbers.not_finite.clone()));
                rows
            }
            _ => self.rows_by_value(values),
        };
        rows.extend(missing.into_iter().map(|(key, count)| (self.label(key), count)));
        let bin = |(label, count): (String, u64)| Bin {
            label,
            shares: vec![count as f64 / self.samples as f64],
            in_event: false,
        };
        let bins = rows.into_iter().map(bin).collect();

        let mut detail = Detail::new("summary", vec![sampled.label.text]);
        let histogram = BarChart { subject: self.name, series: vec!["share"], bins };
        detail.parts.push(Part::Histogram(histogram));
        if let Some(numbers) = numbers {
            detail.parts.push(Part::Remark(numbers.in_words(self.samples)));
            detail.figures.push((Summary::MEAN, numbers.mean()));
        }
        let undecided = self.places.get(&Key::Undecided).map_or(0, |&at| self.counts[at].1);
        if undecided > 0 {
            let remark = format!(
                "The undecided samples were cut off at step {}, or their nested tests had no verdict.",
                sampled.config.max_steps
            );
            detail.parts.push(Part::Remark(remark));
        }
        detail
    }

    fn advise(&self, sampled: &SamplesSoFar<'_>) -> Advice {
        Advice::of_warnings(
            self.timing.map_or_else(Vec::new, |timing| (timing.warnings)(&sampled.label.quoted())),
        )
    }
}
