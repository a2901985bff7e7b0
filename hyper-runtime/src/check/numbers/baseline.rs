//! A comparison of one number with its baseline.
//!
//! The recording gives an interval for the old value. The restated comparison has that interval as a
//! constant, and each of its tests takes the end that is worse for the verdict being proved.

use std::sync::OnceLock;

use super::{Compared, Numbers};
use crate::check::baseline::{Look, Recorded, RecordedNumber, Recorder, Restated, Subject, Word};
use crate::check::{Comparison, StartContext, Warning, WarningKind, require_finite};
use crate::error::Error;
use crate::level::Level;
use crate::report::{Detail, Estimate, Note, Number, Row};
use crate::sampler::{Condition, Reading, TermId};
use crate::stats::{
    Accumulators, Expr, Interval, NESTED_PATIENCE, Region, Relation, Rounds, next_beat, two_digits,
};

/// A recording goes on until its uncertainty takes up no more than this share of the band.
const RECORDED_SHARE: f64 = 0.5;
/// A recording whose uncertainty takes up more than this share of the band is too coarse.
const COARSEST_SHARE: f64 = 0.75;
/// A few samples say little about a mean's size or a recording's cost, so it takes at least this many.
const FEWEST_SAMPLES: u64 = 256;
/// The recorded interval is cut into this many pieces, in each of which the new value is near the old.
const PIECES: u32 = 32;
/// A recording spends at most one part in this many of `max_samples` on a δ that follows its value.
const REFINING_DIVISOR: u64 = 10;

pub(super) struct NumberSubject {
    written: Numbers,
    restated: OnceLock<Numbers>,
}

impl NumberSubject {
    pub fn new(written: Numbers) -> Self {
        NumberSubject { written, restated: OnceLock::new() }
    }

    /// Returns the range of left − right, if the term lies in `now` and the baseline in `old`.
    fn difference(&self, now: Interval, old: Interval) -> Option<Interval> {
        self.written.difference().with_baseline(old).range(&|_| Some(now))
    }

    fn difference_at(&self, now: f64, old: f64) -> f64 {
        self.difference(Interval::point(now), Interval::point(old))
            .map_or(f64::NAN, Interval::middle)
    }

    /// Returns how far left − right moves if the term moves from `old` by `step`, up or down.
    fn effect(&self, old: f64, step: f64) -> f64 {
        let change = |now| (self.difference_at(now, old) - self.difference_at(old, old)).abs();
        change(old + step).max(change(old - step))
    }

    /// Returns how much of the band is lost to not knowing where in `old` the baseline lies.
    fn uncertainty(&self, old: Interval) -> f64 {
        let width =
            |now| self.difference(Interval::point(now), old).map_or(f64::INFINITY, Interval::width);
        width(old.low).max(width(old.high))
    }

    fn delta(&self, recorded: &RecordedNumber, context: &StartContext<'_>) -> Result<f64, Error> {
        // A term that was always 0 has no size of its own, so a hundredth of its range stands in.
        let range = context.accumulators[self.term().0].range();
        let size = if recorded.size > 0.0 { recorded.size } else { range.width() / 100.0 };
        let compared = Compared {
            size: Some(100.0 * self.effect(recorded.value, size / 100.0)),
            constant: None,
            ..self.written.compared(context)
        };
        self.written.units(context).delta(&compared, context)
    }

    /// Returns what a change of 1% does to a probability with a relative margin, as in
    /// `P <= 1.05 * @baseline`. That is its δ if the recording is fine enough, as it is for a mean.
    fn relative_delta(&self, value: f64, context: &StartContext<'_>) -> Option<f64> {
        let margin = |old: f64| self.difference_at(old, old).abs();
        let is_relative =
            margin(value) > 0.0 && (2.0 * margin(value / 2.0) / margin(value) - 1.0).abs() < 1e-6;
        let is_open =
            context.config.delta.is_none() && !self.written.units(context).wording().shows_delta;
        (is_relative && is_open).then(|| two_digits(self.effect(value, value / 100.0)))
    }

