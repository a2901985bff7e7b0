//! Code that compares laws.

use proc_macro2::TokenStream;
use quote::quote_spanned;

use super::Scope;
use super::value::ReadAs;
use crate::formula::meaning::{Law, Link, Value};
use crate::formula::rust::blaming;

/// What the sampler of a `D` owns besides the quantifiers' values.
pub(super) fn capture() -> TokenStream {
    code!(::core::clone::Clone::clone(&__interner))
}

impl<'t> Scope<'t> {
    /// A `Logic`.
    pub(super) fn laws(&self, laws: &[Law<'t>], links: &[Link<'t>]) -> TokenStream {
        let sampled = |law: &'_ Law<'t>| match law {
            Law::Sampled(label, term) => {
                Some((label.clone(), self.term(term), blaming(&term.body[0])))
            }
            Law::Stated(_) => None,
        };
        let Some(sampled) = laws.iter().map(sampled).collect::<Option<Vec<_>>>() else {
            return code!(::core::compile_error!("a `D` is compared with another `D`"));
        };
        let sides = sampled.iter().map(|(_, term, _)| term.clone()).collect();
        let chain = self.chain(sides, links, |link, index, left, relation, right| {
            let (text, observed) = (&link.text, &sampled[index].0);
            let ratio = link.ratio.as_ref().map_or(code!(1.0), |ratio| self.real(ratio));
            code!(__h::terms::law::compare(&__plan, [#text, #observed], [#left, #right], #relation, #ratio, __h::View {
                table: ::core::clone::Clone::clone(&__interner),
                debug: (&__interner.probe()).debug(),
                order: (&__interner.probe()).order(),
            }))
        });
        let interner = quote_spanned!(sampled[0].2=> __h::ValueInterner::for_observable());
        code!({
            use __h::{WithDebug as _, WithOrd as _, WithoutDebug as _, WithoutOrd as _};
            let __interner = #interner;
            #chain
        })
    }

    /// The `Observer` of a `D`.
    pub(super) fn law_observer(&self, value: &Value<'t>) -> TokenStream {
        let reader = self.value_reader(value, ReadAs::Written);
        code!(__h::terms::law::Interning::new(__batch, &__owned.1, #reader))
    }
}
