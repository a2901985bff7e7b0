//! The tests that `args` asks for, and their names.

use std::collections::HashSet;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprArray, FnArg, Ident, Lit, Pat, Signature};

use super::ungrouped;

/// The most characters that one value adds to a name.
const VALUE_CHARS: usize = 40;

#[derive(Default)]
pub struct TestCall {
    /// The test's name in the function's module. Without `args` there is no such module.
    pub name: Option<Ident>,
    /// Statements that come before the call.
    pub prelude: TokenStream,
    pub arguments: Vec<TokenStream>,
    /// The value in `args` as it is written. The name alone does not tell `">"` from `"<"`.
    pub value: String,
    /// The name that one more value would get if it were spelled like this one.
    pub next_alike: String,
}

pub fn of(signature: &Signature, args: Option<&ExprArray>) -> syn::Result<Vec<TestCall>> {
    let parameters = signature.inputs.iter().map(parameter_name).collect::<Vec<_>>();
    let values = match (args, parameters.len()) {
        (None, 0) => return Ok(vec![TestCall::default()]),
        (None, count) => {
            let example = if count == 1 { "20, 50" } else { "(…, …), (…, …)" };
            let message = format!("parameters need values: `#[hyperproperty(args = [{example}])]`");
            return Err(Error::new_spanned(&signature.inputs, message));
        }
        (Some(args), 0) => {
            let name = &signature.ident;
            let message = format!("these values need a parameter, as in `fn {name}(n: usize)`");
            return Err(Error::new_spanned(args, message));
        }
        (Some(args), _) => &args.elems,
    };
    let mut taken = HashSet::new();
    let cases = values.iter().map(|value| case(ungrouped(value), &parameters, &mut taken));
    let cases = cases.collect::<syn::Result<Vec<_>>>()?;
    let finish = |(stem, call): (String, _)| TestCall { next_alike: unused(&stem, &taken), ..call };
    Ok(cases.into_iter().map(finish).collect())
}

/// Returns the call, and the stem of its name.
fn case(
    value: &Expr,
    parameters: &[String],
    taken: &mut HashSet<String>,
) -> syn::Result<(String, TestCall)> {
    let count = parameters.len();
    let parts = match value {
        _ if count == 1 => Some(vec![value]),
        Expr::Tuple(tuple) if tuple.elems.len() == count => Some(tuple.elems.iter().collect()),
        Expr::Tuple(_) | Expr::Lit(_) | Expr::Array(_) | Expr::Paren(_) => {
            let message = format!(
                "the function has {count} parameters, so each value is a tuple `({})`",
                parameters.join(", ")
            );
            return Err(Error::new_spanned(value, message));
        }
        _ => None,
    };
    let (stem, prelude, arguments) = if let Some(parts) = parts {
        let labels = parameters.iter().zip(&parts).map(|(name, part)| label(name, part));
        let arguments = parts.iter().map(ToTokens::to_token_stream).collect();
        (labels.collect::<Vec<_>>().join("_"), quote!(), arguments)
    } else {
        let name = |index| format_ident!("__part_{index}", span = Span::mixed_site());
        let names: Vec<_> = (0..count).map(|index| name(index).into_token_stream()).collect();
        (label("case", value), quote!(let (#(#names),*) = #value;), names)
    };
    let name = unused(&stem, taken);
    taken.insert(name.clone());
    let name = Some(Ident::new(&name, Span::call_site().located_at(value.span())));
    let value = compact(value.to_token_stream());
    Ok((stem, TestCall { name, prelude, arguments, value, ..TestCall::default() }))
}

/// Prints tokens without spaces and without the suffixes of numbers, which no compiler or
/// formatter can then change.
fn compact(tokens: TokenStream) -> String {
    let print = |token| match token {
        TokenTree::Group(group) => {
            let inner = compact(group.stream());
            let inner = inner.trim_end_matches(',');
            match group.delimiter() {
                Delimiter::Parenthesis => format!("({inner})"),
                Delimiter::Bracket => format!("[{inner}]"),
                Delimiter::Brace => format!("{{{inner}}}"),
                Delimiter::None => inner.into(),
            }
        }
        TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
            Lit::Int(int) => int.base10_digits().into(),
            Lit::Float(float) => float.base10_digits().into(),
            _ => literal.to_string(),
        },
        other => other.to_string(),
    };
    tokens.into_iter().map(print).collect()
}

/// Returns a name that begins with a letter, so that it can begin the name of a test.
fn parameter_name(parameter: &FnArg) -> String {
    if let FnArg::Typed(typed) = parameter
        && let Pat::Ident(pattern) = &*typed.pat
        && let name = pattern.ident.unraw().to_string().trim_matches('_')
        && name.starts_with(char::is_alphabetic)
    {
        return name.into();
    }
    "case".into()
}

/// Returns a name such as `n_20`. It always contains an underscore, so it is never a keyword.
fn label(parameter: &str, value: &Expr) -> String {
    let mut text = String::new();
    spell(value.to_token_stream(), &mut text);
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut words = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
    words.truncate(VALUE_CHARS);
    let words = words.trim_end_matches('_');
    format!("{parameter}_{}", if words.is_empty() { "blank" } else { words })
}

fn spell(tokens: TokenStream, text: &mut String) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => spell(group.stream(), text),
            TokenTree::Ident(ident) => *text += &ident.unraw().to_string(),
            TokenTree::Punct(punct) if punct.as_char() == '-' => *text += "minus",
            TokenTree::Punct(_) => {}
            TokenTree::Literal(literal) => {
                *text += &match Lit::new(literal) {
                    Lit::Str(string) => string.value(),
                    Lit::Int(int) => int.base10_digits().replace('-', " minus "),
                    Lit::Float(float) => float.base10_digits().replace('-', " minus "),
                    other => other.to_token_stream().to_string(),
                }
            }
        }
        text.push(' ');
    }
}

fn unused(stem: &str, taken: &HashSet<String>) -> String {
    let mut name = stem.to_owned();
    let mut repeat = 1;
    while taken.contains(&name) {
        repeat += 1;
        name = format!("{stem}_case_{repeat}");
    }
    name
}

#[cfg(test)]
mod tests {
    use syn::parse_quote;

    use super::*;

    fn names(signature: Signature, args: ExprArray) -> Vec<String> {
        let cases = of(&signature, Some(&args)).unwrap();
        cases.into_iter().map(|case| case.name.unwrap().to_string()).collect()
    }

    #[test]
    fn a_name_spells_the_parameter_and_its_value() {
        let args = parse_quote!([20, 1_000u32, -3, 0.5, 1e-3, "Two words!", "", Policy::Lru]);
        assert_eq!(
            names(parse_quote!(fn f(_x: T)), args).join(" "),
            "x_20 x_1000 x_minus_3 x_0_5 x_1e_minus_3 x_two_words x_blank x_policy_lru"
        );
    }

    #[test]
    fn each_part_of_a_tuple_follows_its_parameter() {
        let signature = parse_quote!(fn f(r#type: u8, (a, b): (u8, u8)));
        let names = names(signature, parse_quote!([(1, (2, 3)), USUAL]));
        assert_eq!(names, ["type_1_case_2_3", "case_usual"]);
    }

    #[test]
    fn values_that_are_spelled_alike_get_distinct_names() {
        let names = names(parse_quote!(fn f(s: &str)), parse_quote!(["a", "A", "a case 2", "a"]));
        assert_eq!(names, ["s_a", "s_a_case_2", "s_a_case_2_case_2", "s_a_case_3"]);
    }
}
