//! The paths that a term binds.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::parse::Parse;

use super::scope::{Path, Resolver, Variable, variables};
use crate::formula::meaning::{Named, OwnPath, PathId, Start};
use crate::formula::rust;
use crate::formula::syntax::{self, Binder, Tokens};
use crate::formula::text::quoted;
use crate::formula::tokens::{Token, closure_head_length, stream};

impl Resolver {
    /// With `wants_function`, a start that is a function is itself the state.
    pub(super) fn bind<'t>(
        &mut self,
        binder: &Binder<'t>,
        wants_function: bool,
    ) -> syn::Result<OwnPath<'t>> {
        let &Binder { role, pattern, ty, .. } = binder;
        rust::validate(pattern, "pattern", syn::Pat::parse_single)?;
        ty.map_or(Ok(()), |ty| rust::validate(ty, "type", syn::Type::parse))?;
        let names = variables(pattern);
        names.iter().try_for_each(|name| self.require_fresh(name, true))?;
        let name = names.first().cloned().unwrap_or_else(|| Ident::new("_path", pattern[0].span()));
        let start = self.start(&binder.start, &name, wants_function)?;
        if let Start::From(source) = &start {
            self.read(source);
        }

        let (path, frame) = (PathId(self.paths.len()), self.frames.len() - 1);
        let fixed_start = self.fixed_start(path, &start);
        self.paths.push(Path { frame, role, is_used: false, fixed_start });
        let whole = matches!(pattern, [only] if only.ident().is_some());
        let named = |name| Named { path, name, pattern: (!whole).then(|| without_ref(pattern)) };
        self.visible
            .extend(names.into_iter().map(|name| Variable { named: named(name), own_path: path }));
        Ok(OwnPath { named: named(name), text: quoted(pattern), role, ty, start })
    }

    fn start<'t>(
        &mut self,
        start: &syntax::Start<'t>,
        name: &Ident,
        wants_function: bool,
    ) -> syn::Result<Start<'t>> {
        Ok(match (start, &self.anchor) {
            (syntax::Start::Rust(tokens), _) if wants_function => {
                Start::Rust(self.start_code(tokens)?)
            }
            (syntax::Start::Rust(tokens), _) => {
                let code = self.start_code(rust::ungrouped_start(tokens))?;
                if rust::is_place(code.tokens) || rust::is_name(code.tokens) {
                    Start::ValueOrFunction(code)
                } else {
                    Start::Rust(code)
                }
            }
            (syntax::Start::From(source), _) => Start::From(self.path_named(source)?),
            (syntax::Start::Unnamed, Some(anchor)) => Start::From(anchor.clone()),
            (syntax::Start::Unnamed, None) if self.model_is_fixed.is_some() => Start::Model,
            (syntax::Start::Unnamed, None) => {
                let branch = self
                    .visible
                    .first()
                    .map(|outer| format!(" or `{name} from {}`", outer.named.name));
                let message = format!(
                    "the path `{name}` has no start: write `{name} = Model::new()`{}, or begin the formula with `<Model>`",
                    branch.unwrap_or_default()
                );
                return Err(syn::Error::new(name.span(), message));
            }
        })
    }

    /// See [`Path::fixed_start`].
    fn fixed_start(&self, path: PathId, start: &Start<'_>) -> Option<Vec<PathId>> {
        let sources = match start {
            Start::Model => self.model_is_fixed?.then_some(&[][..])?,
            Start::Rust(code) if closure_head_length(code.tokens).is_some() => return None,
            Start::Rust(code) | Start::ValueOrFunction(code) => &code.reads,
            Start::From(source) => std::slice::from_ref(source),
        };
        let own = sources
            .iter()
            .map(|source| &self.paths[source.path.0])
            .filter(|source| source.frame + 1 == self.frames.len());
        let mut unless_drawn =
            own.map(|source| source.fixed_start.clone()).collect::<Option<Vec<_>>>()?.concat();
        unless_drawn.push(path);
        unless_drawn.sort_unstable();
        unless_drawn.dedup();
        Some(unless_drawn)
    }

    /// Refuses a path that nothing reads. It blames an unbound name in `body` that is read like a
    /// path, if there is one.
    pub(super) fn refuse_unused(&self, own: &[OwnPath<'_>], body: &[Token]) -> syn::Result<()> {
        let is_unused = |named: &&Named| {
            !self.paths[named.path.0].is_used && !named.name.to_string().starts_with('_')
        };
        let Some(Named { name, .. }) = own.iter().map(|own| &own.named).find(is_unused) else {
            return Ok(());
        };
        let is_bound = |other: &Ident| {
            own.iter().any(|own| own.named.name == *other)
                || self.require_fresh(other, true).is_err()
        };
        let is_like_path = |other: &Ident| other.to_string().len() <= 2 && !is_bound(other);
        Err(match rust::owners(body).find(|other| is_like_path(other) && !rust::may_bind(body)) {
            Some(stray) => syn::Error::new(
                stray.span(),
                format!(
                    "`{stray}` is not a path of this term, and its path `{name}` is never read: write `{name}` here, or name the path `{stray}`"
                ),
            ),
            None => syn::Error::new(
                name.span(),
                format!(
                    "the path `{name}` is never read: use it, as in `{name}.done`, or remove it, or name it `_{name}`"
                ),
            ),
        })
    }
}

/// A pattern is matched against a reference, so outside any `&` it binds references, and Rust
/// refuses a `ref` there.
fn without_ref(pattern: Tokens<'_>) -> TokenStream {
    let part = |part: Tokens<'_>| {
        let (outside, inside) = part.split_at(
            part.iter().position(|token| token.punct() == Some('&')).unwrap_or(part.len()),
        );
        let outside =
            outside.iter().filter(|token| !token.is("ref")).map(|token| match token.delimiter() {
                Some(delimiter) if token.ident().is_none() => {
                    token.regroup(delimiter, without_ref(&token.inner))
                }
                _ => token.to_token_stream(),
            });
        TokenStream::from_iter(outside.chain([stream(inside)]))
    };
    pattern.split_inclusive(|token| token.punct() == Some(',')).map(part).collect()
}
