//! Sorts the syntax tree into claims, numbers, events and conditions, and refuses what stands in
//! the wrong place.

mod baseline;
mod claim;
mod distributions;
mod event;
mod function_use;
mod inputs;
mod path;
mod scope;
mod term;
mod value;

use super::kind::Kind;
use super::meaning::{Body, Formula, InitialForm};
use super::rust;
use super::syntax::{Form, Model, Node, ParsedFormula};
use super::tokens::{Token, error};
use scope::Resolver;

pub fn formula<'t>(formula: &ParsedFormula<'t>) -> syn::Result<Formula<'t>> {
    let body = &formula.body;
    baseline::check(body)?;
    let mut resolver = Resolver::new(body);
    let mut model = None;
    if let Some(Model { ty, start }) = formula.model {
        rust::require_type(ty)?;
        let start = start.map(|start| resolver.initial(start)).transpose()?;
        let is_closure = start.as_ref().is_some_and(|start| start.form == InitialForm::Closure);
        resolver.model_is_fixed = Some(!is_closure);
        model = Some((ty, start));
    }
    if let Some(term) = mean_without_range(body, model.is_some()) {
        return error(&term[2..], value::RANGE_NEEDED);
    }
    if !body.has.syntax {
        return error(
            body.tokens,
            format!(
                "there is no {} in this formula: write one such as `P[a = Model::new()](F a.done) >= 0.9`",
                Kind::symbols()
            ),
        );
    }
    let body = if let Some(look) = resolver.look(body)? {
        look
    } else if body.is_number() {
        Body::Query(resolver.number(body)?)
    } else {
        Body::Property(resolver.claim(body)?)
    };
    Ok(Formula { model, body })
}

/// Finds an `E[a](…)` that was read as Rust because it has no range, which left the formula with no
/// term.
fn mean_without_range<'t>(body: &Node<'t>, has_model: bool) -> Option<&'t [Token]> {
    let reads_path = |term: &[Token]| match &term[1].inner[..] {
        [path] => rust::expression(&term[2].inner).is_ok_and(|value| {
            path.ident().is_some_and(|path| rust::owners(&value).contains(&path))
        }),
        _ => false,
    };
    body.tokens.windows(3).find(|term| {
        Kind::named(&term[0]) == Some(Kind::Mean)
            && term[1].is_brackets()
            && term[2].is_parens()
            && (!body.has.syntax || (has_model && !body.has.term && reads_path(term)))
    })
}

/// Finds the first node that `is_wanted` accepts, without looking inside terms.
fn first<'n, 't>(
    node: &'n Node<'t>,
    is_wanted: &dyn Fn(&Form<'t>) -> bool,
) -> Option<&'n Node<'t>> {
    match &node.form {
        form if is_wanted(form) => Some(node),
        Form::Term(_) => None,
        form => form.parts().into_iter().find_map(|part| first(part, is_wanted)),
    }
}

/// Refuses any temporal operator in `node`.
fn refuse_time(node: &Node<'_>, message: &str) -> syn::Result<()> {
    let is_temporal = |form: &Form<'_>| {
        matches!(form, Form::Next(..) | Form::Prefix(..) | Form::Infix(..) | Form::Count(..))
    };
    if !node.has.time {
        return Ok(());
    }
    match first(node, &is_temporal).map(|node| &node.form) {
        Some(
            Form::Next(bound, _)
            | Form::Prefix(_, bound, _)
            | Form::Infix(_, bound, _)
            | Form::Count(bound, _),
        ) => error(bound.tokens, message),
        _ => Ok(()),
    }
}

/// Refuses a term in `node`.
fn refuse_term(node: &Node<'_>, message: &str) -> syn::Result<()> {
    let is_term = |form: &Form<'_>| matches!(form, Form::Term(_));
    match first(node, &is_term) {
        Some(term) => error(&term.tokens[..2], message),
        None => Ok(()),
    }
}
