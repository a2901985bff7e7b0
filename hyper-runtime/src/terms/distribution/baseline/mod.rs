//! `D == @baseline`: compares a distribution with a recorded table.
//!
//! The table is within some radius of the old distribution. So the claim is restated against the
//! table as a stated distribution, with each edge of the band moved inwards by that radius.

mod ranges;
mod sets;
mod texts;

use std::sync::{Mutex, OnceLock, PoisonError};

use super::claim::{BASELINE_FORM, DistanceClaim, Link, Side};
use super::histogram::EventClass;
use super::key::Key;
use super::stated::{StatedDistribution, Statement};
use super::values::{NumberKind, Values};
use crate::check::baseline::{Recorded, Recorder, Restated, Subject, Table, Word};
use crate::check::{Comparison, Label, StartContext};
use crate::error::Error;
use crate::fnv::Fnv;
use crate::level::Level;
use crate::report::{Claim, Detail, Number, Part};
use crate::sampler::{Column, TermId};
use crate::stats::{Accumulators, Interval, Relation, Rounds};
use ranges::RangesRecorder;
use sets::SetsRecorder;
use texts::Texts;

/// A recording goes on until its radius is this share of the band.
const RECORDED_SHARE: f64 = 1.0 / 3.0;
/// A radius of more than this share of the band is too coarse. At a half, no band would be left.
const COARSEST_SHARE: f64 = 0.45;
/// A budget stops at this share. Nearer to a half, the samples would grow much faster than δ shrinks.
const FINEST_SHARE: f64 = 0.38;

const UNDECIDED: &str = "one of its samples is undecided: raise `max_steps`, or bound the value";

impl Side<'_> {
    /// Marks the side of a comparison on which `@baseline` stands.
    pub fn baseline() -> Self {
        Side::stated(
            BASELINE_FORM,
            Statement { form: BASELINE_FORM, distribution: Err("has not been read".into()) },
        )
    }
}

pub(super) struct DistributionSubject<'a> {
    written: DistanceClaim<'a>,
    /// A second handle on the sampled values, which the restated claim takes if they are numbers.
    values: Mutex<Option<Box<dyn Values + 'a>>>,
    texts: Texts,
    /// The restated claim, and how far its stated side may be from the old distribution.
    restated: OnceLock<(DistanceClaim<'a>, f64)>,
}

impl<'a> DistributionSubject<'a> {
    pub fn new(written: DistanceClaim<'a>, values: Box<dyn Values + 'a>) -> Self {
        values.audit_texts();
        DistributionSubject {
            written,
            values: Mutex::new(Some(values)),
            texts: Texts::new(),
            restated: OnceLock::new(),
        }
    }

    fn number_kind(&self) -> Option<NumberKind> {
        self.written.values.number_kind()
    }

    fn is_over_ranges(&self) -> bool {
        self.written.event_class() == EventClass::Ranges
    }

    fn delta(&self, context: &StartContext<'_>) -> Result<f64, Error> {
        context.unitless_delta(self.written.link.relation, None)
    }

    /// Makes the claim about `table`. An error completes a sentence, as in "is empty".
    fn claim_about(&self, table: &Table) -> Result<(DistanceClaim<'a>, f64), String> {
        let value_type = type_name(self.number_kind());
        if table.value_type != value_type {
            return Err(format!(
                "has values of the type `{}`, and the term's are `{value_type}`",
                table.value_type
            ));
        }
        if table.is_over_ranges && !self.is_over_ranges() {
            return Err("covers only ranges of values, and the comparison is over all sets".into());
        }
        let (listed, error) = match self.number_kind() {
            Some(kind) => ranges::list(table, kind)?,
            None => (self.texts.list(table)?, 0.0),
        };
        let mut own_values = self.values.lock().unwrap_or_else(PoisonError::into_inner);
        let values = match own_values.take() {
            Some(values) if self.number_kind().is_some() => values,
            _ => self.texts.values(),
        };
        let margin = self.written.link.ratio * (table.radius + error);
        let stated = Side::stated(
            "baseline",
            Statement { form: BASELINE_FORM, distribution: Ok(StatedDistribution::Listed(listed)) },
        );
        let sides = self.written.sides.clone().map(|side| match side {
            Side::Sampled(_) => side,
            Side::Stated(..) => stated.clone(),
        });
        // `!=` is the negation of `==`, which `Restated::is_negated` puts back.
        let link = Link {
            relation: Relation::Within(self.written.epsilon() + margin),
            ..self.written.link
        };
        Ok((DistanceClaim { link, sides, values }, margin))
    }

