//! Runs the comparison that a [`Subject`] restates, with the short cut beside it.

use std::sync::OnceLock;

use super::short_cut::ShortCut;
use super::{Entry, Restated, Subject};
use crate::abridge::one_line;
use crate::check::{Comparison, Label, RunningComparison, Sampled, Setup, Warning, WarningKind};
use crate::error::Error;
use crate::monitor::Connective;
use crate::report::{Detail, Estimate, Note};
use crate::sampler::{Column, TermId};
use crate::stats::{Accumulators, Logic, Obstacle, Rounds, Test, TestSet};

pub(crate) struct AgainstBaseline<'a> {
    pub(super) subject: Box<dyn Subject + 'a>,
    /// This is set before the check starts, unless there is no store.
    adopted: OnceLock<Adopted>,
}

pub(super) struct Adopted {
    pub entry: Entry,
    /// The comparison's text and the entry's, if they differ.
    pub rewrite: Option<[String; 2]>,
    pub uses_digests: bool,
    pub store_name: String,
    /// The lines that say how to record the entry again.
    pub advice: String,
}

impl<'a> AgainstBaseline<'a> {
    pub fn new(subject: impl Subject + 'a) -> Self {
        AgainstBaseline { subject: Box::new(subject), adopted: OnceLock::new() }
    }

    pub(super) fn adopt(&self, adopted: Adopted) {
        self.adopted.get_or_init(|| adopted);
    }
}

impl Comparison for AgainstBaseline<'_> {
    fn terms(&self) -> Vec<TermId> {
        vec![self.subject.term()]
    }

    fn fingerprint(&self) -> String {
        self.subject.fingerprint()
    }

    fn baseline(&self) -> Option<&AgainstBaseline<'_>> {
        Some(self)
    }

    fn start<'s>(&'s self, setup: &Setup<'_>) -> Result<Box<dyn RunningComparison + 's>, Error> {
        let place = setup.label.quoted();
        let Some(Adopted { entry, rewrite, uses_digests, store_name, advice }) = self.adopted.get()
        else {
            return Err(Error::new(format!(
                "`@baseline` in {place} is read from a file that belongs to a test, and a direct `check` has none: \
                 return the formula from a `#[hyperproperty]`"
            )));
        };
        let subject = &*self.subject;
        let unfit = |problem| {
            Error::new(format!("the baseline of {place} in {store_name} {problem}{advice}"))
        };
        let Restated {
            comparison,
            is_negated,
            delta,
            tested_delta,
            tolerated_share,
            amend,
            warning,
        } = subject.restate(&entry.recorded, setup, &unfit)?;
        let config = &setup.config.clone().delta(tested_delta);
        let restated = comparison.start(&Setup { config, ..*setup })?;

        let mut logic = restated.logic().clone();
        if is_negated {
            logic = logic.negated();
        }
        let mut short_cut = None;
        if let Some(digests) = &entry.digests
            && *uses_digests
        {
            logic =
                Logic::Junction(Connective::Or, vec![logic, Logic::Claim(restated.test_count())]);
            short_cut = Some(ShortCut::new(subject, digests, tolerated_share, setup.accumulators));
        }
        let other_term = rewrite.as_ref().map(|[new, old]| {
            let text = format!(
                "the baseline of `{}` in {store_name} was recorded for `{}`. If that measured something else, the \
                 comparison means nothing. Once you trust the new term, run the test with `HYPERPCTL_BASELINE=update`",
                one_line(new),
                one_line(old)
            );
            Warning::new(WarningKind::ChangedTerm, text)
        });
        Ok(Box::new(Running {
            subject,
            restated,
            short_cut,
            logic,
            delta,
            amend,
            warning,
            other_term,
        }))
    }
}

struct Running<'a> {
    subject: &'a dyn Subject,
    restated: Box<dyn RunningComparison + 'a>,
    /// Its number comes after those of the restated comparison's tests.
    short_cut: Option<ShortCut<'a>>,
    logic: Logic,
    delta: f64,
    amend: Box<dyn Fn(&mut Detail) + 'a>,
    warning: Option<Warning>,
    other_term: Option<Warning>,
}

impl TestSet for Running<'_> {
    fn logic(&self) -> &Logic {
        &self.logic
    }

    fn test_count(&self) -> usize {
        self.restated.test_count() + usize::from(self.short_cut.is_some())
    }

    fn test(&self, number: usize) -> &dyn Test {
        match &self.short_cut {
            Some(short_cut) if number == self.restated.test_count() => short_cut,
            _ => self.restated.test(number),
        }
    }

    fn test_mut(&mut self, number: usize) -> &mut dyn Test {
        match &mut self.short_cut {
            Some(short_cut) if number == self.restated.test_count() => short_cut,
            _ => self.restated.test_mut(number),
        }
    }

    fn feed(&mut self, number: usize, rounds: &Rounds<'_>, accumulators: &Accumulators) {
        if number < self.restated.test_count()
            && let Some(column) = self.subject.translate(rounds)
        {
            let mut columns = Vec::new();
            columns.resize_with(self.subject.term().0, Column::default);
            columns.push(column);
            let translated = Rounds { columns: &columns, within: 0..rounds.within.len() };
            self.restated.feed(number, &translated, accumulators);
        } else {
            self.test_mut(number).feed(rounds, accumulators);
        }
    }
}

impl RunningComparison for Running<'_> {
    fn delta(&self) -> Option<f64> {
        Some(self.delta)
    }

    fn fault(&self, label: &Label) -> Option<Error> {
        self.subject.fault(label).or_else(|| self.restated.fault(label))
    }

    fn detail(&self, sampled: &Sampled<'_>) -> Detail {
        let mut detail = self.restated.detail(sampled);
        (self.amend)(&mut detail);
        if self.short_cut.as_ref().is_some_and(ShortCut::has_passed) {
            detail.notes.push(Note::words("the samples repeat the recorded ones"));
        }
        detail
    }

    fn running_estimates(&self, sampled: &Sampled<'_>) -> Vec<Estimate> {
        // A number's rows are cheap, and gain one for the baseline. A distance is its only row.
        let estimates = self.restated.running_estimates(sampled);
        if estimates.len() == 1 {
            estimates
        } else {
            self.detail(sampled).estimates().cloned().collect()
        }
    }

    fn reasons(&self, sampled: &Sampled<'_>, obstacle: Option<Obstacle>) -> Vec<String> {
        self.restated.reasons(sampled, obstacle)
    }

    fn warnings(&self, sampled: &Sampled<'_>) -> Vec<Warning> {
        match &self.warning {
            Some(warning) if sampled.value == Some(self.value_on_threshold()) => {
                vec![warning.clone()]
            }
            _ => self.restated.warnings(sampled),
        }
    }

    fn warning_for_any_verdict(&self) -> Option<Warning> {
        self.other_term.clone()
    }

    fn observed_gap(&self, accumulators: &Accumulators) -> Option<f64> {
        self.restated.observed_gap(accumulators)
    }

    fn value_on_threshold(&self) -> bool {
        self.restated.value_on_threshold()
    }

    fn is_undefined(&self, accumulators: &Accumulators) -> bool {
        self.restated.is_undefined(accumulators)
    }

    fn telling_samples(&self, accumulators: &Accumulators) -> Vec<(TermId, bool)> {
        self.restated.telling_samples(accumulators)
    }
}
