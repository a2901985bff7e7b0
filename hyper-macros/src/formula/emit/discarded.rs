//! Keeps the compiler from dropping what the statements in timed work compute and do not use.

use proc_macro2::{Delimiter, TokenStream};
use quote::ToTokens;

use crate::formula::syntax::Tokens;
use crate::formula::tokens::{Token, stream};

/// What begins a statement that is no plain expression.
const KEYWORDS: [&str; 25] = [
    "async",
    "break",
    "const",
    "continue",
    "enum",
    "extern",
    "fn",
    "for",
    "if",
    "impl",
    "let",
    "loop",
    "match",
    "mod",
    "pub",
    "return",
    "static",
    "struct",
    "trait",
    "type",
    "union",
    "unsafe",
    "use",
    "while",
    "macro_rules",
];

/// The same code, with the value of each `expr;` and `let _ = expr;` in its blocks kept.
pub(super) fn keep_values(tokens: Tokens<'_>) -> TokenStream {
    let each = tokens.iter().enumerate().map(|(at, token)| match token.delimiter() {
        _ if !has_statement(token) || is_macro_input(&tokens[..at]) => token.to_token_stream(),
        Some(Delimiter::Brace) => {
            let statements = token.inner.split_inclusive(|token| token.punct() == Some(';'));
            token.regroup(Delimiter::Brace, statements.map(statement).collect())
        }
        Some(Delimiter::None) if token.inner.len() == 1 => keep_values(&token.inner),
        Some(Delimiter::None) | None => token.to_token_stream(),
        Some(delimiter) => token.regroup(delimiter, keep_values(&token.inner)),
    });
    each.collect()
}

fn has_statement(token: &Token) -> bool {
    token.inner.iter().any(|inner| inner.punct() == Some(';') || has_statement(inner))
}

/// Whether a group that follows `before` belongs to a macro.
fn is_macro_input(before: Tokens<'_>) -> bool {
    match before {
        [.., rules, _, _] if rules.is("macro_rules") => true,
        [.., name, bang] => name.ident().is_some() && bang.punct() == Some('!'),
        _ => false,
    }
}

fn statement(tokens: Tokens<'_>) -> TokenStream {
    let [body @ .., end] = tokens else { return TokenStream::new() };
    let kept = |value: Tokens<'_>| {
        let value = keep_values(value);
        code!(::core::hint::black_box(&(#value));)
    };
    let is_unused =
        |name: &Token| name.ident().is_some_and(|name| name.to_string().starts_with('_'));
    match body {
        _ if end.punct() != Some(';') => keep_values(tokens),
        [word, name, sign, value @ ..]
            if word.is("let") && name.is("_") && sign.punct() == Some('=') =>
        {
            kept(value)
        }
        [name, sign, value @ ..] if name.is("_") && sign.punct() == Some('=') => kept(value),
        [word, name, rest @ ..]
            if word.is("let")
                && is_unused(name)
                && !name.is("_")
                && rest.iter().any(|token| token.punct() == Some('=')) =>
        {
            let binding = keep_values(tokens);
            code!(#binding ::core::hint::black_box(&#name);)
        }
        _ if is_expression(body) => kept(body),
        // A loop or an `if` needs no `;`, so another statement may follow its block.
        [first, ..]
            if first.is_braces() || first.is_any(&["for", "if", "loop", "match", "while"]) =>
        {
            let begins_statement = |&at: &usize| {
                body[at - 1].is_braces()
                    && body[at].ident().is_some()
                    && !body[at].is_any(&["as", "else", "if", "in"])
            };
            match (1..body.len()).find(begins_statement) {
                Some(at) => {
                    [keep_values(&tokens[..at]), statement(&tokens[at..])].into_iter().collect()
                }
                None => keep_values(tokens),
            }
        }
        _ => keep_values(tokens),
    }
}

fn is_expression(tokens: Tokens<'_>) -> bool {
    let Some((first, (_, before_last))) = tokens.first().zip(tokens.split_last()) else {
        return false;
    };
    if first.delimiter() == Some(Delimiter::None) && tokens.len() == 1 {
        return is_expression(&first.inner);
    }
    !first.is_any(&KEYWORDS)
        && !is_macro_input(before_last)
        && syn::parse2::<syn::Expr>(stream(tokens))
            .is_ok_and(|expr| !matches!(expr, syn::Expr::Assign(_)))
        && !first.is_braces()
        && first.punct() != Some('#')
}
