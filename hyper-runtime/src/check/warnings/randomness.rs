//! Says when the randomness of the code under test is missing, or does not come from where it should.

use super::{Evidence, TermEvidence, Warning, WarningKind};
use crate::model::uses_seeded_generator;
use crate::sampler::Use;

const DECLARE_IT: &str = "If the code has its own source of randomness, say so with `randomness = external`, or with \
     `Config::randomness` outside the attribute";

pub(super) fn not_repeatable(evidence: &Evidence<'_>) -> Vec<Warning> {
    let Some(term) = evidence.unrepeatable else { return Vec::new() };
    let text = format!(
        "a sample of `{}` came out differently when it was drawn again, so this verdict cannot be replayed, and \
             may be void if runs affect each other. {DECLARE_IT}. Otherwise draw all randomness from the `PathRng` \
             (global state and the order of a `HashMap` count too, and the clock needs a `Time[x = input](work)`)",
        evidence.terms[term.0].spec.text
    );
    vec![Warning::new(WarningKind::NotRepeatable, text)]
}

pub(super) fn dependent_samples(evidence: &Evidence<'_>) -> Vec<Warning> {
    let Some(term) = evidence.terms.iter().find(|term| term.is_dependent) else {
        return Vec::new();
    };
    let text = format!(
        "the samples of `{}` are not independent, since their order can be predicted, so the error bounds do not \
             apply: look for a global counter, a clock, or other state that one run leaves for the next",
        term.spec.text
    );
    vec![Warning::new(WarningKind::DependentSamples, text)]
}

/// Warns if the samples, branches or inner samples of a term drew nothing from their generators.
pub(super) fn no_chance(term: &TermEvidence<'_>) -> Option<Warning> {
    let replay = term.replay?;
    // Deterministic code is a fair reference for a side that draws random numbers. Code that draws
    // from a generator with a fixed seed was meant to be random.
    let is_excused =
        || term.is_beside_random_term && !uses_seeded_generator(|| drop(replay.draw(0)));
    let subject = if term.branches_drew_nothing() {
        "the branches in"
    } else if term.marks.shows(Use::RanNestedTest) && !term.marks.shows(Use::NestedDrewRandomness) {
        "the inner samples of"
    } else if term.drew_nothing() && !is_excused() {
        "the samples of"
    } else {
        return None;
    };
    let text = format!(
        "{subject} `{}` drew nothing from their generators, so they may all be the same run. {DECLARE_IT}. That is \
         no cure if it is seeded once for each process, as many hashers are, since all samples would then test one seed: \
         draw that seed in the start. Otherwise draw from the `PathRng` that the start and `step` are given, and keep `rng.fork()` or `rng.crypto()` in \
         place of another generator",
        term.spec.text
    );
    Some(Warning::new(WarningKind::NoChance, text))
}

/// Warns of the first term in which a branch or a sample kept a generator whose future may be known.
pub(super) fn known_future(evidence: &Evidence<'_>) -> Vec<Warning> {
    let about = |TermEvidence { spec, marks, .. }: &TermEvidence<'_>| {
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
                spec.text
            );
            return Some(Warning::new(WarningKind::KnownFuture, text));
        } else {
            return None;
        };
        let text = format!(
            "`{}` branches off a state that holds {cause}: for each branch to have a future of its own, {fix}",
            spec.text
        );
        Some(Warning::new(WarningKind::KnownFuture, text))
    };
    evidence.terms.iter().find_map(about).into_iter().collect()
}
