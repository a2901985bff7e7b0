//! Terms, and the paths that they bind.

use proc_macro2::Ident;

use super::scope::{Frame, Path, Resolver};
use super::{refuse_term, refuse_time};
use crate::formula::meaning::{Named, Number, PathId, Sample, Start, Term};
use crate::formula::rust;
use crate::formula::syntax::{self, Binder, Form, Node};
use crate::formula::text::quoted;
use crate::formula::tokens::{Token, closure_head_length, error};

impl Resolver {
    pub(super) fn probability<'t>(
        &mut self,
        node: &Node<'t>,
        paths: &[Binder<'t>],
        body: &Node<'t>,
        given: Option<&Node<'t>>,
    ) -> syn::Result<Term<'t>> {
        self.term(node, paths, |this| {
            if !body.is_number() {
                return Ok(Sample::Event { event: this.event(body)?, given: given.map(|given| this.event(given)).transpose()? });
            }
            if let Some(given) = given {
                return error(given.tokens, "an expected value cannot be conditioned: fix the condition in the path's start, or compare the term and condition that");
            }
            let amount = this.number(body)?;
            refuse_reads(&amount)?;
            Ok(Sample::Amount(amount))
        })
    }

    /// Gives a short name for what it observes, too.
    pub(super) fn law<'t>(&mut self, node: &Node<'t>) -> syn::Result<(String, Term<'t>)> {
        let (Form::Law { paths, value, when }, true) = (&node.form, self.frames.is_empty()) else {
            return error(
                &node.tokens[..2],
                "a `D` cannot stand inside another term: compare distributions at the top of the formula, under `forall` if need be",
            );
        };
        let term = self.term(node, paths, |this| {
            let Some(when) = when else { return Ok(Sample::Value { value: this.code(value)?, when: None }) };
            refuse_time(when, "`when` takes a condition on the current state, and the value is read where it first holds: leave out the temporal operator")?;
            refuse_term(when, "`when` takes a plain condition on the current state, with no term in it")?;
            this.later(|this| Ok(Sample::Value { value: this.code(value)?, when: Some(this.condition(when)?) }))
        })?;
        let observed = match value {
            [path, dot, field, ..]
                if paths.len() == 1
                    && path.ident() == Some(&paths[0].name)
                    && dot.punct() == Some('.')
                    && field.ident().is_some() =>
            {
                &value[2..]
            }
            [star, _] if star.punct() == Some('*') => &value[1..],
            _ => value,
        };
        Ok((quoted(observed), term))
    }

    fn term<'t>(
        &mut self,
        node: &Node<'t>,
        binders: &[Binder<'t>],
        sample: impl FnOnce(&mut Self) -> syn::Result<Sample<'t>>,
    ) -> syn::Result<Term<'t>> {
        self.frames.last_mut().into_iter().for_each(|outer| outer.nests = true);
        self.frames.push(Frame { quantifiers: self.quantified.len(), ..Frame::default() });
        let visible = self.visible.len();
        let own: Vec<(Named, Start<'t>)> =
            binders.iter().map(|binder| self.bind(binder)).collect::<syn::Result<_>>()?;
        let sample = sample(self)?;
        self.visible.truncate(visible);
        let Frame { moving, premises, nests, .. } = self.frames.pop().unwrap_or_default();

        let is_idle = |path: &&Path| !path.is_used && !path.name.to_string().starts_with('_');
        if let Some(Path { name, .. }) =
            own.iter().map(|(own, _)| &self.paths[own.path.0]).find(is_idle)
        {
            return Err(self.unused(name, &node.tokens[2].inner, &own));
        }
        let moving = moving.into_iter().map(|(path, name)| Named { path, name }).collect();
        Ok(Term { text: quoted(node.tokens), own, moving, sample, nests, premises })
    }

    /// Blames an unbound name that is read like a path, if there is one, and else the idle path.
    fn unused(&self, name: &Ident, body: &[Token], own: &[(Named, Start<'_>)]) -> syn::Error {
        let is_bound = |other: &Ident| {
            own.iter().any(|(own, _)| own.name == *other)
                || self.require_fresh(other, true).is_err()
        };
        let is_like_path = |other: &Ident| other.to_string().len() <= 2 && !is_bound(other);
        match rust::owners(body).find(|other| is_like_path(other) && !rust::may_bind(body)) {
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
        }
    }

    fn bind<'t>(&mut self, Binder { name, start }: &Binder<'t>) -> syn::Result<(Named, Start<'t>)> {
        self.require_fresh(name, true)?;
        let start = match (start, &self.anchor) {
            (syntax::Start::Rust(tokens), _) => Start::Rust(self.start_code(tokens)?),
            (syntax::Start::From(source), _) => Start::From(self.path_named(source)?),
            (syntax::Start::Unnamed, Some(anchor)) => Start::From(anchor.clone()),
            (syntax::Start::Unnamed, None) if self.model_is_fixed.is_some() => Start::Model,
            (syntax::Start::Unnamed, None) => {
                let branch = self
                    .visible
                    .first()
                    .map(|(outer, _)| format!(" or `{name} from {}`", self.paths[outer.0].name));
                let message = format!(
                    "the path `{name}` has no start: write `{name} = Model::new()`{}, or begin the formula with `<Model>`",
                    branch.unwrap_or_default()
                );
                return Err(syn::Error::new(name.span(), message));
            }
        };
        let frame = self.frames.len() - 1;
        let is_fixed = |source: &Named| {
            self.paths[source.path.0].frame < frame || self.paths[source.path.0].has_fixed_start
        };
        let has_fixed_start = match &start {
            Start::Model => self.model_is_fixed == Some(true),
            Start::Rust(code) => {
                closure_head_length(code.tokens).is_none() && code.reads.iter().all(is_fixed)
            }
            Start::From(source) => is_fixed(source),
        };
        if let Start::From(source) = &start {
            self.read(source);
        }
        let path = PathId(self.paths.len());
        self.paths.push(Path { name: name.clone(), frame, is_used: false, has_fixed_start });
        self.visible.push((path, path));
        Ok((Named { path, name: name.clone() }, start))
    }
}

/// The range of an expected value must be known before any path is.
fn refuse_reads(number: &Number<'_>) -> syn::Result<()> {
    match number {
        Number::Integer(_) | Number::Term(_) => Ok(()),
        Number::Rust(code) => code.reads.first().map_or(Ok(()), |Named { name, .. }| {
            Err(syn::Error::new(name.span(), format!("the constants in an expected value fix its range, so they cannot read the path `{name}`: read it inside a `P`")))
        }),
        Number::Apply(_, operand) => refuse_reads(operand),
        Number::Fold(first, rest) => [&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand)).try_for_each(refuse_reads),
    }
}
