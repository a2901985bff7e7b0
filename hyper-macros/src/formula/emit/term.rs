//! Code that samples a term: it starts the paths, and hands them to the runtime's loop.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

use super::{Scope, enclosed, variable};
use crate::formula::meaning::{Named, Rust, Sample, Start, Term};
use crate::formula::rust::{self, blaming};
use crate::formula::tokens::closure_head_length;

/// The variable that holds a path, and the span at which errors about it point to its name.
fn blamed_variable(named: &Named) -> (Span, Ident) {
    let mut path = variable("path", named.path.0);
    path.set_span(Span::mixed_site().located_at(named.name.span()));
    (path.span(), path)
}

impl<'t> Scope<'t> {
    /// Adds the term to the plan, and gives its `Expr`.
    pub(super) fn term(&self, term: &Term<'t>) -> TokenStream {
        let Term { text, nests, premises, .. } = term;
        let (values, unpack) = self.environment(code!(&__owned.0));
        let inside = Scope { is_nested: self.is_nested, has_tests: *nests, ..Scope::default() };
        let (kind, table) = match &term.sample {
            Sample::Event { given: None, .. } => (code!(probability::KIND), None),
            Sample::Event { .. } => (code!(probability::CONDITIONAL_KIND), None),
            Sample::Amount(_) => (code!(expected::KIND), None),
            Sample::Value { .. } => {
                (code!(law::KIND), Some(code!(::core::clone::Clone::clone(&__table))))
            }
        };
        let sampler = inside.sampler(term);
        code! {
            __plan.term(
                &__h::TermSpec { text: #text, kind: __h::terms::#kind, nests: #nests, premises: &[#(#premises),*] },
                (#values, #table),
                |__owned, __batch| { #unpack #sampler },
            )
        }
    }

    fn sampler(&self, term: &Term<'t>) -> TokenStream {
        let starts = TokenStream::from_iter(
            (0u64..).zip(&term.own).map(|(index, (own, start))| self.path_start(index, own, start)),
        );
        let (paths, scope) = self.gather(term);
        let draw = match &term.sample {
            Sample::Amount(amount) => {
                let (text, amount) =
                    (&term.text, Scope { is_nested: true, ..Scope::default() }.number(amount));
                return code!(__h::terms::expected::draw(__batch, &|__draw| {
                    #starts
                    let __plan = __h::Plan::nested();
                    let __built = #amount;
                    __draw.of(#text, __plan, __built)
                }));
            }
            Sample::Event { event, given } => {
                let (describe, event) = (scope.describer(term), scope.monitor(event));
                match given.as_ref().map(|given| scope.monitor(given)) {
                    None => code!(#describe, __h::terms::probability::Event(#event)),
                    Some(given) => {
                        code!(#describe, __h::terms::probability::EventGiven::new(#event, #given))
                    }
                }
            }
            Sample::Value { value, when } => {
                let when = when.as_ref().map_or(code!(true), |when| scope.sure(when));
                let value = scope.reading(value, enclosed(value.tokens, rust::owned(value.tokens)));
                let observe = code!(__over.read(|__paths| {
                    use __h::ToOwned as _;
                    if #when { ::core::option::Option::Some(#value) } else { ::core::option::Option::None }
                }));
                code!(::core::option::Option::None, __h::terms::law::ValueWhen::new(&__owned.1, #observe))
            }
        };
        let nested = term.nests.then(|| code!(let __nested = __h::NestedTests::new(__batch);));
        code! {
            let (__over, __start) = __h::Over::of(|| { #starts #paths });
            #nested
            __h::draw(__batch, __start, #draw);
        }
    }

    fn path_start(&self, index: u64, own: &Named, start: &Start<'t>) -> TokenStream {
        let (path, rng) = (variable("path", own.path.0), code!(__batch.rng(#index)));
        let value = match start {
            Start::Model => code!(__h::Path::new(#rng, &__model)),
            Start::Rust(source) => {
                let start = self.start(source);
                self.reading(source, code!(__h::Path::new(#rng, #start)))
            }
            Start::From(source) => {
                let (span, from) = blamed_variable(source);
                quote_spanned!(span=> __h::Path::branch(#rng, &#from))
            }
        };
        code!(let #path = #value;)
    }

    /// A closure from a generator to a path's first state.
    pub(super) fn start(&self, Rust { tokens, .. }: &Rust<'_>) -> TokenStream {
        if closure_head_length(tokens).is_some() {
            return rust::repeatable(tokens);
        }
        if rust::is_place(tokens) {
            return quote_spanned!(blaming(&tokens[0])=> |_| (#(#tokens)*).clone());
        }
        let start = enclosed(tokens, rust::repeatable(tokens));
        code!(|_| #start)
    }

    /// The `Paths` of a sample, and the scope of the closures that read them.
    fn gather(&self, term: &Term<'t>) -> (TokenStream, Scope<'t>) {
        let mut scope = self.clone();
        let (mut list, mut cell) = (code!(()), code!(__paths.moving));
        for named in &term.moving {
            scope.held.push((named.path, code!(#cell.0.path)));
            scope.absorbed.push((named.path, code!(#cell.0.is_absorbing())));
            cell = code!(#cell.1);
        }
        for named in term.moving.iter().rev() {
            let (span, path) = blamed_variable(named);
            let is_own = term.own.iter().any(|(own, _)| own.path == named.path);
            let path = if is_own {
                code!(#path)
            } else {
                quote_spanned!(span=> __h::Path::replay(&#path))
            };
            let step = quote_spanned!(span=> #[inline(always)] |__state, __rng| ::hyperpctl::Step::step(__state, __rng));
            let is_absorbing = quote_spanned!(span=> #[inline(always)] |__state| ::hyperpctl::Step::is_absorbing(__state));
            list = code!((__h::Moving::new(#path, #step, #is_absorbing), #list));
        }
        let is_still = |own: &&Named| term.moving.iter().all(|moving| moving.path != own.path);
        let still = Vec::from_iter(
            term.own.iter().map(|(own, _)| own).filter(is_still).map(|own| own.path),
        );
        for (index, &path) in still.iter().enumerate() {
            let index = syn::Index::from(index);
            scope.held.push((path, code!(__paths.still.#index)));
        }
        let still = still.iter().map(|path| variable("path", path.0));
        (code!(__h::Paths { moving: #list, still: (#(#still,)*) }), scope)
    }

    /// Shows the states of an outermost term's paths, where they have `Debug`.
    fn describer(&self, term: &Term<'t>) -> TokenStream {
        if self.is_nested {
            return code!(::core::option::Option::None);
        }
        let notes = term.own.iter().map(|(own, _)| {
            let (name, path) = (own.name.to_string(), self.path(own.path));
            code!(let __state = #path.state(); __note(#name, (&__h::Probe::of(__state)).debug()(__state));)
        });
        code!(::core::option::Option::Some(&__over.describe(|__paths, __note| {
            use __h::{WithDebug as _, WithoutDebug as _};
            #(#notes)*
        })))
    }
}
