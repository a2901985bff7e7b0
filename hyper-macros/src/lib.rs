//! The macros behind `hyperpctl`.

use proc_macro::TokenStream;

mod attribute;
mod compiler;
mod crate_name;
mod formula;

// Its documentation is on the re-export, where the examples can be compiled.
#[allow(missing_docs)]
#[proc_macro]
pub fn hyperpctl(formula: TokenStream) -> TokenStream {
    crate_name::apply(formula::expand(formula.into())).into()
}

// Its documentation is on the re-export, where the examples can be compiled.
#[allow(missing_docs)]
#[proc_macro_attribute]
pub fn hyperproperty(settings: TokenStream, item: TokenStream) -> TokenStream {
    crate_name::apply(attribute::expand(settings.into(), item.into())).into()
}
