//! Resolves a quantifier with `from` or `let`, which may stand only outside every term.

use std::rc::Rc;

use proc_macro2::Ident;
use syn::visit::{self, Visit};
use syn::{Expr, ExprBinary, Pat};

use super::scope::Resolver;
use crate::formula::meaning::{Claim, InputQuantifier, Rust};
use crate::formula::rust;
use crate::formula::syntax::{Input, InputKind, Node, ParsedInputs};
use crate::formula::text::quoted;
use crate::formula::tokens::error;

pub(super) fn inputs_inside_term<T>(inputs: &ParsedInputs<'_>) -> syn::Result<T> {
    let message = match inputs.binders.iter().any(|binder| binder.kind == InputKind::Drawn) {
        true => {
            "a quantifier with `from` cannot stand inside a term: move it in front of the comparison or, to average over the value, draw it as in `P[let x = |rng| …]`"
        }
        false => {
            "a quantifier with `let` cannot stand inside a term: move it in front of the comparison, or compute the value where it is used"
        }
    };
    error(inputs.tokens, message)
}

impl Resolver {
    pub(super) fn inputs<'t>(
        &mut self,
        node: &Node<'t>,
        inputs: &ParsedInputs<'t>,
        body: &Node<'t>,
    ) -> syn::Result<Claim<'t>> {
        if !self.frames.is_empty() {
            return inputs_inside_term(inputs);
        }
        let outer = self.quantified.len();
        let first_code = self.seen_code.len();
        let mut binders = Vec::new();
        for &Input { kind, ref pattern, ty, code } in &inputs.binders {
            let code = self.code(code)?;
            if kind == InputKind::SetUp {
                refuse_arithmetic_on_generator(&code.expr)?;
            }
            binders.push(Input { kind, pattern: pattern.clone(), ty, code });
            self.enter_quantifier(pattern, true)?;
        }
        let body = Box::new(self.claim(body)?);
        self.quantified.truncate(outer);
        let used_once = used_once(&binders, &self.seen_code[first_code..]);
        let text = quoted(node.tokens);
        let head = quoted(inputs.tokens);
        Ok(Claim::Inputs(
            InputQuantifier { junction: inputs.junction, text, head, binders, used_once },
            body,
        ))
    }
}

/// Lists the variables of `binders` that `code` names exactly once, after their binder. Nothing else
/// can read or borrow such a variable. `code` has the Rust of each binder, and then that of the body.
fn used_once(binders: &[Input<'_, Rust<'_>>], code: &[Rc<Expr>]) -> Vec<Ident> {
    let names: Vec<_> = code.iter().map(|expr| rust::names(expr)).collect();
    let mentions = |variable: &Ident, first_code: usize| {
        let names = names[first_code..].iter().flatten();
        names.filter(|name| name.is_likely_variable() && name.is(variable)).count()
    };
    let mut found = Vec::new();
    for (at, binder) in binders.iter().enumerate() {
        let is_used_once = |name: &&Ident| mentions(name, 0) == 1 && mentions(name, at + 1) == 1;
        found.extend(binder.pattern.variables.iter().filter(is_used_once).cloned());
    }
    found
}

/// Refuses `let f = |y| y * 2.0`. The parameter is the generator, and no operator joins that to a
/// literal, so Rust would refuse it too but not say why.
fn refuse_arithmetic_on_generator(value: &Expr) -> syn::Result<()> {
    struct Search<'a> {
        parameter: &'a Ident,
        is_found: bool,
    }

    impl Visit<'_> for Search<'_> {
        fn visit_expr_binary(&mut self, binary: &ExprBinary) {
            let sides = [&*binary.left, &*binary.right];
            self.is_found |= sides.iter().any(|side| matches!(side, Expr::Lit(_)))
                && sides.iter().any(|side| rust::as_variable(side) == Some(self.parameter));
            visit::visit_expr_binary(self, binary);
        }
    }

    // Only in simple code is it certain that no other variable hides the parameter.
    let closure = rust::as_closure(value).filter(|closure| rust::is_simple(&closure.body));
    let Some(closure) = closure.filter(|closure| closure.inputs.len() == 1) else { return Ok(()) };
    let Pat::Ident(pattern) = &closure.inputs[0] else { return Ok(()) };
    let name = &pattern.ident;
    let mut search = Search { parameter: name, is_found: false };
    search.visit_expr(&closure.body);
    if !search.is_found {
        return Ok(());
    }
    let message = format!(
        "a closure after `let` is called with the generator, so `{name}` is a `&mut PathRng`: to keep the closure itself, give its parameter a type, as in `|{name}: f64|`"
    );
    Err(syn::Error::new(name.span(), message))
}
