//! Why a check could not be carried out.

use std::fmt;
use std::num::NonZeroU64;

use crate::abridge::printable_lines;
use crate::bindings::Bindings;
use crate::round::Round;

/// A check that could not be carried out: a bad setting, a constant or bound that makes no sense,
/// a formula that the chosen method cannot test, or a panic in the code under test.
///
/// The message names the cause, and the values of the quantifiers and `let`s at which it arose. For a
/// panic it also gives the seed, the sample and the step.
#[derive(Clone)]
pub struct Error {
    message: Box<str>,
    input: Bindings,
    /// The frames of the panic, if `RUST_BACKTRACE` asks for them.
    pub(crate) backtrace: Option<String>,
    /// A hash of the panic's place in the source, if it is one. Clippy warns users of any larger error.
    pub(crate) panic_site: Option<NonZeroU64>,
    /// The round of a budget in which it arose.
    pub(crate) round: Option<Box<Round>>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        // A message may quote a panic, or any other text of the user's.
        let message = printable_lines(&message.into()).into();
        Error {
            message,
            input: Bindings::default(),
            backtrace: None,
            panic_site: None,
            round: None,
        }
    }

    /// Names the values of quantifiers that stand around those that the error already names.
    pub(crate) fn with_outer_input(self, outer: &Bindings) -> Self {
        Error { input: outer.followed_by(&self.input), ..self }
    }

    /// Names values that were computed after those that the error already names.
    pub(crate) fn with_inner_input(self, inner: &Bindings) -> Self {
        Error { input: self.input.followed_by(inner), ..self }
    }

    /// Names `input`, unless the error names all of it already.
    pub(crate) fn or_with_input(self, input: &Bindings) -> Self {
        let is_quoted =
            self.message.contains(&input.to_string()) && input.in_full_if_abridged().is_none();
        if self.input.is_empty() && !is_quoted { self.with_outer_input(input) } else { self }
    }

    /// Adds a line to the message.
    pub(crate) fn with_remark(self, remark: &str) -> Self {
        Error { message: format!("{}\n{}", self.message, printable_lines(remark)).into(), ..self }
    }

    pub(crate) fn in_round(self, round: Round) -> Self {
        Error { round: Some(Box::new(round)), ..self }
    }

    pub(crate) fn has_cause_of(&self, other: &Error) -> bool {
        self.message == other.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.input.is_empty() {
            write!(f, "for {}: ", self.input)?;
        }
        f.write_str(&self.message)?;
        match self.input.in_full_if_abridged() {
            Some(values) => write!(f, "\nThe whole input:\n{values}"),
            None => Ok(()),
        }
    }
}

// `unwrap` and a `main` that returns `Result` print this form, so it is the readable one too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
