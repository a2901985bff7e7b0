//! Emits the code that lets the copies of a term under a quantifier read the same runs.

use proc_macro2::TokenStream;

use super::term::extra_capture;
use super::{Scope, variable};
use crate::formula::meaning::{Start, Term};
use crate::formula::rust;

impl Scope {
    /// Extends `added`, which adds `term` to the plan, so that the term also joins a family of
    /// copies. That is possible only if its starts do not read the innermost quantifier's
    /// variables.
    pub(super) fn with_family(&self, term: &Term<'_>, added: TokenStream) -> TokenStream {
        let starts_mention = |variable| {
            term.own.iter().any(|own| {
                matches!(&own.start, Start::Rust(start) if rust::may_mention(&start.code.expr, variable))
            })
        };
        let in_starts = self
            .quantifiers
            .iter()
            .rposition(|(_, pattern)| pattern.variables.iter().any(starts_mention));
        if self.is_nested
            || term.nests
            || in_starts.map_or(0, |at| at + 1) == self.quantifiers.len()
        {
            return added;
        }
        let binding = in_starts.map_or(code!(0), |at| {
            let binding = variable("binding", self.quantifiers[at].0);
            code!(#binding)
        });
        let family = variable("family", self.families.borrow().len());
        self.families.borrow_mut().push((family.clone(), self.family_sampler(term)));
        let (values, _) = self.environment(TokenStream::new());
        let extra = extra_capture(term);
        code!({
            let __term = #added;
            #family.add(&__term, #binding, (#values, #extra));
            __term
        })
    }

    /// The observers outlive the closure that makes each, so they own the values that they read.
    fn family_sampler(&self, term: &Term<'_>) -> TokenStream {
        let (_, unpack) = self.environment(code!(&__owned.0));
        let (start, mut scope) = Scope::default().start_all(term);
        scope.quantifiers = self
            .quantifiers
            .iter()
            .filter(|(_, pattern)| pattern.variables.iter().any(|name| term.may_mention(name)))
            .cloned()
            .collect();
        let (read_values, _) = scope.environment(TokenStream::new());
        let observer = scope.observer(term);
        code!(|__members| {
            let (__owned, __batch) = __members[0];
            #unpack
            #start
            if !__over.probe().is_sync() || !__h::is_cheap_to_clone(&#read_values) {
                return;
            }
            __h::draw_shared(__members, __start, |__owned, __batch| { #unpack #observer });
        })
    }
}
