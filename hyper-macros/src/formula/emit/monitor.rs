//! Emits the monitor of an event.

use proc_macro2::TokenStream;
use quote::quote_spanned;

use super::{Scope, unpack, variable, variant};
use crate::formula::meaning::{Condition, Event, Premise, Quantifier, Rust, Window};
use crate::formula::rust::blaming;
use crate::formula::syntax::{End, Infix, Prefix, Relation};

/// A monitor decides a formula at one position. Under a temporal operator the formula is needed at
/// many positions, and is a signal.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Decider {
    Monitor,
    Signal,
}

/// Joins `parts` as a tree, so that a long junction makes no deep type.
pub(super) fn balanced<T>(
    parts: &[T],
    leaf: &dyn Fn(&T) -> TokenStream,
    join: &dyn Fn(TokenStream, TokenStream) -> TokenStream,
) -> TokenStream {
    if let [only] = parts {
        return leaf(only);
    }
    let (left, right) = parts.split_at(parts.len() / 2);
    join(balanced(left, leaf, join), balanced(right, leaf, join))
}

pub(super) fn as_plain<'e, 't>(event: &'e Event<'t>) -> Option<&'e Condition<'t>> {
    if let Event::Now(condition) = event { condition.is_sure().then_some(condition) } else { None }
}

impl Scope {
    pub(super) fn monitor(&self, event: &Event<'_>) -> TokenStream {
        self.event(event, Decider::Monitor)
    }

    /// Emits a signal, which gives the truth of `event` at many positions.
    pub(super) fn operand_signal(&self, event: &Event<'_>) -> TokenStream {
        self.event(event, Decider::Signal)
    }

