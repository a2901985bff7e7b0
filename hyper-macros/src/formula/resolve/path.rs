//! Resolves the paths that a term binds.

use std::rc::Rc;

use proc_macro2::Ident;
use syn::Expr;

use super::scope::{Path, Resolver, Variable};
use crate::formula::meaning::{Initial, InitialForm, Named, OwnPath, PathId, Start};
use crate::formula::rust;
use crate::formula::syntax::{Binder, ParsedStart, Tokens};

impl Resolver {
    pub(super) fn bind<'t>(&mut self, binder: &Binder<'t>) -> syn::Result<OwnPath<'t>> {
        let &Binder { role, ref pattern, ty, .. } = binder;
        if let Some(ty) = ty {
            rust::require_type(ty)?;
        }
        let names = pattern.variables.clone();
        names.iter().try_for_each(|name| self.require_fresh(name, true))?;
        let name = names.first().cloned().unwrap_or_else(|| Ident::new("_path", pattern.span));
        let start = self.start(&binder.start, &name)?;
        if let Start::From(source) = &start {
            self.read(source);
        }

        let path = PathId(self.paths.len());
        let frame = self.frames.len() - 1;
        let fixed_start = self.fixed_start(path, &start);
        self.paths.push(Path { frame, role, is_used: false, fixed_start });
        let part = pattern.as_name().is_none().then_some(pattern);
        let named = |name| Named { path, name, pattern: part.cloned() };
        self.visible
            .extend(names.into_iter().map(|name| Variable { named: named(name), own_path: path }));
        Ok(OwnPath { named: named(name), text: pattern.text.clone(), role, ty, start })
    }

    /// Resolves the Rust after an `=`. A term may later decide that a function is itself the state.
    pub(super) fn initial<'t>(&mut self, tokens: Tokens<'t>) -> syn::Result<Initial<'t>> {
        let code = self.start_code(tokens)?;
        // A closure that `macro_rules!` passes in may be meant as the state, so its parameters decide.
        let is_closure = rust::as_closure(&code.expr).is_some()
            || rust::as_closure(rust::ungrouped(&code.expr)).is_some_and(rust::may_take_generator);
        let form = if is_closure {
            InitialForm::Closure
        } else if rust::is_place(&code.expr) || rust::is_name(&code.expr) {
            InitialForm::ValueOrFunction
        } else {
            InitialForm::Value
        };
        Ok(Initial { code, form })
    }

    fn start<'t>(&mut self, start: &ParsedStart<'t>, name: &Ident) -> syn::Result<Start<'t>> {
        Ok(match (start, &self.anchor) {
            (ParsedStart::Rust(tokens), _) => Start::Rust(self.initial(tokens)?),
            (ParsedStart::From(source), _) => Start::From(self.path_named(source)?),
            (ParsedStart::Unnamed, Some(anchor)) => Start::From(anchor.clone()),
            (ParsedStart::Unnamed, None) if self.model_is_fixed.is_some() => Start::Model,
            (ParsedStart::Unnamed, None) => {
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
            Start::Model if self.model_is_fixed == Some(true) => &[][..],
            Start::Model => return None,
            Start::Rust(start) if start.form == InitialForm::Closure => return None,
            Start::Rust(start) => &start.code.reads,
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
    pub(super) fn refuse_unused(&self, own: &[OwnPath<'_>], body: &[Rc<Expr>]) -> syn::Result<()> {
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
        let simple = body.iter().filter(|expr| rust::is_simple(expr));
        Err(match simple.flat_map(|expr| rust::owners(expr)).find(|other| is_like_path(other)) {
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
