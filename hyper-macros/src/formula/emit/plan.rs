//! Emits the code that builds a plan: a claim's logic, and the arithmetic of its terms.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

use super::inputs::depends_on;
use super::{Hoisted, Scope, enclosed, unpack, variable, variant};
use crate::formula::meaning::{Arithmetic, Claim, Link, Number, Quantifier};
use crate::formula::rust::{blaming, is_name, is_place};
use crate::formula::syntax::{Junction, Operation};
use crate::formula::tokens::stream;

fn junction(junction: Junction, fill: TokenStream, close: TokenStream) -> TokenStream {
    let connective = variant(junction);
    code!({
        let mut __junction = __plan.junction(__h::monitor::Connective::#connective);
        #fill
        __junction.#close
    })
}

fn push(part: TokenStream) -> TokenStream {
    code!(if __junction.is_open() { let __part = #part; __junction.push(__part); })
}

/// Emits arithmetic in which primitive numbers become `f64`, and other types use their own
/// operators.
fn arithmetic(tree: &Arithmetic<'_>, span: Span) -> TokenStream {
    let apply = |operands: TokenStream, names: TokenStream, result: TokenStream| {
        let converted = code!(__h::Probe::of(&__operands).operands(__operands));
        code!(match #operands { __operands => { let #names = #converted; #result } })
    };
    match tree {
        Arithmetic::Operand(tokens) => enclosed(tokens, stream(tokens)),
        Arithmetic::Negative(operand) => {
            let operand = arithmetic(operand, span);
            apply(code!((#operand,)), code!((__x,)), quote_spanned!(span=> -__x))
        }
        Arithmetic::Fold(first, rest) => {
            rest.iter().fold(arithmetic(first, span), |left, (operation, right)| {
                let result = match operation {
                    Operation::Add => quote_spanned!(span=> __x + __y),
                    Operation::Sub => quote_spanned!(span=> __x - __y),
                    Operation::Mul => quote_spanned!(span=> __x * __y),
                    Operation::Div => quote_spanned!(span=> __x / __y),
                    _ => unreachable!("the others are written as functions"),
                };
                let right = arithmetic(right, span);
                apply(code!((#left, #right)), code!((__x, __y)), result)
            })
        }
    }
}

impl Scope {
    /// Emits an expression of type `Logic`.
    pub(super) fn claim(&self, claim: &Claim<'_>, hoisted: &mut Hoisted) -> TokenStream {
        match claim {
            Claim::Known(text, condition) => {
                hoisted.is_open = false;
                let value = self.sure(condition);
                code!(__plan.known(#text, #value))
            }
            Claim::Not(operand) => {
                let operand = self.claim(operand, hoisted);
                code!(__h::Logic::negated(#operand))
            }
            Claim::Junction(kind, parts) => junction(
                *kind,
                parts.iter().map(|part| push(self.claim(part, hoisted))).collect(),
                code!(close()),
            ),
            Claim::Implies(warning, sides) => {
                let [premise, conclusion] = sides.each_ref().map(|side| self.claim(side, hoisted));
                let conclusion = push(conclusion);
                junction(
                    Junction::Or,
                    code!(let __part = #premise; __junction.assume(#warning, __part); #conclusion),
                    code!(close()),
                )
            }
            Claim::Iff(sides) => {
                let [left, right] = sides.each_ref().map(|side| self.claim(side, hoisted));
                code!(__h::Logic::iff(#left, #right))
            }
            Claim::Quantified(warning, quantifier, body) => junction(
                quantifier.junction,
                self.unroll(quantifier, body, hoisted),
                code!(close_range(#warning)),
            ),
            Claim::Inputs(inputs, body) => self.inputs(inputs, body),
            Claim::Numbers(sides, links) => {
                let numbers = sides.iter().map(|side| self.number(side)).collect();
                self.chain(numbers, links, |link, at, left, relation, right| {
                    let text = &link.text;
                    let is_drawn =
                        sides[at..at + 2].iter().any(|side| depends_on(side, &self.drawn));
                    let compare = if is_drawn { code!(compare_with_drawn) } else { code!(compare) };
                    code!(__plan.#compare(#text, #left, #relation, #right))
                })
            }
            Claim::Distributions(distributions, links) => self.distributions(distributions, links),
            Claim::Times(terms, links) => self.times(terms, links),
        }
    }

    fn unroll(
        &self,
        quantifier: &Quantifier<'_>,
        body: &Claim<'_>,
        hoisted: &mut Hoisted,
    ) -> TokenStream {
        let Quantifier { text, depth, pattern, .. } = quantifier;
        let mut values = self.values(quantifier);
        if hoisted.is_open {
            let name = variable("range", hoisted.ranges.len());
            let at = Span::mixed_site().located_at(quantifier.values.tokens[0].span());
            let range = std::mem::replace(&mut values, code!(#name));
            hoisted
                .ranges
                .push((name, quote_spanned!(at=> ::core::iter::IntoIterator::into_iter(#range))));
        }
        let item = variable("item", *depth);
        let names = &pattern.text;
        let variables = unpack(*depth, pattern);
        let binding = variable("binding", *depth);
        let part = push(self.with(quantifier).claim(body, &mut Hoisted::closed()));
        code! {
            for #item in #values {
                if !__junction.bind(#text, #names, __h::Probe::of(&#item).debug()(&#item)) {
                    break;
                }
                let #binding = __plan.latest_binding();
                #variables
                #part
            }
        }
    }

    /// Builds each side once, and compares each two neighbours.
    pub(super) fn chain(
        &self,
        sides: Vec<TokenStream>,
        links: &[Link<'_>],
        compare: impl Fn(&Link<'_>, usize, TokenStream, TokenStream, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let mut comparisons: Vec<_> = links
            .iter()
            .enumerate()
            .map(|(left, link)| {
                let name = variant(link.relation);
                let right = left + 1;
                let epsilon = link
                    .epsilon
                    .as_ref()
                    .map(|epsilon| self.real(epsilon))
                    .map(|epsilon| code!((#epsilon)));
                compare(
                    link,
                    left,
                    code!(&__sides[#left]),
                    code!(__h::Relation::#name #epsilon),
                    code!(&__sides[#right]),
                )
            })
            .collect();
        let logic = match comparisons.len() {
            1 => comparisons.remove(0),
            _ => {
                junction(Junction::And, comparisons.into_iter().map(push).collect(), code!(close()))
            }
        };
        code!({ let __sides = [#(#sides),*]; #logic })
    }

    /// Emits an expression of the runtime's type `Expr`.
    pub(super) fn number(&self, number: &Number<'_>) -> TokenStream {
        match number {
            Number::Integer(_) | Number::Rust(_) | Number::Arithmetic(..) => {
                let value = self.real(number);
                code!(__h::Expr::Constant(#value))
            }
            Number::Baseline => code!(__h::Expr::BASELINE),
            Number::Term(term) => self.term(term),
            Number::Apply(function, operand) => {
                let function = Ident::new(function, Span::mixed_site());
                let operand = self.number(operand);
                code!(__h::Expr::apply(#operand, __h::Unary::#function))
            }
            Number::Fold(first, rest) if rest.is_empty() => self.number(first),
            Number::Fold(first, rest) => {
                let first = self.number(first);
                let steps = rest.iter().map(|(operation, operand)| {
                    let operation = variant(operation);
                    let operand = self.number(operand);
                    code!(__so_far = __so_far.combine(__h::Binary::#operation, #operand);)
                });
                code!({ let mut __so_far = #first; #(#steps)* __so_far })
            }
        }
    }

    /// Emits an `f64`. The number must have no term in it.
    pub(super) fn real(&self, number: &Number<'_>) -> TokenStream {
        match number {
            Number::Integer(value) => value.clone(),
            // A variable may be a reference or an integer; any other code may need to be told its type.
            Number::Rust(source) if is_place(&source.expr) || is_name(&source.expr) => {
                let tokens = source.tokens;
                self.reading(
                    source,
                    quote_spanned!(blaming(&tokens[0])=> __h::Real::real(#(#tokens)*)),
                )
            }
            Number::Rust(source) => {
                let value = self.plain(source);
                code!({ let __constant: f64 = #value; __constant })
            }
            Number::Arithmetic(source, tree) => {
                let value = self.reading(source, arithmetic(tree, blaming(&source.tokens[0])));
                code!({
                    let __constant: f64 = #value;
                    __constant
                })
            }
            _ => {
                let number = self.number(number);
                code!(__h::Expr::constant(&#number))
            }
        }
    }
}
