//! Emits the code that adds a term to the plan, with the sampler that starts and observes its
//! paths.

use proc_macro2::TokenStream;

use super::Scope;
use super::lets::LetLoggers;
use crate::formula::kind::Kind;
use crate::formula::meaning::{Observed, Term};

impl Scope {
    /// Adds the term to the plan, and gives its `Expr`.
    pub(super) fn term(&self, term: &Term<'_>) -> TokenStream {
        let (values, unpack) = self.environment(code!(&__owned.0));
        let inside = Scope { is_nested: self.is_nested, has_tests: term.nests, ..Scope::default() };
        let spec = spec(term);
        let extra = extra_capture(term);
        let sampler = inside.sampler(term);
        let added =
            code!(__plan.term(#spec, (#values, #extra), |__owned, __batch| { #unpack #sampler }));
        let added = self.with_family(term, added);
        if term.kind == Kind::Guess { super::guess::with_interners(term, added) } else { added }
    }

    fn sampler(&self, term: &Term<'_>) -> TokenStream {
        if let Observed::InnerTerm(inner) = &term.observed {
            let text = &term.text;
            let starts = self.starts(term);
            let inner = Scope { is_nested: true, ..Scope::default() }.number(inner);
            return code!(__h::terms::expected::draw(__batch, &|__draw| {
                #starts
                let __plan = __h::Plan::nested();
                let __built = #inner;
                __draw.of(#text, __plan, __built)
            }));
        }
        let logs_lets = !self.is_nested;
        let LetLoggers { declare, choose_formats } =
            if logs_lets { LetLoggers::of(term) } else { LetLoggers::default() };
        let (start, scope) = Scope { logs_lets, ..self.clone() }.start_all(term);
        let describe = scope.describer(term);
        let observer = scope.observer(term);
        // The observer comes first, since an atom may be what tells the compiler the type of a state.
        let nested = term.nests.then(|| code!(let __nested = __h::NestedTests::new(__batch);));
        code! {
            #declare
            #start
            #nested
            let __observer = #observer;
            #choose_formats
            __h::draw(__batch, __start, #describe, __observer);
        }
    }

    /// Emits the `Observer` of a term. `self` must be the scope of the term's paths.
    pub(super) fn observer(&self, term: &Term<'_>) -> TokenStream {
        match &term.observed {
            Observed::Event { event, given } => {
                let event = self.monitor(event);
                match given.as_ref().map(|given| self.monitor(given)) {
                    None => code!(__h::terms::probability::EventObserver(#event)),
                    Some(given) => code!(__h::terms::probability::EventGiven::new(#event, #given)),
                }
            }
            Observed::Mean { value, range, given } => {
                self.mean_observer(value, range.as_ref(), given.as_ref())
            }
            Observed::Values(values) => match term.kind {
                Kind::Distribution => self.distribution_observer(&values[0]),
                Kind::Guess => self.guess_observer(values),
                Kind::Probability | Kind::Mean | Kind::Time => unreachable!("it lists no values"),
            },
            Observed::InnerTerm(_) | Observed::Work(_) => {
                unreachable!("it has a sampler of its own")
            }
        }
    }
}

/// Emits the term's `&'static TermSpec`.
fn spec(term: &Term<'_>) -> TokenStream {
    let Term { text, own, observed, nests, premises, .. } = term;
    let has_lets = !LetLoggers::of(term).is_empty();
    let kind = match (term.kind, observed) {
        (Kind::Probability, Observed::InnerTerm(_)) => code!(expected::KIND),
        (Kind::Probability, Observed::Event { given: None, .. }) => code!(probability::KIND),
        (Kind::Probability, _) => code!(probability::CONDITIONAL_KIND),
        (Kind::Mean, Observed::Mean { given: None, .. }) => code!(mean::KIND),
        (Kind::Mean, _) => code!(mean::CONDITIONAL_KIND),
        (Kind::Distribution, _) => code!(distribution::KIND),
        (Kind::Guess, Observed::Values(values)) if values.len() == 1 => code!(guess::BLIND_KIND),
        (Kind::Guess, _) => code!(guess::KIND),
        (Kind::Time, _) => unreachable!("it has a sampler of its own"),
    };
    let paths = own.len() as u64;
    code!(&__h::TermSpec { text: #text, kind: __h::terms::#kind, paths: #paths, has_lets: #has_lets, nests: #nests, premises: &[#(#premises),*] })
}

/// Emits what a term's sampler owns besides the quantifiers' values. The sampler calls it
/// `__owned.1`.
pub(super) fn extra_capture(term: &Term<'_>) -> TokenStream {
    match term.kind {
        Kind::Distribution | Kind::Guess => super::distribution::capture(),
        Kind::Probability | Kind::Mean | Kind::Time => code!(()),
    }
}