    /// Says how far the term could move from `value` and still pass.
    fn note_on_reach(&self, value: f64, delta: f64) -> Option<Note> {
        let step = value / 100.0;
        let reach =
            (self.difference_at(value, value).abs() + delta) * step / self.effect(value, step);
        let holds = |now: f64| self.written.relation.holds(self.difference_at(now, value), 0.0);
        let ends = [("a rise to ", value + reach), ("a fall to ", value - reach)];
        let (words, end) = ends.into_iter().find(|&(_, end)| holds(value) && !holds(end))?;
        let end = end.clamp(0.0, 1.0);
        Some(Note::figure(words, end, Number(end), " could pass"))
    }

    /// See [`Restated::tolerated_share`].
    fn tolerated_share(
        &self,
        recorded: &RecordedNumber,
        delta: f64,
        accumulators: &Accumulators,
    ) -> f64 {
        let term = &accumulators[self.term().0];
        let relation = self.written.relation;
        let suffices = |share: f64| {
            let drift = share * term.range().width() + 2.0 * term.rounding();
            (0..PIECES).all(|piece| {
                let ends = [piece, piece + 1]
                    .map(|end| recorded.interval.at(f64::from(end) / f64::from(PIECES)));
                let old = Interval::from(ends);
                let gaps = self.difference(old.widened(drift), old);
                gaps.is_some_and(|gaps| may_pass(relation, gaps, delta))
            })
        };
        if !relation.holds(self.difference_at(recorded.value, recorded.value), 0.0) {
            return 0.0;
        }
        let mut bracket = Interval::UNIT;
        while bracket.width() > 1e-3 * bracket.high && bracket.high > 1e-9 {
            let share = bracket.middle();
            *(if suffices(share) { &mut bracket.low } else { &mut bracket.high }) = share;
        }
        bracket.low
    }

    /// Warns if the band is so wide that a large change in the term would pass.
    fn warning(
        &self,
        recorded: &RecordedNumber,
        delta: f64,
        context: &StartContext<'_>,
    ) -> Option<Warning> {
        let RecordedNumber { value, interval, size, .. } = *recorded;
        let tolerance = self.written.relation.tolerance().unwrap_or(0.0);
        if (self.difference_at(value, value).abs() - tolerance).abs() >= delta {
            return None;
        }
        let range = context.accumulators[self.term().0].range();
        let both_ends = self.written.units(context).wording().at_high_end.is_some();
        let room =
            if both_ends { (value - range.low).min(range.high - value) } else { value - range.low };
        let (kind, finding) = if self.effect(value, room) < delta {
            (WarningKind::EventNeverSeen, "is so near an end of its range that twice the distance")
        } else if context.config.delta.is_none()
            && !interval.contains(0.0)
            && size > 3.0 * value.abs()
        {
            (
                WarningKind::WideBand,
                "is so small beside the single values that a change of several per cent",
            )
        } else {
            return None;
        };
        let text = format!(
            "in `{}`, the baseline of {} {finding} could pass with δ = {}: set `delta` to the least gap that matters, \
             or compare the ratio to `@baseline`",
            context.label.text,
            Number(value),
            Number(delta),
        );
        Some(Warning::new(kind, text))
    }
}

/// Whether every one of `gaps` makes `gap relation 0` true, or lies in its band.
fn may_pass(relation: Relation, gaps: Interval, delta: f64) -> bool {
    match relation {
        Relation::AtLeast => gaps.low > -delta,
        Relation::AtMost => gaps.high < delta,
        Relation::Greater => gaps.low > 0.0,
        Relation::Less => gaps.high < 0.0,
        Relation::Unequal => !gaps.contains(0.0),
        Relation::Equal | Relation::Within(_) => {
            gaps.high.max(-gaps.low) < relation.tolerance().unwrap_or(0.0) + delta
        }
    }
}

impl Subject for NumberSubject {
    fn term(&self) -> TermId {
        // The macro refuses a comparison with `@baseline` unless it has exactly one term.
        self.written.terms()[0]
    }

    fn fingerprint(&self) -> String {
        self.written.fingerprint()
    }

