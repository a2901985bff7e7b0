//! A warning, and the list of its kinds.

/// Defines [`WarningKind`] and the check of `allow = […]` from one list, so that they agree.
macro_rules! warning_kinds {
    ($($kind:ident = $name:ident,)*) => {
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
    Vacuous = vacuous,
    NothingSampled = nothing_sampled,
    NeverStepped = never_stepped,
    NoChance = no_chance,
    KnownFuture = known_future,
    NeverObserved = never_observed,
    EventNeverSeen = event_never_seen,
    TrivialComparison = trivial_comparison,
    LowBits = low_bits,
    WideBand = wide_band,
    CutOff = cut_off,
    ChangedTerm = changed_term,
    NestedBand = nested_band,
    NotRepeatable = not_repeatable,
    DependentSamples = dependent_samples,
    ConstantInput = constant_input,
    UnoptimisedTiming = unoptimised_timing,
    CoarseClock = coarse_clock,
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
