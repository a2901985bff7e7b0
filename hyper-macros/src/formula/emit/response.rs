//! Finds the nested formulas that have a monitor of their own, `Response` or `SlidingCount`.

use proc_macro2::TokenStream;

use super::Scope;
use super::monitor::as_plain;
use crate::formula::meaning::{Event, Premise, Window};
use crate::formula::syntax::{Infix, Junction, Prefix};

/// Stands for an event or its negation.
#[derive(Clone, Copy)]
struct Signed<'e, 't> {
    event: &'e Event<'t>,
    is_negated: bool,
}

impl<'e, 't> Signed<'e, 't> {
    /// Any `!` around `event` is folded into `is_negated`.
    fn new(event: &'e Event<'t>, is_negated: bool) -> Self {
        match event {
            Event::Not(operand) => Self::new(operand, !is_negated),
            _ => Signed { event, is_negated },
        }
    }
}

impl Scope {
    pub(super) fn response(&self, event: &Event<'_>) -> Option<TokenStream> {
        let Event::Prefix(prefix, outer, body) = event else { return None };
        let is_globally = matches!(prefix, Prefix::Globally);
        let (trigger, rest) = self.trigger(Signed::new(body, is_globally))?;
        let (delay, rest) = match rest.event {
            Event::Next(steps, operand) => {
                (self.steps(steps), Signed::new(operand, rest.is_negated))
            }
            _ => (code!(0), rest),
        };
        let (is_dual, window, [left, right]) = self.as_until(rest.event)?;
        let target = if is_dual == rest.is_negated { code!(Holds) } else { code!(Fails) };
        let outer = self.window(outer);
        let left = self.reader(left);
        let right = self.reader(right);
        let monitor = code!(__h::monitor::Response::new(
            #outer,
            #trigger,
            __h::monitor::ReplyOutcome::#target,
            __h::monitor::Reply { delay: #delay, window: #window, left: #left, right: #right },
        ));
        Some(if is_globally { code!(__h::monitor::Not(#monitor)) } else { monitor })
    }

    pub(super) fn sliding_count(&self, event: &Event<'_>) -> Option<TokenStream> {
        let Event::Prefix(prefix, outer, body) = event else { return None };
        let is_globally = matches!(prefix, Prefix::Globally);
        let body = Signed::new(body, is_globally);
        let Event::Count(inner, limits, operand) = body.event else { return None };
        let atom = self.reader(self.sure(as_plain(operand)?));
        let target = !body.is_negated;
        let outer = self.window(outer);
        let inner = self.window(inner);
        let quota = self.quota(limits);
        let monitor =
            code!(__h::monitor::SlidingCount::new(#outer, #inner, #quota, #target, #atom));
        Some(if is_globally { code!(__h::monitor::Not(#monitor)) } else { monitor })
    }

    /// Reads `body` as `trigger && rest`.
    fn trigger<'e, 't>(&self, body: Signed<'e, 't>) -> Option<(TokenStream, Signed<'e, 't>)> {
        let holds = |event| as_plain(event).map(|condition| self.sure(condition));
        let (value, rest) = match body.event {
            Event::Junction(junction, parts) if (*junction == Junction::Or) == body.is_negated => {
                let [first, rest] = &parts[..] else { return None };
                let first = holds(first)?;
                (if body.is_negated { code!(!#first) } else { first }, rest)
            }
            Event::Implies(Premise(index), sides) if body.is_negated => {
                let premise = holds(&sides[0])?;
                (code!(__batch.premise(#index, #premise)), &sides[1])
            }
            _ => {
                let always = self.reader(code!(true));
                return Some((code!((__h::monitor::Trigger::Implied, #always)), body));
            }
        };
        let value = self.reader(value);
        Some((code!((__h::monitor::Trigger::Written, #value)), Signed::new(rest, body.is_negated)))
    }

    /// Reads `event` as `left U[window] right` or, if the flag is set, as the negation of that.
    fn as_until(&self, event: &Event<'_>) -> Option<(bool, TokenStream, [TokenStream; 2])> {
        let holds = |event| as_plain(event).map(|condition| self.sure(condition));
        let (is_dual, window, left, right) = match event {
            Event::Now(_) => {
                let here = code!(__h::monitor::Window::new(0, ::core::option::Option::Some(1)));
                return Some((false, here, [code!(true), holds(event)?]));
            }
            Event::Prefix(Prefix::Finally, window, goal) => {
                (false, window, code!(true), holds(goal)?)
            }
            Event::Prefix(Prefix::Globally, window, kept) => {
                let kept = holds(kept)?;
                (true, window, code!(true), code!(!#kept))
            }
            Event::Infix(infix, window, sides) => {
                let left = holds(&sides[0])?;
                let right = holds(&sides[1])?;
                match (infix, window) {
                    (Infix::Until, _) => (false, window, left, right),
                    (Infix::Release, _) => (true, window, code!(!#left), code!(!#right)),
                    (Infix::WeakUntil, Window { low: None, .. }) => {
                        (true, window, code!(!#right), code!(!#right && !#left))
                    }
                    (Infix::WeakUntil, _) => return None,
                }
            }
            _ => return None,
        };
        Some((is_dual, self.window(window), [left, right]))
    }
}
