//! Joins the warnings of the checks of one claim for many inputs.

use super::{Topic, UnderInputs, Warning, WarningKind};
use crate::check::PlanResult;

/// This many different warnings are counted.
const MOST_WARNINGS: usize = 32;

#[derive(Default)]
pub(crate) struct WarningTally {
    checks: u64,
    /// How many of the checks needed a sample.
    sampled: u64,
    /// How many of those had a warning that [`marks_empty_check`].
    empty: u64,
    /// The first warning of each kind, or of each premise, and how many checks gave it.
    seen: Vec<(Warning, u64)>,
}

impl WarningTally {
    pub fn add(&mut self, result: &PlanResult) {
        self.checks += 1;
        if result.samples > 0 {
            self.sampled += 1;
            self.empty += u64::from(result.warnings.iter().any(marks_empty_check));
        }
        let mut counted = Vec::new();
        for warning in &result.warnings {
            let is_same = |(other, _): &(Warning, u64)| {
                other.kind == warning.kind
                    && (other.topic == warning.topic
                        || other
                            .topic
                            .premise()
                            .is_some_and(|it| Some(it) == warning.topic.premise()))
            };
            match self.seen.iter().position(is_same) {
                Some(place) if counted.contains(&place) => {}
                Some(place) => {
                    // A premise that held for a few inner inputs must not be said to have never held.
                    if matches!(self.seen[place].0.topic, Topic::Premise(_)) {
                        self.seen[place].0 = warning.clone();
                    }
                    self.seen[place].1 += 1;
                    counted.push(place);
                }
                None if self.seen.len() < MOST_WARNINGS => {
                    counted.push(self.seen.len());
                    self.seen.push((warning.clone(), 1));
                }
                None => {}
            }
        }
    }

    /// Returns the warnings about the claim as a whole. One is given if a premise held in none of
    /// the checks, or in less than `least_share` of them. Another is given if the band hid the
    /// threshold in more than `input_delta` of them.
    pub fn finish(&self, least_share: f64, input_delta: f64) -> Vec<Warning> {
        use WarningKind::*;
        let checks = self.checks;
        let empty_kinds = self.seen.iter().filter(|(warning, _)| marks_empty_check(warning));
        let commonest = empty_kinds.map(|&(_, count)| count).max();
        let about_all = |&(ref warning, count): &(Warning, u64)| {
            let others = checks - count;
            let stands = match warning.kind {
                Vacuous | NothingSampled if others == 0 => true,
                Vacuous | NothingSampled if (others as f64) < least_share * checks as f64 => {
                    let cause = warning.topic.premise().unwrap_or("the check tested nothing");
                    let text = format!(
                        "this pass says little, as for {count} of {checks} inputs {cause}: draw only \
                         the inputs that matter, or lower `input_delta`"
                    );
                    let topic = warning
                        .topic
                        .premise()
                        .map_or(Topic::General, |it| Topic::RarePremise(it.into()));
                    return Some(Warning { kind: Vacuous, text, topic });
                }
                _ if warning.topic == Topic::HiddenThreshold => {
                    // A list of values, which has no `input_delta`, leaves this to the `from` around it.
                    if input_delta == 0.0 {
                        return Some(warning.clone());
                    }
                    let text = format!("for {count} of {checks} inputs, {}", warning.text);
                    let often = Warning { text, topic: Topic::OftenHiddenThreshold, ..*warning };
                    return (count as f64 > input_delta * checks as f64).then_some(often);
                }
                _ if warning.topic == Topic::OftenHiddenThreshold => true,
                Vacuous | NothingSampled => false,
                // An input at the edge of its range may well make a check empty, and in another way
                // than a mistake that makes all the other checks empty.
                _ if marks_empty_check(warning) => {
                    count >= self.sampled
                        || (self.empty == self.sampled && Some(count) == commonest)
                }
                _ => true,
            };
            stands.then(|| warning.clone())
        };
        self.seen.iter().filter_map(about_all).collect()
    }
}

/// Whether the warning says that the samples of a check could hardly have refuted its claim.
fn marks_empty_check(warning: &Warning) -> bool {
    warning.kind.under_inputs() == UnderInputs::EmptyCheck
}
