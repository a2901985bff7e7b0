//! Whether a path that starts at a function of a generator stands for that function or its result.

use proc_macro2::Ident;

use super::scope::variables;
use crate::formula::rust;
use crate::formula::syntax::{Binder, Observed, Role, Start, Term, Tokens};
use crate::formula::tokens::{Token, is_member, split_commas, ungrouped};

/// Whether `term`, whose tokens are `tokens`, wants the function itself as the state of a path.
///
/// It does if it calls the path. It does too if the path is a bare name in a `P` or a `D`, and is
/// only ever passed to calls, one of which may also be given a generator.
pub(super) fn wants_function(binder: &Binder<'_>, term: &Term<'_>, tokens: Tokens<'_>) -> bool {
    let [pattern] = binder.pattern else { return false };
    let Some(name) = pattern.ident() else { return false };
    let named = Vec::from_iter(term.paths.iter().filter(|path| starts_at_name(path)));
    let mut uses = Uses {
        name,
        named_paths: named.iter().flat_map(|path| variables(path.pattern)).collect(),
        has_other_paths: named.len() < term.paths.len(),
        is_called: false,
        passed: 0,
        is_beside_generator: false,
    };
    uses.visit(tokens);

    let is_bare = binder.role == Role::Path
        && binder.ty.is_none()
        && matches!(term.observed, Observed::Event { .. } | Observed::Law(_));
    let mut mentions = 0;
    rust::names(tokens, &mut |_, word| mentions += usize::from(name == word));
    // One mention is the binder.
    uses.is_called || (is_bare && uses.is_beside_generator && uses.passed + 1 >= mentions)
}

fn starts_at_name(binder: &Binder<'_>) -> bool {
    matches!(binder.start, Start::Rust(start) if rust::is_place(start) || rust::is_name(ungrouped(start)))
}

/// The last token, if all before it are among `signs`.
fn after_signs<'t>(tokens: Tokens<'t>, signs: &str) -> Option<&'t Token> {
    let (last, before) = tokens.split_last()?;
    before
        .iter()
        .all(|token| token.punct().is_some_and(|sign| signs.contains(sign)))
        .then_some(last)
}

/// How a term uses the path `name`.
struct Uses<'a> {
    name: &'a Ident,
    /// The variables of the term's paths that start at a name or a place.
    named_paths: Vec<Ident>,
    /// Whether it has a path of another kind, which as the receiver of a method may hold a generator.
    has_other_paths: bool,
    is_called: bool,
    /// How often it is one of several arguments.
    passed: usize,
    is_beside_generator: bool,
}

impl Uses<'_> {
    fn visit(&mut self, tokens: Tokens<'_>) {
        for (at, token) in tokens.iter().enumerate() {
            self.visit(&token.inner);
            let [before @ .., callee] = &tokens[..at] else { continue };
            if !token.is_parens() || callee.punct().is_some() || callee.is_brackets() {
                continue;
            }
            let is_method = is_member(tokens, at - 1);
            let is_qualified =
                is_method || before.last().is_some_and(|last| last.punct() == Some(':'));
            self.is_called |= !is_qualified
                && (callee.ident() == Some(self.name) || self.is_path(&callee.inner, "*&"));

            let arguments = split_commas(&token.inner);
            let passed = arguments.iter().filter(|argument| self.is_path(argument, "&")).count();
            if passed > 0 && arguments.len() > 1 {
                self.passed += passed;
                self.is_beside_generator |= (is_method && self.has_other_paths)
                    || arguments.iter().any(|argument| self.may_be_generator(argument));
            }
        }
    }

    fn is_path(&self, tokens: Tokens<'_>, signs: &str) -> bool {
        after_signs(tokens, signs).and_then(Token::ident) == Some(self.name)
    }

    /// A seed counts as a generator.
    fn may_be_generator(&self, argument: Tokens<'_>) -> bool {
        !after_signs(argument, "&-").is_some_and(|last| {
            last.literal().is_some()
                || last.is_any(&["true", "false"])
                || last
                    .ident()
                    .is_some_and(|name| name == self.name || self.named_paths.contains(name))
        })
    }
}
