//! Reads the binders of a quantifier: `x in values`, `x from source` and `let y = value`.
//!
//! A quantifier with several binders is the same as nested ones. So each `in` becomes a quantifier
//! of its own, and so does each run of `from` and `let`.

use std::rc::Rc;

use syn::{Expr, Type};

use crate::formula::rust::{self, Pattern};
use crate::formula::syntax::{Input, InputKind, Junction, ParsedInputs, ParsedQuantifier, Tokens};
use crate::formula::tokens::{Token, error, find, operator};

pub(super) enum Layer<'t> {
    Each(ParsedQuantifier<'t>),
    Inputs(ParsedInputs<'t>),
}

impl Layer<'_> {
    pub fn patterns(&self) -> Vec<Rc<Pattern>> {
        match self {
            Layer::Each(quantifier) => vec![quantifier.pattern.clone()],
            Layer::Inputs(inputs) => inputs.binders.iter().map(|it| it.pattern.clone()).collect(),
        }
    }
}

/// Returns the quantifiers that `tokens` begin with, the outermost first. They take two tokens.
/// There are none if the tokens are plain Rust, such as a call of a function named `exists`.
pub(super) fn layers(tokens: Tokens<'_>) -> syn::Result<Option<Vec<Layer<'_>>>> {
    let [name, next, ..] = tokens else { return Ok(None) };
    if !name.is_any(&["forall", "exists"]) {
        return Ok(None);
    }
    let head = &tokens[..2];
    let usage = |problem: &str| {
        error(head, format!("{problem}: write `{}(value in values) formula`", name.tree))
    };
    let mut rest = &next.inner[..];
    if !next.is_parens()
        || (keyword(rest).is_none() && !rest.first().is_some_and(|it| it.is("let")))
    {
        let is_meant = next.ident().is_some() && !next.is_any(&["as", "U", "W", "R", "given"]);
        return if is_meant { usage("a quantifier's range goes in parentheses") } else { Ok(None) };
    }
    let junction = if name.is("forall") { Junction::And } else { Junction::Or };
    let mut layers = Vec::new();
    while !rest.is_empty() {
        let is_let = rest[0].is("let");
        let split = if is_let { let_sign(rest) } else { keyword(rest) };
        let start = usize::from(is_let);
        let Some(split) = split else { return error(rest, BINDER_USAGE) };
        let before = &rest[start..split];
        let code = &rest[split + 1..][..code_length(&rest[split + 1..])];
        if before.is_empty() || code.is_empty() {
            return usage("a part of this quantifier is missing");
        }
        if rest[split].is("in") {
            if find(before, |rest| operator(rest) == ",").is_some() {
                return error(before, BINDER_USAGE);
            }
            let pattern = Rc::new(Pattern::parse(before)?);
            layers.push(Layer::Each(ParsedQuantifier {
                junction,
                tokens: head,
                pattern,
                values: code,
            }));
        } else {
            let input =
                input(before, if is_let { InputKind::SetUp } else { InputKind::Drawn }, code)?;
            match layers.last_mut() {
                Some(Layer::Inputs(inputs)) => inputs.binders.push(input),
                _ => layers.push(Layer::Inputs(ParsedInputs {
                    junction,
                    tokens: head,
                    binders: vec![input],
                })),
            }
        }
        rest = rest.get(split + code.len() + 2..).unwrap_or_default();
    }
    Ok(Some(layers))
}

const BINDER_USAGE: &str = "expected a binder: `x in values`, `x from source` or `let y = value`";

fn input<'t>(before: Tokens<'t>, kind: InputKind, code: Tokens<'t>) -> syn::Result<Input<'t>> {
    let colon = find(before, |rest| operator(rest) == ":").filter(|&colon| colon > 0);
    let ty = colon.map(|colon| &before[colon + 1..]);
    if let Some(ty) = ty {
        rust::require_type(ty)?;
    }
    let pattern = Rc::new(Pattern::parse(&before[..colon.unwrap_or(before.len())])?);
    Ok(Input { kind, pattern, ty, code })
}

/// Finds the `in` or `from` of the first binder. `from` is also a name, but Rust never has a name
/// right after a whole pattern.
fn keyword(tokens: Tokens<'_>) -> Option<usize> {
    let is_keyword = |&at: &usize| {
        let before = &tokens[..at];
        let colon = find(before, |rest| operator(rest) == ":");
        let is_whole =
            |last: &Token| last.punct().is_none() || (colon.is_some() && last.punct() == Some('>'));
        tokens[at].is("from")
            && before.last().is_some_and(is_whole)
            && Pattern::parse(&before[..colon.unwrap_or(at)]).is_ok()
            && colon.is_none_or(|colon| rust::require_type(&before[colon + 1..]).is_ok())
    };
    let first_in = find(tokens, |rest| rest[0].is("in"));
    (0..first_in.unwrap_or(tokens.len())).find(is_keyword).or(first_in)
}

/// Finds the `=` of a `let`, which may come after a type with an `=` of its own.
fn let_sign(tokens: Tokens<'_>) -> Option<usize> {
    let sign = find(tokens, |rest| matches!(operator(rest), "=" | ":"))?;
    if operator(&tokens[sign..]) == "=" {
        return Some(sign);
    }
    let sign = sign + 1 + rust::length_of::<Type>(&tokens[sign + 1..]).ok()?;
    (tokens.get(sign)?.punct() == Some('=')).then_some(sign)
}

/// Counts the tokens before the comma that ends an expression. If the expression is malformed,
/// that is the first comma, and the error comes later.
fn code_length(tokens: Tokens<'_>) -> usize {
    match rust::length_of::<Expr>(tokens) {
        Ok(length) if tokens.get(length).is_none_or(|next| next.punct() == Some(',')) => length,
        _ => find(tokens, |rest| operator(rest) == ",").unwrap_or(tokens.len()),
    }
}
