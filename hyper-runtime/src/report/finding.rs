//! What a check found about one comparison.

use super::{Estimate, Number};
use crate::sampler::TermId;
use crate::stats::{Event, Evidence, Expr, Interval, LawSummary, Relation, Witness};

/// The most values of an event that are spelled out.
const LISTED_VALUES: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub text: &'static str,
    /// The values of the quantifiers around it, as in `card = 3`; empty if there are none.
    pub bindings: String,
    pub value: Option<bool>,
    /// Whether it decided the verdict or, if there is none, is awaited.
    pub is_cause: bool,
    pub delta: Option<f64>,
    pub detail: Detail,
    pub examples: Vec<Example>,
    /// Empty unless the check was traced. The last moment is the end.
    pub history: Vec<Moment>,
}

#[derive(Clone, Debug)]
pub(crate) enum Detail {
    /// Plain Rust.
    Known,
    Numbers {
        /// Each term's text and estimate.
        terms: Vec<(&'static str, Estimate)>,
        /// What is held against the threshold, unless that is the only term itself.
        combined: Option<(Subject, Estimate)>,
        /// With the subject on its left.
        relation: Relation,
        threshold: f64,
    },
    Laws {
        terms: [&'static str; 2],
        /// What is observed, as in `share`.
        observed: &'static str,
        relation: Relation,
        ratio: f64,
        distance: Estimate,
        summary: Box<LawSummary>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Left,
    Right,
    Difference,
}

impl Subject {
    pub fn name(self) -> &'static str {
        match self {
            Subject::Left => "left side",
            Subject::Right => "right side",
            Subject::Difference => "left − right",
        }
    }
}

/// One sample of a term, replayed.
#[derive(Clone, Debug)]
pub(crate) struct Example {
    /// The term's place in its comparison.
    pub term: usize,
    pub sample: u64,
    pub outcome: bool,
    /// Some positions, each with the names and states of the paths.
    pub positions: Vec<(u64, Vec<(&'static str, String)>)>,
}

/// How a comparison stood partway through.
#[derive(Clone, Debug)]
pub(crate) struct Moment {
    pub samples: u64,
    /// As [`Detail::estimates`] gives them.
    pub estimates: Vec<Estimate>,
    /// For each inequality that the comparison is made of.
    pub progress: Vec<Evidence>,
}

impl Detail {
    /// Those of the terms, and last that of what is held against the threshold.
    pub fn estimates(&self) -> Vec<&Estimate> {
        match self {
            Detail::Known => Vec::new(),
            Detail::Numbers { terms, combined, .. } => {
                let combined = combined.iter().map(|(_, estimate)| estimate);
                terms.iter().map(|(_, estimate)| estimate).chain(combined).collect()
            }
            Detail::Laws { distance, .. } => vec![distance],
        }
    }

    /// The values of the last estimate that make the comparison true (for `!=`: false), and the
    /// condition in words.
    pub fn target(&self) -> Option<(Interval, String)> {
        let (relation, centre) = match self {
            Detail::Known => return None,
            Detail::Numbers { relation, threshold, .. } => (*relation, *threshold),
            Detail::Laws { relation: Relation::Within(epsilon), .. } => {
                (Relation::AtMost, *epsilon)
            }
            Detail::Laws { relation, .. } => (*relation, 0.0),
        };
        let (below, above) = (
            Interval { high: centre, ..Interval::EVERYTHING },
            Interval { low: centre, ..Interval::EVERYTHING },
        );
        let (zone, sign) = match relation {
            Relation::Less => (below, "<"),
            Relation::AtMost => (below, "<="),
            Relation::Greater => (above, ">"),
            Relation::AtLeast => (above, ">="),
            Relation::Equal => (Interval::point(centre), "=="),
            Relation::Unequal => (Interval::point(centre), "!="),
            Relation::Within(epsilon) => {
                let zone = Interval { low: centre - epsilon, high: centre + epsilon };
                return Some((zone, format!("{} to {}", Number(zone.low), Number(zone.high))));
            }
        };
        Some((zone, format!("{sign} {}", Number(centre))))
    }
}

impl Witness {
    /// The event, as a condition on `observed`.
    pub(crate) fn phrase(&self, observed: &str) -> String {
        let values = match &self.event {
            Event::OneOf(values) => match &values[..] {
                [] => return format!("{observed} is never observed"),
                [value] => format!("{observed} = {value}"),
                _ if values.len() <= LISTED_VALUES => {
                    format!("{observed} in {{{}}}", values.join(", "))
                }
                _ => {
                    let (listed, rest) = values.split_at(LISTED_VALUES - 1);
                    format!("{observed} in {{{}, and {} more}}", listed.join(", "), rest.len())
                }
            },
            Event::Between(Some(first), Some(last)) => format!("{first} <= {observed} <= {last}"),
            Event::Between(Some(first), None) => format!("{observed} >= {first}"),
            Event::Between(None, Some(last)) => format!("{observed} <= {last}"),
            Event::Between(None, None) => format!("{observed} is observed at all"),
        };
        if self.or_never { format!("{values}, or never observed") } else { values }
    }

    /// As in `share = 0: 0 against 0.0039`.
    pub(crate) fn contrast(&self, observed: &str) -> String {
        let [left, right] = self.estimates().map(|side| Number::within(side.value, side.interval));
        format!("{}: {left} against {right}", self.phrase(observed))
    }

    /// The event's probability on the left and on the right.
    pub(crate) fn estimates(&self) -> [Estimate; 2] {
        [0, 1].map(|side| {
            Estimate::of(&Expr::Term(TermId(side)), &self.tallies, self.level.nats(), 0.0)
        })
    }
}
