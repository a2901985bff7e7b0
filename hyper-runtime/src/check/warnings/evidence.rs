//! What a finished check knows of its terms, as the rules of warnings and the examples read it.

use std::time::Duration;

use super::repeats::unrepeatable_term;
use crate::check::TermSpec;
use crate::sampler::{Marks, Replay, SampleOrigin, TermId, Terms, Use};
use crate::stats::Accumulator;

/// How a check ended.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::check) enum Conclusion {
    /// The plan has the value that helps the formula to hold.
    Passed,
    Failed,
    /// Only `max_samples` kept it from a verdict. A test with `expect = not_violated` passes then, so
    /// it must hear if its samples tested nothing.
    LackedSamples,
    /// It has no verdict for another reason.
    Open,
    Estimated,
}

pub(in crate::check) struct Evidence<'a> {
    pub conclusion: Conclusion,
    /// These are indexed by `TermId`.
    pub terms: Vec<TermEvidence<'a>>,
    /// Each premise outside the terms, in words, and whether it was seen to fail.
    pub premises: Vec<(&'static str, bool)>,
    /// A term with a sample that came out differently when it was drawn again.
    pub unrepeatable: Option<TermId>,
    pub samplers: Terms<'a>,
    /// The time that the samples took, which limits how many more may be drawn to explain them.
    pub spent: Duration,
}

#[derive(Clone, Copy)]
pub(in crate::check) struct TermEvidence<'a> {
    pub id: TermId,
    pub spec: &'static TermSpec,
    pub accumulator: &'a dyn Accumulator,
    /// What happened in any of its samples.
    pub marks: Marks,
    pub origin: SampleOrigin,
    pub replay: Option<Replay<'a>>,
    /// In this many of its samples, an inner value lay near its threshold.
    pub near_band: u64,
    /// If more than this share of its samples were such, they may have changed the result.
    pub near_band_limit: Option<f64>,
    /// Whether its samples were shown not to be independent.
    pub is_dependent: bool,
    /// Whether it is compared with a term that drew random numbers.
    pub is_beside_random_term: bool,
    /// The place of its comparison among those that decided the verdict, if it is one of them.
    pub cause: Option<usize>,
}

impl<'a> Evidence<'a> {
    /// This draws a few samples again, to see whether they repeat.
    pub fn new(
        conclusion: Conclusion,
        samplers: Terms<'a>,
        terms: Vec<TermEvidence<'a>>,
        spent: Duration,
    ) -> Self {
        let unrepeatable = unrepeatable_term(&terms, spent);
        Evidence { conclusion, terms, premises: Vec::new(), unrepeatable, samplers, spent }
    }

    /// Returns the terms that the result rests on. For a failure, those are the terms of its first cause.
    /// Otherwise a doubt must apply to all copies of a term, so the first copy stands for them, with all their marks.
    pub fn suspects(&self) -> Vec<TermEvidence<'a>> {
        let mut suspects: Vec<TermEvidence<'a>> = Vec::new();
        for term in &self.terms {
            match self.conclusion {
                Conclusion::Failed => {
                    suspects.extend(Some(term).filter(|term| term.cause == Some(0)))
                }
                _ if self.conclusion == Conclusion::Open
                    || term.accumulator.counts().draws == 0 => {}
                _ => match suspects.iter_mut().find(|first| first.spec.text == term.spec.text) {
                    Some(first) => first.marks = first.marks.with(term.marks),
                    None => suspects.push(*term),
                },
            }
        }
        suspects
    }
}

impl TermEvidence<'_> {
    pub fn drew_nothing(&self) -> bool {
        !self.marks.shows(Use::DrewRandomness) && !self.marks.shows(Use::RanNestedTest)
    }

    pub fn branches_drew_nothing(&self) -> bool {
        self.marks.shows(Use::BranchStepped) && !self.marks.shows(Use::BranchDrewRandomness)
    }
}
