//! Writes the code. Its own variables have hygienic names, so they can hide none of the user's.

/// This is `quote!` with the hygiene of `macro_rules!`.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod condition;
mod discarded;
mod distribution;
mod family;
mod guess;
mod inputs;
mod lets;
mod monitor;
mod paths;
mod plan;
mod response;
mod term;
mod time;
mod value;

use std::cell::RefCell;
use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote_spanned};

use super::meaning::{Body, Formula, Named, PathId, Quantifier, Rust};
use super::rust::{self, Pattern, blaming};
use super::syntax::Tokens;
use super::tokens::stream;

pub fn formula(formula: &Formula<'_>, text: &str) -> TokenStream {
    let scope = Scope::default();
    let model = formula.model.as_ref().map(|(ty, start)| {
        let span = blaming(&ty[0]);
        let start = match start {
            Some(start) => paths::start(start),
            None => quote_spanned!(span=> |_| <#(#ty)* as ::core::default::Default>::default()),
        };
        let ty = stream(ty);
        code!(let __model = __h::starter::<#ty, _>(#start);)
    });
    let mut hoisted = Hoisted::open();
    let (built, carry_out) = match &formula.body {
        Body::Property(claim) => (scope.claim(claim, &mut hoisted), code!(check)),
        Body::Query(number) => (scope.number(number), code!(estimate)),
        Body::Distance(claim) => (scope.claim(claim, &mut hoisted), code!(estimate_distance)),
        Body::Summary(claim) => (scope.claim(claim, &mut hoisted), code!(summarize)),
    };
    let carried_out =
        scope.with_plan(code!(__h::Plan::outermost()), hoisted, built, code!(__run.#carry_out));
    code! {{
        let __listing = __h::Listing { text: #text, file: ::core::file!(), line: ::core::line!() };
        __h::Formula::new(__listing, move |__run| {
            #model
            #carried_out
        })
    }}
}

/// Describes the variables that generated code can see at some place.
#[derive(Clone, Default)]
struct Scope {
    /// Each path in `__paths` is reached by this expression. Any other path has a variable of its
    /// own.
    held: Vec<(PathId, TokenStream)>,
    /// Each held path that steps has an expression here that tells whether it is absorbed.
    absorbed: Vec<(PathId, TokenStream)>,
    /// A closure made here must own the values of these quantifiers, listed by depth and pattern.
    quantifiers: Vec<(usize, Rc<Pattern>)>,
    /// These variables are drawn inputs, or are set up from them.
    drawn: Vec<Ident>,
    is_nested: bool,
    /// The surrounding term has nested tests, so the variable `__nested` exists.
    has_tests: bool,
    /// Whether the `let`s of the term that starts here have their loggers.
    logs_lets: bool,
    /// Each term whose copies may share runs has a variable that collects them, and a sampler.
    families: Rc<RefCell<Vec<(Ident, TokenStream)>>>,
}

/// Collects the ranges of the first quantifiers. They are evaluated before the plan is made, so
/// that their values may borrow from temporaries.
struct Hoisted {
    ranges: Vec<(Ident, TokenStream)>,
    /// This becomes false once plain Rust or a quantifier may decide whether later ranges are
    /// evaluated.
    is_open: bool,
}

impl Hoisted {
    fn open() -> Self {
        Hoisted { ranges: Vec::new(), is_open: true }
    }

    fn closed() -> Self {
        Hoisted { ranges: Vec::new(), is_open: false }
    }
}

fn variable(prefix: &str, number: usize) -> Ident {
    format_ident!("__{prefix}{number}", span = Span::mixed_site())
}

/// Names the runtime's variant that has the same name as this variant of the syntax tree.
fn variant(value: impl std::fmt::Debug) -> Ident {
    Ident::new(&format!("{value:?}"), Span::mixed_site())
}

/// Wraps `code` in parentheses that no lint blames on the user, though errors point at `tokens`.
fn enclosed(tokens: Tokens<'_>, code: TokenStream) -> TokenStream {
    let mut group = Group::new(Delimiter::Parenthesis, code);
    group.set_span(tokens.first().map_or_else(Span::mixed_site, blaming));
    group.into_token_stream()
}

/// Emits the range of a quantifier. The caller must bind the path variables that it reads.
fn range(Quantifier { values, .. }: &Quantifier<'_>) -> TokenStream {
    enclosed(values.tokens, rust::repeatable(&values.expr))
}

/// Binds a quantifier's variables to its current value.
fn unpack(depth: usize, pattern: &Pattern) -> TokenStream {
    let item = variable("item", depth);
    let names = &pattern.variables;
    quote_spanned! {Span::mixed_site().located_at(pattern.span)=>
        let #pattern = ::core::clone::Clone::clone(&#item);
        let _ = (#(&#names,)*);
    }
}

impl Scope {
    /// Emits code that fills `plan` by `built`, and passes both to the method `carry_out`.
    fn with_plan(
        &self,
        plan: TokenStream,
        hoisted: Hoisted,
        built: TokenStream,
        carry_out: TokenStream,
    ) -> TokenStream {
        let (names, ranges): (Vec<_>, Vec<_>) = hoisted.ranges.into_iter().unzip();
        let (families, family_samplers): (Vec<_>, Vec<_>) =
            self.families.take().into_iter().unzip();
        code! {
            match (#(#ranges,)*) {
                (#(#names,)*) => {
                    let __plan = #plan;
                    #(let mut #families = __h::Family::default();)*
                    let __built = #built;
                    #(__plan.share_runs(#families, #family_samplers);)*
                    #carry_out(__plan, __built)
                }
            }
        }
    }

    fn with(&self, quantifier: &Quantifier<'_>) -> Self {
        let mut scope = self.clone();
        scope.quantifiers.push((quantifier.depth, quantifier.pattern.clone()));
        scope
    }

    /// Emits a copy of the quantifiers' values, and the statements that unpack it from `values`.
    fn environment(&self, values: TokenStream) -> (TokenStream, TokenStream) {
        let items: Vec<_> =
            self.quantifiers.iter().map(|&(depth, _)| variable("item", depth)).collect();
        let patterns = self.quantifiers.iter().map(|(depth, pattern)| unpack(*depth, pattern));
        let copy = code!((#(::core::clone::Clone::clone(&#items),)*));
        (copy, code!(let (#(#items,)*) = ::core::clone::Clone::clone(#values); #(#patterns)*))
    }

    /// Emits an expression of type `Path` or `&Path`.
    fn path(&self, id: PathId) -> TokenStream {
        match self.held.iter().find(|(held, _)| *held == id) {
            Some((_, place)) => place.clone(),
            None => variable("path", id.0).into_token_stream(),
        }
    }

    /// Wraps `code` in a block that binds the path variables of `source`.
    fn reading(&self, source: &Rust<'_>, code: TokenStream) -> TokenStream {
        if source.reads.is_empty() {
            return code;
        }
        let bindings = source.reads.iter().map(|Named { path, name, pattern }| {
            let path = self.path(*path);
            match pattern.as_deref() {
                Some(pattern @ Pattern { variables, .. }) => {
                    code!(let #pattern = #path.state(); let _ = (#(&#variables,)*);)
                }
                None => code!(let #name = #path.state(); let _ = (#name,);),
            }
        });
        code!({ #(#bindings)* #code })
    }

    fn plain(&self, source: &Rust<'_>) -> TokenStream {
        self.reading(source, enclosed(source.tokens, stream(source.tokens)))
    }

    fn values(&self, quantifier: &Quantifier<'_>) -> TokenStream {
        self.reading(&quantifier.values, range(quantifier))
    }
}
