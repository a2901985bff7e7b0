//! Parses the value that an `E` or a `D` reads from its paths.

use super::Parser;
use super::temporal::find_dots;
use super::words::{begins_total, split_at_word, without_parens};
use crate::formula::kind::Kind;
use crate::formula::rust::is_expression;
use crate::formula::syntax::{ParsedValue, Tokens};
use crate::formula::tokens::{Token, error, operator};

impl<'t> Parser<'t> {
    /// Reads `tokens`, which stand in the parentheses of a term of this `kind`.
    pub(super) fn value(
        &self,
        parens: &Token,
        tokens: Tokens<'t>,
        kind: Kind,
    ) -> syn::Result<ParsedValue<'t>> {
        let prefers_rust = kind != Kind::Mean;
        let inner = without_parens(tokens);
        let is_form =
            begins_total(inner) || begins_with_next(inner, prefers_rust) || !is_expression(inner);
        let tokens = if is_form { inner } else { tokens };
        let mut parser = self.within(parens, tokens)?;
        let is_window = |brackets: &Token| brackets.is_brackets() && find_dots(brackets).is_some();
        let summand = |body: &'t Token| match &body.inner[..] {
            [] => error(
                std::slice::from_ref(body),
                "name the value to add up, as in `sum[0..10](a.cost)`",
            ),
            summand => Ok(summand),
        };
        match tokens {
            [] => error(
                std::slice::from_ref(parens),
                format!("name the value to observe, as in `{}[a](a.output)`", kind.row().symbol),
            ),
            [name, window, body] if name.is("count") && is_window(window) && body.is_parens() => {
                Ok(ParsedValue::Count(parser.window()?, parser.within(body, &body.inner)?.whole()?))
            }
            [name, window, body] if name.is("sum") && is_window(window) && body.is_parens() => {
                Ok(ParsedValue::Sum(parser.window()?, summand(body)?))
            }
            [name, body, word, ..] if name.is("sum") && body.is_parens() && word.is("until") => {
                Ok(ParsedValue::SumUntil(summand(body)?, self.after_word(parens, &tokens[2..])?))
            }
            [name, body, word, ..] if name.is("count") && body.is_parens() && word.is("until") => {
                error(
                    &tokens[..1],
                    "a `count` needs a window: to count up to a condition, write `sum(u32::from(event)) until condition`",
                )
            }
            [name, _, _, rest @ ..] if begins_total(tokens) => error(
                &rest[..1],
                format!(
                    "`{}[…](…)` is the whole value: put any arithmetic inside its parentheses",
                    name.tree
                ),
            ),
            _ if begins_with_next(tokens, prefers_rust) => {
                let is_trace = is_window(&tokens[1]);
                let steps = if is_trace { parser.window()? } else { parser.steps()? };
                if is_trace && kind == Kind::Mean {
                    return error(
                        steps.tokens,
                        "this is a sequence, and an `E` needs a number: write `X[n]` for one position, or `sum[low..high](value)`",
                    );
                }
                if is_trace && steps.high.is_none() {
                    return error(
                        steps.tokens,
                        "a sequence needs a window with an end, as in `X[0..64] value`",
                    );
                }
                match split_at_word(parser.rest(), "when") {
                    (_, Some(when)) => error(
                        &when[..1],
                        "`X` and `when` each say where the value is read: keep one",
                    ),
                    (value, None)
                        if begins_with_next(without_parens(value), true)
                            && !is_expression(value) =>
                    {
                        error(
                            &value[..1],
                            "a value has one `X`: add up the steps, as in `X[2] value` for `X X value`",
                        )
                    }
                    (value, None) if is_trace => {
                        Ok(ParsedValue::Trace(steps, self.plain_value(parens, value)?))
                    }
                    (value, None) => Ok(ParsedValue::Next(steps, self.plain_value(parens, value)?)),
                }
            }
            _ => match split_at_word(tokens, "when") {
                (value, Some(when)) => Ok(ParsedValue::When(
                    self.plain_value(parens, value)?,
                    self.after_word(parens, when)?,
                )),
                (value, None) => Ok(ParsedValue::Now(self.plain_value(parens, value)?)),
            },
        }
    }

    /// Refuses a temporal formula where plain Rust must stand.
    fn plain_value(&self, parens: &Token, value: Tokens<'t>) -> syn::Result<Tokens<'t>> {
        if !is_expression(value)
            && self.within(parens, value)?.whole().is_ok_and(|node| node.has.time)
        {
            return error(
                value,
                "a temporal formula is not a Rust value: write `P[a](formula)` for its probability, or `count[..1](formula)` for a value that is 1 or 0",
            );
        }
        Ok(value)
    }
}

/// Returns whether `tokens` are `X value` or `X[k] value`.
///
/// `X[k] * x` and `X[k](x)` are Rust too, for a user's constant `X`, and a `D` has always read them
/// so. There, only a value that is set off by a space, as in `X[k] *x`, makes `X` the operator.
fn begins_with_next(tokens: &[Token], prefers_rust: bool) -> bool {
    let head = 1 + usize::from(tokens.get(1).is_some_and(Token::is_brackets));
    let [first, rest @ ..] = tokens.get(head..).unwrap_or_default() else { return false };
    let touches = |left: &Token, right: &Token| left.span().end() == right.span().start();
    let is_set_off = !touches(&tokens[head - 1], first);
    tokens[0].is("X")
        && match operator(&tokens[head..]) {
            "*" | "-" | "&" | "!" => rest
                .first()
                .is_some_and(|next| touches(first, next) && (is_set_off || !prefers_rust)),
            "" if first.is_parens() => is_set_off || !prefers_rust,
            "" if first.is_brackets() => is_set_off,
            "" => !first.is_any(&["as", "when"]) && (head == 2 || !first.is_braces()),
            _ => false,
        }
}
