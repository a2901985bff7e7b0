//! What a check found about one comparison.

use super::{BarChart, Contrast, DrawnInputs, Estimate, Gist, Note, Number, Part};
use crate::bindings::Bindings;
use crate::stats::{Interval, Relation, TestProgress};

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub text: &'static str,
    pub bindings: Bindings,
    /// The truth value of the comparison, if it was decided.
    pub value: Option<bool>,
    /// Whether the comparison decided the verdict or, if there is no verdict, is still needed for one.
    pub is_cause: bool,
    pub delta: Option<f64>,
    pub detail: Detail,
    pub examples: Vec<Example>,
    /// The history is empty unless report files were asked for. Its last moment is the end of the check.
    pub history: Vec<Moment>,
}

/// What a comparison has to show. Each kind of term fills this in, and the renderers read only this.
#[derive(Clone, Debug, Default)]
pub(crate) struct Detail {
    /// The comparison's `kind` in the JSON.
    pub kind: &'static str,
    /// The text of each term.
    pub terms: Vec<&'static str>,
    /// What the report calls the two sides, such as `P1` and `2 × P2`, unless one is a constant.
    pub sides: Option<[String; 2]>,
    /// The table of estimates. The last row is the quantity that `claim` is about.
    pub rows: Vec<Row>,
    /// There is no claim if the comparison needed no samples.
    pub claim: Option<Claim>,
    pub notes: Vec<Note>,
    /// The explanation shows these after the table of estimates, in this order.
    pub parts: Vec<Part>,
    /// Named numbers that appear only in the JSON.
    pub figures: Vec<(&'static str, f64)>,
    /// A quantifier over drawn inputs has this in place of rows and a claim.
    pub inputs: Option<Box<DrawnInputs>>,
}

impl Detail {
    pub fn new(kind: &'static str, terms: Vec<&'static str>) -> Self {
        Detail { kind, terms, ..Detail::default() }
    }

    /// Returns the notes that have no figure.
    pub fn words(&self) -> Vec<String> {
        self.notes
            .iter()
            .filter(|note| matches!(note, Note::Words(_)))
            .map(Note::to_string)
            .collect()
    }

    pub fn contrast(&self) -> Option<&Contrast> {
        self.parts.iter().find_map(|part| match part {
            Part::Contrast(contrast) => Some(&**contrast),
            _ => None,
        })
    }

    pub fn histogram(&self) -> Option<&BarChart> {
        self.parts.iter().find_map(|part| match part {
            Part::Histogram(histogram) => Some(histogram),
            _ => None,
        })
    }

    /// Restates the comparison with short names, as in `P >= 0.9` or `D1 ~[0.1] D2`.
    pub(super) fn claim_in_short(&self) -> Option<String> {
        let Claim { relation, threshold, ratio, .. } = self.claim?;
        let operator = match relation {
            Relation::Within(epsilon) if ratio == 1.0 => format!("~[{}]", Number(epsilon)),
            Relation::Within(epsilon) => {
                // Three digits of what the ratio has beyond 1 are enough to recognise it.
                let ratio = 1.0 + format!("{:.2e}", ratio - 1.0).parse().unwrap_or(ratio - 1.0);
                format!("~[{}, ratio = {}]", Number(epsilon), Number(ratio))
            }
            _ => sign(relation).into(),
        };
        Some(match &self.sides {
            Some([left, right]) => format!("{left} {operator} {right}"),
            None => format!("{} {operator} {}", self.rows.last()?.name, Number::bound(threshold)),
        })
    }

    /// Returns each short name with the text of the term that it stands for.
    pub(super) fn legend(&self) -> Vec<(&str, &'static str)> {
        let of_rows: Vec<_> =
            self.rows.iter().filter_map(|row| Some((&*row.name, row.term?))).collect();
        match &self.sides {
            Some(sides) if of_rows.is_empty() => {
                sides.iter().map(String::as_str).zip(self.terms.iter().copied()).collect()
            }
            _ => of_rows,
        }
    }

