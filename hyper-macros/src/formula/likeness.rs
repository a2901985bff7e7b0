//! Whether two `Time`s have the same work, whatever they call their paths.
//!
//! To say yes wrongly would time one side's code in place of the other's, so a doubt means no.

use proc_macro2::{Delimiter, Ident, TokenTree};

use super::meaning::{Observed, OwnPath, Term};
use super::resolve::variables;
use super::tokens::{Token, operator, read};

pub fn is_work_alike(left: &Term<'_>, right: &Term<'_>) -> bool {
    let [left_patterns, right_patterns] = [left, right].map(patterns);
    let names = [&left_patterns, &right_patterns]
        .map(|patterns| patterns.iter().flat_map(|pattern| variables(pattern)).collect());
    let renaming = Renaming(names);
    left_patterns.len() == right_patterns.len()
        && left_patterns.iter().zip(&right_patterns).all(|(x, y)| renaming.relates(x, y, false))
        && renaming.relates(left.body, right.body, false)
}

/// The paths that the work of a `Time` reads, in the order in which it first does.
pub fn timed_paths<'a, 't>(term: &'a Term<'t>) -> Vec<&'a OwnPath<'t>> {
    let Observed::Work(work) = &term.observed else { return Vec::new() };
    let first_use =
        |own: &OwnPath<'_>| work.reads.iter().position(|read| read.path == own.named.path);
    let mut paths = Vec::from_iter(term.own.iter().filter(|own| first_use(own).is_some()));
    paths.sort_by_key(|own| first_use(own));
    paths
}

/// Two locals of one name are different variables if `macro_rules!` wrote only one of them. The
/// `Debug` form of a span, as in `#4 bytes(10..15)`, is all that tells its hygiene.
fn may_be_different_locals(x: &Ident, y: &Ident) -> bool {
    let hygiene = |name: &Ident| {
        let span = format!("{:?}", name.span());
        span.strip_prefix('#').and_then(|rest| rest.split(' ').next()?.parse::<u32>().ok())
    };
    !x.to_string().starts_with(char::is_uppercase) && hygiene(x) != hygiene(y)
}

fn patterns(term: &Term<'_>) -> Vec<Vec<Token>> {
    let written = timed_paths(term).into_iter().map(|own| {
        own.named.pattern.clone().unwrap_or_else(|| TokenTree::from(own.named.name.clone()).into())
    });
    written.map(|pattern| read(pattern).unwrap_or_default()).collect()
}

/// The path variables of each side, in order.
struct Renaming([Vec<Ident>; 2]);

impl Renaming {
    /// `are_fields` says that the tokens may stand in the braces of a struct.
    fn relates(&self, left: &[Token], right: &[Token], are_fields: bool) -> bool {
        let relates_at = |at: usize| match (&left[at].tree, &right[at].tree) {
            (TokenTree::Group(x), TokenTree::Group(y)) => {
                let are_fields = x.delimiter() == Delimiter::Brace && ends_in_type(&left[..at]);
                x.delimiter() == y.delimiter()
                    && self.relates(&left[at].inner, &right[at].inner, are_fields)
            }
            (TokenTree::Ident(x), TokenTree::Ident(y)) => match Role::at(left, at, are_fields) {
                Role::Member => x == y,
                _ if self.place(0, x).is_none() && may_be_different_locals(x, y) => false,
                Role::Variable => {
                    self.place(0, x) == self.place(1, y) && (x == y || self.place(0, x).is_some())
                }
                Role::Either => x == y && self.place(0, x) == self.place(1, y),
            },
            (TokenTree::Punct(x), TokenTree::Punct(y)) => {
                x.as_char() == y.as_char() && operator(&left[at..]) == operator(&right[at..])
            }
            (TokenTree::Literal(x), TokenTree::Literal(y)) => {
                let text = x.to_string();
                text == y.to_string() && !self.may_be_formatted_differently(&text)
            }
            _ => false,
        };
        left.len() == right.len() && (0..left.len()).all(relates_at)
    }

    fn place(&self, side: usize, name: &Ident) -> Option<usize> {
        let unraw = |name: &Ident| name.to_string().trim_start_matches("r#").to_owned();
        self.0[side].iter().position(|variable| unraw(variable) == unraw(name))
    }

