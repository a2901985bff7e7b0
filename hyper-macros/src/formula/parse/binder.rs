//! What stands in a term's brackets: its paths, and where each starts.

use proc_macro2::Ident;

use crate::formula::syntax::{Binder, Role, Start, Tokens};
use crate::formula::tokens::{Token, angle_length, error, find, operator};

const USAGE: &str =
    "expected a path: `a`, `a = start`, `a = |rng| start`, `let a = start` or `b from a`";

pub(super) fn binders(brackets: &Token) -> syn::Result<Vec<Binder<'_>>> {
    let (mut rest, mut binders) = (&brackets.inner[..], Vec::new());
    while !rest.is_empty() {
        let head = head_length(rest);
        let end =
            head + find(&rest[head..], |rest| operator(rest) == ",").unwrap_or(rest.len() - head);
        if end == 0 {
            return error(std::slice::from_ref(brackets), "there is a comma too many here");
        }
        binders.push(binder(&rest[..end], head)?);
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    Ok(binders)
}

/// How many tokens come before the first `=` or `,` that is not part of a type.
fn head_length(tokens: &[Token]) -> usize {
    let mut at = 0;
    while tokens.get(at).is_some_and(|token| !matches!(token.punct(), Some('=' | ','))) {
        at += angle_length(&tokens[at..]).unwrap_or(1);
    }
    at
}

/// `None` for a keyword or anything else that cannot name a variable.
pub fn name(token: &Token) -> Option<Ident> {
    token.ident().and_then(|ident| syn::parse2(quote::quote!(#ident)).ok())
}

fn binder(tokens: Tokens<'_>, head: usize) -> syn::Result<Binder<'_>> {
    let (head, start) = match tokens.split_at(head) {
        ([head @ .., word, source], []) if word.is("from") && !head.is_empty() => {
            (head, name(source).map(Start::From))
        }
        (head, []) => (head, Some(Start::Unnamed)),
        (head, [_, start @ ..]) => {
            let is_assigned = !start.is_empty() && operator(&tokens[head.len()..]) == "=";
            (head, is_assigned.then_some(Start::Rust(start)))
        }
    };
    let (role, head) = match head {
        [word, head @ ..] if word.is("let") => (Role::Value, head),
        _ => (Role::Path, head),
    };
    let colon = find(head, |rest| operator(rest) == ":");
    let (pattern, ty) =
        (&head[..colon.unwrap_or(head.len())], colon.map(|colon| &head[colon + 1..]));
    refuse_mut(pattern)?;
    let pattern = match pattern {
        [word, name] if word.is("ref") => std::slice::from_ref(name),
        _ => pattern,
    };
    let is_pattern = match pattern {
        [sign, only] if sign.punct() == Some('&') && name(only).is_some() => true,
        [only] => name(only).is_some() || only.is("_") || only.delimiter().is_some(),
        _ => pattern.last().is_some_and(|last| last.delimiter().is_some()),
    };
    match start {
        Some(start) if is_pattern && ty.is_none_or(|ty| !ty.is_empty()) => {
            Ok(Binder { role, pattern, ty, start })
        }
        _ => error(tokens, USAGE),
    }
}

fn refuse_mut(pattern: Tokens<'_>) -> syn::Result<()> {
    pattern.iter().try_for_each(|token| match token.is("mut") {
        true => error(
            std::slice::from_ref(token),
            "a path is a read-only reference to its state, so it cannot be `mut`: leave that out, and change the state in its start or in `step`, or make it a `RefCell`",
        ),
        false => refuse_mut(&token.inner),
    })
}
