//! Runs the comparison that a [`Subject`] restates, with the short cut beside it.

use std::sync::OnceLock;

use super::short_cut::ShortCut;
use super::{Entry, Restated, Subject};
use crate::abridge::one_line;
use crate::check::numbers::NumbersEngine;
use crate::check::plan::{Node, Plan};
use crate::check::{
    Advice, Comparison, Engine, Label, SamplesSoFar, StartContext, Started, Warning, WarningKind,
};
use crate::error::Error;
use crate::monitor::Connective;
use crate::report::{Detail, Estimate, Note};
use crate::sampler::{Column, TermId};
use crate::stats::{Accumulators, Logic, Rounds, Test};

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

impl<'a, S: ?Sized> Plan<'a, S> {
    /// Adds the comparison that is written as `text`, and has `@baseline` in it.
    pub(crate) fn add_baseline(&self, text: &'static str, subject: impl Subject + 'a) -> Logic {
        let comparison = AgainstBaseline { subject: Box::new(subject), adopted: OnceLock::new() };
        self.add_node(text, Node::Baseline(Box::new(comparison)))
    }
}

impl AgainstBaseline<'_> {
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

    fn start<'s>(&'s self, context: &StartContext<'_>) -> Result<Started<'s>, Error> {
        let place = context.label.quoted();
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
        } = subject.restate(&entry.recorded, context, &unfit)?;
        let config = &context.config.clone().delta(tested_delta);
        let restated = comparison.start(&StartContext { config, ..context.unscaled() })?;

        let restated_tests = restated.test_count();
        let Started { engine: restated, mut logic, .. } = restated;
        if is_negated {
            logic = logic.negated();
        }
        let mut short_cut = None;
        if let Some(digests) = &entry.digests
            && *uses_digests
        {
            logic = Logic::Junction(Connective::Or, vec![logic, Logic::Claim(restated_tests)]);
            short_cut =
                Some(ShortCut::new(subject, digests, tolerated_share, context.accumulators));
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
        let engine = Running { subject, restated, restated_tests, short_cut, amend, warning };
        Ok(Started { warning: other_term, ..Started::new(engine, logic, delta) })
    }
}

struct Running<'a> {
    subject: &'a dyn Subject,
    restated: Box<dyn Engine + 'a>,
    restated_tests: usize,
    /// Its number comes after those of the restated comparison's tests.
    short_cut: Option<ShortCut<'a>>,
    amend: Box<dyn Fn(&mut Detail) + 'a>,
    warning: Option<Warning>,
}

impl Engine for Running<'_> {
    fn test(&self, number: usize) -> &dyn Test {
        match &self.short_cut {
            Some(short_cut) if number == self.restated_tests => short_cut,
            _ => self.restated.test(number),
        }
    }

    fn test_mut(&mut self, number: usize) -> &mut dyn Test {
        match &mut self.short_cut {
            Some(short_cut) if number == self.restated_tests => short_cut,
            _ => self.restated.test_mut(number),
        }
    }

    fn feed(&mut self, number: usize, rounds: &Rounds<'_>, accumulators: &Accumulators) {
        if number < self.restated_tests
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

    fn fault(&self, label: &Label) -> Option<Error> {
        self.subject.fault(label).or_else(|| self.restated.fault(label))
    }

    fn describe(&self, sampled: &SamplesSoFar<'_>) -> Detail {
        let mut detail = self.restated.describe(sampled);
        (self.amend)(&mut detail);
        if self.short_cut.as_ref().is_some_and(ShortCut::has_passed) {
            detail.notes.push(Note::words("the samples repeat the recorded ones"));
        }
        detail
    }

    fn estimates(&self, sampled: &SamplesSoFar<'_>) -> Vec<Estimate> {
        // A number's rows are cheap, and gain one for the baseline. A distance is its only row.
        let estimates = self.restated.estimates(sampled);
        if estimates.len() == 1 {
            estimates
        } else {
            self.describe(sampled).estimates().cloned().collect()
        }
    }

    fn advise(&self, sampled: &SamplesSoFar<'_>) -> Advice {
        let rests_on_band =
            self.as_numbers().is_some_and(|it| sampled.value == Some(it.value_on_threshold()));
        match &self.warning {
            Some(warning) if rests_on_band => Advice::of_warnings([warning.clone()]),
            _ => Advice { forecast: None, ..self.restated.advise(sampled) },
        }
    }

    fn as_numbers(&self) -> Option<&NumbersEngine<'_>> {
        self.restated.as_numbers()
    }
}