    fn validate(&self, context: &StartContext<'_>) -> Result<f64, Error> {
        require_finite(&self.written.difference(), &|| context.label.quoted())?;
        context.require_at_least(
            "tolerance ε",
            self.written.relation.tolerance().unwrap_or(0.0),
            0.0,
        )?;
        let any =
            RecordedNumber { value: 1.0, interval: Interval::point(1.0), size: 1.0, samples: 0 };
        self.delta(&any, context)
    }

    fn recorder<'s>(
        &'s self,
        context: &'s StartContext<'s>,
        level: Level,
    ) -> Result<Box<dyn Recorder + 's>, Error> {
        Ok(Box::new(NumberRecorder { subject: self, context, level, delta: None }))
    }

    fn restate<'s>(
        &'s self,
        recorded: &Recorded,
        context: &StartContext<'_>,
        unfit: &dyn Fn(String) -> Error,
    ) -> Result<Restated<'s>, Error> {
        let &Recorded::Number(recorded) = recorded else {
            return Err(unfit("is a distribution, and the term is a number".into()));
        };
        let RecordedNumber { value, interval, samples, .. } = recorded;
        let mut delta = self.delta(&recorded, &context.unscaled())?;
        let mut notes = Vec::new();
        let wanted = self.relative_delta(value, context).filter(|&wanted| wanted < delta);
        let supported = wanted
            .map(|wanted| two_digits(self.uncertainty(interval) / RECORDED_SHARE).max(wanted));
        // A recording that was made for the plain δ keeps it, although it ran a little past that.
        let relative = supported.filter(|&supported| supported < COARSEST_SHARE * delta);
        delta = relative.unwrap_or(delta);
        let warning = self.warning(&recorded, delta, context);
        delta = context.scaled_down_to(self.uncertainty(interval) / COARSEST_SHARE, delta);
        notes.extend(relative.map(|_| Note::delta(delta)));
        if wanted.is_some_and(|wanted| wanted < COARSEST_SHARE * delta) {
            notes.extend(self.note_on_reach(value, delta));
        }
        if self.uncertainty(interval) > COARSEST_SHARE * delta {
            let ends = Number::ends(interval);
            return Err(unfit(format!(
                "is too coarse for δ = {}: it is known only to lie in {ends}",
                Number(delta)
            )));
        }
        let Numbers { left, relation, right, is_drawn } = &self.written;
        let [left, right] = [left, right].map(|side| side.with_baseline(interval));
        let estimate = Estimate::new(value, interval, samples, delta);
        Ok(Restated {
            comparison: self.restated.get_or_init(|| Numbers {
                left,
                relation: *relation,
                right,
                is_drawn: *is_drawn,
            }),
            is_negated: false,
            delta,
            tested_delta: delta,
            tolerated_share: Box::new(move |accumulators| {
                self.tolerated_share(&recorded, delta, accumulators)
            }),
            amend: Box::new(move |detail: &mut Detail| {
                detail.notes.extend(notes.iter().cloned());
                detail.rows.insert(
                    1,
                    Row { name: "baseline".into(), term: None, estimate: estimate.clone() },
                );
            }),
            warning,
        })
    }

    fn words(&self, rounds: &Rounds<'_>, accumulators: &Accumulators) -> Vec<Word> {
        let word = |reading: &Reading| match reading.condition {
            Condition::Failed => Word::Skipped,
            Condition::Held if reading.is_decided && reading.low == reading.high => Word::Value(
                u128::from(reading.low.to_bits()) << 64 | u128::from(reading.rounding().to_bits()),
            ),
            _ => Word::Undecided,
        };
        accumulators[self.term().0].readings(self.term(), rounds).iter().map(word).collect()
    }
}

/// Samples until the interval is narrow enough. The interval is valid at all sample counts at once.
struct NumberRecorder<'a> {
    subject: &'a NumberSubject,
    context: &'a StartContext<'a>,
    level: Level,
    /// The δ that the latest look aimed for.
    delta: Option<f64>,
}

