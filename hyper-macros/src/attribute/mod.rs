//! `#[hyperproperty]`: declares a property to both harnesses, as plain data.

mod build;
mod cases;
mod expand;
mod function;
mod settings;

use proc_macro2::TokenStream;
use syn::{Error, Expr, Item};

pub use build::is_unoptimised;
use function::Function;
use settings::Settings;

pub fn expand(settings: TokenStream, item: TokenStream) -> TokenStream {
    try_expand(settings, item.clone()).unwrap_or_else(|error| {
        let mut tokens = error.into_compile_error();
        tokens.extend(function::stand_in(item));
        tokens
    })
}

fn try_expand(settings: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let Item::Fn(item) = syn::parse2(item)? else {
        return Err(Error::new(
            proc_macro2::Span::call_site(),
            "`#[hyperproperty]` goes on a function: `fn name() -> impl Property { … }`",
        ));
    };
    let settings = Settings::parse(settings)?;
    let function = Function::new(item)?;
    let cases = cases::of(&function.item.sig, settings.args.as_ref())?;
    Ok(expand::declare(&function, &settings, &cases))
}

/// Looks through the invisible group around what a `macro_rules!` macro passed on.
fn ungrouped(mut expr: &Expr) -> &Expr {
    while let Expr::Group(group) = expr {
        expr = &group.expr;
    }
    expr
}
