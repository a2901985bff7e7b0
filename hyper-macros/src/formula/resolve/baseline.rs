//! Refuses `@baseline` wherever it does not stand for the one term of a comparison.

use super::first;
use crate::formula::rust;
use crate::formula::syntax::{Form, Input, InputKind, Node, ParsedLink};
use crate::formula::tokens::error;

fn baseline_in<'n, 't>(node: &'n Node<'t>) -> Option<&'n Node<'t>> {
    first(node, &|form| matches!(form, Form::Baseline))
}

fn terms_in<'n, 't>(node: &'n Node<'t>) -> Vec<&'n Node<'t>> {
    match &node.form {
        Form::Term(_) => vec![node],
        form => form.parts().into_iter().flat_map(terms_in).collect(),
    }
}

/// The parser has already refused any `@baseline` inside a term.
pub(super) fn check(node: &Node<'_>) -> syn::Result<()> {
    match &node.form {
        Form::Baseline => error(
            node.tokens,
            "`@baseline` is what the term of a comparison was when it was recorded, so it needs one: write `E[…](…) <= 1.05 * @baseline`",
        ),
        Form::Chain(sides, links) => {
            for (link, pair) in links.iter().zip(sides.windows(2)) {
                check_comparison(link, pair)?;
            }
            sides.windows(3).try_for_each(|three| check_middle_of_chain(&three[1]))
        }
        Form::Inputs(inputs, body) => {
            match baseline_in(body).zip(inputs.binders.iter().find_map(obstacle_in)) {
                Some((baseline, obstacle)) => error(baseline.tokens, obstacle),
                None => check(body),
            }
        }
        Form::Term(_) => Ok(()),
        form => form.parts().into_iter().try_for_each(check),
    }
}

/// Says why no `@baseline` can stand under this binder, if none can.
fn obstacle_in(binder: &Input<'_>) -> Option<&'static str> {
    if binder.kind == InputKind::Drawn {
        return Some(
            "`@baseline` cannot stand under `from`, since each input needs a recording of its own and these are drawn anew: list the inputs, as in `forall(n in [3, 8])`",
        );
    }
    let value = rust::expression(binder.code).ok()?;
    rust::as_closure(rust::ungrouped(&value)).is_some_and(rust::may_take_generator).then_some(
        "`@baseline` cannot stand under a `let` that draws, since another seed would give another set-up than the recorded one: draw it for each sample, as in `P[let y = |rng| …]`, or build it from a fixed seed",
    )
}

/// A side between two others belongs to two comparisons, and without a term of its own it would have
/// a different value in each.
fn check_middle_of_chain(side: &Node<'_>) -> syn::Result<()> {
    match baseline_in(side) {
        Some(baseline) if terms_in(side).is_empty() => error(
            baseline.tokens,
            "this `@baseline` would stand for the term on its left and for the one on its right: write two comparisons, joined by `&&`",
        ),
        _ => Ok(()),
    }
}

fn check_comparison(link: &ParsedLink<'_>, sides: &[Node<'_>]) -> syn::Result<()> {
    if let Some(baseline) = link.epsilon.iter().chain(&link.ratio).find_map(baseline_in) {
        return error(
            baseline.tokens,
            "a tolerance is a constant: to let it depend on the baseline, write `abs(x - @baseline) <= 0.05 * @baseline`",
        );
    }
    let Some(baseline) = sides.iter().find_map(baseline_in) else { return Ok(()) };
    let terms: Vec<_> = sides.iter().flat_map(terms_in).collect();
    if let Some(reason) = terms.iter().find_map(|term| term.kind()?.row().why_no_baseline) {
        return error(baseline.tokens, reason);
    }
    let problem = match terms[..] {
        [_] if link.has_open_epsilon() => {
            "`~[_]` makes a query, and `@baseline` works only in a test: give ε a value"
        }
        [_] => return Ok(()),
        [] => {
            "`@baseline` stands for the term that it is compared with, and there is none here: put a `P`, an `E` or a `D` on the other side"
        }
        _ => {
            "`@baseline` stands for the one term of its comparison, and this has several: compare each with its own `@baseline`"
        }
    };
    error(baseline.tokens, problem)
}
