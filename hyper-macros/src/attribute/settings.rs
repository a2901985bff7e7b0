//! Parses the attribute's arguments.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprArray, ExprLit, Ident, Lit, Token};

use super::ungrouped;
use crate::crate_path::CratePath;

/// Each setting has its name here, and a value to show as an example.
const KNOWN: &[(&str, &str)] = &[
    ("false_pass", "1e-9"),
    ("false_fail", "1e-9"),
    ("delta", "0.005"),
    ("seed", "42"),
    ("max_samples", "1_000_000"),
    ("max_steps", "10_000"),
    ("input_delta", "0.01"),
    ("search_runs", "10_000_000"),
    ("threads", "1"),
    ("timeout", "\"30s\""),
    ("budget", "\"10s\""),
    ("method", "sprt"),
    ("randomness", "external"),
    ("warnings", "deny"),
    ("allow", "[no_chance]"),
    ("expect", "violated"),
    ("args", "[20, 50]"),
    ("crate", "my_tools::hyperpctl"),
];

/// Up to here an `f64` holds every whole number.
const EXACT_FLOATS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

pub struct Settings {
    pub crate_path: CratePath,
    /// Setters of `Config`, with their arguments.
    pub setters: Vec<(Ident, TokenStream)>,
    /// A variant of the runtime's `Expectation`.
    pub expected: TokenStream,
    /// A variant of the runtime's `WarningLevel`.
    pub warning_level: TokenStream,
    /// The names of the warnings to hide.
    pub allowed: Vec<Ident>,
    pub args: Option<ExprArray>,
}

impl Settings {
    pub fn parse(tokens: TokenStream) -> syn::Result<Self> {
        let pairs = parse_pairs.parse2(tokens)?;
        // Other values need the crate's path, wherever it stands in the list.
        let crate_path = match pairs.iter().find(|(name, _)| name == "crate") {
            Some((name, path)) => CratePath::parse(path.to_token_stream(), name.span())?,
            None => CratePath::of_dependency(),
        };
        let mut settings = Settings {
            crate_path,
            setters: Vec::new(),
            expected: quote!(Holds),
            warning_level: quote!(Warn),
            allowed: Vec::new(),
            args: None,
        };
        for (name, value) in pairs {
            settings.set(name, ungrouped(&value))?;
        }
        Ok(settings)
    }

