//! The verdict line after the verdict: what was shown, from how many samples, and which settings
//! are not at their defaults.

use std::collections::BTreeSet;

use super::notes::{self, Noted};
use crate::abridge::{one_line, truncate};
use crate::config::{Config, Method};
use crate::report::conclusion::Conclusion;
use crate::report::{Finding, Number, Report, Verdict};
use crate::stats::Interval;

/// A line lists at most this many comparisons, or terms of one comparison.
const MOST_LISTED: usize = 3;
/// The line gives the number of runs if there are at least this many for each sample.
const NOTABLE_RUNS: u64 = 3;

/// A line that is short of room cuts a list of values to this many characters.
const BRIEF_CHARS: usize = 48;

/// What a line leaves out for lack of room. Each level also leaves out what those before it do. No level
/// leaves out a clause that limits what was shown.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Omits {
    Nothing,
    Runs,
    /// Long values are cut short, and copies that did not fail first are not counted.
    LongValues,
    /// What was observed, unless it is all that tells where the fault is.
    Observations,
}

impl Omits {
    fn values(self, text: &str) -> String {
        if self < Omits::LongValues {
            one_line(text)
        } else {
            truncate(&one_line(text), BRIEF_CHARS)
        }
    }
}

impl Report {
    pub(crate) fn summary(&self) -> String {
        self.summary_that(Omits::Nothing)
    }

    /// Returns the fullest summary that has at most `room` characters, or else the shortest.
    pub(crate) fn summary_within(&self, room: usize) -> String {
        let mut fuller = [Omits::Nothing, Omits::Runs, Omits::LongValues]
            .into_iter()
            .map(|it| self.summary_that(it));
        fuller
            .find(|line| line.chars().count() <= room)
            .unwrap_or_else(|| self.summary_that(Omits::Observations))
    }

