//! Code that compares times.

use proc_macro2::TokenStream;

use super::Scope;
use crate::formula::meaning::{Link, Term};

impl<'t> Scope<'t> {
    /// A `Logic`.
    pub(super) fn times(&self, _terms: &[Term<'t>], _links: &[Link<'t>]) -> TokenStream {
        code!(::core::compile_error!("`Time` is not supported"))
    }
}
