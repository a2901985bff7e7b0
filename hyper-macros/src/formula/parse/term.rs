//! Parses a term of any kind.

use super::binder::binders;
use super::words::{split_at_word, term_kind};
use super::{Parser, Place};
use crate::formula::kind::Kind;
use crate::formula::rust;
use crate::formula::syntax::{Form, Node, ParsedObserved, ParsedTerm, Tokens};
use crate::formula::tokens::{Token, error, operator};

fn begins_time(tokens: Tokens<'_>) -> bool {
    matches!(tokens, [name, paths, work, ..] if Kind::named(name) == Some(Kind::Time) && paths.is_brackets() && work.is_parens())
}

/// Returns whether `tokens` begin with two of `Time[…](…)`, and `==`, `!=` or `~[…]` between them.
fn begins_two_times(tokens: Tokens<'_>) -> bool {
    begins_time(tokens)
        && matches!(operator(&tokens[3..]), "==" | "!=" | "~")
        && tokens.get(5..).is_some_and(begins_time)
}

impl<'t> Parser<'t> {
    /// Returns the kind of the term that begins here, if one does.
    pub(super) fn term_here(&self) -> Option<Kind> {
        (term_kind(self.rest()))
            .or_else(|| self.begins_time_of_model().then_some(Kind::Time))
            .or_else(|| self.begins_plain_guess().then_some(Kind::Guess))
    }

    /// Returns whether a `Guess[a](a.secret)` begins here that Rust could read too.
    fn begins_plain_guess(&self) -> bool {
        self.takes_any_guess
            && matches!(self.rest(), [name, paths, value, ..] if Kind::named(name) == Some(Kind::Guess) && paths.is_brackets() && value.is_parens())
    }

    /// Returns whether a `Time[w](…)` begins here whose path starts where `<M>` says. Rust can read it too,
    /// so it is a term only if its work reads `w` and it is compared with another, or stands alone.
    fn begins_time_of_model(&self) -> bool {
        let rest = self.rest();
        if !self.has_model || self.place == Place::InTerm || !begins_time(rest) {
            return false;
        }
        let [path] = &rest[1].inner[..] else { return false };
        let is_path = |name| {
            rust::expression(&rest[2..3]).is_ok_and(|work| rust::may_mention(&work, name))
                && !self.quantified.iter().any(|pattern| pattern.variables.contains(name))
        };
        let is_right_side =
            self.at.checked_sub(5).is_some_and(|left| begins_two_times(&self.tokens[left..]));
        let is_whole_formula = self.depth == 0 && self.tokens.len() == 3;
        path.ident().is_some_and(is_path)
            && (begins_two_times(rest) || is_right_side || is_whole_formula)
    }

    pub(super) fn term(&mut self, kind: Kind) -> syn::Result<Form<'t>> {
        let term = &self.rest()[..3];
        let brackets = &term[1];
        let parens = &term[2];
        self.at += 3;
        if brackets.inner.is_empty() {
            return error(
                &term[1..2],
                format!("name at least one path, as in `{}[a = Model::new()]`", kind.row().symbol),
            );
        }
        let paths = binders(brackets)?;
        let parser = Parser { place: Place::InTerm, ..self.within(parens, &parens.inner)? };
        let observed = match kind {
            Kind::Probability => parser.event()?,
            Kind::Mean => parser.mean(parens)?,
            Kind::Distribution => parser.distribution(parens)?,
            Kind::Guess => parser.guess(parens)?,
            Kind::Time if parens.inner.is_empty() => {
                let message = "name the work to time, as in `Time[key = KEY](sign(key))`";
                return error(&term[2..], message);
            }
            Kind::Time => ParsedObserved::Work(&parens.inner),
        };
        Ok(Form::Term(Box::new(ParsedTerm { kind, paths, observed })))
    }

    fn event(mut self) -> syn::Result<ParsedObserved<'t>> {
        let event = self.equivalence()?;
        if !self.peek(0).is_some_and(|next| next.is("given")) {
            self.finish()?;
            return Ok(ParsedObserved::Event { event, given: None });
        }
        self.at += 1;
        Ok(ParsedObserved::Event { event, given: Some(self.whole()?) })
    }

    fn mean(self, parens: &'t Token) -> syn::Result<ParsedObserved<'t>> {
        let (rest, given) = split_at_word(self.tokens, "given");
        let (value, range) = split_at_word(rest, "in");
        if let Some([word]) = range {
            return error(std::slice::from_ref(word), "a range must follow, as in `in 0..=100`");
        }
        let given = given.map(|given| self.after_word(parens, given)).transpose()?;
        Ok(ParsedObserved::Mean {
            value: self.value(parens, value, Kind::Mean)?,
            range: range.map(|range| &range[1..]),
            given,
        })
    }

    fn distribution(self, parens: &'t Token) -> syn::Result<ParsedObserved<'t>> {
        let (before_when, _) = split_at_word(self.tokens, "when");
        if let (_, Some(given)) = split_at_word(before_when, "given") {
            return error(
                &given[..1],
                "a `D` cannot be conditioned with `given`: write `when` to say at which position \
                 to observe, or make the condition true in the path's start",
            );
        }
        Ok(ParsedObserved::Values(vec![self.value(parens, self.tokens, Kind::Distribution)?]))
    }

    fn guess(self, parens: &'t Token) -> syn::Result<ParsedObserved<'t>> {
        const USAGE: &str = "write `Guess[…](secret given view)` with one `given`, or `Guess[…](secret)` if the attacker sees nothing; several values make a tuple";
        let (secret, view) = split_at_word(self.tokens, "given");
        let mut values = vec![secret];
        if let Some(given) = view {
            if let (_, Some(second)) = split_at_word(given, "given") {
                return error(&second[..1], USAGE);
            }
            if given.len() == 1 {
                return error(given, USAGE);
            }
            values.push(&given[1..]);
        }
        let values = values.into_iter().map(|value| self.value(parens, value, Kind::Guess));
        Ok(ParsedObserved::Values(values.collect::<syn::Result<_>>()?))
    }

    /// Reads the formula that follows the keyword with which `tokens` begin.
    pub(super) fn after_word(&self, group: &Token, tokens: Tokens<'t>) -> syn::Result<Node<'t>> {
        Parser { at: 1, depth: self.depth, ..self.within(group, tokens)? }.whole()
    }
}
