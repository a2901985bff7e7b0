//! Tells the words of the logic from names of the user's that are spelled the same.

use super::temporal::find_dots;
use crate::formula::kind::{Kind, Recognition};
use crate::formula::rust::is_expression;
use crate::formula::syntax::{MathFunction, Operation};
use crate::formula::tokens::{Token, find, operator, ungrouped};

pub(super) const FUNCTIONS: [(&str, MathFunction); 15] = [
    ("abs", MathFunction::Unary("Abs")),
    ("min", MathFunction::Fold(Operation::Min)),
    ("max", MathFunction::Fold(Operation::Max)),
    ("sqrt", MathFunction::Unary("Sqrt")),
    ("pow", MathFunction::Fold(Operation::Pow)),
    ("exp", MathFunction::Unary("Exp")),
    ("ln", MathFunction::Unary("Ln")),
    ("log2", MathFunction::Unary("Log2")),
    ("sin", MathFunction::Unary("Sin")),
    ("cos", MathFunction::Unary("Cos")),
    ("tan", MathFunction::Unary("Tan")),
    ("asin", MathFunction::Unary("Asin")),
    ("acos", MathFunction::Unary("Acos")),
    ("atan", MathFunction::Unary("Atan")),
    ("entropy", MathFunction::Entropy),
];

/// Returns the kind of the term with which `tokens` begin, if they begin with one.
pub(super) fn term_kind(tokens: &[Token]) -> Option<Kind> {
    let [name, paths, body, ..] = tokens else { return None };
    let kind = Kind::named(name).filter(|_| paths.is_brackets() && body.is_parens())?;
    let names_paths = || {
        let is_binder = |rest: &[Token]| {
            matches!(operator(rest), "=" | "," | ":")
                || rest[0].is("let")
                || (rest[0].is("from")
                    && rest.len() == 2
                    && paths.inner.len() > 2
                    && rest[1].ident().is_some())
        };
        find(&paths.inner, is_binder).is_some()
    };
    let has_value_form = || {
        begins_total(without_parens(&body.inner))
            || find(&body.inner, |rest| rest[0].is("in")).is_some()
            || !is_expression(std::slice::from_ref(body))
    };
    let is_term = match kind.row().recognition {
        Recognition::Always => true,
        Recognition::ByBinder => names_paths(),
        Recognition::ByBinderOrValue => names_paths() || has_value_form(),
    };
    is_term.then_some(kind)
}

/// Returns whether `tokens` begin with `count[lo..hi](…)` or `sum[lo..hi](…)`.
pub(super) fn begins_total(tokens: &[Token]) -> bool {
    matches!(tokens, [name, window, value, ..]
        if name.is_any(&["count", "sum"]) && window.is_brackets() && value.is_parens() && find_dots(window).is_some())
}

/// Removes any parentheses or invisible groups around all of `tokens`, unless they make a tuple.
pub(super) fn without_parens(tokens: &[Token]) -> &[Token] {
    match ungrouped(tokens) {
        [group]
            if group.is_parens()
                && !group.inner.is_empty()
                && find(&group.inner, |rest| operator(rest) == ",").is_none() =>
        {
            without_parens(&group.inner)
        }
        inner => inner,
    }
}

/// Splits `tokens` just before `word`. The first token is never taken for that word.
pub(super) fn split_at_word<'t>(
    tokens: &'t [Token],
    word: &str,
) -> (&'t [Token], Option<&'t [Token]>) {
    match find(tokens, |rest| rest.len() < tokens.len() && rest[0].is(word)) {
        Some(at) => (&tokens[..at], Some(&tokens[at..])),
        None => (tokens, None),
    }
}
