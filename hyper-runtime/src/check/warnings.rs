//! Says when a verdict may mean less than it seems to.

use super::nested_warnings::inner_events_never_seen;
use super::outline::{Outline, PlanJudge};
use super::randomness::no_chance;
use super::recorder::Recorder;
use super::redraw::Redrawer;
use super::warning::Topic;
use super::{Driver, TermSpec, Warning, WarningKind};
use crate::report::Finding;
use crate::sampler::{Mark, Marks, TermId, Use};

/// Says why a pass may mean nothing. A cause must apply to all values of a quantifier to count.
pub(super) fn about_pass(
    outline: &Outline<'_>,
    judge: &PlanJudge<'_>,
    recorder: &Recorder<'_, '_>,
    driver: &Driver<'_>,
    redrawer: &Redrawer<'_>,
) -> Vec<Warning> {
    let mut warnings = vacuities(outline, judge, &driver.marks);
    if warnings.is_empty() && driver.rounds == 0 {
        let text = "plain Rust decided this property, and nothing was sampled: check the conditions beside its terms";
        warnings.push(Warning::new(WarningKind::NothingSampled, text.into()));
    }
    warnings.extend(about_terms(outline, &driver.marks, redrawer));
    // What is wrong with a term also makes its comparison look odd.
    if warnings.iter().all(|warning| warning.kind == WarningKind::Vacuous) {
        warnings.extend(about_comparisons(outline, judge, recorder, &driver.marks));
    }
    warnings
}

/// Returns the warnings for a check that ended at `max_samples`. A test with
/// `expect = not_violated` passes then, so it must hear if its samples tested nothing.
pub(super) fn about_ended_budget(
    outline: &Outline<'_>,
    judge: &PlanJudge<'_>,
    marks: &[Marks],
    redrawer: &Redrawer<'_>,
) -> Vec<Warning> {
    let mut warnings = vacuities(outline, judge, marks);
    warnings.extend(about_terms(outline, marks, redrawer));
    warnings
}

/// Warns if a violation may come from a model that was never stepped, or from paths that were cut off.
pub(super) fn about_violation(
    outline: &Outline<'_>,
    findings: &[Finding],
    marks: &[Marks],
    redrawer: &Redrawer<'_>,
) -> Vec<Warning> {
    let Some(cause) = findings.iter().position(|finding| finding.is_cause) else {
        return Vec::new();
    };
    let mut warnings = Vec::new();
    for term in outline.comparisons[cause].terms() {
        let spec = outline.terms[term.0];
        let marks = marks[term.0];
        // A few random samples may all be decided at their start by luck.
        let is_random = marks.shows(Use::DrewRandomness) || !redrawer.is_seeded(term);
        if redrawer.runs_the_model(term) && !(is_random && marks.shows(Use::HasMovingPath)) {
            warnings.extend(never_stepped(spec, term, marks, redrawer));
        }
        warnings.extend(cut_off(spec, marks));
    }
    warnings
}

