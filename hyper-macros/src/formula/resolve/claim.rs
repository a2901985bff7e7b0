//! Resolves claims, and the numbers that they compare.

use proc_macro2::Literal;
use quote::ToTokens;

use super::scope::{Resolver, never_held, no_values, not_compared};
use super::{refuse_term, refuse_time};
use crate::formula::kind::Kind;
use crate::formula::meaning::{Arithmetic, Claim, Link, Number};
use crate::formula::syntax::{Form, MathFunction, Node, Operation, ParsedLink};
use crate::formula::text::quoted;
use crate::formula::tokens::error;

const OPEN_EPSILON_USAGE: &str = "`~[_]` asks for the distance between two `D`s or two `Time`s, so their comparison must be the whole formula: give ε a value here, or estimate this part alone. For two numbers, estimate their difference";

fn integer(node: &Node<'_>) -> Option<syn::LitInt> {
    match node.tokens {
        [token] if matches!(node.form, Form::Rust) => match token.literal()? {
            syn::Lit::Int(integer) => Some(integer),
            _ => None,
        },
        _ => None,
    }
}

/// Returns whether this constant is plain Rust with no integer literal, and none of our functions.
fn is_plain_real(node: &Node<'_>) -> bool {
    match node.form {
        Form::Rust => integer(node).is_none(),
        Form::Parens(_) | Form::Negative(_) | Form::Arithmetic(..) => {
            node.form.parts().into_iter().all(is_plain_real)
        }
        _ => false,
    }
}

fn arithmetic<'t>(node: &Node<'t>) -> Arithmetic<'t> {
    match &node.bare().form {
        Form::Negative(operand) => Arithmetic::Negative(Box::new(arithmetic(operand))),
        Form::Arithmetic(first, rest) => Arithmetic::Fold(
            Box::new(arithmetic(first)),
            rest.iter().map(|(operation, operand)| (*operation, arithmetic(operand))).collect(),
        ),
        _ => Arithmetic::Operand(node.bare().tokens),
    }
}

const ENTROPY_USAGE: &str = "`entropy` takes one probability for each outcome, and not a `D`: for the \
min-entropy of a value in bits, write `-log2(Guess[…](value))`; for the Shannon entropy of a few outcomes, \
write `entropy(P[…](…), P[…](…))`";