    fn summary_that(&self, omits: Omits) -> String {
        let groups = self.groups_of_causes();
        let observes = |first: &Finding| {
            let is_dispensable =
                self.verdict == Verdict::Holds || !first.bindings.is_empty() || groups.len() > 1;
            (groups.len() == 1 || first.value.is_none())
                && !(omits == Omits::Observations && is_dispensable)
        };
        let describe = |group: &Vec<&Finding>| match group[..] {
            // Without their values, several comparisons may read alike, and become one phrase.
            [first, ..] if omits == Omits::Observations && groups.len() > 1 => {
                self.statement(first)
            }
            [finding] => self.describe_one(finding, observes(finding), omits),
            _ => {
                self.describe_copies(group, observes(group[0]), omits)
                    + &bound_on_open_copies(group)
            }
        };
        let phrases: Vec<_> = groups.iter().map(describe).collect();
        let is_one_phrase = phrases.iter().all(|phrase| *phrase == phrases[0]);
        let mut comparisons = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            let tolerance = |finding: &Finding| finding.tolerance(self.config.method);
            let states_delta = group
                .iter()
                .all(|it| tolerance(it).is_some() && tolerance(it) == tolerance(group[0]));
            let notes = group.iter().flat_map(|finding| &finding.detail.notes);
            comparisons.push(Noted {
                number: self.number_of(group[0].text),
                is_listed: is_one_phrase || index < MOST_LISTED,
                notes: notes.filter(|note| !(states_delta && note.is_delta())).collect(),
            });
        }
        let mut clauses = match &phrases[..] {
            [] | [_] => phrases,
            [first, ..] if is_one_phrase => {
                vec![format!("{first} in each of {} comparisons", phrases.len())]
            }
            _ => vec![numbered_list(&phrases, &comparisons)],
        };
        clauses.extend(notes::merge(&comparisons));
        if self.config.is_external() {
            clauses.push("the seed does not fix this result".into());
        } else if !self.is_repeatable {
            clauses.push("this may be void, since a sample did not repeat".into());
        }
        let samples = Number::count(self.samples, "sample");
        clauses.push(
            if omits == Omits::Nothing && self.runs / NOTABLE_RUNS >= self.samples.max(1) {
                format!("{samples} ({} runs)", Number::whole(self.runs))
            } else {
                samples
            },
        );
        let listed = comparisons.iter().filter(|comparison| comparison.is_listed);
        let states_delta = listed.flat_map(|listed| &listed.notes).any(|note| note.is_delta());
        // A verdict either gives its δ as a tolerance, or does not depend on it.
        clauses.extend(changed_settings(
            &self.config,
            states_delta || self.verdict != Verdict::Inconclusive,
        ));
        clauses.join("; ")
    }

    /// Groups the copies that quantifiers made of each comparison, so that one phrase covers them.
    fn groups_of_causes(&self) -> Vec<Vec<&Finding>> {
        let mut groups: Vec<Vec<&Finding>> = Vec::new();
        let is_sampled =
            |finding: &Finding| finding.detail.claim.is_some() || finding.detail.inputs.is_some();
        // A condition in plain Rust is worth a mention only in a violation, or if there is no other.
        let skips_plain_rust = self.verdict != Verdict::Violated && self.causes().any(is_sampled);
        // A premise on the input of a sampled cause would repeat that input, and crowd out its values.
        let is_premise = |plain: &Finding| {
            let mut sampled = self.causes().filter(|finding| is_sampled(finding));
            !plain.bindings.is_empty()
                && sampled.any(|finding| finding.bindings.values().eq(plain.bindings.values()))
        };
        let is_named = |it: &&Finding| is_sampled(it) || !(skips_plain_rust || is_premise(it));
        // The phrase of a quantifier already counts the drawn inputs that stayed undecided.
        let quantifiers = self.causes().filter_map(|finding| finding.detail.inputs.as_ref());
        let undecided: Vec<_> = quantifiers.flat_map(|inputs| &inputs.undecided).collect();
        let is_counted = |it: &Finding| undecided.iter().any(|input| it.bindings.includes(input));
        for finding in self.causes().filter(is_named).filter(|finding| !is_counted(finding)) {
            match groups.iter_mut().find(|group| group[0].text == finding.text) {
                Some(group) => group.push(finding),
                None => groups.push(vec![finding]),
            }
        }
        groups
    }

    /// Returns the position in the formula of the comparison written as `text`, counted from 1.
    pub(in crate::report) fn number_of(&self, text: &str) -> usize {
        // A quantifier with a witness is stood for by the comparisons in it.
        let has_witness =
            |it: &Finding| it.detail.inputs.as_ref().is_some_and(|it| it.witness.is_some());
        let earlier = self
            .findings
            .iter()
            .filter(|finding| !has_witness(finding))
            .map(|finding| finding.text)
            .take_while(|&other| other != text);
        earlier.collect::<BTreeSet<_>>().len() + 1
    }

    fn describe_one(&self, finding: &Finding, observes: bool, omits: Omits) -> String {
        let mut phrase = self.statement(finding);
        if !finding.bindings.is_empty() {
            phrase += &format!(" for {}", omits.values(&finding.bindings.to_string()));
        }
        if observes && let Some(observations) = self.observations(finding, omits) {
            phrase += &format!(" ({observations})");
        }
        phrase
    }

    fn describe_copies(&self, group: &[&Finding], observes: bool, omits: Omits) -> String {
        let first = group[0];
        let statement = self.statement(first);
        let variables = first.bindings.variables();
        if variables.is_empty() {
            return statement;
        }
        if self.verdict == Verdict::Violated {
            let others = Number::count(group.len() as u64 - 1, "other value");
            let phrase = self.describe_one(first, observes, omits);
            return if omits < Omits::LongValues {
                format!("{phrase}, and likewise for {others}")
            } else {
                phrase
            };
        }
        let copies = self.findings.iter().filter(|finding| finding.text == first.text).count();
        let all = match first.detail.inputs {
            _ if group.len() < copies => "",
            // Beside a share of inputs, "all" would seem to promise more than was shown.
            Some(_) => "each of ",
            None if self.findings.iter().any(|finding| finding.detail.inputs.is_some()) => "",
            None => "all ",
        };
        let range = format!("{all}{} values of {}", group.len(), variables.join(" and "));
        if group.iter().all(|copy| self.statement(copy) == statement) {
            format!("{statement} for {range}")
        } else if omits >= Omits::LongValues {
            format!("{statement}, and likewise for {range}")
        } else {
            format!(
                "{} for {}, and likewise for {range}",
                statement,
                one_line(&first.bindings.to_string())
            )
        }
    }

    /// Gives the claim and then its tolerance, as in `P >= 0.9 to within 0.01`.
    fn statement(&self, finding: &Finding) -> String {
        if let Some(inputs) = &finding.detail.inputs {
            return inputs.statement(finding.value, self.verdict == Verdict::Violated);
        }
        let Some(mut statement) = finding.detail.claim_in_short() else {
            let value = finding.value.map_or("undecided".into(), |value| value.to_string());
            return format!("`{}` is {value}", one_line(finding.text));
        };
        statement += match finding.value {
            None => " is undecided",
            Some(false) => " is false",
            // After `violated:`, a bare claim would read as the one that failed.
            Some(true) if self.verdict == Verdict::Violated => " is true",
            Some(true) => "",
        };
        if let Some(tolerance) = finding.tolerance(self.config.method) {
            statement += &format!(" to within {}", Number(tolerance));
        }
        statement
    }

    /// Returns the observed values that the line gives in brackets, such as `observed 0.50`.
    fn observations(&self, finding: &Finding, omits: Omits) -> Option<String> {
        let conclusion = Conclusion::of(finding, self.config.method);
        if let (Some(contrast), Some(Conclusion::Above(_))) =
            (finding.detail.contrast(), conclusion)
        {
            let event = omits.values(&contrast.event);
            return Some(format!("{event} has frequency {}", contrast.frequencies()));
        }
        let (subject, terms) = finding.detail.rows.split_last()?;
        let estimate = &subject.estimate;
        // Between two sides, the estimate is of their distance or difference, and must say so.
        let name = if finding.detail.sides.is_some() {
            format!("{} ", subject.name)
        } else {
            String::new()
        };
        match conclusion {
            _ if estimate.value.is_nan() => Some(estimate.brief()),
            None if estimate.is_rough() => Some(format!("{name}in {}", estimate.brief())),
            Some(_) if estimate.is_rough() => None,
            None => Some(format!(
                "observed {name}{}, interval {}",
                estimate.observed(),
                Number::ends(estimate.interval)
            )),
            Some(_) if (1..=MOST_LISTED).contains(&terms.len()) => {
                let values = terms
                    .iter()
                    .map(|term| format!("{} = {}", term.name, term.estimate.observed()));
                Some(format!("observed {}", values.collect::<Vec<_>>().join(", ")))
            }
            // Noise inflates an observed distance, so it may exceed the bound that the test showed.
            // The value is left out then, because it would seem to contradict the verdict.
            Some(conclusion) => {
                let shown = Number::rounded_within(estimate.value, estimate.interval);
                let agrees = conclusion.covers(Interval::point(shown));
                agrees.then(|| format!("observed {name}{}", estimate.observed()))
            }
        }
    }
}

