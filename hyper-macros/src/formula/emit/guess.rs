//! Emits a `Guess`, whose secret and view are each read as the value of a `D`.

use proc_macro2::TokenStream;
use quote::quote_spanned;

use super::Scope;
use super::value::ReadAs;
use crate::formula::meaning::{Term, Value};
use crate::formula::rust::blaming;
use crate::formula::tokens::find;

/// Puts the interners of its two values around `added`, which adds `term` to the plan.
pub(super) fn with_interners(term: &Term<'_>, added: TokenStream) -> TokenStream {
    let view = find(term.body, |rest| rest[0].is("given")).map_or(0, |given| given + 1);
    let define = |interner: TokenStream, first: usize| {
        // The compiler blames the receiver for a missing trait, so that must point at the value.
        let span = blaming(&term.body[first]);
        let values = quote_spanned!(span=> __values);
        let identity = quote_spanned!(span=> #values.probe().identity());
        code! {
            let __values = &#interner;
            __values.define(#identity, __values.probe().debug(), ::core::option::Option::None);
        }
    };
    let secrets = define(code!(__interner.0), 0);
    let views = define(code!(__interner.1), view);
    let new = code!(__h::terms::distribution::ValueInterner::default());
    // The term comes first, since it tells the compiler the types of the values.
    code!({
        let __interner = (#new, #new);
        let __term = #added;
        #secrets
        #views
        __term
    })
}

impl Scope {
    /// Emits the `Observer` of a `Guess`. `values` has its secret, and its view if it has one.
    pub(super) fn guess_observer(&self, values: &[Value<'_>]) -> TokenStream {
        let secret = self.value_reader(&values[0], ReadAs::Written);
        let view = match values.get(1) {
            Some(view) => self.value_reader(view, ReadAs::Written),
            None => {
                let constant = self.reader(code!(false));
                code!(__h::terms::value::At::new(0, #constant))
            }
        };
        let observer = code!(__h::terms::distribution::DistributionObserver);
        code!(__h::terms::guess::GuessObserver::new(
            &__owned.1,
            #observer::new(__batch, &__owned.1.0, #secret),
            #observer::new(__batch, &__owned.1.1, #view),
        ))
    }
}
