//! The plain Rust in a formula, as syn's syntax trees.
//!
//! `parse` finds where each piece of Rust begins and ends. Everything that looks inside a piece
//! does so through the tree. Only the input of a macro call stays tokens, since it has no grammar.

mod copies;
#[cfg(test)]
mod generated;
mod names;
mod pattern;
mod shape;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Type};

use super::tokens::{Token, stream};
pub use copies::{owned, repeatable, repeatable_moving};
pub use names::{Name, Usage, may_mention, names, names_in_tokens};
pub use pattern::Pattern;
pub use shape::{
    as_closure, as_untyped_integer, as_variable, has_fixed_order, is_name, is_place, is_simple,
    may_take_generator, owners, ungrouped,
};

/// Parses `tokens` as an expression. A fragment of `macro_rules!` becomes an `Expr::Group`.
pub fn expression(tokens: &[Token]) -> syn::Result<Expr> {
    Expr::parse.parse2(source(tokens)).map_err(|error| explain(error, tokens, "expression"))
}

pub fn is_expression(tokens: &[Token]) -> bool {
    expression(tokens).is_ok()
}

/// Refuses a malformed type here, where it is one error. In generated code it would be several.
pub fn require_type(tokens: &[Token]) -> syn::Result<()> {
    Type::parse.parse2(stream(tokens)).map(drop).map_err(|error| explain(error, tokens, "type"))
}

/// Counts the tokens that make up the `T` with which `tokens` begin.
pub fn length_of<T: Parse>(tokens: &[Token]) -> syn::Result<usize> {
    let count_rest = |input: ParseStream<'_>| {
        input.parse::<T>()?;
        Ok(input.parse::<TokenStream>()?.into_iter().count())
    };
    let rest = count_rest.parse2(source(tokens));
    let rest = rest.map_err(|error| explain(error, tokens, "expression"))?;
    Ok(tokens.len().saturating_sub(rest).max(1))
}

fn explain(error: syn::Error, tokens: &[Token], what: &str) -> syn::Error {
    let span = match tokens.last() {
        Some(last) if error.to_string().starts_with("unexpected end of input") => last.span(),
        _ => error.span(),
    };
    syn::Error::new(span, format!("this must be a Rust {what}: {error}"))
}

/// Prepares `tokens` for syn, which misreads two kinds of `macro_rules!` fragment: a `let`
/// statement, and a pattern with alternatives after `@` or `&`.
fn source(tokens: &[Token]) -> TokenStream {
    let mut source = TokenStream::new();
    for (at, token) in tokens.iter().enumerate() {
        let before = &tokens[..at];
        let is_macro_input = matches!(before, [.., name, mark] if name.ident().is_some() && mark.punct() == Some('!'));
        let Some(delimiter) = token.delimiter() else {
            token.tree.to_tokens(&mut source);
            continue;
        };
        if is_macro_input {
            token.to_tokens(&mut source);
            continue;
        }
        let inner = self::source(&token.inner);
        let is_fragment = delimiter == Delimiter::None;
        if is_fragment && token.inner.first().is_some_and(|first| first.is("let")) {
            let ends = [token.inner.last(), tokens.get(at + 1)];
            let has_semicolon = ends.into_iter().flatten().any(|end| end.punct() == Some(';'));
            source.extend(if has_semicolon { inner } else { quote!(#inner;) });
        } else if is_fragment
            && matches!(before.last().and_then(Token::punct), Some('@' | '&'))
            && token.inner.iter().any(|inner| inner.punct() == Some('|'))
        {
            source.extend(quote!((#inner)));
        } else {
            source.extend(token.regroup(delimiter, inner));
        }
    }
    source
}

/// Turns a rewritten expression back into tokens.
///
/// The compiler ignores invisible groups that a procedural macro makes, so `$sum * 2` would lose
/// its grouping. Once the groups are removed, syn prints parentheses wherever they are needed.
pub fn print(mut expr: Expr) -> TokenStream {
    struct Ungroup;

    impl VisitMut for Ungroup {
        fn visit_expr_mut(&mut self, expr: &mut Expr) {
            while let Expr::Group(group) = expr {
                *expr = std::mem::replace(&mut group.expr, Expr::PLACEHOLDER);
            }
            visit_mut::visit_expr_mut(self, expr);
        }

        fn visit_type_mut(&mut self, ty: &mut Type) {
            if let Type::Group(group) = ty
                && let Type::Path(_) = *group.elem
            {
                *ty = (*group.elem).clone();
            }
            visit_mut::visit_type_mut(self, ty);
        }
    }

    Ungroup.visit_expr_mut(&mut expr);
    expr.into_token_stream()
}

/// Finds the stretches of a macro's input that parse as expressions, such as `f(x)` and `3` in
/// `vec![f(x); 3]`. The macro may mean something else by them, so they are never rewritten.
pub fn expressions_in(input: TokenStream) -> Vec<Expr> {
    let mut found = Vec::new();
    let scan = |input: ParseStream<'_>| {
        while !input.is_empty() {
            let ahead = input.fork();
            if let Ok(expr) = ahead.parse() {
                input.advance_to(&ahead);
                found.push(expr);
            } else if let TokenTree::Group(group) = input.parse()? {
                found.extend(expressions_in(group.stream()));
            }
        }
        Ok(())
    };
    // The input need not be Rust, so an error only means that there is no more to find.
    let _ = scan.parse2(input);
    found
}

/// Gives the span for generated code whose errors should point at `token`.
pub fn blaming(token: &Token) -> Span {
    Span::mixed_site().located_at(token.span())
}
