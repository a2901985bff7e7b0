//! Emits a property's declaration, its `#[test]`s and its place in the registry.
//!
//! With `harness = false` the compiler drops the `#[test]`s, and otherwise nothing reads the
//! registry, so no property runs twice.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, MetaNameValue, ReturnType, Signature};

use super::build;
use super::cases::TestCall;
use super::function::Function;
use super::settings::Settings;

pub fn declare(function: &Function, settings: &Settings, cases: &[TestCall]) -> TokenStream {
    let Function { item, ignores, lints } = function;
    let hyperpctl = &settings.crate_path;
    let harness = quote!(#hyperpctl::__private::harness);
    let name = &item.sig.ident;
    // Lints see the user's own name once, on the function, and take these for generated code.
    let generated = Span::call_site().located_at(name.span());
    let declaration = format_ident!("__HYPERPROPERTY_{}", name, span = generated);
    let mut outer_name = name.clone();
    outer_name.set_span(generated);

    let tests = cases.iter().enumerate().map(|(index, case)| {
        let test = case.name.as_ref().unwrap_or(&outer_name);
        let parent = case.name.as_ref().map(|_| quote!(super::));
        // The test does not name our crate, since a relative path to it would not resolve in the
        // module that `args` adds.
        quote! {
            #[::core::prelude::v1::test]
            #(#ignores)*
            fn #test() {
                #parent #declaration.run_under_libtest(#index);
            }
        }
    });
    let mut tests = quote!(#(#tests)*);
    if settings.args.is_some() {
        tests = quote!(mod #outer_name { #tests });
    }

    let cases = cases.iter().map(|case| describe(case, &item.sig, &harness));
    let setters = settings.setters.iter().map(|(setter, value)| quote!(.#setter(#value)));
    let expected = &settings.expected;
    let allowed = settings.allowed.iter().map(Ident::to_string);
    // The runtime has the list of warnings. Its macro refuses any other name, at the user's token.
    let name_checks = settings.allowed.iter().map(|name| {
        let mut call = quote!(#harness::require_warning!).into_iter().collect::<Vec<_>>();
        for token in &mut call {
            token.set_span(token.span().located_at(name.span()));
        }
        quote_spanned!(name.span()=> #(#call)* { #name })
    });
    let is_ignored = !ignores.is_empty();
    let ignore_reason =
        match ignores.iter().find_map(|ignore| ignore.meta.require_name_value().ok()) {
            Some(MetaNameValue { value, .. }) => quote!(Some(#value)),
            None => quote!(None),
        };
    let warning_level = &settings.warning_level;
    let build = build::describe(&harness);
    quote! {
        #(#name_checks)*

        #[cfg(test)]
        #(#lints)*
        static #declaration: #harness::Declaration = {
            #item
            #harness::Declaration {
                module: ::core::module_path!(),
                file: ::core::file!(),
                line: ::core::line!(),
                is_ignored: #is_ignored,
                ignore_reason: ::core::option::Option::#ignore_reason,
                warnings: #harness::WarningLevel::#warning_level,
                allowed_warnings: &[#(#allowed),*],
                expected: #harness::Expectation::#expected,
                config: || <#hyperpctl::Config as ::core::default::Default>::default() #(#setters)*,
                build: #build,
                cases: &[#(#cases),*],
            }
        };

        #[cfg(test)]
        #tests

        #[cfg(test)]
        #harness::register!(#declaration);
    }
}

fn describe(case: &TestCall, signature: &Signature, harness: &TokenStream) -> TokenStream {
    let Signature { ident: function, output, .. } = signature;
    let TestCall { name, prelude, arguments, value, next_alike } = case;
    let next_alike = format!("{function}::{next_alike}");
    let name = name.as_ref().map_or(function.to_string(), |case| format!("{function}::{case}"));
    let checker = Ident::new("__checker", Span::mixed_site());
    // If the function does not return a property, the error should point at its return type.
    let blamed = match output {
        ReturnType::Type(_, returned) => returned.span(),
        ReturnType::Default => function.span(),
    };
    let mut callee = function.clone();
    callee.set_span(function.span().located_at(blamed));
    let formula = quote_spanned!(Span::call_site().located_at(blamed)=> #callee(#(#arguments),*));
    quote! {
        #harness::TestCase {
            name: #name,
            value: #value,
            next_alike: #next_alike,
            check: |#checker| {
                #prelude
                #harness::check_returned(#formula, #checker)
            },
        }
    }
}