/// Returns the range that the samples have reached, if the copies of a comparison are undecided.
fn bound_on_open_copies(group: &[&Finding]) -> String {
    let open = group.iter().filter(|copy| copy.value.is_none());
    let intervals = open.filter_map(|copy| Some(copy.detail.rows.last()?.estimate.interval));
    match intervals.reduce(Interval::hull) {
        Some(hull) => format!(" (each interval lies in {})", Number::ends(hull)),
        None => String::new(),
    }
}

fn numbered_list(phrases: &[String], comparisons: &[Noted<'_>]) -> String {
    let mut items = Vec::new();
    for (phrase, comparison) in phrases.iter().zip(comparisons) {
        if comparison.is_listed {
            items.push(format!("{phrase} in comparison {}", comparison.number));
        }
    }
    if items.len() < phrases.len() {
        items.push(format!("and {} more", phrases.len() - items.len()));
    }
    items.join(", ")
}

/// Lists the settings that change what a verdict means, where they differ from their defaults.
fn changed_settings(config: &Config, is_delta_stated: bool) -> Option<String> {
    let default = Config::default();
    let mut changed = Vec::new();
    if config.false_pass != default.false_pass {
        changed.push(format!("false_pass {}", Number(config.false_pass)));
    }
    if config.false_fail != default.false_fail {
        changed.push(format!("false_fail {}", Number(config.false_fail)));
    }
    if let Some(budget) = config.budget {
        changed.push(format!("budget {}", humantime::format_duration(budget)));
    }
    // A budget goes on from the δ that was set, so that would not be the δ of the verdict.
    if let Some(delta) = config.delta.filter(|_| config.round.is_none())
        && !is_delta_stated
    {
        changed.push(format!("δ {}", Number(delta)));
    }
    if config.method != Method::Adaptive {
        changed.push(format!("method {}", config.method));
    }
    (!changed.is_empty()).then(|| changed.join(", "))
}
