//! Emits the code that starts the paths of one sample.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

use super::{Scope, enclosed, lets, variable};
use crate::formula::meaning::{Initial, InitialForm, Named, OwnPath, Rust, Start, Term};
use crate::formula::rust::{self, blaming};
use crate::formula::syntax::Role;
use crate::formula::tokens::stream;

/// Returns a span that points at the path's name, and the variable that holds the path.
fn blamed_variable(named: &Named) -> (Span, Ident) {
    let mut path = variable("path", named.path.0);
    path.set_span(Span::mixed_site().located_at(named.name.span()));
    (path.span(), path)
}

/// Writes a closure from a generator to a path's first state.
pub(super) fn start(Initial { code, form }: &Initial<'_>) -> TokenStream {
    match form {
        InitialForm::Closure => rust::repeatable(rust::ungrouped(&code.expr)),
        InitialForm::Value => {
            let start = start_value(code);
            code!(|_| #start)
        }
        InitialForm::ValueOrFunction => {
            let start = start_value(code);
            code!(|__rng| {
                let __start = #start;
                __h::Probe::of(&__start).first_state(__start, __rng)
            })
        }
    }
}

fn start_value(Rust { tokens, expr, .. }: &Rust<'_>) -> TokenStream {
    if rust::is_place(expr) {
        quote_spanned!(blaming(&tokens[0])=> (#(#tokens)*).clone())
    } else {
        enclosed(tokens, rust::repeatable(expr))
    }
}

impl Scope {
    /// Emits statements that define `__over` and the closure `__start`, which gives the `Paths` of
    /// a sample. Closures that read those paths must use the returned scope.
    pub(super) fn start_all(&self, term: &Term<'_>) -> (TokenStream, Scope) {
        let starts = self.starts(term);
        let (paths, scope) = self.gather(term);
        let is_outer = |named: &&Named| term.own.iter().all(|own| own.named.path != named.path);
        let outer = term.moving.iter().filter(is_outer).map(|named| named.name.to_string());
        let start = code! {
            #(__batch.require_repeatable(#outer);)*
            let (__over, __start) = __h::Over::of(|| { #starts #paths });
        };
        (start, scope)
    }

    /// Emits statements that put each of the term's own paths in its variable.
    pub(super) fn starts(&self, term: &Term<'_>) -> TokenStream {
        let mut starts = TokenStream::new();
        for (index, own) in (0u64..).zip(&term.own) {
            starts.extend(self.path_start(index, own));
            if self.logs_lets
                && let Some(logger) = lets::logger(term, own)
            {
                let path = variable("path", own.named.path.0);
                starts.extend(code!(let #path = #logger.log(#path);));
            }
        }
        starts
    }

    fn path_start(&self, index: u64, own: &OwnPath<'_>) -> TokenStream {
        let path = variable("path", own.named.path.0);
        let rng = code!(__batch.rng(#index));
        let ty = own.ty.map_or(code!(_), stream);
        let new = |start: TokenStream| code!(__h::Path::<#ty>::new(#rng, #start));
        let value = match &own.start {
            Start::Model => new(code!(&__model)),
            Start::Rust(initial) => self.reading(&initial.code, new(start(initial))),
            Start::From(source) => {
                let (span, from) = blamed_variable(source);
                let note = code!(|__known| __batch.note_known_future(__known));
                quote_spanned!(span=> __h::Path::<#ty>::branch(#rng, &#from, #note))
            }
        };
        code!(let #path = #value;)
    }

    /// Emits the `Paths` of a sample, and returns the scope of the closures that read them.
    fn gather(&self, term: &Term<'_>) -> (TokenStream, Scope) {
        let mut scope = self.clone();
        let mut list = code!(());
        let mut cell = code!(__paths.moving);
        for named in &term.moving {
            scope.held.push((named.path, code!(#cell.0.path)));
            scope.absorbed.push((named.path, code!(#cell.0.is_absorbing())));
            cell = code!(#cell.1);
        }
        for named in term.moving.iter().rev() {
            let (span, path) = blamed_variable(named);
            let is_own = term.own.iter().any(|own| own.named.path == named.path);
            let path = if is_own {
                code!(#path)
            } else {
                quote_spanned!(span=> __h::Path::with_same_future(&#path))
            };
            let step = quote_spanned!(span=> #[inline(always)] |__state, __rng| __h::Step::step(__state, __rng));
            let is_absorbing =
                quote_spanned!(span=> #[inline(always)] |__state| __h::Step::is_absorbing(__state));
            list = code!((__h::Moving::new(#path, #step, #is_absorbing), #list));
        }
        let mut still = Vec::new();
        let mut cell = code!(__paths.still);
        for path in term.own.iter().map(|own| own.named.path) {
            if term.moving.iter().all(|moving| moving.path != path) {
                scope.held.push((path, code!(#cell.0)));
                cell = code!(#cell.1);
                still.push(variable("path", path.0));
            }
        }
        let still = still.iter().rfold(code!(()), |list, path| code!((#path, #list)));
        (code!(__h::Paths { moving: #list, still: #still }), scope)
    }

    /// Shows the states of an outermost term's paths, where they have `Debug`, and says which of
    /// them the term reads without ever stepping them, although they have `Step`.
    pub(super) fn describer(&self, term: &Term<'_>) -> TokenStream {
        if self.is_nested {
            return code!(::core::option::Option::None);
        }
        let notes = term.own.iter().map(|OwnPath { named, text, role, .. }| {
            let path = self.path(named.path);
            let is_left_at_start =
                *role == Role::Path && term.moving.is_empty() && !term.nests && term.may_mention(&named.name);
            let can_step = if is_left_at_start { code!(__h::Probe::of(__state).can_step(__state)) } else { code!(false) };
            code! {
                let __state = #path.state();
                __note(__h::ShownState { name: #text, debug: __h::Probe::of(__state).debug()(__state), is_never_stepped: #can_step, is_plain: __h::Probe::of(__state).is_plain() });
            }
        });
        code!(::core::option::Option::Some(&__over.describe(|__paths, __note| {
            #(#notes)*
        })))
    }
}
