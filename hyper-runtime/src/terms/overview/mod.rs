//! Counts the values of a bare `D` or `Time`, for `summarize`.

mod bins;
mod numbers;

use std::cmp::Ordering;
use std::collections::HashMap;

use super::distribution::{Key, NumberKind};
use crate::abridge::one_line;
use crate::check::{Comparison, RunningComparison, Sampled, Setup, Warning};
use crate::config::Method;
use crate::error::Error;
use crate::level::Levels;
use crate::report::{BarChart, Bin, Detail, Part, Summary};
use crate::sampler::TermId;
use crate::stats::{Accumulators, Relation, Rounds, Status, Test, next_beat};
use numbers::SampledNumbers;

/// A histogram gains nothing from more samples than this, and each may take memory.
const MOST_SAMPLES: f64 = 1e6;
/// Sampling goes on to this count, however expensive the samples are.
const FEWEST_SAMPLES: u64 = 32;
/// Up to this many distinct values get a row each.
const LISTED_VALUES: usize = 20;

/// Each kind of term that can be summarized implements this.
pub(super) trait Subject: Sync {
    fn keys(&self, term: TermId, rounds: &Rounds<'_>) -> Vec<Key>;

    /// Gives the share of the term's allowance of memory or time that a sample used up. `is_new`
    /// tells whether it is the first with its value.
    fn cost(&self, key: Key, is_new: bool) -> f64;

    fn number_kind(&self) -> Option<NumberKind>;

    /// Numbers that are nearer than this, in units of their type, cannot be told apart.
    fn resolution(&self) -> u128 {
        1
    }

    /// Gives `None` if the values have no order.
    fn compare(&self, left: Key, right: Key) -> Option<Ordering>;

    /// Gives `None` if the values have no `Debug`.
    fn describe(&self, key: Key) -> Option<String>;

    fn warnings(&self, _place: &str) -> Vec<Warning> {
        Vec::new()
    }
}

pub(super) struct Overview<S> {
    pub term: TermId,
    /// The histogram calls the values by this short name.
    pub name: &'static str,
    pub subject: S,
}

impl<S: Subject> Comparison for Overview<S> {
    fn terms(&self) -> Vec<TermId> {
        vec![self.term]
    }

    fn fingerprint(&self) -> String {
        format!("summarize {:?}", self.term)
    }

    fn start<'s>(&'s self, setup: &Setup<'_>) -> Result<Box<dyn RunningComparison + 's>, Error> {
        if setup.config.method == Method::Sprt {
            return Err(setup.refusal("the paper's algorithms cannot `summarize` a distribution"));
        }
        // By the Dvoretzky–Kiefer–Wolfowitz inequality, this many samples put the whole
        // distribution function within δ.
        let delta = setup.unitless_delta(Relation::Equal, None)?;
        let needed = setup.config.levels().prove.split(2).nats() / (2.0 * delta * delta);
        Ok(Box::new(ValueTally {
            term: self.term,
            name: self.name,
            subject: &self.subject,
            needed: needed.min(MOST_SAMPLES).ceil() as u64,
            samples: 0,
            cost: 0.0,
            counts: Vec::new(),
            places: HashMap::new(),
        }))
    }
}

struct ValueTally<'a> {
    term: TermId,
    name: &'static str,
    subject: &'a dyn Subject,
    needed: u64,
    samples: u64,
    cost: f64,
    /// The values are in the order of their first appearance, which depends on the seed alone.
    counts: Vec<(Key, u64)>,
    /// Maps each value to its index in `counts`.
    places: HashMap<Key, usize>,
}

impl ValueTally<'_> {
    /// Gives each value a row or, if there are too many, each of the commonest.
    fn rows_by_value(&self, mut values: Vec<(Key, u64)>) -> Vec<(String, u64)> {
        let is_ordered =
            values.first().is_some_and(|&(key, _)| self.subject.compare(key, key).is_some());
        let mut others = Vec::new();
        if is_ordered && values.len() <= LISTED_VALUES {
            values.sort_by(|x, y| self.subject.compare(x.0, y.0).unwrap_or(Ordering::Equal));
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
            _ => match self.subject.describe(key) {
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
        for key in self.subject.keys(self.term, rounds) {
            let place = *self.places.entry(key).or_insert(self.counts.len());
            let is_new = place == self.counts.len();
            if is_new {
                self.counts.push((key, 0));
            }
            self.counts[place].1 += 1;
            self.samples += 1;
            self.cost += self.subject.cost(key, is_new);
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

impl RunningComparison for ValueTally<'_> {
    fn delta(&self) -> Option<f64> {
        None
    }

    fn detail(&self, sampled: &Sampled<'_>) -> Detail {
        let (missing, values): (Vec<_>, Vec<_>) =
            self.counts.iter().partition(|(key, _)| matches!(key, Key::Never | Key::Undecided));
        let numbers = SampledNumbers::among(&values, self.subject);
        let mut rows = match &numbers {
            // A short run of integers gets ranges of width 1, so that an unseen one shows as 0.
            Some(numbers) if values.len() > LISTED_VALUES || numbers.are_few_integers() => {
                let mut rows = numbers.rows_by_range();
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

    fn warnings(&self, sampled: &Sampled<'_>) -> Vec<Warning> {
        self.subject.warnings(&sampled.label.quoted())
    }
}