    fn event(&self, event: &Event<'_>, decider: Decider) -> TokenStream {
        let [binary, every] = match decider {
            Decider::Monitor => [code!(BinaryMonitor), code!(EveryMonitor)],
            Decider::Signal => [code!(nested::BinarySignal), code!(nested::EverySignal)],
        };
        let join = |connective: TokenStream, left: TokenStream, right: TokenStream| code!(__h::monitor::#binary::new(__h::monitor::Connective::#connective, #left, #right));
        match event {
            Event::Now(condition) => {
                let atom = self.reader(if condition.is_sure() {
                    self.sure(condition)
                } else {
                    self.unsure(condition)
                });
                if decider == Decider::Monitor {
                    code!(__h::monitor::Now::new(#atom))
                } else {
                    code!(__h::monitor::nested::Atom::new(#atom))
                }
            }
            Event::Not(operand) => {
                let operand = self.event(operand, decider);
                code!(__h::monitor::Not(#operand))
            }
            Event::Junction(junction, parts) => {
                let connective = variant(junction);
                balanced(parts, &|part| self.event(part, decider), &|left, right| {
                    join(code!(#connective), left, right)
                })
            }
            Event::Implies(Premise(index), sides) => {
                let [premise, conclusion] = sides.each_ref().map(|side| self.event(side, decider));
                let held = code!(|__held: bool| { __batch.premise(#index, __held); });
                join(
                    code!(Implies),
                    code!(__h::monitor::Premise { operand: #premise, held: #held }),
                    conclusion,
                )
            }
            Event::Iff(sides) => {
                join(code!(Iff), self.event(&sides[0], decider), self.event(&sides[1], decider))
            }
            Event::Quantified(Premise(index), quantifier, body) => {
                let Quantifier { junction, text, depth, pattern, .. } = quantifier;
                let connective = variant(junction);
                let item = variable("item", *depth);
                let variables = unpack(*depth, pattern);
                let values = self.values(quantifier);
                let body = self.with(quantifier).event(body, decider);
                let parts = code!(::core::iter::Iterator::map(__batch.each(#text, #index, #values), |#item| { #variables #body }));
                code!(__h::monitor::#every::new(__h::monitor::Connective::#connective, ::core::iter::Iterator::collect(#parts)))
            }
            Event::Next(window, operand) => {
                let steps = self.steps(window);
                let operand = self.event(operand, decider);
                match decider {
                    Decider::Monitor => {
                        code!(__h::monitor::Next { steps: #steps, operand: #operand })
                    }
                    Decider::Signal => code!(__h::monitor::nested::next(#steps, #operand)),
                }
            }
            _ if decider == Decider::Signal => self.signal(event),
            _ => (self.flat(event))
                .or_else(|| self.response(event))
                .or_else(|| self.sliding_count(event))
                .unwrap_or_else(|| self.root(event)),
        }
    }

    /// Emits the general monitor of a temporal operator, which accepts any operands.
    fn root(&self, event: &Event<'_>) -> TokenStream {
        if let Event::Count(window, limits, operand) = event {
            let window = self.window(window);
            let quota = self.quota(limits);
            let operand = self.operand_signal(operand);
            return code!(__h::monitor::nested::RootCount::new(#window, #quota, #operand));
        }
        let signal = self.signal(event);
        code!(__h::monitor::nested::Root::new(#signal))
    }

    /// Emits the constant-memory monitor of a temporal operator, if its operands are plain.
    fn flat(&self, event: &Event<'_>) -> Option<TokenStream> {
        let holds = |event| as_plain(event).map(|condition| self.sure(condition));
        let until = |name: TokenStream, window, left: TokenStream, right: TokenStream| {
            let window = self.window(window);
            let left = self.reader(left);
            let right = self.reader(right);
            code!(__h::monitor::#name::new(#window, #left, #right))
        };
        let release = |window, left: TokenStream, right: TokenStream| {
            let until = until(code!(Until), window, code!(!#left), code!(!#right));
            code!(__h::monitor::Not(#until))
        };
        Some(match event {
            Event::Prefix(Prefix::Finally, window, operand) => {
                until(code!(Until), window, code!(true), holds(operand)?)
            }
            Event::Prefix(Prefix::Globally, window, operand) => {
                release(window, code!(false), holds(operand)?)
            }
            Event::Infix(infix, window, sides) => {
                let left = holds(&sides[0])?;
                let right = holds(&sides[1])?;
                match infix {
                    Infix::Until => until(code!(Until), window, left, right),
                    Infix::WeakUntil => until(code!(WeakUntil), window, left, right),
                    Infix::Release => release(window, left, right),
                }
            }
            Event::Count(window, limits, operand) => {
                let atom = self.reader(holds(operand)?);
                let window = self.window(window);
                let quota = self.quota(limits);
                code!(__h::monitor::Count::new(#window, #quota, #atom))
            }
            _ => return None,
        })
    }

    fn signal(&self, event: &Event<'_>) -> TokenStream {
        let signal = |operand| self.event(operand, Decider::Signal);
        let (constructor, window, arguments) = match event {
            Event::Prefix(Prefix::Finally, window, operand) => {
                (code!(finally), window, vec![signal(operand)])
            }
            Event::Prefix(Prefix::Globally, window, operand) => {
                (code!(globally), window, vec![signal(operand)])
            }
            Event::Count(window, limits, operand) => {
                (code!(count), window, vec![self.quota(limits), signal(operand)])
            }
            Event::Infix(infix, window, sides) => {
                let constructor = match infix {
                    Infix::Until => code!(until),
                    Infix::WeakUntil => code!(weak_until),
                    Infix::Release => code!(release),
                };
                (constructor, window, sides.iter().map(signal).collect())
            }
            _ => return signal(event),
        };
        let window = self.window(window);
        code!(__h::monitor::nested::#constructor(#window, #(#arguments),*))
    }

    /// Emits a closure that computes `value` from the paths.
    pub(super) fn reader(&self, value: TokenStream) -> TokenStream {
        if self.quantifiers.is_empty() {
            return code!(__over.read(#[inline(always)] |__paths| #value));
        }
        let (values, unpack) = self.environment(code!(&__owned.0));
        let instance = self.has_tests.then(|| code!(__nested.instance()));
        code!(__over.read_with((#values, #instance), |__owned, __paths| { #unpack #value }))
    }

    /// Emits the n of `X[n]`.
    pub(super) fn steps(&self, window: &Window<'_>) -> TokenStream {
        window.low.as_ref().map_or(code!(1), |steps| self.bound(window, steps))
    }

    pub(super) fn window(&self, window: &Window<'_>) -> TokenStream {
        let low = window.low.as_ref().map_or(code!(0), |low| self.bound(window, low));
        let end = window.high.as_ref().map_or(code!(None), |(end, high)| {
            let high = self.bound(window, high);
            let past = i128::from(*end == End::Inclusive);
            code!(Some(#high + #past))
        });
        code!(__h::monitor::Window::new(#low, ::core::option::Option::#end))
    }

    fn bound(&self, Window { text, .. }: &Window<'_>, source: &Rust<'_>) -> TokenStream {
        let value = self.position(source);
        code!(__batch.bound(#text, #value))
    }

    fn position(&self, source: &Rust<'_>) -> TokenStream {
        // Left to itself, a literal would be an `i32`.
        if let [token] = source.tokens
            && let Some(syn::Lit::Int(literal)) = token.literal()
            && literal.suffix().is_empty()
        {
            return code!(__h::monitor::Integer::widen(#literal as u128));
        }
        let value = self.plain(source);
        quote_spanned!(blaming(&source.tokens[0])=> __h::monitor::Integer::widen(#value))
    }

    pub(super) fn quota(&self, limits: &[(Relation, Rust<'_>)]) -> TokenStream {
        let limits = limits.iter().map(|(relation, limit)| {
            let limit = self.position(limit);
            match relation {
                Relation::Less => code!(at_most(#limit - 1)),
                Relation::AtMost => code!(at_most(#limit)),
                Relation::Greater => code!(at_least(#limit + 1)),
                Relation::AtLeast => code!(at_least(#limit)),
                _ => code!(exactly(#limit)),
            }
        });
        code!(__h::monitor::Quota::ANY #(.#limits)*)
    }
}
