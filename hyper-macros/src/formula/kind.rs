//! The table of the kinds of term.
//!
//! A new kind of number needs a row here, and an arm in `parse/term.rs` and in `emit/term.rs`,
//! which the compiler asks for. Arithmetic, `@baseline` and quantifiers then work for it.

use super::tokens::Token;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Probability,
    Mean,
    Distribution,
    Time,
    Guess,
}

/// Holds what the macro knows of a kind, apart from the grammar of its parentheses.
pub struct KindRow {
    pub kind: Kind,
    pub symbol: &'static str,
    pub recognition: Recognition,
    /// A kind that is no number has a text here, which says how to compare it.
    pub usage: Option<&'static str>,
    /// A kind that can stand inside another term has no text here.
    pub why_not_nested: Option<&'static str>,
    /// A kind that can be recorded has no text here.
    pub why_no_baseline: Option<&'static str>,
}

/// Says when `Symbol[…](…)` is a term. Rust can read those tokens too, as a call of an element of an
/// array, and a new kind must not take over such a call in a released formula.
#[derive(Clone, Copy)]
pub enum Recognition {
    Always,
    /// The brackets hold a binder that cannot be an index, such as `a = start`.
    ByBinder,
    /// Either the brackets hold such a binder, or the parentheses hold no plain Rust.
    ByBinderOrValue,
}

const ONLY_AT_THE_TOP: &str =
    "compare distributions at the top of the formula, under `forall` if need be";

static KINDS: &[KindRow] = &[
    KindRow {
        kind: Kind::Probability,
        symbol: "P",
        recognition: Recognition::Always,
        usage: None,
        why_not_nested: None,
        why_no_baseline: None,
    },
    KindRow {
        kind: Kind::Mean,
        symbol: "E",
        recognition: Recognition::ByBinderOrValue,
        usage: None,
        why_not_nested: None,
        why_no_baseline: None,
    },
    KindRow {
        kind: Kind::Distribution,
        symbol: "D",
        recognition: Recognition::Always,
        usage: Some(
            "a `D` is a whole distribution, not a number: compare it with another `D`, or with `uniform(…)`, `weights(…)` or `cdf(…)`, by `==`, `!=` or `~[ε]`",
        ),
        why_not_nested: Some(ONLY_AT_THE_TOP),
        why_no_baseline: None,
    },
    KindRow {
        kind: Kind::Time,
        symbol: "Time",
        recognition: Recognition::ByBinder,
        usage: Some(
            "a `Time` is a whole distribution, not a number: it can only be compared with another `Time`, by `==`, `!=` or `~[ε]`",
        ),
        why_not_nested: Some(ONLY_AT_THE_TOP),
        why_no_baseline: Some(
            "a `Time` has no `@baseline`, since times depend on the machine and its load: compare two `Time`s, or count operations with `E` or `D`",
        ),
    },
    KindRow {
        kind: Kind::Guess,
        symbol: "Guess",
        recognition: Recognition::ByBinderOrValue,
        usage: None,
        why_not_nested: Some(
            "write it at the top of the formula, under `forall` if need be, and add what the attacker knows to its view, as in `Guess[…](secret given (known, view))`",
        ),
        why_no_baseline: None,
    },
];

impl Kind {
    /// Returns the kind whose symbol `name` is.
    pub fn named(name: &Token) -> Option<Kind> {
        KINDS.iter().find(|row| name.is(row.symbol)).map(|row| row.kind)
    }

    pub fn row(self) -> &'static KindRow {
        KINDS.iter().find(|row| row.kind == self).expect("each kind has a row")
    }

    /// Lists every symbol for a message, with commas and a last "or".
    pub fn symbols() -> String {
        let mut symbols: Vec<_> = KINDS.iter().map(|row| format!("`{}`", row.symbol)).collect();
        let last = symbols.pop().unwrap_or_default();
        format!("{} or {last}", symbols.join(", "))
    }
}
