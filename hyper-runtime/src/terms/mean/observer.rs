//! Reads the value of an `E` from its paths, and checks that it is in its range.

use crate::error::Error;
use crate::monitor::{Monitor, Reach};
use crate::sampler::{Batch, Doubt, Mark, Marks, Observer, Reading, Scale, Use};
use crate::stats::{Interval, ROUNDING};
use crate::terms::value::{Read, ValueReader};

/// A range may not reach past this, or a sum of squares could overflow.
const MAX_END: f64 = 1e100;

pub struct Mean<'a, R> {
    batch: &'a Batch<'a>,
    range: [f64; 2],
    reader: R,
}

impl<'a, R> Mean<'a, R> {
    #[inline(always)]
    pub fn new(batch: &'a Batch<'a>, range: [f64; 2], reader: R) -> Self {
        if !(-MAX_END <= range[0] && range[0] <= range[1] && range[1] <= MAX_END) {
            refuse_range(batch, range);
        }
        Mean { batch, range, reader }
    }

    #[inline(always)]
    pub fn given<C>(self, condition: C) -> MeanGiven<'a, R, C> {
        MeanGiven { mean: self, condition, read: None, held: None }
    }

    fn undecided(&self) -> Reading {
        let rounding = ROUNDING * Interval::from(self.range).nearest_to_zero().abs();
        Reading::undecided(self.range[0], self.range[1]).with_rounding(rounding)
    }

    #[inline(always)]
    fn reading<P>(&self, read: Read<f64>) -> Reading
    where
        R: ValueReader<P, Value = f64>,
    {
        let [low, high] = self.range;
        let rounding = |value: f64| ROUNDING * (value.abs() + self.reader.subtotal_magnitudes());
        let is_end_as_f32 =
            |value: f64| self.range.iter().any(|&end| f64::from(end as f32) == value);
        match read {
            Read::Value(value) if low <= value && value <= high => {
                Reading::exact(value).with_rounding(rounding(value))
            }
            // An `f32` that equals an end of the range may lie just past it as an `f64`.
            Read::Value(value) if value.is_finite() && is_end_as_f32(value) => {
                let end = value.max(low).min(high);
                Reading::exact(end).with_rounding(rounding(value) + (value - end).abs())
            }
            Read::Undecided => {
                if let Some(subtotal) = self.reader.subtotal() {
                    check_subtotal(self.batch, subtotal, self.range);
                }
                self.undecided()
            }
            bad => {
                refuse_value(self.batch, bad, self.range);
                self.undecided()
            }
        }
    }
}

/// A sample also ends undecided if a nested test gave no verdict, and then no path was cut off.
#[cold]
fn note_cut_off(batch: &Batch<'_>) {
    if batch.has_marks(Marks::of(Mark::Doubt(Doubt::CutOff))) {
        batch.mark(Marks::of(Mark::Use(Use::AssumedRange)));
    }
}

/// An undecided sample is read as lying in the range, which is not credible of a sum that has left
/// it. A sum starts at 0, so one that is between 0 and the range is still on its way there.
#[cold]
fn check_subtotal(batch: &Batch<'_>, subtotal: f64, [low, high]: [f64; 2]) {
    let is_credible = (low.min(0.0)..=high.max(0.0)).contains(&subtotal);
    // A sample that the timeout interrupts is never used.
    if !is_credible && !batch.is_stopped() {
        batch.fail(Error::new(format!(
            "the sum in {} had reached {subtotal} when it was cut off, outside its range {low}..={high}: if the \
             path never ends, the mean may be infinite; otherwise raise `max_steps`, and widen the range",
            batch.current_sample()
        )));
    }
}

#[cold]
fn refuse_range(batch: &Batch<'_>, [low, high]: [f64; 2]) {
    batch.fail(Error::new(format!(
        "the range in `{}` is {low:?}..={high:?}, but its ends must be in order and within ±{MAX_END:e}: \
         give bounds that the value always stays within",
        batch.context.term.text
    )));
}

#[cold]
fn refuse_value(batch: &Batch<'_>, read: Read<f64>, [low, high]: [f64; 2]) {
    let sample = batch.current_sample();
    batch.fail(Error::new(match read {
        Read::Value(value) if value.is_nan() => format!("the value is NaN in {sample}"),
        Read::Value(value) => format!(
            "the value is {value} in {sample}, outside its range {low}..={high}: widen the range, which costs little"
        ),
        Read::Never => format!(
            "{sample} has no value, as its paths were absorbed before the condition of `when` or `until` held: \
             widen that condition, or exclude such paths with `given F(…)`"
        ),
        _ => format!("the sum in {sample} is infinite, as an absorbing state adds to it forever: \
        give its window an end"),
    }));
}

impl<P, R: ValueReader<P, Value = f64>> Observer<P> for Mean<'_, R> {
    type Sample = Reading;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        self.reader.reach()
    }

    fn scale(&self) -> Option<Scale> {
        Some(Scale { range: self.range, has_units: true, shared: None })
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.reader.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Reading> {
        let read = self.reader.observe(paths, at)?;
        Some(self.reading(read))
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Reading {
        let read = self.reader.absorb(paths, at);
        self.reading(read)
    }

    #[inline(always)]
    fn cut_off(&mut self) -> Reading {
        note_cut_off(self.batch);
        self.reading(Read::Undecided)
    }
}

/// The value is checked against its range only in the samples in which the condition holds.
pub struct MeanGiven<'a, R, C> {
    mean: Mean<'a, R>,
    condition: C,
    read: Option<Read<f64>>,
    held: Option<bool>,
}

impl<R, C> MeanGiven<'_, R, C> {
    /// Makes a reading from what is known so far of the value and the condition.
    #[inline(always)]
    fn reading<P>(&self) -> Reading
    where
        R: ValueReader<P, Value = f64>,
    {
        match self.held {
            Some(true) => self.mean.reading(self.read.unwrap_or(Read::Undecided)),
            Some(false) => Reading::SKIPPED,
            None => self.mean.undecided().maybe_skipped(),
        }
    }
}

impl<P, R: ValueReader<P, Value = f64>, C: Monitor<P>> Observer<P> for MeanGiven<'_, R, C> {
    type Sample = Reading;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        self.mean.reader.reach().or(self.condition.prepare(0))
    }

    fn scale(&self) -> Option<Scale> {
        Observer::<P>::scale(&self.mean)
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.mean.reader.reset();
        self.condition.reset();
        (self.read, self.held) = (None, None);
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Reading> {
        self.held = self.held.or_else(|| self.condition.observe(paths, at));
        if self.held != Some(false) {
            self.read = self.read.or_else(|| self.mean.reader.observe(paths, at));
            self.held.and(self.read)?;
        }
        Some(self.reading())
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Reading {
        self.held = self.held.or_else(|| self.condition.absorb(paths, at));
        if self.held == Some(true) {
            self.read = self.read.or_else(|| Some(self.mean.reader.absorb(paths, at)));
        }
        self.reading()
    }

    #[inline(always)]
    fn cut_off(&mut self) -> Reading {
        if self.read.is_none() {
            note_cut_off(self.mean.batch);
        }
        self.reading()
    }
}
