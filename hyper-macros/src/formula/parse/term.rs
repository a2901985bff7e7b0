//! `P[…](…)` and `D[…](…)`.

use super::{Parser, Place};
use crate::formula::syntax::{Binder, Form, Start, Tokens};
use crate::formula::tokens::{Token, error, find, operator, split_commas};

impl<'t> Parser<'t> {
    pub(super) fn term(&mut self) -> syn::Result<Form<'t>> {
        let term = &self.rest()[..3];
        let (name, brackets, parens) = (&term[0], &term[1], &term[2]);
        self.at += 3;
        if brackets.inner.is_empty() {
            return error(
                &term[1..2],
                format!("name at least one path, as in `{}[a = Model::new()]`", name.tree),
            );
        }
        let binder = |tokens: Tokens<'t>| {
            if tokens.is_empty() {
                error(&term[1..2], "there is a comma too many here")
            } else {
                binder(tokens)
            }
        };
        let paths =
            split_commas(&brackets.inner).into_iter().map(binder).collect::<syn::Result<_>>()?;
        let mut parser = Parser { place: Place::InTerm, ..self.within(parens, &parens.inner)? };

        if name.is("P") {
            let body = Box::new(parser.equivalence()?);
            if !parser.peek(0).is_some_and(|next| next.is("given")) {
                return parser.finish().map(|()| Form::Probability { paths, body, given: None });
            }
            parser.at += 1;
            return Ok(Form::Probability { paths, body, given: Some(Box::new(parser.whole()?)) });
        }

        let inner = &parens.inner[..];
        let split =
            find(inner, |rest| rest.len() < inner.len() && rest[0].is_any(&["when", "given"]));
        let value = &inner[..split.unwrap_or(inner.len())];
        if value.is_empty() {
            return error(&term[2..], "name the value to observe, as in `D[a](a.output)`");
        }
        let Some(split) = split else { return Ok(Form::Law { paths, value, when: None }) };
        if inner[split].is("given") {
            return error(
                &inner[split..=split],
                "a `D` cannot be conditioned with `given`: write `when` to say at which position to observe, or fix the condition in the path's start",
            );
        }
        parser.at = split + 1;
        Ok(Form::Law { paths, value, when: Some(Box::new(parser.whole()?)) })
    }
}

fn binder(tokens: Tokens<'_>) -> syn::Result<Binder<'_>> {
    let name = |token: &Token| {
        token
            .ident()
            .and_then(|ident| syn::parse2::<proc_macro2::Ident>(quote::quote!(#ident)).ok())
    };
    let start = match &tokens[1..] {
        [] => Some(Start::Unnamed),
        [word, source] if word.is("from") => name(source).map(Start::From),
        [equals, start @ ..]
            if equals.punct() == Some('=')
                && !start.is_empty()
                && operator(&tokens[1..]) == "=" =>
        {
            Some(Start::Rust(start))
        }
        _ => None,
    };
    match name(&tokens[0]).zip(start) {
        Some((name, start)) => Ok(Binder { name, start }),
        None => error(tokens, "expected a path: `a`, `a = start`, `a = |rng| start` or `b from a`"),
    }
}
