//! Reads a judge's state into the plain data of a report.

use super::plan::Outline;
use crate::config::Config;
use crate::level::Level;
use crate::report::{Detail, Estimate, Finding, Moment, Subject};
use crate::stats::{Binary, Comparison, DEFAULT_DELTA, Expr, Judge, Logic};

/// The most comparisons whose history is kept.
const TRACED: usize = 256;
/// Moments of a history lie this fraction apart.
const MOMENT_DIVISOR: u64 = 6;

pub(super) struct Recorder<'a, 'p> {
    outline: &'a Outline<'p>,
    config: &'a Config,
    /// At which intervals are given.
    level: Level,
    histories: Vec<Vec<Moment>>,
    next_moment: u64,
}

impl<'a, 'p> Recorder<'a, 'p> {
    pub fn new(outline: &'a Outline<'p>, config: &'a Config, level: Level, traces: bool) -> Self {
        let traced = if traces { outline.comparisons.len().min(TRACED) } else { 0 };
        Recorder { outline, config, level, histories: vec![Vec::new(); traced], next_moment: 0 }
    }

    /// Adds a moment to each history, if one is due.
    pub fn trace(&mut self, judge: &Judge<'_>, samples: u64) {
        if samples >= self.next_moment {
            self.next_moment = samples.saturating_add(samples / MOMENT_DIVISOR + 1);
            self.extend_histories(judge);
        }
    }

    fn extend_histories(&mut self, judge: &Judge<'_>) {
        for index in 0..self.histories.len() {
            let estimates = self.estimates(judge, index);
            let samples = estimates.iter().map(Estimate::samples).max().unwrap_or(0);
            if samples > self.histories[index].last().map_or(0, |moment| moment.samples) {
                self.histories[index].push(Moment {
                    samples,
                    estimates,
                    progress: judge.progress(index),
                });
            }
        }
    }

    pub fn open_estimates(&self, judge: &Judge<'_>) -> Vec<Estimate> {
        judge.causes().first().map(|&index| self.estimates(judge, index)).unwrap_or_default()
    }

    fn estimates(&self, judge: &Judge<'_>, index: usize) -> Vec<Estimate> {
        self.detail(judge, index).estimates().into_iter().cloned().collect()
    }

    /// The report's estimates, and its findings.
    pub fn finish(mut self, judge: &Judge<'_>) -> (Vec<Estimate>, Vec<Finding>) {
        self.extend_histories(judge);
        let mut histories = std::mem::take(&mut self.histories).into_iter();
        let mut by_term = vec![None; self.outline.terms.len()];
        let mut findings = Vec::with_capacity(self.outline.labels.len());
        for (index, (label, comparison)) in
            self.outline.labels.iter().zip(&self.outline.comparisons).enumerate()
        {
            let detail = self.detail(judge, index);
            // A comparison of laws has one estimate, which takes the place of its left term.
            for (term, estimate) in comparison.terms().into_iter().zip(detail.estimates()) {
                by_term[term.0].get_or_insert_with(|| estimate.clone());
            }
            findings.push(Finding {
                text: label.text,
                bindings: label.bindings.to_string(),
                value: judge.value_of(&Logic::Claim(index)),
                is_cause: false,
                delta: comparison.delta(self.config),
                detail,
                examples: Vec::new(),
                history: histories.next().unwrap_or_default(),
            });
        }
        judge.causes().into_iter().for_each(|index| findings[index].is_cause = true);
        (by_term.into_iter().flatten().collect(), findings)
    }

    fn detail(&self, judge: &Judge<'_>, index: usize) -> Detail {
        let comparison = &self.outline.comparisons[index];
        let delta = comparison.delta(self.config).unwrap_or(DEFAULT_DELTA);
        let estimate = |expr: &Expr| Estimate::of(expr, &judge.tallies, self.level.nats(), delta);
        match (comparison, judge.laws(index, self.level)) {
            (Comparison::Numbers { left, relation, right }, _) => {
                let (subject, expr, relation, threshold) =
                    match (left.as_constant(), right.as_constant()) {
                        (_, Some(threshold)) => (Subject::Left, left.clone(), *relation, threshold),
                        (Some(threshold), _) => {
                            (Subject::Right, right.clone(), relation.mirrored(), threshold)
                        }
                        _ => (
                            Subject::Difference,
                            left.clone().combine(Binary::Sub, right.clone()),
                            *relation,
                            0.0,
                        ),
                    };
                let terms = comparison.terms().into_iter();
                Detail::Numbers {
                    terms: terms
                        .map(|term| (self.outline.terms[term.0].text, estimate(&Expr::Term(term))))
                        .collect(),
                    combined: (!matches!(expr, Expr::Term(_))).then(|| (subject, estimate(&expr))),
                    relation,
                    threshold,
                }
            }
            (Comparison::Laws(laws), Some(summary)) => Detail::Laws {
                terms: laws.terms.map(|term| self.outline.terms[term.0].text),
                observed: self.outline.labels[index].observed,
                relation: laws.relation,
                ratio: laws.ratio,
                distance: Estimate::new(summary.observed, summary.distance, summary.rounds, delta),
                summary: Box::new(summary),
            },
            _ => Detail::Known,
        }
    }
}
