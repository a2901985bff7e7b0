//! The macros behind `hyperpctl`.

use proc_macro::TokenStream;

mod attribute;
mod formula;

// Its documentation is on the re-export, where the examples can be compiled.
#[allow(missing_docs)]
#[proc_macro]
pub fn hyperpctl(formula: TokenStream) -> TokenStream {
    formula::expand(formula.into()).into()
}

// Its documentation is on the re-export, where the examples can be compiled.
#[allow(missing_docs)]
#[proc_macro_attribute]
pub fn hyperproperty(settings: TokenStream, item: TokenStream) -> TokenStream {
    attribute::expand(settings.into(), item.into()).into()
}