/// Warns of each premise that was seen to fail and never to hold.
fn vacuities(outline: &Outline<'_>, judge: &PlanJudge<'_>, marks: &[Marks]) -> Vec<Warning> {
    let outer = outline
        .premises
        .iter()
        .map(|(warning, premise)| (*warning, judge.value_of(premise) == Some(false)));
    let inner = outline.terms.iter().zip(marks).flat_map(|(term, marks)| {
        term.premises.iter().enumerate().filter_map(move |(index, warning)| {
            let [failed, held] = [false, true].map(|held| marks.has(Mark::Premise { index, held }));
            (failed || held).then_some((*warning, !held))
        })
    });
    let mut premises: Vec<(&str, bool)> = Vec::new();
    for (warning, never_held) in outer.chain(inner) {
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
    vacuous.map(warning).collect()
}

/// Returns the warnings that all copies of a comparison give, among those that decided the verdict.
fn about_comparisons(
    outline: &Outline<'_>,
    judge: &PlanJudge<'_>,
    recorder: &Recorder<'_, '_>,
    marks: &[Marks],
) -> Vec<Warning> {
    let mut by_text: Vec<(&str, Vec<Warning>)> = Vec::new();
    for index in judge.causes() {
        let ask = || {
            recorder.ask(judge, index, marks, |comparison, sampled| comparison.warnings(sampled))
        };
        match by_text.iter_mut().find(|(text, _)| *text == outline.labels[index].text) {
            Some((_, so_far)) if so_far.is_empty() => {}
            Some((_, so_far)) => {
                let own = ask();
                so_far.retain(|warning| own.iter().any(|other| other.kind == warning.kind));
            }
            None => by_text.push((outline.labels[index].text, ask())),
        }
    }
    by_text.into_iter().flat_map(|(_, warnings)| warnings).collect()
}

/// Warns of each term in the formula whose samples are all one run, never take a step, have
/// inner tests that see no event, or have values that were cut off.
pub(super) fn about_terms(
    outline: &Outline<'_>,
    marks: &[Marks],
    redrawer: &Redrawer<'_>,
) -> Vec<Warning> {
    // The first copy of each term that was sampled, with the marks of all its copies.
    let mut terms: Vec<(TermId, Marks)> = Vec::new();
    for term in (0..marks.len()).filter(|&term| redrawer.accumulators[term].counts().draws > 0) {
        match terms
            .iter_mut()
            .find(|(first, _)| outline.terms[first.0].text == outline.terms[term].text)
        {
            Some((_, all)) => *all = all.with(marks[term]),
            None => terms.push((TermId(term), marks[term])),
        }
    }
    // Deterministic code is a fair reference for a side that draws random numbers. Code that draws
    // from a generator with a fixed seed was meant to be random.
    let is_compared_with_random_term = |term: TermId| {
        let mut comparisons = outline.comparisons.iter().map(|comparison| comparison.terms());
        comparisons.any(|terms| {
            terms.contains(&term)
                && terms.iter().any(|other| marks[other.0].shows(Use::DrewRandomness))
        })
    };
    let about = |&(term, marks): &(TermId, Marks)| {
        let spec = outline.terms[term.0];
        let is_excused =
            || is_compared_with_random_term(term) && !redrawer.uses_seeded_generator(term);
        if redrawer.runs_the_model(term)
            && let Some(warning) = never_stepped(spec, term, marks, redrawer)
        {
            return Some(warning);
        }
        if redrawer.is_seeded(term)
            && let Some(warning) = no_chance(spec, marks, is_excused)
        {
            return Some(warning);
        }
        inner_events_never_seen(spec, marks)
    };
    let cut_offs = terms.iter().filter_map(|&(term, marks)| cut_off(outline.terms[term.0], marks));
    terms.iter().filter_map(about).chain(cut_offs).collect()
}

fn cut_off(spec: &TermSpec, marks: Marks) -> Option<Warning> {
    marks.shows(Use::AssumedRange).then(|| {
        let text = format!(
            "some paths in `{}` were cut off, and their values were assumed to lie in the stated range. If such a \
             path never ends, the mean may be infinite or undefined: raise `max_steps`, or bound the value with a \
             window, as in `sum[0..1000](…)`",
            spec.text
        );
        Warning::new(WarningKind::CutOff, text)
    })
}

fn never_stepped(
    spec: &TermSpec,
    term: TermId,
    marks: Marks,
    redrawer: &Redrawer<'_>,
) -> Option<Warning> {
    let text = if marks.shows(Use::HasMovingPath) {
        (!marks.shows(Use::Stepped)).then(|| {
            format!(
                "every sample of `{}` was decided at its start, so the model was never stepped: check its windows, \
                 its conditions and `is_absorbing`",
                spec.text
            )
        })
    } else {
        // A random start whose event varies is being tested for its own sake.
        let varies = redrawer.accumulators[term.0].variance() > 0.0;
        let path = (!varies && !spec.nests).then(|| redrawer.unstepped_path(term)).flatten()?;
        Some(format!(
            "the path `{path}` of `{}` has `Step`, but is read only at its start and never stepped: say where to read \
             it with `F`, `X[k]` or `when`, or write `let {path} = …` if the start is meant",
            spec.text
        ))
    };
    Some(Warning::new(WarningKind::NeverStepped, text?))
}

/// Warns of the first term in which a branch or a sample kept a generator whose future may be known.
pub(super) fn about_known_futures(outline: &Outline<'_>, marks: &[Marks]) -> Option<Warning> {
    outline.terms.iter().zip(marks).find_map(|(term, marks)| {
        let (cause, fix) = if marks.shows(Use::BranchHeldGeneratorsOutOfStep) {
            (
                "a generator of which a copy has already drawn further. New numbers would contradict \
                 that copy, so all branches repeat the numbers of the generators in that state",
                "draw from the `PathRng` that `step` is given, and store any shared numbers in the state",
            )
        } else if marks.shows(Use::BranchHeldSeededGenerator) {
            (
                "a generator that was made from a seed. All branches get the same numbers from it or, \
                 if the path drew the seed itself, new numbers that do not match that seed",
                "make it with `rng.fork()`",
            )
        } else if marks.hides_replay() {
            let text = format!(
                "the samples of `{}` each draw from a clone of a stored generator, so all of them get the same numbers \
                 from it: give each its own, with `rng.fork()` in the path's start. If they are meant to share those \
                 numbers, store a seed and call `PathRng::new(seed)`",
                term.text
            );
            return Some(Warning::new(WarningKind::KnownFuture, text));
        } else {
            return None;
        };
        let text = format!(
            "`{}` branches off a state that holds {cause}: for each branch to have a future of its own, {fix}",
            term.text
        );
        Some(Warning::new(WarningKind::KnownFuture, text))
    })
}

/// Returns the first warning that a comparison gives whatever the verdict is.
pub(super) fn about_any_verdict(outline: &Outline<'_>, judge: &PlanJudge<'_>) -> Option<Warning> {
    (0..outline.comparisons.len())
        .find_map(|index| judge.comparison(index).warning_for_any_verdict())
}
