//! Reads the value of an `E` from its paths, and holds it to its range.

use crate::error::Error;
use crate::monitor::{Monitor, Reach};
use crate::sampler::{Batch, Observer, Reading, Scale};
use crate::terms::value::{Read, ValueReader};

/// Larger ends could overflow a sum of squares.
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
        Reading::undecided(self.range[0], self.range[1])
    }

    #[inline(always)]
    fn reading(&self, read: Read<f64>) -> Reading {
        match read {
            Read::Value(value) if self.range[0] <= value && value <= self.range[1] => {
                Reading::exact(value)
            }
            // An `f32` that equals an end of the range may lie just past it as an `f64`.
            Read::Value(value)
                if self
                    .range
                    .iter()
                    .any(|&end| f64::from(end as f32) == value && value.is_finite()) =>
            {
                Reading::exact(value.max(self.range[0]).min(self.range[1]))
            }
            Read::Undecided => self.undecided(),
            bad => {
                refuse_value(self.batch, bad, self.range);
                self.undecided()
            }
        }
    }
}

#[cold]
fn refuse_range(batch: &Batch<'_>, [low, high]: [f64; 2]) {
    batch.fail(Error::new(format!(
        "the range in `{}` is {low:?}..={high:?}, but its ends must be in order and within ±{MAX_END:e}: \
         give the bounds that the value really keeps to",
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
        _ => format!("the sum in {sample} is infinite, as an absorbing state adds to it for ever: give its window an end"),
    }));
}

impl<P, R: ValueReader<P, Value = f64>> Observer<P> for Mean<'_, R> {
    type Sample = Reading;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        self.reader.reach()
    }

    fn scale(&self) -> Option<Scale> {
        Some(Scale { range: self.range, has_units: true })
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
        self.undecided()
    }
}

/// A value is held to its range only in the samples in which the condition holds.
pub struct MeanGiven<'a, R, C> {
    mean: Mean<'a, R>,
    condition: C,
    read: Option<Read<f64>>,
    held: Option<bool>,
}

impl<R, C> MeanGiven<'_, R, C> {
    /// With whatever is known by now.
    #[inline(always)]
    fn reading(&self) -> Reading {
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
        self.reading()
    }
}
