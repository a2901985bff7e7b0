//! What one comparison of distributions claims: its two sides, and the relation between them.

use std::sync::Arc;

use super::histogram::EventClass;
use super::sequence::Layout;
use super::stated::{StatedDistribution, Statement};
use super::values::{NumberKind, Values};
use crate::check::{SamplesSoFar, StartContext};
use crate::error::Error;
use crate::report::{Claim, Detail, Estimate, Number, Row};
use crate::sampler::TermId;
use crate::stats::{Expr, Relation};

pub(super) const BASELINE_FORM: &str = "@baseline";

/// One distribution in a chain of comparisons.
#[derive(Clone)]
pub enum Side<'a> {
    Sampled(TermId),
    /// A stated distribution has its source text, for messages.
    Stated(&'static str, Arc<Statement<'a>>),
}

impl<'a> Side<'a> {
    pub fn sampled(term: Expr) -> Self {
        Side::Sampled(term.terms()[0])
    }

    pub fn stated(text: &'static str, statement: Statement<'a>) -> Self {
        Side::Stated(text, Arc::new(statement))
    }
}

/// The operator between two sides, as in `~[0.1, ratio = 2, ranges]`.
pub struct Link {
    /// The source text of the operator and its two sides.
    pub text: &'static str,
    /// Reports call the observed value by this short name, such as `share`.
    pub observed: &'static str,
    pub relation: Relation,
    pub ratio: f64,
    pub says_ranges: bool,
    pub says_low_bits: bool,
    pub says_items: bool,
    /// Whether the chain has no other link, so that no other comparison reads the same values.
    pub is_alone: bool,
}

pub(super) struct DistanceClaim<'a> {
    pub link: Link,
    pub sides: [Side<'a>; 2],
    pub values: Box<dyn Values + 'a>,
}

impl<'a> DistanceClaim<'a> {
    pub fn epsilon(&self) -> f64 {
        self.link.relation.tolerance().unwrap_or(0.0)
    }

    /// Gives the term of each side, or `None` for a stated side.
    pub fn sampled(&self) -> [Option<TermId>; 2] {
        self.sides.each_ref().map(|side| match side {
            Side::Sampled(term) => Some(*term),
            Side::Stated(..) => None,
        })
    }

    /// Finds the stated side, and gives its index, its source text and its statement.
    pub fn statement(&self) -> Option<(usize, &'static str, &Statement<'a>)> {
        self.sides.iter().enumerate().find_map(|(index, side)| match side {
            Side::Stated(text, statement) => Some((index, *text, &**statement)),
            Side::Sampled(_) => None,
        })
    }

    /// Returns what a report calls each side. A stated one has its function's name, such as `uniform`.
    pub fn side_names(&self) -> [&'static str; 2] {
        let Some((index, text, _)) = self.statement() else { return ["D1", "D2"] };
        let mut names = ["D"; 2];
        names[index] = text.split('(').find(|part| !part.is_empty()).unwrap_or(text).trim();
        names
    }

    /// Gives the two terms and the layout of their items, if both sides are sampled sequences.
    pub fn sequences(&self) -> Option<([TermId; 2], Layout)> {
        let [left, right] = self.sampled();
        Some(([left?, right?], self.values.layout()?))
    }

    /// Returns what every report on the comparison shows.
    pub fn detail(&self, sampled: &SamplesSoFar<'_>, estimate: Estimate) -> Detail {
        let link = &self.link;
        let name = if link.ratio == 1.0 { "distance" } else { "excess" }.into();
        let texts = self.sides.iter().map(|side| match side {
            Side::Sampled(term) => sampled.terms[term.0].text,
            Side::Stated(text, _) => text,
        });
        Detail {
            sides: Some(self.side_names().map(String::from)),
            rows: vec![Row { name, term: None, estimate }],
            claim: Some(Claim { ratio: link.ratio, ..Claim::about_distance(link.relation) }),
            ..Detail::new("laws", texts.collect())
        }
    }

