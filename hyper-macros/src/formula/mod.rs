//! `hyperpctl!`: tokens → [`syntax`] tree → checked [`meaning`] → generated code.

mod emit;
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

pub fn expand(input: TokenStream) -> TokenStream {
    compile(input).unwrap_or_else(syn::Error::into_compile_error)
}

fn compile(input: TokenStream) -> syn::Result<TokenStream> {
    let tokens = tokens::read(input)?;
    let syntax = parse::formula(&tokens)?;
    let meaning = resolve::formula(&syntax)?;
    Ok(emit::formula(&meaning, &text::as_written(&tokens)))
}
