//! Resolves a quantifier with `from` or `let`, which may stand only outside every term.

use super::scope::Resolver;
use crate::formula::meaning::{Claim, InputQuantifier};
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
        let mut binders = Vec::new();
        for &Input { kind, ref pattern, ty, code } in &inputs.binders {
            binders.push(Input { kind, pattern: pattern.clone(), ty, code: self.code(code)? });
            self.enter_quantifier(pattern, true)?;
        }
        let body = Box::new(self.claim(body)?);
        self.quantified.truncate(outer);
        let text = quoted(node.tokens);
        let head = quoted(inputs.tokens);
        Ok(Claim::Inputs(InputQuantifier { junction: inputs.junction, text, head, binders }, body))
    }
}
