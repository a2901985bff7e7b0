//! Resolves the value of an `E` or a `D`, and the range of an `E`.

use super::scope::Resolver;
use super::{refuse_term, refuse_time};
use crate::formula::meaning::{Condition, Value, ValueRange};
use crate::formula::syntax::{Node, ParsedValue, Tokens};
use crate::formula::tokens::{error, find, operator};

pub(super) const RANGE_NEEDED: &str = "an `E` needs the range of its value, as in `E[a](a.cost \
in 0..=1000)`, since no test can bound a mean from above without one; a range ten times too wide \
costs little";

impl Resolver {
    pub(super) fn value<'t>(&mut self, value: &ParsedValue<'t>) -> syn::Result<Value<'t>> {
        if let ParsedValue::Now(value) = value {
            return Ok(Value::At(None, self.code(value)?));
        }
        self.later(|this| {
            Ok(match value {
                ParsedValue::Now(_) => unreachable!("it is read at the start"),
                ParsedValue::Next(steps, value) => {
                    Value::At(Some(this.window(steps)?), this.code(value)?)
                }
                ParsedValue::Trace(window, value) => {
                    Value::Trace(this.window(window)?, this.code(value)?)
                }
                ParsedValue::When(value, when) => {
                    Value::When(this.code(value)?, this.state_condition(when, "when")?)
                }
                ParsedValue::Sum(window, value) => {
                    Value::Sum(this.window(window)?, this.code(value)?)
                }
                ParsedValue::SumUntil(value, until) => {
                    Value::SumUntil(this.code(value)?, this.state_condition(until, "until")?)
                }
                ParsedValue::Count(window, event) => {
                    Value::Count(this.window(window)?, this.event(event)?)
                }
            })
        })
    }

    /// Resolves the condition that follows the keyword `word`.
    fn state_condition<'t>(&mut self, node: &Node<'t>, word: &str) -> syn::Result<Condition<'t>> {
        let temporal = format!(
            "`{word}` takes a condition on the current state, and the value is read where it first holds: leave out the temporal operator"
        );
        refuse_time(node, &temporal)?;
        refuse_term(
            node,
            &format!("`{word}` takes a plain condition on the current state, with no term in it"),
        )?;
        self.condition(node)
    }

    pub(super) fn value_range<'t>(&mut self, range: Tokens<'t>) -> syn::Result<ValueRange<'t>> {
        const WHAT: &str = "the range of a value";
        let Some(dots) = find(range, |rest| operator(rest).starts_with("..")) else {
            return Ok(ValueRange::Whole(self.constant_code(range, WHAT)?));
        };
        let sign = operator(&range[dots..]);
        match (&range[..dots], &range[dots + sign.len()..]) {
            ([], _) | (_, []) => error(
                range,
                "this range needs both its ends, as in `0..=1000`; a range ten times too wide \
                 costs little",
            ),
            (low, high) => Ok(ValueRange::Ends(Box::new([
                self.constant_code(low, WHAT)?,
                self.constant_code(high, WHAT)?,
            ]))),
        }
    }
}
