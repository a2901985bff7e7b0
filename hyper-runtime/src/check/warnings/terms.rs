//! Says when the samples of a term tested less than they seem to.

use super::randomness::no_chance;
use super::{Conclusion, Evidence, TermEvidence, Topic, Warning, WarningKind};
use crate::report::Number;
use crate::sampler::{Mark, SampleOrigin, Use};

/// Warns of each premise that was seen to fail and never to hold, or else of a pass with no sample.
pub(super) fn vacuous(evidence: &Evidence<'_>) -> Vec<Warning> {
    if !matches!(evidence.conclusion, Conclusion::Passed | Conclusion::LackedSamples) {
        return Vec::new();
    }
    let inner = evidence.terms.iter().flat_map(|TermEvidence { spec, marks, .. }| {
        spec.premises.iter().enumerate().filter_map(move |(index, warning)| {
            let [failed, held] = [false, true].map(|held| marks.has(Mark::Premise { index, held }));
            (failed || held).then_some((*warning, !held))
        })
    });
    let mut premises: Vec<(&str, bool)> = Vec::new();
    for (warning, never_held) in evidence.premises.iter().copied().chain(inner) {
        match premises.iter_mut().find(|(known, _)| *known == warning) {
            Some((_, so_far)) => *so_far &= never_held,
            None => premises.push((warning, never_held)),
        }
    }
    let vacuous = premises.into_iter().filter(|&(_, never_held)| never_held);
    let warning = |(cause, _): (&str, bool)| Warning {
        topic: Topic::Premise(cause.into()),
        ..Warning::new(WarningKind::Vacuous, format!("this pass may be vacuous: {cause}"))
    };
    let warnings: Vec<_> = vacuous.map(warning).collect();
    let has_no_sample = evidence.terms.iter().all(|term| term.accumulator.counts().draws == 0);
    if warnings.is_empty() && has_no_sample && evidence.conclusion == Conclusion::Passed {
        let text = "plain Rust decided this property, and nothing was sampled: check the conditions beside its terms";
        return vec![Warning::new(WarningKind::NothingSampled, text.into())];
    }
    warnings
}

/// Warns of each term whose samples never take a step, are all one run, or have inner tests that see
/// no event. The first of these causes the others, so a term gets at most one warning.
pub(super) fn idle_terms(evidence: &Evidence<'_>) -> Vec<Warning> {
    let about = |term: &TermEvidence<'_>| {
        if evidence.conclusion != Conclusion::Failed {
            return never_stepped(term, evidence)
                .or_else(|| no_chance(term))
                .or_else(|| no_inner_events(term));
        }
        // A few random samples may all be decided at their start by luck.
        let is_random = term.marks.shows(Use::DrewRandomness) || term.origin != SampleOrigin::Seed;
        if is_random && term.marks.shows(Use::HasMovingPath) {
            None
        } else {
            never_stepped(term, evidence)
        }
    };
    evidence.suspects().iter().filter_map(about).collect()
}

fn never_stepped(term: &TermEvidence<'_>, evidence: &Evidence<'_>) -> Option<Warning> {
    let TermEvidence { spec, marks, .. } = term;
    let text = if marks.shows(Use::HasMovingPath) {
        (!marks.shows(Use::Stepped)).then(|| {
            format!(
                "every sample of `{}` was decided at its start, so the model was never stepped: check its windows, \
                 its conditions and `is_absorbing`",
                spec.text
            )
        })?
    } else {
        // A random start whose event varies is being tested for its own sake.
        if term.accumulator.variance() > 0.0 || spec.nests {
            return None;
        }
        let path =
            evidence.samplers.starts(term.id)?.iter().find(|state| state.is_never_stepped)?.name;
        format!(
            "the path `{path}` of `{}` has `Step`, but is read only at its start and never stepped: say where to read \
             it with `F`, `X[k]` or `when`, or write `let {path} = …` if the start is meant",
            spec.text
        )
    };
    Some(Warning::new(WarningKind::NeverStepped, text))
}

fn no_inner_events(TermEvidence { spec, marks, .. }: &TermEvidence<'_>) -> Option<Warning> {
    (marks.shows(Use::RanNestedTest) && !marks.shows(Use::NestedSawEvents)).then(|| {
        let text = format!(
            "in every inner test of `{}`, the events were so rare or so nearly certain that the \
             sides differed by less than δ, or \
             no value could have changed the answer: compare their ratio, or set a `delta` below their rates; otherwise \
             check that they can occur, and check the constants",
            spec.text
        );
        Warning::new(WarningKind::EventNeverSeen, text)
    })
}

pub(super) fn cut_off(evidence: &Evidence<'_>) -> Vec<Warning> {
    let warn = |term: TermEvidence<'_>| {
        let text = format!(
            "some paths in `{}` were cut off, and their values were assumed to lie in the stated range. If such a \
             path never ends, the mean may be infinite or undefined: raise `max_steps`, or bound the value with a \
             window, as in `sum[0..1000](…)`",
            term.spec.text
        );
        Warning::new(WarningKind::CutOff, text)
    };
    evidence
        .suspects()
        .into_iter()
        .filter(|term| term.marks.shows(Use::AssumedRange))
        .map(warn)
        .collect()
}

/// Warns of the term whose nested tests were most often near their band, if that may have changed the result.
pub(super) fn nested_band(evidence: &Evidence<'_>) -> Vec<Warning> {
    /// Fewer such samples may be a coincidence.
    const FEWEST: u64 = 3;
    let share =
        |term: &TermEvidence<'_>| term.near_band as f64 / term.accumulator.counts().draws as f64;
    let often = evidence.terms.iter().filter(|term| {
        term.near_band >= FEWEST && term.near_band_limit.is_some_and(|limit| share(term) > limit)
    });
    let Some(term) = often.max_by(|x, y| share(x).total_cmp(&share(y))) else { return Vec::new() };
    let text = format!(
        "in {}% of the samples of `{}`, an inner value lay near its threshold, where the inner \
         test may give either answer, \
         so the term may be off by that much or more: set a smaller `delta`",
        Number((1000.0 * share(term)).ceil() / 10.0),
        term.spec.text
    );
    vec![Warning::new(WarningKind::NestedBand, text)]
}
