//! A page of the manual as rustdoc needs it: links between files become links between modules.

use std::path::Path;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Ident, Result};

/// The text of `docs/<name>.md` in the calling package, as a string literal.
pub fn expand(name: TokenStream) -> Result<TokenStream> {
    let name: Ident = syn::parse2(name)?;
    let package = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let path = Path::new(&package).join(format!("docs/{}.md", name.to_string().replace('_', "-")));
    let page = fs::read_to_string(&path)
        .map_err(|error| Error::new(name.span(), format!("{}: {error}", path.display())))?;
    let page = relink(&page);
    Ok(quote!(#page))
}

/// Links to the package's other files keep only their text, since rustdoc does not publish those.
fn relink(page: &str) -> String {
    let mut relinked = String::new();
    let mut rest = page;
    while let Some((before, after)) = rest.split_once("](") {
        let target = after.split_once(')').map_or("", |(target, _)| target);
        let is_file = target.starts_with("../") || target.ends_with(".png");
        match (target.split_once(".md"), before.rsplit_once('[')) {
            (_, Some((prose, text))) if is_file => {
                if prose.ends_with('!') {
                    relinked += prose.trim_end_matches('!');
                } else {
                    relinked += &format!("{prose}{text}");
                }
                rest = &after[target.len() + 1..];
            }
            (Some((file, anchor)), _) if anchor.is_empty() || anchor.starts_with('#') => {
                relinked += &format!("{before}](crate::manual::{}{anchor}", file.replace('-', "_"));
                rest = &after[target.len()..];
            }
            _ => {
                relinked += &format!("{before}](");
                rest = after;
            }
        }
    }
    relinked + rest
}

#[cfg(test)]
mod tests {
    use super::relink;

    #[test]
    fn links_lead_to_modules_and_formulas_are_left_alone() {
        for (page, expected) in [
            ("see [it](case-studies.md).", "see [it](crate::manual::case_studies)."),
            ("[a](laws.md#cost), [b](#here)", "[a](crate::manual::laws#cost), [b](#here)"),
            ("the [README](../README.md) has", "the README has"),
            ("a\n![A page](report.png)\nb", "a\n\nb"),
            ("`P[a](F a.mdl > 1)` and `D[b](*b)`", "`P[a](F a.mdl > 1)` and `D[b](*b)`"),
        ] {
            assert_eq!(relink(page), expected);
        }
    }
}