    pub fn estimates(&self) -> impl Iterator<Item = &Estimate> {
        self.rows.iter().map(|row| &row.estimate)
    }
}

/// A named estimate.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub name: String,
    /// The term's text if the row estimates one term. A distance or a difference has none.
    pub term: Option<&'static str>,
    pub estimate: Estimate,
}

/// The claim that a quantity stands in `relation` to `threshold`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub relation: Relation,
    pub threshold: f64,
    /// Whether the quantity is a distance. As that cannot be negative, `~[ε]` then means `<= ε`.
    pub is_distance: bool,
    /// A distance counts only what one side has beyond this multiple of the other. It is usually 1.
    pub ratio: f64,
}

/// One sample of a term, drawn again to show its states.
#[derive(Clone, Debug)]
pub(crate) struct Example {
    /// The term's index among the rows of its comparison.
    pub term: usize,
    pub sample: u64,
    /// Whether the term's event happened or, for a number, whether this sample is a high one.
    pub is_high: bool,
    /// The words that complete "a run in which…", such as `the event happens`.
    pub description: String,
    /// The first and last few steps, each with every path's name and unabridged `Debug` text.
    pub positions: Vec<(u64, Vec<(&'static str, String)>)>,
}

/// A snapshot of a comparison partway through the check, for the plots.
#[derive(Clone, Debug)]
pub(crate) struct Moment {
    pub samples: u64,
    /// There is one estimate for each row of the comparison.
    pub estimates: Vec<Estimate>,
    /// There is one entry for each inequality that the comparison consists of.
    pub evidence: Vec<TestProgress>,
}

impl Claim {
    pub fn about_number(relation: Relation, threshold: f64) -> Self {
        Claim { relation, threshold, is_distance: false, ratio: 1.0 }
    }

    pub fn about_distance(relation: Relation) -> Self {
        Claim { relation, threshold: 0.0, is_distance: true, ratio: 1.0 }
    }

    /// Returns the values that make the claim true. For `!=` it is the one that makes it false.
    pub fn zone(self) -> Interval {
        match self.without_distance() {
            (Relation::Less | Relation::AtMost, high) => Interval { high, ..Interval::EVERYTHING },
            (Relation::Greater | Relation::AtLeast, low) => {
                Interval { low, ..Interval::EVERYTHING }
            }
            (Relation::Equal | Relation::Unequal, point) => Interval::point(point),
            (Relation::Within(epsilon), centre) => {
                Interval { low: centre - epsilon, high: centre + epsilon }
            }
        }
    }

    /// Formats the claim without its subject, as in `>= 0.9` or `0.4 to 0.6`.
    pub fn condition(self) -> String {
        if let (Relation::Within(_), _) = self.without_distance() {
            let Interval { low, high } = self.zone();
            return format!("{} to {}", Number::bound(low), Number::bound(high));
        }
        let (relation, threshold) = self.without_distance();
        format!("{} {}", sign(relation), Number::bound(threshold))
    }

    /// Returns the relation and the threshold, with `~[ε]` on a distance restated as `<= ε`.
    fn without_distance(self) -> (Relation, f64) {
        match self.relation {
            Relation::Within(epsilon) if self.is_distance => (Relation::AtMost, epsilon),
            relation => (relation, self.threshold),
        }
    }
}

pub(super) fn sign(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => "<",
        Relation::AtMost => "<=",
        Relation::Greater => ">",
        Relation::AtLeast => ">=",
        Relation::Equal => "==",
        Relation::Unequal => "!=",
        Relation::Within(_) => "~",
    }
}

impl Gist {
    pub fn of(findings: &[Finding]) -> Self {
        let claim = match findings {
            [only] => only.detail.claim_in_short().zip(only.value),
            _ => None,
        };
        let causes = findings.iter().filter(|finding| finding.is_cause);
        let notes = causes.flat_map(|finding| &finding.detail.notes);
        let figures = notes.filter(|note| matches!(note, Note::Figure(_)) && !note.is_delta());
        Gist { claim, figures: figures.map(Note::to_string).collect() }
    }
}
