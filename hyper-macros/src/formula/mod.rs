//! `hyperpctl!`: tokens → [`syntax`] tree → checked [`meaning`] → generated code.

mod emit;
mod kind;
mod likeness;
mod meaning;
mod parse;
mod resolve;
mod rust;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod tokens;

use proc_macro2::TokenStream;
use quote::quote;

use crate::crate_path::CratePath;

pub fn expand(input: TokenStream) -> TokenStream {
    try_expand(input).unwrap_or_else(syn::Error::into_compile_error)
}

/// Generated code must name the runtime only as `__h`, since the user may choose the crate's path.
fn try_expand(input: TokenStream) -> syn::Result<TokenStream> {
    let (hyperpctl, formula) = CratePath::split_from(input)?;
    let code = compile(formula)?;
    Ok(quote!({
        use #hyperpctl::__private as __h;
        #code
    }))
}

fn compile(input: TokenStream) -> syn::Result<TokenStream> {
    let tokens = tokens::read(input)?;
    let syntax = parse::formula(&tokens)?;
    let meaning = resolve::formula(&syntax)?;
    Ok(emit::formula(&meaning, &text::as_written(&tokens)))
}