    fn amend(&self, detail: &mut Detail, margin: f64) {
        let Link { relation, ratio, .. } = self.written.link;
        let names =
            self.written.sampled().map(|term| if term.is_some() { "now" } else { "recorded" });
        detail.claim = Some(Claim { ratio, ..Claim::about_distance(relation) });
        for row in &mut detail.rows {
            let Interval { low, high } = row.estimate.interval.widened(margin);
            row.estimate.interval = Interval { low: low.max(0.0), high: high.min(1.0) };
        }
        for part in &mut detail.parts {
            match part {
                Part::Histogram(histogram) => histogram.series = names.into(),
                Part::Curves(curves) => {
                    curves.series.iter_mut().zip(names).for_each(|(curve, name)| curve.name = name)
                }
                Part::Contrast(contrast) => {
                    contrast.least_gap -= margin;
                    contrast.gap_in_words = format!(
                        "the gap is above {}, allowing for the recording's sampling error",
                        Number(self.written.epsilon())
                    );
                    let recorded = &mut contrast.sides[usize::from(names[1] == "recorded")];
                    let Interval { low, high } = recorded.interval.widened(margin / ratio);
                    recorded.interval = Interval { low: low.max(0.0), high: high.min(1.0) };
                }
                _ => {}
            }
        }
    }
}

impl Subject for DistributionSubject<'_> {
    fn term(&self) -> TermId {
        self.written.terms()[0]
    }

    fn fingerprint(&self) -> String {
        self.written.fingerprint()
    }

    fn validate(&self, context: &StartContext<'_>) -> Result<f64, Error> {
        self.written.validate(context)?;
        if self.is_over_ranges() && self.number_kind().is_none() {
            return Err(Error::new(format!(
                "`ranges` in {} needs numbers, since a baseline keeps other values as `Debug` text, which has no \
                 order: observe a number, or leave out `ranges`",
                context.label.quoted()
            )));
        }
        self.delta(context)
    }

    fn recorder<'s>(
        &'s self,
        context: &'s StartContext<'s>,
        level: Level,
    ) -> Result<Box<dyn Recorder + 's>, Error> {
        let radius = RECORDED_SHARE * self.delta(context)? / self.written.link.ratio;
        Ok(match self.number_kind() {
            Some(kind) if self.is_over_ranges() => {
                Box::new(RangesRecorder::new(self.term(), kind, radius, level))
            }
            _ => Box::new(SetsRecorder::new(self.term(), &*self.written.values, radius, level)),
        })
    }

    fn restate<'s>(
        &'s self,
        recorded: &Recorded,
        context: &StartContext<'_>,
        unfit: &dyn Fn(String) -> Error,
    ) -> Result<Restated<'s>, Error> {
        let Recorded::Distribution(table) = recorded else {
            return Err(unfit("is a number, and the term is a distribution".into()));
        };
        let &(ref claim, margin) = match self.restated.get() {
            Some(restated) => restated,
            None => {
                let restated = self.claim_about(table).map_err(unfit)?;
                self.restated.get_or_init(|| restated)
            }
        };
        let delta = context.scaled_down_to(margin / FINEST_SHARE, self.delta(&context.unscaled())?);
        if margin > COARSEST_SHARE * delta {
            let [delta, radius] = [delta, table.radius].map(Number);
            return Err(unfit(format!(
                "is too coarse for δ = {delta}: its probabilities are known only to within {radius}"
            )));
        }
        let is_negated = self.written.link.relation == Relation::Unequal;
        let share = if is_negated { 0.0 } else { self.written.epsilon() + delta };
        Ok(Restated {
            comparison: claim,
            is_negated,
            delta,
            tested_delta: delta - 2.0 * margin,
            tolerated_share: Box::new(move |_| share),
            amend: Box::new(move |detail| self.amend(detail, margin)),
            warning: None,
        })
    }

    fn words(&self, rounds: &Rounds<'_>, _: &Accumulators) -> Vec<Word> {
        let word = |&key: &Key| match key {
            Key::Number(rank) => Word::Value(rank.0),
            Key::Never => Word::Never,
            _ => match self.written.values.debug_text(key) {
                Some(text) => Word::Value(Fnv::EMPTY.with(text.as_bytes()).0.into()),
                None => Word::Undecided,
            },
        };
        rounds.samples(self.term()).iter().map(word).collect()
    }

    fn translate(&self, rounds: &Rounds<'_>) -> Option<Column> {
        let keys = rounds.samples(self.term());
        self.number_kind()
            .is_none()
            .then(|| Column::of(self.texts.translate(keys, &*self.written.values)))
    }

    fn fault(&self, label: &Label) -> Option<Error> {
        let problem =
            self.texts.problem().or_else(|| texts::unlike_texts(&*self.written.values))?;
        Some(Error::new(format!("{} cannot be checked, as {problem}", label.quoted())))
    }
}

/// Names a kind of value in a baseline file. Integers of all widths mean the same there.
fn type_name(kind: Option<NumberKind>) -> &'static str {
    match kind {
        Some(NumberKind::Signed | NumberKind::Unsigned) => "integer",
        Some(NumberKind::F32) => "f32",
        Some(NumberKind::F64) => "f64",
        Some(NumberKind::Duration) => "duration",
        Some(NumberKind::Char) => "char",
        Some(NumberKind::Bool) => "bool",
        None => "text",
    }
}

/// Rounds a radius up to three digits.
fn round_up(radius: f64) -> f64 {
    format!("{:.2e}", 1.006 * radius).parse().unwrap_or(radius)
}
