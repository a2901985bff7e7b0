//! Draws inputs, and records the choices that made each.
//!
//! An input is a function of its choices. So the search and the shrinker change only those, and
//! whatever they make is a value that the user's source could have drawn.

mod number;
mod span;
#[cfg(feature = "proptest")]
mod strategy;

use std::convert::Infallible;
use std::fmt;
use std::ops::{Range, RangeBounds, RangeInclusive};

use rand::{RngExt, TryRng};
use rand_pcg::Pcg64Mcg;

use crate::fnv::Fnv;
use crate::model::Stream;
pub use number::InputNumber;
pub(super) use span::{KeySpan, Kind, log_uniform, towards};

/// Later choices are not recorded, so they stay random. A search holds many inputs at once.
pub(super) const MOST_CHOICES: usize = 8192;

/// One answer of an [`InputRng`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Choice {
    pub span: KeySpan,
    pub key: u128,
    /// A proptest strategy is told to simplify its value for each `true`, and else to step back.
    pub moves: Vec<bool>,
}

/// All that is needed to draw one input again.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Input {
    pub script: Vec<Choice>,
    /// The choices that the script lacks come from this. Zeros would hang a rejection loop.
    pub rest: Stream,
    /// This many choices are recorded. It does not change the value.
    pub recorded: usize,
}

impl Input {
    pub fn random(rest: Stream) -> Self {
        Input { script: Vec::new(), rest, recorded: MOST_CHOICES }
    }
}

/// The generator from which `forall(x from |rng| …)` draws an input.
///
/// It has the generator traits of [`PathRng`](crate::PathRng). It records what it gives, so that
/// an input can be changed in a search, and shrunk. Numbers from [`input`](Self::input) are the
/// likeliest to find a fault, and they shrink best.
pub struct InputRng {
    input: Input,
    choices: Vec<Choice>,
    /// `count` and `digest` also cover the choices that are not recorded.
    count: usize,
    digest: Fnv,
}

impl InputRng {
    pub(crate) fn new(input: Input) -> Self {
        InputRng { input, choices: Vec::new(), count: 0, digest: Fnv::EMPTY }
    }

    /// Draws a primitive number or a `Duration`, as `x from range` does.
    ///
    /// The draws favour both ends, zero, small values and the neighbours of powers of two and ten.
    /// They cover every magnitude as well as the bulk of the range. Some are equal or near to an
    /// earlier number of the same input.
    ///
    /// # Panics
    ///
    /// If the range is empty. The check then ends with an error that says so.
    #[track_caller]
    pub fn input<T: InputNumber>(&mut self, range: impl RangeBounds<T>) -> T {
        match number::span_of(&range) {
            Ok(span) => T::from_key(self.choose(span)),
            Err(message) => panic!("{message}"),
        }
    }

    fn scripted(&self, kind: Kind) -> Option<&Choice> {
        self.input.script.get(self.count).filter(|choice| choice.span.kind == kind)
    }

    fn choose(&mut self, span: KeySpan) -> u128 {
        let key = match self.scripted(span.kind) {
            Some(choice) => span.clamp(choice.key),
            None => self.fresh_key(span),
        };
        self.count += 1;
        self.digest = self.digest.with(&key.to_le_bytes());
        if self.choices.len() < self.input.recorded {
            self.choices.push(Choice { span, key, moves: Vec::new() });
        }
        key
    }

    fn fresh_key(&self, span: KeySpan) -> u128 {
        let rng = &mut Pcg64Mcg::new(self.input.rest.state(self.count as u64, 0));
        // Faults also hide where two numbers are equal, or of one size.
        if !self.choices.is_empty() && rng.random_ratio(1, 8) {
            let earlier = &self.choices[rng.random_range(0..self.choices.len().min(MOST_CHOICES))];
            if earlier.span.kind == span.kind
                && let Some(key) = span.near(earlier.key, rng)
            {
                return key;
            }
        }
        span.draw(rng)
    }

    /// Returns a hash of the choices since the last call.
    pub(crate) fn take_digest(&mut self) -> u64 {
        std::mem::replace(&mut self.digest, Fnv::EMPTY).0
    }

    pub(crate) fn into_input(self) -> Input {
        Input { script: self.choices, ..self.input }
    }
}

impl fmt::Debug for InputRng {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InputRng").finish_non_exhaustive()
    }
}

impl TryRng for InputRng {
    type Error = Infallible;

    // This is the upper half, so that a smaller word gives a smaller value.
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.try_next_u64()? >> 32) as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.choose(KeySpan::of_words(Kind::Word)) as u64)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for chunk in bytes.chunks_mut(8) {
            chunk.copy_from_slice(&self.try_next_u64()?.to_be_bytes()[..chunk.len()]);
        }
        Ok(())
    }
}

crate::model::older_generator_traits!(InputRng);

/// This is `Sync` under another name, so that the compiler's error can name the fix.
#[diagnostic::on_unimplemented(
    message = "threads share this source of inputs, but `{Self}` is not `Sync`",
    label = "shared by all threads",
    note = "write the strategy itself after `from`, or a call of a function that builds it, or use `.sboxed()` in place of `.boxed()`"
)]
pub trait SharedSource {}

#[diagnostic::do_not_recommend]
impl<S: Sync + ?Sized> SharedSource for S {}

/// Passes on a source that a formula has captured.
pub fn shared_source<S: SharedSource + ?Sized>(source: &S) -> &S {
    source
}

/// The expression after `from`, unless it is a closure.
///
/// Method lookup finds the inherent `draw` of a range first, and [`FromStrategy`] otherwise. So a
/// range is drawn by us although it is a proptest strategy too.
pub struct InputSource<'a, S: ?Sized>(pub &'a S);

impl<T: InputNumber> InputSource<'_, Range<T>> {
    #[track_caller]
    pub fn draw(self, rng: &mut InputRng) -> T {
        rng.input(self.0.clone())
    }
}

impl<T: InputNumber> InputSource<'_, RangeInclusive<T>> {
    #[track_caller]
    pub fn draw(self, rng: &mut InputRng) -> T {
        rng.input(self.0.clone())
    }
}

#[diagnostic::on_unimplemented(
    message = "inputs cannot be drawn from `{Self}`",
    label = "not a source of inputs",
    note = "after `from` comes a range of numbers or `Duration`s with both ends, a closure `|rng| …`, or, with the feature `proptest`, a strategy",
    note = "a range of a generic type needs the bound `T: hyperpctl::InputNumber`",
    note = "to check each item of a list, write `in` in place of `from`"
)]
pub trait Strategy {
    type Value;

    fn value(&self, rng: &mut InputRng) -> Self::Value;
}

pub trait FromStrategy<S: ?Sized> {
    fn draw(self, rng: &mut InputRng) -> S::Value
    where
        S: Strategy;
}

impl<S: ?Sized> FromStrategy<S> for InputSource<'_, S> {
    #[track_caller]
    fn draw(self, rng: &mut InputRng) -> S::Value
    where
        S: Strategy,
    {
        self.0.value(rng)
    }
}