    /// Says, for example, `the test showed that it is likelier in D1 than in D2`. It gives ε and not
    /// the lower bound on the gap, because the test stops as soon as that bound has passed ε.
    pub fn gap_in_words(&self, side: usize) -> String {
        let [ahead, behind] = [side, 1 - side].map(|side| self.side_names()[side]);
        let ratio = self.link.ratio;
        let likelier = if ratio == 1.0 {
            "likelier".into()
        } else {
            format!("over {} times as likely", Number(ratio))
        };
        let than = if ratio == 1.0 { "than" } else { "as" };
        let mut words =
            format!("the test showed that it is {likelier} in {ahead} {than} in {behind}");
        let epsilon = self.epsilon();
        if epsilon > 0.0 {
            words += &format!(", by more than {}", Number(epsilon));
        }
        words
    }

    pub fn has_floats(&self) -> bool {
        self.values.number_kind().is_some_and(NumberKind::is_float)
    }

    pub fn is_against_baseline(&self) -> bool {
        self.statement().is_some_and(|(.., stated)| stated.form == BASELINE_FORM)
    }

    pub fn has_cdf(&self) -> bool {
        self.statement().is_some_and(|(.., stated)| {
            matches!(stated.distribution, Ok(StatedDistribution::Cdf(_)))
        })
    }

    /// Gives the kind of the values if they are integers, and only a `cdf` implied `ranges`.
    pub fn integers_against_bare_cdf(&self) -> Option<NumberKind> {
        let kind = self.values.number_kind()?;
        let is_integer = matches!(kind, NumberKind::Signed | NumberKind::Unsigned);
        (is_integer && self.has_cdf() && !self.link.says_ranges).then_some(kind)
    }

    /// Refuses constants and options that make no sense.
    pub fn validate(&self, context: &StartContext<'_>) -> Result<(), Error> {
        context.require_at_least("ratio", self.link.ratio, 1.0)?;
        context.require_at_least("tolerance ε", self.epsilon(), 0.0)?;
        match self.obstacle_to_low_bits() {
            Some(obstacle) if self.link.says_low_bits => Err(Error::new(format!(
                "`low_bits` in {} {obstacle}, or leave out `low_bits`",
                context.label.quoted()
            ))),
            _ => Ok(()),
        }
    }

    /// Gives the reason why `low_bits` cannot be written here, if there is one.
    pub fn obstacle_to_low_bits(&self) -> Option<&'static str> {
        if !self.has_floats() && !self.values.number_kind().is_some_and(NumberKind::has_residues) {
            Some("needs an integer, a `Duration` or a float: observe one of those")
        } else if self.is_against_baseline() {
            Some(
                "needs the low bits of both sides, and a baseline does not keep them: observe them in a `D` of their own, such as `x % 16`",
            )
        } else if self.has_floats() && self.has_cdf() {
            Some(
                "needs a stated distribution that says what the low bits should be, and a \
                 continuous one does not say that of a float: compare with a second `D`",
            )
        } else {
            None
        }
    }

    pub fn event_class(&self) -> EventClass {
        if self.link.says_ranges || self.has_cdf() || self.has_floats() {
            EventClass::Ranges
        } else {
            EventClass::Sets
        }
    }

    /// Whether the comparison may stop keeping new values. The links of a chain share their
    /// interned values, so one link must not drop any.
    pub fn can_coarsen(&self) -> bool {
        self.link.is_alone || self.values.number_kind().is_some()
    }

    /// Makes the error for a bad stated distribution. `problem` completes the sentence, as in "is
    /// empty".
    pub fn bad_statement(&self, problem: &str, place: &str) -> Error {
        let text = self.statement().map_or("", |(_, text, _)| text);
        Error::new(format!("the distribution `{text}` {problem}, in {place}"))
    }
}
