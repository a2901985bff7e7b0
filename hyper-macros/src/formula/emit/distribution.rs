//! Emits comparisons of distributions.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use super::value::ReadAs;
use super::{Scope, enclosed, variable};
use crate::formula::meaning::{Distribution, DistributionForm, Link, StatedDistribution, Value};
use crate::formula::rust::{self, blaming};

/// Emits what the sampler of a `D` owns besides the quantifiers' values.
pub(super) fn capture() -> TokenStream {
    code!(::core::clone::Clone::clone(&__interner))
}

impl Scope {
    /// Emits the `Logic` of a chain of comparisons of distributions, or of a bare `D`.
    pub(super) fn distributions(
        &self,
        distributions: &[Distribution<'_>],
        links: &[Link<'_>],
    ) -> TokenStream {
        let names: Vec<_> = (0..distributions.len()).map(|index| variable("law", index)).collect();
        // The terms come first, since they tell the compiler the type of the values.
        let mut terms = Vec::new();
        let mut statements = Vec::new();
        let mut value_span = None;
        for (distribution, name) in distributions.iter().zip(&names) {
            match distribution {
                Distribution::Sampled(_, term) => {
                    value_span.get_or_insert_with(|| blaming(&term.body[0]));
                    let term = self.term(term);
                    terms.push(code!(let #name = __h::terms::distribution::Side::sampled(#term);));
                }
                Distribution::Baseline => {
                    statements.push(code!(let #name = __h::terms::distribution::Side::baseline();))
                }
                Distribution::Stated(stated) => {
                    let text = &stated.text;
                    let statement = self.statement(stated);
                    statements
                        .push(code!(let #name = __h::terms::distribution::Side::stated(#text, #statement);));
                }
            }
        }
        let span = value_span.expect("each link has a `D`");
        // The compiler blames the receiver for a missing trait, so that must point at the value.
        let interner = quote_spanned!(span=> __interner);
        let identity = quote_spanned!(span=> #interner.probe().identity());
        let order = (links.iter().any(|link| link.is_over_ranges))
            .then(|| quote_spanned!(span=> #interner.probe().require_order();));
        let says_items = links.iter().any(|link| link.says_items);
        let sequence =
            says_items.then(|| quote_spanned!(span=> #interner.probe().require_sequence();));
        let is_sampled = |side: &Distribution<'_>| matches!(side, Distribution::Sampled(..));
        // A stated distribution may be what tells the compiler the type of the items, so this comes last.
        let items = distributions.windows(2).any(|pair| pair.iter().all(is_sampled)).then(|| {
            code!({
                let __probe = __interner.probe();
                __interner.define_items(__probe.items(__probe.item_debug(), __probe.item_order()), #says_items);
            })
        });

        let chain = match distributions {
            [Distribution::Sampled(label, term)] => {
                let text = &term.text;
                let side = &names[0];
                code!(__h::terms::distribution::overview(&__plan, #text, #label, &#side, &__interner))
            }
            _ => self.compare_distributions(distributions, &names, links),
        };
        code!({
            let __interner = __h::terms::distribution::ValueInterner::default();
            #(#terms)*
            __interner.define(#identity, __interner.probe().debug(), __interner.probe().order());
            #order
            #sequence
            #(#statements)*
            #items
            #chain
        })
    }

    /// Emits the comparison of each two neighbours. The variables `names` hold their `Side`s.
    fn compare_distributions(
        &self,
        distributions: &[Distribution<'_>],
        names: &[Ident],
        links: &[Link<'_>],
    ) -> TokenStream {
        let sides = names.iter().map(|name| code!(#name)).collect();
        self.chain(sides, links, |link, index, left, relation, right| {
            let observed =
                distributions[index..].iter().find_map(|distribution| match distribution {
                    Distribution::Sampled(label, _) => Some(label),
                    Distribution::Stated(_) | Distribution::Baseline => None,
                });
            let ratio = link.ratio.as_ref().map_or(code!(1.0), |ratio| self.real(ratio));
            let text = &link.text;
            let says_ranges = link.is_over_ranges;
            let says_low_bits = link.says_low_bits;
            let says_items = link.says_items;
            let is_alone = links.len() == 1;
            let link = code!(__h::terms::distribution::Link {
                text: #text,
                observed: #observed,
                relation: #relation,
                ratio: #ratio,
                says_ranges: #says_ranges,
                says_low_bits: #says_low_bits,
                says_items: #says_items,
                is_alone: #is_alone,
            });
            code!(__h::terms::distribution::compare(&__plan, #link, [#left, #right], &__interner))
        })
    }

    /// Emits the `Statement` of a stated distribution.
    fn statement(
        &self,
        StatedDistribution { form, argument, .. }: &StatedDistribution<'_>,
    ) -> TokenStream {
        let tokens = argument.tokens;
        let interner = code!(&__interner);
        let span = blaming(&tokens[0]);
        let repeatable = enclosed(tokens, rust::repeatable(&argument.expr));
        match form {
            DistributionForm::Uniform => {
                let items = code!(__items);
                let call = quote_spanned!(span=> __h::terms::distribution::Items::of(&#items, #interner).uniform(#interner, #items));
                code!(match #repeatable { __items => #call })
            }
            DistributionForm::Weights => {
                quote_spanned!(span=> __h::terms::distribution::weights(#interner, #repeatable))
            }
            DistributionForm::Cdf => {
                let is_named = rust::is_place(&argument.expr) || rust::is_name(&argument.expr);
                let function = if is_named { self.plain(argument) } else { repeatable };
                let points = code!(__points);
                let call = quote_spanned!(span=> #points.evaluate(&#function));
                let (values, unpack) = self.environment(code!(__owned));
                code!(__h::terms::distribution::cdf(#interner, #values, |__owned, __points| { #unpack #call }))
            }
        }
    }

    /// Emits the `Observer` of a `D`.
    pub(super) fn distribution_observer(&self, value: &Value<'_>) -> TokenStream {
        let reader = self.value_reader(value, ReadAs::Written);
        code!(__h::terms::distribution::DistributionObserver::new(__batch, &__owned.1, #reader))
    }
}