impl Resolver {
    pub(super) fn claim<'t>(&mut self, node: &Node<'t>) -> syn::Result<Claim<'t>> {
        refuse_time(
            node,
            "a temporal operator is about a path, so it must stand inside a `P`: write `P[a = Model::new()](F a.done) >= 0.9`",
        )?;
        if let Some(usage) = node.usage() {
            return error(node.tokens, usage);
        }
        Ok(match &node.form {
            _ if !node.has.syntax => Claim::Known(quoted(node.tokens), self.condition(node)?),
            _ if node.is_number() => return not_compared(node),
            Form::Parens(inner) => self.claim(inner)?,
            Form::At(inner, name) => self.anchored(name, |this| this.claim(inner))?,
            Form::Not(operand) => Claim::Not(Box::new(self.claim(operand)?)),
            Form::Junction(junction, parts) => Claim::Junction(
                *junction,
                parts.iter().map(|part| self.claim(part)).collect::<syn::Result<_>>()?,
            ),
            Form::Implies(sides) => {
                Claim::Implies(never_held(&sides[0]), self.both(sides, Self::claim)?)
            }
            Form::Iff(sides) => Claim::Iff(self.both(sides, Self::claim)?),
            Form::Quantified(quantifier, body) => {
                let warning = no_values(quantifier);
                let values = self.code(quantifier.values)?;
                let (quantifier, body) =
                    self.quantify(quantifier, values, |this| this.claim(body))?;
                Claim::Quantified(warning, quantifier, body)
            }
            Form::Inputs(inputs, body) => self.inputs(node, inputs, body)?,
            Form::Chain(sides, links) if sides.iter().any(|side| side.usage().is_some()) => {
                self.unordered_chain(sides, links)?
            }
            Form::Chain(sides, links) if node.has.term => {
                let sides =
                    sides.iter().map(|side| self.number(side)).collect::<syn::Result<_>>()?;
                Claim::Numbers(
                    sides,
                    links.iter().map(|link| self.numeric_link(link)).collect::<syn::Result<_>>()?,
                )
            }
            _ => Claim::Known(quoted(node.tokens), self.condition(node)?),
        })
    }

    pub(super) fn numeric_link<'t>(&mut self, link: &ParsedLink<'t>) -> syn::Result<Link<'t>> {
        if link.ratio.is_some() {
            return error(
                link.sign,
                "`ratio` is for comparing two `D`s: between numbers, write `x <= r * y + ε`",
            );
        }
        if link.says_items {
            return error(
                link.sign,
                "`items` is for comparing two `D`s of sequences: between numbers, write `~[ε]`",
            );
        }
        if link.is_over_ranges || link.shift.is_some() {
            return error(
                link.sign,
                "`ranges` is for comparing distributions, and `shift` for times: between \
                 numbers, write `~[ε]`",
            );
        }
        self.link(link)
    }

    pub(super) fn link<'t>(&mut self, link: &ParsedLink<'t>) -> syn::Result<Link<'t>> {
        if link.has_open_epsilon() && !(self.is_distance_query && self.frames.is_empty()) {
            return error(link.sign, OPEN_EPSILON_USAGE);
        }
        let mut constant = |node: &Node<'t>| {
            refuse_term(
                node,
                "a tolerance is a constant: to let it depend on a term, write `abs(x - y) <= …`",
            )?;
            self.number(node)
        };
        let epsilon = if link.has_open_epsilon() {
            Some(Number::Integer(quote::quote!(0.0)))
        } else {
            link.epsilon.as_ref().map(&mut constant).transpose()?
        };
        let ratio = link.ratio.as_ref().map(constant).transpose()?;
        let shift = link.shift.map(|shift| self.code(shift)).transpose()?;
        Ok(Link {
            text: quoted(link.whole),
            relation: link.relation,
            epsilon,
            ratio,
            shift,
            is_over_ranges: link.is_over_ranges,
            says_low_bits: link.says_low_bits,
            says_items: link.says_items,
        })
    }

    pub(super) fn number<'t>(&mut self, node: &Node<'t>) -> syn::Result<Number<'t>> {
        if let Some(integer) = integer(node) {
            let value: f64 = integer.base10_parse()?;
            if !value.is_finite() {
                return error(node.tokens, "this number is too large for an `f64`");
            }
            return Ok(Number::Integer(Literal::f64_suffixed(value).into_token_stream()));
        }
        Ok(match &node.form {
            Form::Rust => Number::Rust(self.code(node.tokens)?),
            Form::Negative(_) | Form::Arithmetic(..) if is_plain_real(node) => {
                Number::Arithmetic(self.code(node.tokens)?, arithmetic(node))
            }
            Form::Parens(inner) => self.number(inner)?,
            Form::At(inner, name) => self.anchored(name, |this| this.number(inner))?,
            Form::Negative(operand) => Number::Apply("Neg", Box::new(self.number(operand)?)),
            Form::Arithmetic(first, rest) => {
                let first = Box::new(self.number(first)?);
                let rest =
                    rest.iter().map(|(operation, operand)| Ok((*operation, self.number(operand)?)));
                Number::Fold(first, rest.collect::<syn::Result<_>>()?)
            }
            Form::Call(function, arguments) => {
                let (each, operation) = match *function {
                    MathFunction::Unary(name) => (Some(name), Operation::Add),
                    MathFunction::Fold(operation) => (None, operation),
                    MathFunction::Entropy => (Some("EntropyShare"), Operation::Add),
                };
                let mut argument = |node: &Node<'t>| -> syn::Result<_> {
                    if matches!(function, MathFunction::Entropy)
                        && node.kind() == Some(Kind::Distribution)
                    {
                        return error(node.tokens, ENTROPY_USAGE);
                    }
                    let number = self.number(node)?;
                    Ok(if let Some(name) = each {
                        Number::Apply(name, Box::new(number))
                    } else {
                        number
                    })
                };
                let first = Box::new(argument(&arguments[0])?);
                Number::Fold(
                    first,
                    arguments[1..]
                        .iter()
                        .map(|node| Ok((operation, argument(node)?)))
                        .collect::<syn::Result<_>>()?,
                )
            }
            Form::Baseline => Number::Baseline,
            Form::Term(term) => match node.usage() {
                Some(usage) => return error(&node.tokens[..2], usage),
                None => Number::Term(Box::new(self.term(node, term)?)),
            },
            Form::Count(bound, _) => return error(bound.tokens, super::event::COUNT_USAGE),
            _ => {
                return error(
                    node.tokens,
                    "this is true or false, where a number is needed: join claims with `&&`, `||`, `=>` or `<=>`",
                );
            }
        })
    }
}