impl Recorder for NumberRecorder<'_> {
    fn delta(&self) -> Option<f64> {
        self.delta
    }

    fn look(&mut self, rounds: u64, accumulators: &Accumulators) -> Result<Look, String> {
        /// Undecided samples are blamed once there are this many.
        const MANY_UNDECIDED: u64 = 200;
        let subject = self.subject;
        let expr = Expr::Term(subject.term());
        let term = &accumulators[subject.term().0];
        let region = Region::new(&expr, accumulators, self.level.nats());
        let at = next_beat(rounds).max(FEWEST_SAMPLES);
        let is_undecided = term.counts().undecided >= MANY_UNDECIDED;
        let undecided = || {
            "too many of its samples are undecided: raise `max_steps`, or bound its operators"
                .into()
        };
        let (Some(observed), Some(interval)) = (region.observed(), region.range()) else {
            return if is_undecided {
                Err(undecided())
            } else if rounds >= self.context.config.max_samples / 100 && rounds >= NESTED_PATIENCE {
                Err(format!(
                    "its condition never occurred in {rounds} samples: start its paths where it can hold"
                ))
            } else {
                Ok(Look::Again { at, least: 0.0, likely: f64::INFINITY })
            };
        };
        let recorded = rounded(observed.middle(), interval, term.range(), term.magnitude(), rounds);
        let delta = subject.delta(&recorded, self.context).map_err(|error| error.to_string())?;
        self.delta = Some(delta);
        let allowed = RECORDED_SHARE * delta;
        let excess = subject.uncertainty(recorded.interval) / allowed;
        if excess <= 1.0 && rounds >= FEWEST_SAMPLES {
            let wanted = subject.relative_delta(recorded.value, self.context).unwrap_or(delta);
            let most = self.context.config.max_samples / REFINING_DIVISOR;
            let shortfall = excess * delta / wanted;
            if shortfall > 1.0 && rounds < most && term.counts().undecided == 0 {
                let likely = (rounds as f64 * shortfall * shortfall).min(most as f64);
                self.delta = Some(delta * excess * (rounds as f64 / likely).sqrt());
                return Ok(Look::Again { at, least: 0.0, likely });
            }
            return Ok(Look::Done(Recorded::Number(recorded)));
        }

        let blind_spot = expr.blind_spot(accumulators, self.level.nats());
        let is_settled = rounds >= NESTED_PATIENCE;
        let blurred = Interval::point(observed.middle()).widened(expr.rounding(accumulators));
        if is_undecided && subject.uncertainty(observed) > 0.9 * allowed {
            Err(undecided())
        } else if blind_spot.is_some_and(|values| subject.uncertainty(values) > allowed) {
            Err("its views seldom repeat, so it has no upper bound: observe less, as by rounding a number".into())
        } else if is_settled && subject.uncertainty(observed).is_infinite() {
            Err(format!(
                "the comparison is undefined for a baseline of {}: multiply a divisor out",
                Number(recorded.value)
            ))
        } else if is_settled && subject.uncertainty(blurred) > 0.9 * allowed {
            Err("rounding its values to `f64` is too much for δ: subtract their common part, or widen `delta`".into())
        } else {
            // An interval narrows as 1/√n in the end, and never faster than 1/n.
            let least = if is_settled && excess.is_finite() { rounds as f64 * excess } else { 0.0 };
            Ok(Look::Again { at, least, likely: rounds as f64 * excess * excess })
        }
    }
}

/// Drops the digits that the samples do not support. The interval only grows, within `range`.
fn rounded(
    value: f64,
    interval: Interval,
    range: Interval,
    size: f64,
    samples: u64,
) -> RecordedNumber {
    let decimals = libm::ceil(-libm::log10(interval.width() / 100.0)).clamp(0.0, 320.0);
    let round = |number: f64| format!("{number:.0$}", decimals as usize).parse().unwrap_or(number);
    let wider = interval.widened(libm::exp10(-decimals) / 2.0);
    let low = f64::min(round(wider.low), interval.low).max(range.low);
    let high = f64::max(round(wider.high), interval.high).min(range.high);
    // Adding 0.0 turns −0.0 into 0.0.
    let value = round(value).max(low).min(high) + 0.0;
    RecordedNumber { value, interval: Interval { low, high }, size: round(size), samples }
}
