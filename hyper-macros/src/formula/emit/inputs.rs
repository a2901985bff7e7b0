//! Emits a quantifier with `from` or `let`: a closure that makes one input, and checks a plan for it.
//!
//! Each variable is a local of that closure. So the body borrows it as it would a local of the
//! function around the formula, and it needs no `Clone`.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use super::{Hoisted, Scope, enclosed};
use crate::formula::meaning::{Claim, InputQuantifier, Number, Rust};
use crate::formula::rust::{self, blaming};
use crate::formula::syntax::{Input, InputKind, Junction};
use crate::formula::tokens::stream;

impl Scope {
    /// Emits the `Logic` of the quantifier.
    pub(super) fn inputs(&self, inputs: &InputQuantifier<'_>, body: &Claim<'_>) -> TokenStream {
        let InputQuantifier { junction, text, head, binders, used_once } = inputs;
        let is_universal = *junction == Junction::And;
        let last_drawn = binders.iter().rposition(|binder| binder.kind == InputKind::Drawn);
        let draws = last_drawn.is_some();
        let (drawing, set_up) = binders.split_at(last_drawn.map_or(0, |at| at + 1));
        let variables: Vec<_> =
            binders.iter().flat_map(|binder| binder.pattern.variables.clone()).collect();
        let bind = |binder| bind(binder, &variables, used_once);
        let drawing = drawing.iter().map(bind);
        let set_up = set_up.iter().map(bind);

        let (values, unpack) = self.environment(code!(__owned));
        let mut inside = Scope { drawn: self.drawn.clone(), ..Scope::default() };
        if draws || !self.drawn.is_empty() {
            inside.drawn.extend_from_slice(&variables);
        }
        let mut hoisted = Hoisted::open();
        let built = inside.claim(body, &mut hoisted);
        let check = inside.with_plan(code!(__trial.plan()), hoisted, built, code!(__trial.check));
        let spec = code!(&__h::QuantifierSpec { text: #text, head: #head, is_universal: #is_universal, draws: #draws });
        code!(__h::quantify(&__plan, #spec, #values, |__owned, __trial| {
            #unpack
            #(#drawing)*
            if !__trial.is_wanted() {
                return;
            }
            #(#set_up)*
            #check
        }))
    }
}

/// Whether `number` may change with one of the `drawn` variables, apart from the terms in it.
pub(super) fn depends_on(number: &Number<'_>, drawn: &[Ident]) -> bool {
    match number {
        Number::Rust(code) | Number::Arithmetic(code, _) => {
            let names = rust::names(&code.expr);
            names.iter().any(|name| name.is_likely_variable() && drawn.iter().any(|it| name.is(it)))
        }
        Number::Apply(_, operand) => depends_on(operand, drawn),
        Number::Fold(first, rest) => {
            depends_on(first, drawn) || rest.iter().any(|(_, operand)| depends_on(operand, drawn))
        }
        _ => false,
    }
}

/// Emits the statements that give a binder's variables their values. `own` lists the variables of
/// the whole quantifier.
fn bind(
    Input { kind, pattern, ty, code }: &Input<'_, Rust<'_>>,
    own: &[Ident],
    used_once: &[Ident],
) -> TokenStream {
    let span = blaming(&code.tokens[0]);
    let name = &pattern.text;
    let expr = rust::ungrouped(&code.expr);
    let (repeatable, moved) = rust::repeatable_moving(expr, used_once);
    let closure = rust::as_closure(expr);
    let value = match kind {
        InputKind::Drawn if closure.is_some() => code!(__trial.draw(#repeatable)),
        InputKind::Drawn => {
            // A strategy in a variable is only borrowed.
            let source = if rust::is_place(expr) { stream(code.tokens) } else { repeatable };
            let source = enclosed(code.tokens, source);
            let rng = code!(__trial.rng());
            let is_captured =
                rust::is_place(expr) && !own.iter().any(|it| rust::may_mention(expr, it));
            let source = match is_captured {
                true => quote_spanned!(span=> __h::shared_source(&#source)),
                false => quote_spanned!(span=> &#source),
            };
            quote_spanned!(span=> __h::InputSource(#source).draw(#rng))
        }
        InputKind::SetUp if closure.is_some_and(rust::may_take_generator) => {
            code!(__trial.set_up(#name, #repeatable))
        }
        // This closure is the value itself, so it keeps its `move`.
        InputKind::SetUp if closure.is_some() => stream(code.tokens),
        InputKind::SetUp => repeatable,
    };
    let ty = ty.map(stream).map(|ty| code!(: #ty));
    let variables = &pattern.variables;
    let bound = match kind {
        InputKind::SetUp => code!(let #pattern #ty = #value;),
        InputKind::Drawn => code! {
            let __input #ty = {
                use __h::FromStrategy as _;
                #value
            };
            {
                __trial.bind(#name, &__input, __h::Probe::of(&__input).debug()(&__input));
            }
            let #pattern = __input;
        },
    };
    // A value that can be cloned stays alive while the body is checked, since it may guard a resource.
    code!(#(let __spare = __h::Probe::of(&#moved).spare(&#moved);)* #bound let _ = (#(&#variables,)*);)
}