    /// As `"{a}"` is, if `a` is a path on one side only.
    fn may_be_formatted_differently(&self, literal: &str) -> bool {
        let mut renamed =
            self.0.iter().flatten().filter(|name| self.place(0, name) != self.place(1, name));
        literal.contains('{') && renamed.any(|name| literal.contains(&name.to_string()))
    }
}

fn ends_in_type(tokens: &[Token]) -> bool {
    tokens.last().is_some_and(|last| {
        let is_capitalised = |name: &Ident| name.to_string().starts_with(char::is_uppercase);
        last.punct() == Some('>') || last.ident().is_some_and(is_capitalised)
    })
}

/// What a name can be, going by its neighbours.
enum Role {
    /// A field, a method, a label or a part of a path.
    Member,
    Variable,
    /// As in `S { a }`, `S { a: 1 }`, `let a: u8` or `a!()`.
    Either,
}

impl Role {
    fn at(tokens: &[Token], at: usize, are_fields: bool) -> Role {
        let before = |back: usize| at.checked_sub(back).map_or("", |at| operator(&tokens[at..]));
        let previous = if matches!(before(2), ".." | "::") { before(2) } else { before(1) };
        let starts_field = at == 0 || previous == "," || tokens[at - 1].is_any(&["ref", "mut"]);
        match (previous, operator(&tokens[at + 1..])) {
            ("." | "::" | "'", _) | (_, "::") => Role::Member,
            (_, ":" | "!") => Role::Either,
            (_, "," | "") if are_fields && starts_field => Role::Either,
            _ => Role::Variable,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::meaning::{Body, Claim};
    use crate::formula::{parse, resolve};

    fn is_alike(formula: &str) -> bool {
        let tokens = read(formula.parse().unwrap()).unwrap();
        let syntax = parse::formula(&tokens).unwrap();
        match resolve::formula(&syntax).unwrap().body {
            Body::Property(Claim::Times(terms, _)) => is_work_alike(&terms[0], &terms[1]),
            _ => panic!("{formula}"),
        }
    }

    #[test]
    fn the_names_of_paths_and_their_starts_do_not_matter() {
        for formula in [
            "Time[a = 1](f(&k, a)) == Time[a: u8 = |rng| g(rng)](f( & k,a ))",
            "Time[a = 1, let n = 2](f(a.n, 0..n)) == Time[b = 3, m = 4](f(b.n, 0..m))",
            "Time[(x, y) = P](if x != y { x } else { y }) == Time[(u, v) = Q](if u != v { u } else { v })",
            "Time[a = 1](S { a, b: 2 }) == Time[a = 2](S { a, b: 2 })",
            "Time[x = 1, y = 2](f(x, y)) == Time[y = 1, x = 2](f(x, y))",
            "Time[a = 1](f(a)) == Time[let b = 2, a = g(b)](f(a))",
            "Time[a = 1](S { field: a }) == Time[b = 2](S { field: b })",
        ] {
            assert!(is_alike(formula), "{formula}");
        }
    }

    #[test]
    fn any_other_difference_does() {
        for formula in [
            "Time[a = 1](f(a)) == Time[a = 1](g(a))",
            "Time[a = 1](f(a, a)) == Time[a = 1, b = 2](f(a, b))",
            "Time[a = 1](f(a, 1)) == Time[a = 1](f(a, 2))",
            "Time[a = 1](f(a, b)) == Time[b = 1](f(b, b))",
            "Time[a = 1](f(a, s.a)) == Time[b = 1](f(b, s.b))",
            "Time[a = 1](f(a, m::a)) == Time[b = 1](f(b, m::b))",
            "Time[a = 1](S { a, ..s }) == Time[b = 1](S { b, ..s })",
            "Time[a = 1](S { a: a, ..s }) == Time[b = 1](S { b: b, ..s })",
            "Time[a = 1](a!(a)) == Time[b = 1](b!(b))",
            "Time[(x, _) = P](f(x)) == Time[(_, x) = P](f(x))",
            "Time[S { ref a, .. } = P](f(a)) == Time[S { ref b, .. } = P](f(b))",
            r#"Time[a = 1](format!("{a}{}", a)) == Time[b = 1](format!("{a}{}", b))"#,
        ] {
            assert!(!is_alike(formula), "{formula}");
        }
    }
}
