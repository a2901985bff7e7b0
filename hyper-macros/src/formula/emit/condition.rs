//! Emits conditions on the current states.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::Expr;

use super::{Hoisted, Scope, range, unpack, variable, variant};
use crate::formula::meaning::{Condition, Dependence, Premise, Quantifier, Rust, Test};
use crate::formula::rust::blaming;
use crate::formula::syntax::Junction;
use crate::formula::tokens::stream;

impl Scope {
    /// Emits a `bool`. The condition must have no nested test.
    pub(super) fn sure(&self, condition: &Condition<'_>) -> TokenStream {
        match condition {
            Condition::Atom(source) => self.atom(source),
            Condition::Close(parts) => {
                let [left, epsilon, right] = parts.each_ref().map(|part| self.real(part));
                code!(__h::Relation::Within(#epsilon).holds(#left, #right))
            }
            Condition::Compare(left, sign, right) => {
                let left = self.place(left);
                let sign = stream(sign);
                let right = self.place(right);
                code!((#left #sign #right))
            }
            Condition::Not(operand) => {
                let operand = self.sure(operand);
                code!((!#operand))
            }
            Condition::Junction(junction, parts) => {
                let parts = parts.iter().map(|part| self.sure(part));
                if *junction == Junction::And {
                    code!((#((#parts))&&*))
                } else {
                    code!((#((#parts))||*))
                }
            }
            Condition::Implies(Premise(index), sides) => {
                let [premise, conclusion] = sides.each_ref().map(|side| self.sure(side));
                code!((!__batch.premise(#index, #premise) || #conclusion))
            }
            Condition::Iff(sides) => {
                let [left, right] = sides.each_ref().map(|side| self.sure(side));
                code!(((#left) == (#right)))
            }
            Condition::Quantified(Premise(index), quantifier, body) => {
                let Quantifier { junction, text, depth, pattern, .. } = quantifier;
                let item = variable("item", *depth);
                let variables = unpack(*depth, pattern);
                let values = range(quantifier);
                let body = self.sure(body);
                let search = if *junction == Junction::And { code!(all) } else { code!(any) };
                self.reading(&quantifier.values, code!(::core::iter::Iterator::#search(&mut __batch.each(#text, #index, #values), |#item| { #variables #body })))
            }
            Condition::Test(_) => unreachable!("a condition with a test is not sure"),
        }
    }

    /// Emits an `Option<bool>`, which is evaluated from left to right by Kleene's logic.
    pub(super) fn unsure(&self, condition: &Condition<'_>) -> TokenStream {
        let join = |connective: TokenStream, left: TokenStream, right: TokenStream| code!(__h::monitor::Connective::#connective.lazily(#left, || #right));
        match condition {
            _ if condition.is_sure() => {
                let value = self.sure(condition);
                code!(::core::option::Option::Some(#value))
            }
            Condition::Not(operand) => {
                let operand = self.unsure(operand);
                code!(::core::option::Option::map(#operand, |__value| !__value))
            }
            Condition::Junction(junction, parts) => {
                let connective = variant(junction);
                super::monitor::balanced(parts, &|part| self.unsure(part), &|left, right| {
                    join(code!(#connective), left, right)
                })
            }
            Condition::Implies(Premise(index), sides) => {
                let [premise, conclusion] = sides.each_ref().map(|side| self.unsure(side));
                join(
                    code!(Implies),
                    code!(::core::option::Option::map(#premise, |__held| __batch.premise(#index, __held))),
                    conclusion,
                )
            }
            Condition::Iff(sides) => {
                join(code!(Iff), self.unsure(&sides[0]), self.unsure(&sides[1]))
            }
            Condition::Test(test) => self.test(test),
            _ => unreachable!("any other condition is sure"),
        }
    }

    fn atom(&self, source: &Rust<'_>) -> TokenStream {
        let tokens = source.tokens;
        // A block or a macro may diverge, and then only a plain `bool` can be its type.
        let is_opaque = match &*source.expr {
            Expr::Block(_) | Expr::If(_) | Expr::Match(_) => true,
            Expr::Macro(call) => call.mac.path.get_ident().is_some(),
            _ => false,
        };
        let at = blaming(&tokens[0]);
        let value = super::enclosed(tokens, stream(tokens));
        let judge = if is_opaque {
            quote_spanned!(at=> <bool as __h::Truth>::truth)
        } else {
            quote_spanned!(at=> __h::Truth::truth)
        };
        self.reading(source, quote_spanned!(at=> #judge(#value)))
    }

    /// Works like `plain`, but does not move a place out of its path.
    fn place(&self, source: &Rust<'_>) -> TokenStream {
        if source.reads.is_empty() || !crate::formula::rust::is_place(&source.expr) {
            return self.plain(source);
        }
        let tokens = stream(source.tokens);
        let reference = self.reading(source, code!(&#tokens));
        code!((*#reference))
    }

    fn test(&self, Test { site, claim, reads, dependence }: &Test<'_>) -> TokenStream {
        let inputs = match dependence {
            Dependence::Nothing => code!(Nothing),
            Dependence::Fixed(unless_drawn) => {
                let paths = unless_drawn.iter().map(|&path| self.path(path));
                code!(fixed_unless(false #(|| #paths.has_drawn())*))
            }
            Dependence::Unordered => code!(Paths { all_absorbed: true }),
            Dependence::Starts => code!(Paths { all_absorbed: false }),
            Dependence::States => {
                let each = self
                    .absorbed
                    .iter()
                    .filter(|(path, _)| reads.contains(path))
                    .map(|(_, is_absorbed)| is_absorbed);
                code!(Paths { all_absorbed: true #(&& #each)* })
            }
        };
        let names = reads.iter().map(|path| variable("path", path.0));
        let paths = reads.iter().map(|&path| self.path(path));
        let instance = if self.quantifiers.is_empty() { code!(0) } else { code!(__owned.1) };
        let logic =
            Scope { is_nested: true, ..Scope::default() }.claim(claim, &mut Hoisted::closed());
        code!(__nested.answer(__h::Site { index: #site, instance: #instance }, __h::Inputs::#inputs, &|__inner| {
            #(let #names: &__h::Path<_> = &#paths;)*
            let __plan = __h::Plan::nested();
            let __built = #logic;
            __inner.check(__plan, __built)
        }))
    }
}
