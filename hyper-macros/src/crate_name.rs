//! Generated code names our crate as `::hyperpctl`. This gives it the name that the user's
//! manifest does, as in `smc = { package = "hyperpctl" }`.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};

const PACKAGE: &str = "hyperpctl";

pub fn apply(tokens: TokenStream) -> TokenStream {
    match other_name(crate::compiler::arguments()) {
        Some(name) => rename(tokens, name),
        None => tokens,
    }
}

/// Cargo passes a dependency as `--extern name=directory/libpackage-hash.rlib`.
fn other_name(arguments: &[String]) -> Option<&str> {
    let values = arguments.windows(2).filter(|pair| pair[0] == "--extern");
    let mut other = None;
    for (name, path) in values.filter_map(|pair| pair[1].split_once('=')) {
        // Options such as `priv:` may come before the name.
        let name = name.rsplit(':').next()?;
        let library = path.rsplit(['/', '\\']).next()?.split(['-', '.']).next()?;
        if name == PACKAGE {
            return None;
        }
        if library.strip_prefix("lib") == Some(PACKAGE) {
            other = Some(name);
        }
    }
    other
}

/// Replaces the name wherever it stands between two `::`.
fn rename(tokens: TokenStream, name: &str) -> TokenStream {
    let tokens = Vec::from_iter(tokens);
    let is_colon = |at: usize| matches!(tokens.get(at), Some(TokenTree::Punct(punct)) if punct.as_char() == ':');
    let renamed = tokens.iter().enumerate().map(|(at, token)| match token {
        TokenTree::Group(group) => {
            let mut renamed = Group::new(group.delimiter(), rename(group.stream(), name));
            renamed.set_span(group.span());
            renamed.into()
        }
        TokenTree::Ident(ident)
            if ident == PACKAGE
                && at >= 2
                && [at - 2, at - 1, at + 1, at + 2].into_iter().all(is_colon) =>
        {
            Ident::new(name, ident.span()).into()
        }
        other => other.clone(),
    });
    renamed.collect()
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;

    #[test]
    fn the_name_is_that_of_our_library_file() {
        let name = |line: &str| {
            other_name(&Vec::from_iter(line.split(' ').map(String::from))).map(String::from)
        };
        assert_eq!(
            name("rustc --extern a=d/liba-1.rlib --extern smc=d/libhyperpctl-2.rmeta").unwrap(),
            "smc"
        );
        assert_eq!(name("rustc --extern hyperpctl=d/libhyperpctl-2.rlib"), None);
        assert_eq!(name("rustc --extern x=hyperpctl/libhyperpctl_x-2.rlib"), None);
    }

    #[test]
    fn the_macro_of_the_same_name_is_left_alone() {
        let renamed = rename(quote!(smc::hyperpctl! { ::hyperpctl::Step }), "smc");
        assert_eq!(renamed.to_string(), quote!(smc::hyperpctl! { ::smc::Step }).to_string());
    }
}
