//! Says when the randomness of the code under test is missing, or does not come from where it should.

use super::outline::Outline;
use super::redraw::Redrawer;
use super::{Driver, TermSpec, Warning, WarningKind};
use crate::report::{Finding, Note, Part};
use crate::sampler::{Marks, TermId, Use};

const DECLARE_IT: &str = "If the code has its own source of randomness, say so with `randomness = external`, or with \
     `Config::randomness` outside the attribute";

/// Adds the warnings about samples that did not repeat, or that were not independent.
pub(super) fn warn(
    warnings: &mut Vec<Warning>,
    outline: &Outline<'_>,
    unrepeatable: Option<TermId>,
    driver: &Driver<'_>,
) {
    if let Some(term) = unrepeatable {
        // The code has randomness from elsewhere, so its samples are not all one run.
        warnings.retain(|warning| warning.kind != WarningKind::NoChance);
        let text = format!(
            "a sample of `{}` came out differently when it was drawn again, so this verdict cannot be replayed, and \
             may be void if runs affect each other. {DECLARE_IT}. Otherwise draw all randomness from the `PathRng` \
             (global state and the order of a `HashMap` count too, and the clock needs a `Time[x = input](work)`)",
            outline.terms[term.0].text
        );
        warnings.push(Warning::new(WarningKind::NotRepeatable, text));
    }
    if let Some(term) = driver.dependent_term() {
        let text = format!(
            "the samples of `{}` are not independent, since their order can be predicted, so the error bounds do not \
             apply: look for a global counter, a clock, or other state that one run leaves for the next",
            outline.terms[term.0].text
        );
        warnings.push(Warning::new(WarningKind::DependentSamples, text));
    }
}

/// Warns if the samples, branches or inner samples of a term drew nothing from their generators.
pub(super) fn no_chance(
    spec: &TermSpec,
    marks: Marks,
    is_excused: impl Fn() -> bool,
) -> Option<Warning> {
    let subject = if branches_drew_nothing(marks) {
        "the branches in"
    } else if marks.shows(Use::RanNestedTest) && !marks.shows(Use::NestedDrewRandomness) {
        "the inner samples of"
    } else if drew_nothing(marks) && !is_excused() {
        "the samples of"
    } else {
        return None;
    };
    let text = format!(
        "{subject} `{}` drew nothing from their generators, so they may all be the same run. {DECLARE_IT}. That is \
         no cure if it is seeded once for each process, as many hashers are, since all samples would then test one seed: \
         draw that seed in the start. Otherwise draw from the `PathRng` that the start and `step` are given, and keep `rng.fork()` or `rng.crypto()` in \
         place of another generator",
        spec.text
    );
    Some(Warning::new(WarningKind::NoChance, text))
}

/// Tells the reader of a failure if it is one run only, or if a replay will not repeat it.
///
/// A missing source of randomness is no warning here, since one run of broken code is a fair
/// counterexample.
pub(super) fn add_remarks(
    findings: &mut [Finding],
    outline: &Outline<'_>,
    marks: &[Marks],
    redrawer: &Redrawer<'_>,
    do_samples_repeat: bool,
) {
    let mut causes: Vec<(&mut Finding, Vec<TermId>)> = Vec::new();
    for (finding, comparison) in findings.iter_mut().zip(&outline.comparisons) {
        if finding.is_cause {
            causes.push((finding, comparison.terms()));
        }
    }
    if let Some((finding, terms)) = causes.first_mut()
        && finding.value.is_some()
        && do_samples_repeat
    {
        let is_one_run = |term: &TermId| redrawer.is_seeded(*term) && drew_nothing(marks[term.0]);
        if !terms.is_empty() && terms.iter().all(is_one_run) {
            finding.detail.notes.push(Note::words("no sample drew from its `PathRng`"));
        } else if terms.iter().any(|term| branches_drew_nothing(marks[term.0])) {
            let words = "no branch drew from its `PathRng`, so they may all share one future";
            finding.detail.notes.push(Note::words(words));
        }
    }
    let is_seeded = |terms: &[TermId]| terms.iter().all(|&term| redrawer.is_seeded(term));
    if let Some((finding, _)) = causes.iter_mut().find(|(_, terms)| !is_seeded(terms)) {
        let remark = if redrawer.terms.check.config.is_external() {
            "The code has its own randomness, so a replay draws other samples."
        } else {
            "A replay repeats the inputs and their order, not the result."
        };
        finding.detail.parts.push(Part::Remark(remark.into()));
    }
}

fn drew_nothing(marks: Marks) -> bool {
    !marks.shows(Use::DrewRandomness) && !marks.shows(Use::RanNestedTest)
}

fn branches_drew_nothing(marks: Marks) -> bool {
    marks.shows(Use::BranchStepped) && !marks.shows(Use::BranchDrewRandomness)
}