    fn set(&mut self, name: Ident, value: &Expr) -> syn::Result<()> {
        match name.to_string().as_str() {
            "expect" => self.expected = expectation(value)?,
            "allow" => self.allowed = warning_names(value)?,
            "warnings" => self.warning_level = warning_level(value)?,
            "args" => self.args = Some(args(value)?),
            "crate" => {}
            "method" => self.setters.push((name, method(value, &self.crate_path)?)),
            "randomness" => self.setters.push((name, randomness(value, &self.crate_path)?)),
            "timeout" | "budget" => self.setters.push((name.clone(), duration(&name, value)?)),
            "seed" if word(value).as_deref() == Some("random") => {
                let message = "the seed here is a number: for a fresh one, run the tests with `HYPERPCTL_SEED=random`";
                return Err(Error::new_spanned(value, message));
            }
            "false_pass" | "false_fail" | "delta" | "input_delta" => {
                self.setters.push((name, quote!(#value)))
            }
            _ => self.setters.push((name, whole_number(value)?)),
        }
        Ok(())
    }
}

fn parse_pairs(input: ParseStream<'_>) -> syn::Result<Vec<(Ident, Expr)>> {
    let mut pairs: Vec<(Ident, Expr)> = Vec::new();
    while !input.is_empty() {
        let (name, value) = parse_pair(input)?;
        if pairs.iter().any(|(earlier, _)| *earlier == name) {
            return Err(Error::new(name.span(), format!("`{name}` is set twice: keep one")));
        }
        pairs.push((name, value));
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(pairs)
}

fn parse_pair(input: ParseStream<'_>) -> syn::Result<(Ident, Expr)> {
    let name = Ident::parse_any(input).map_err(|error| {
        Error::new(error.span(), "expected a setting, as in `#[hyperproperty(delta = 0.005)]`")
    })?;
    let Some((_, example)) = KNOWN.iter().find(|(known, _)| name == known) else {
        return Err(unknown(&name));
    };
    if input.parse::<Token![=]>().is_err() || input.is_empty() || input.peek(Token![,]) {
        let message = format!("`{name}` needs a value, as in `{name} = {example}`");
        return Err(Error::new(name.span(), message));
    }
    Ok((name, input.parse()?))
}

fn unknown(name: &Ident) -> Error {
    let fix = match name.to_string().as_str() {
        "ignore" => "put `#[ignore]` on the function".into(),
        "should_panic" | "violated" => "write `expect = violated`".into(),
        _ => {
            let names: Vec<_> = KNOWN.iter().map(|(known, _)| format!("`{known}`")).collect();
            format!("use one of {}", names.join(", "))
        }
    };
    Error::new(name.span(), format!("there is no setting `{name}`: {fix}"))
}

fn literal(value: &Expr) -> Option<&Lit> {
    if let Expr::Lit(ExprLit { lit, .. }) = value { Some(lit) } else { None }
}

/// Returns the text of a lone identifier or of a string.
fn word(value: &Expr) -> Option<String> {
    match (value, literal(value)) {
        (Expr::Path(path), _) => path.path.get_ident().map(Ident::to_string),
        (_, Some(Lit::Str(text))) => Some(text.value()),
        _ => None,
    }
}

fn expectation(value: &Expr) -> syn::Result<TokenStream> {
    match word(value).map(|word| word.to_lowercase()).as_deref() {
        Some("violated") => Ok(quote!(Violated)),
        Some("not_violated") => Ok(quote!(NotViolated)),
        Some("holds") => Ok(quote!(Holds)),
        _ => Err(Error::new_spanned(
            value,
            "write `expect = violated` for code that is known to be bad, or `expect = not_violated` to pass also if `max_samples` ends first; the default is `expect = holds`",
        )),
    }
}

fn warning_level(value: &Expr) -> syn::Result<TokenStream> {
    match word(value).map(|word| word.to_lowercase()).as_deref() {
        Some("allow") => Ok(quote!(Allow)),
        Some("warn") => Ok(quote!(Warn)),
        Some("deny") => Ok(quote!(Deny)),
        _ => Err(Error::new_spanned(
            value,
            "write `warnings = deny` to fail the test on a warning, or `warnings = allow` to hide them; the default is `warnings = warn`",
        )),
    }
}

fn warning_names(value: &Expr) -> syn::Result<Vec<Ident>> {
    let message = "list the names of the warnings to hide, as in `allow = [no_chance]`";
    let Expr::Array(array) = value else { return Err(Error::new_spanned(value, message)) };
    let name = |element| match ungrouped(element) {
        Expr::Path(path) if path.path.get_ident().is_some() => path.path.require_ident().cloned(),
        other => Err(Error::new_spanned(other, message)),
    };
    array.elems.iter().map(name).collect()
}

fn args(value: &Expr) -> syn::Result<ExprArray> {
    let message = match value {
        Expr::Array(array) if !array.elems.is_empty() => return Ok(array.clone()),
        Expr::Array(_) => "with no values nothing would be tested: list some, as in `[20, 50]`",
        _ => "each value names a test, so they must be listed here, as in `args = [20, 50]`",
    };
    Err(Error::new_spanned(value, message))
}

fn method(value: &Expr, hyperpctl: &CratePath) -> syn::Result<TokenStream> {
    let word = word(value);
    let is_constant = |word: &String| !word.contains(char::is_lowercase);
    match word.as_ref().map(|word| word.to_lowercase()).as_deref() {
        Some("adaptive") => Ok(quote!(#hyperpctl::Method::Adaptive)),
        Some("sprt") => Ok(quote!(#hyperpctl::Method::Sprt)),
        _ if literal(value).is_none() && word.as_ref().is_none_or(is_constant) => {
            Ok(quote!(#value))
        }
        _ => Err(Error::new_spanned(
            value,
            "there is no such method: write `method = adaptive` or `method = sprt`",
        )),
    }
}

fn randomness(value: &Expr, hyperpctl: &CratePath) -> syn::Result<TokenStream> {
    match word(value).map(|word| word.to_lowercase()).as_deref() {
        Some("seeded") => Ok(quote!(#hyperpctl::Randomness::Seeded)),
        Some("external") => Ok(quote!(#hyperpctl::Randomness::External)),
        None if matches!(value, Expr::Path(_)) => Ok(quote!(#value)),
        _ => Err(Error::new_spanned(
            value,
            "write `randomness = external` for code that has its own source of randomness; the default is `randomness = seeded`",
        )),
    }
}

fn duration(name: &Ident, value: &Expr) -> syn::Result<TokenStream> {
    let duration = match literal(value) {
        None => return Ok(quote!(#value)),
        Some(Lit::Str(text)) => humantime::parse_duration(text.value().trim()).ok(),
        Some(_) => None,
    };
    let message = format!(
        "write the time in quotes with its unit, as in `{name} = \"30s\"`, `\"500ms\"` or `\"1h 30m\"`"
    );
    let duration = duration.ok_or_else(|| Error::new_spanned(value, message))?;
    let (seconds, nanos) = (duration.as_secs(), duration.subsec_nanos());
    Ok(quote!(::core::time::Duration::new(#seconds, #nanos)))
}

/// Turns a literal such as `1e6` into an integer, and leaves any other expression alone.
fn whole_number(value: &Expr) -> syn::Result<TokenStream> {
    let Some(Lit::Float(float)) = literal(value) else { return Ok(value.to_token_stream()) };
    let number: f64 = float.base10_parse()?;
    if number.fract() != 0.0 || number > EXACT_FLOATS {
        return Err(Error::new_spanned(value, "write a whole number, as in `1_000_000` or `1e6`"));
    }
    let whole = Literal::u64_unsuffixed(number as u64);
    Ok(quote_spanned!(value.span()=> #whole))
}
