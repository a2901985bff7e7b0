//! Parses a term's brackets: its paths, and where each starts.

use std::rc::Rc;

use proc_macro2::Ident;
use syn::Pat;

use crate::formula::rust::{self, Pattern};
use crate::formula::syntax::{Binder, ParsedStart, Role, Tokens};
use crate::formula::tokens::{Token, angle_length, error, find, operator};

const USAGE: &str =
    "expected a path: `a`, `a = start`, `a = |rng| start`, `let a = start` or `b from a`";

pub(super) fn binders(brackets: &Token) -> syn::Result<Vec<Binder<'_>>> {
    let mut rest = &brackets.inner[..];
    let mut binders = Vec::new();
    while !rest.is_empty() {
        let head = head_length(rest);
        let end = head + start_length(&rest[head..]);
        if end == 0 {
            return error(std::slice::from_ref(brackets), "there is an extra comma here");
        }
        binders.push(binder(&rest[..end], head)?);
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    Ok(binders)
}

/// Counts the tokens before the first `=` or `,` that is not part of a type.
fn head_length(tokens: &[Token]) -> usize {
    let mut at = 0;
    while tokens.get(at).is_some_and(|token| !matches!(token.punct(), Some('=' | ','))) {
        at += angle_length(&tokens[at..]).unwrap_or(1);
    }
    at
}

/// Counts the tokens of the `= start` with which `tokens` begin, or gives 0 if there is none.
fn start_length(tokens: &[Token]) -> usize {
    // A comma in generics, as in `|rng| <Map<K, V>>::new()`, does not end the start.
    let parsed = match tokens {
        [sign, start @ ..] if sign.punct() == Some('=') && !start.is_empty() => {
            rust::length_of::<syn::Expr>(start).map_or(0, |length| 1 + length)
        }
        _ => 0,
    };
    let rest = &tokens[parsed..];
    parsed + find(rest, |rest| operator(rest) == ",").unwrap_or(rest.len())
}

/// Returns `None` for a keyword, or anything else that cannot name a variable.
fn name(token: &Token) -> Option<Ident> {
    token.ident().and_then(|ident| syn::parse2(quote::quote!(#ident)).ok())
}

fn binder(tokens: Tokens<'_>, head: usize) -> syn::Result<Binder<'_>> {
    let (head, start) = match tokens.split_at(head) {
        ([head @ .., word, source], []) if word.is("from") && !head.is_empty() => {
            (head, name(source).map(ParsedStart::From))
        }
        (head, []) => (head, Some(ParsedStart::Unnamed)),
        (head, [_, start @ ..]) => {
            let is_assigned = !start.is_empty() && operator(&tokens[head.len()..]) == "=";
            (head, is_assigned.then_some(ParsedStart::Rust(start)))
        }
    };
    let (role, head) = match head {
        [word, head @ ..] if word.is("let") => (Role::Value, head),
        _ => (Role::Path, head),
    };
    let colon = find(head, |rest| operator(rest) == ":");
    let pattern = &head[..colon.unwrap_or(head.len())];
    let ty = colon.map(|colon| &head[colon + 1..]);
    let pattern = match pattern {
        [word, name] if word.is("ref") => std::slice::from_ref(name),
        _ => pattern,
    };
    let (Ok(mut pattern), Some(start)) = (Pattern::parse(pattern), start) else {
        return error(tokens, USAGE);
    };
    if let Some(span) = pattern.mutability {
        return Err(syn::Error::new(
            span,
            "a path is a read-only reference to its state, so it cannot be `mut`: leave that out, and change the state in its start or in `step`, or make it a `RefCell`",
        ));
    }
    let binds_nothing =
        matches!(pattern.pat, Pat::Lit(_) | Pat::Path(_) | Pat::Range(_) | Pat::Rest(_));
    if binds_nothing || ty.is_some_and(<[Token]>::is_empty) {
        return error(tokens, USAGE);
    }
    pattern.remove_redundant_refs();
    Ok(Binder { role, pattern: Rc::new(pattern), ty, start })
}
