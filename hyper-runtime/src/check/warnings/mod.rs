//! Says when a verdict may mean less than it seems to.
//!
//! A new warning needs a line in `warning_kinds!`, a rule in one of the two lists below, and a row in
//! the manual. A warning that only one kind of comparison can give comes from its engine, and needs no rule.

mod evidence;
mod randomness;
mod repeats;
mod tally;
mod terms;

pub(super) use evidence::{Conclusion, Evidence, TermEvidence};
pub(super) use repeats::UNNOTICED;
pub(crate) use tally::WarningTally;

type Rule = fn(&Evidence<'_>) -> Vec<Warning>;

/// What these find also makes a comparison look odd, so its own warnings are then left out.
const ROOT_CAUSES: &[Rule] = &[terms::vacuous, terms::idle_terms, terms::cut_off];

const OTHER_RULES: &[Rule] = &[
    randomness::not_repeatable,
    randomness::dependent_samples,
    terms::nested_band,
    randomness::known_future,
];

/// Applies all rules. `of_comparisons` gives the warnings of the engines, which only a pass needs.
pub(super) fn raise(
    evidence: &Evidence<'_>,
    of_comparisons: impl FnOnce() -> Vec<Warning>,
) -> Vec<Warning> {
    let mut warnings: Vec<_> = ROOT_CAUSES.iter().flat_map(|rule| rule(evidence)).collect();
    if evidence.conclusion == Conclusion::Passed
        && warnings.iter().all(|it| it.kind == WarningKind::Vacuous)
    {
        warnings.extend(of_comparisons());
    }
    warnings.extend(OTHER_RULES.iter().flat_map(|rule| rule(evidence)));
    // Code with randomness from elsewhere does not repeat one run, although it draws nothing from us.
    warnings.retain(|it| it.kind != WarningKind::NoChance || evidence.unrepeatable.is_none());
    warnings
}

/// When a warning about one input of a quantifier is passed on.
#[derive(PartialEq)]
enum UnderInputs {
    Always,
    /// It says that the samples could hardly have refuted the claim. That is to be expected at the edge
    /// of a range, so it is passed on only if the checks of all inputs were empty.
    EmptyCheck,
}

/// Defines [`WarningKind`] and the check of `allow = […]` from one list, so that they agree.
macro_rules! warning_kinds {
    ($($kind:ident = $name:ident, $under_inputs:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
        pub(crate) enum WarningKind {
            $($kind,)*
        }

        impl WarningKind {
            /// Returns the name that the JSON and `allow = […]` use. A released name never changes.
            pub fn name(self) -> &'static str {
                match self {
                    $(WarningKind::$kind => stringify!($name),)*
                }
            }

            fn under_inputs(self) -> UnderInputs {
                match self {
                    $(WarningKind::$kind => $under_inputs,)*
                }
            }
        }

        /// Expands to nothing for the name of a warning, and to an error for any other.
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __require_warning {
            $(($name) => {};)*
            ($other:ident) => {
                ::core::compile_error!(::core::concat!(
                    "there is no warning `",
                    ::core::stringify!($other),
                    "`; the warnings are",
                    $(" `", ::core::stringify!($name), "`",)*
                ));
            };
        }
        pub use __require_warning as require_warning;
    };
}

warning_kinds! {
    Vacuous = vacuous, UnderInputs::Always;
    NothingSampled = nothing_sampled, UnderInputs::Always;
    NeverStepped = never_stepped, UnderInputs::EmptyCheck;
    NoChance = no_chance, UnderInputs::EmptyCheck;
    KnownFuture = known_future, UnderInputs::Always;
    NeverObserved = never_observed, UnderInputs::EmptyCheck;
    EventNeverSeen = event_never_seen, UnderInputs::EmptyCheck;
    TrivialComparison = trivial_comparison, UnderInputs::EmptyCheck;
    LowBits = low_bits, UnderInputs::Always;
    SequenceRanges = sequence_ranges, UnderInputs::Always;
    WideBand = wide_band, UnderInputs::EmptyCheck;
    CutOff = cut_off, UnderInputs::Always;
    ChangedTerm = changed_term, UnderInputs::Always;
    NestedBand = nested_band, UnderInputs::Always;
    NotRepeatable = not_repeatable, UnderInputs::Always;
    DependentSamples = dependent_samples, UnderInputs::Always;
    ConstantInput = constant_input, UnderInputs::EmptyCheck;
    UnoptimisedTiming = unoptimised_timing, UnderInputs::Always;
    CoarseClock = coarse_clock, UnderInputs::EmptyCheck;
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Warning {
    pub kind: WarningKind,
    /// The text names the cause and the fix.
    pub text: String,
    pub topic: Topic,
}

/// What a warning is about, where that matters to a quantifier that joins the warnings of its inputs.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Topic {
    General,
    /// A premise that never held. The text says which, as in "`n > 5` never held".
    Premise(String),
    /// A premise that held for only a few inputs.
    RarePremise(String),
    /// A drawn threshold that its band hides.
    HiddenThreshold,
    /// A drawn threshold that its band hides for many inputs.
    OftenHiddenThreshold,
}

impl Topic {
    pub fn premise(&self) -> Option<&str> {
        match self {
            Topic::Premise(text) | Topic::RarePremise(text) => Some(text),
            _ => None,
        }
    }
}

impl Warning {
    pub fn new(kind: WarningKind, text: String) -> Self {
        Warning { kind, text, topic: Topic::General }
    }
}
