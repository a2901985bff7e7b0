//! Reads tokens by precedence. From the loosest: `given`, quantifiers, `<=>`, `=>`, `||`, `&&`,
//! `U W R`, `! X F G`, comparisons, sums, products.
//!
//! An operator's name is an operator only where Rust could not read it as a name, so `State::F`,
//! `a.F` and a constant `W` stay plain Rust.

mod binder;
mod mistakes;
mod number;
mod operand;
mod quantifier;
mod temporal;
mod term;
mod value;
mod words;

use std::rc::Rc;

use proc_macro2::Span;

use quantifier::Layer;

use super::kind::Kind;
use super::rust::Pattern;
use super::syntax::{Form, Junction, Model, Node, ParsedFormula, Tokens};
use super::tokens::{self, Token, error};

/// Operators and parentheses may nest this deep.
pub const MAX_DEPTH: usize = 64;

pub fn formula(tokens: &[Token]) -> syn::Result<ParsedFormula<'_>> {
    let (model, rest) = model(tokens)?;
    let end = tokens.last().map_or_else(Span::call_site, Token::span);
    let parser = |takes_any_guess| Parser {
        tokens: rest,
        at: 0,
        depth: 0,
        place: Place::Outside,
        end,
        has_model: model.is_some(),
        takes_any_guess,
        quantified: Vec::new(),
    };
    let body = parser(false).whole()?;
    let body = if body.has.syntax && !has_guess(&body) { body } else { parser(true).whole()? };
    Ok(ParsedFormula { model, body })
}

fn has_guess(node: &Node<'_>) -> bool {
    node.kind() == Some(Kind::Guess) || node.form.parts().into_iter().any(has_guess)
}

/// Splits off a leading `<M>` or `<M = start>`.
fn model(tokens: &[Token]) -> syn::Result<(Option<Model<'_>>, Tokens<'_>)> {
    if tokens.first().and_then(Token::punct) != Some('<') {
        return Ok((None, tokens));
    }
    let Some(length) = tokens::angle_length(tokens) else {
        return error(
            &tokens[..1],
            "this `<` is not closed: write `<Model>` or `<Model = start>`, with any comparison in the start in parentheses",
        );
    };
    let (head, rest) = tokens.split_at(length);
    if tokens::operator(rest) == "::" {
        return Ok((None, tokens));
    }
    let inside = &head[1..length - 1];
    let mut at = 0;
    while inside.get(at).is_some_and(|token| token.punct() != Some('=')) {
        at += tokens::angle_length(&inside[at..]).unwrap_or(1);
    }
    let ty = &inside[..at];
    let start = inside.get(at + 1..);
    if ty.is_empty() || start.is_some_and(<[Token]>::is_empty) {
        return error(head, "write `<Model>` or `<Model = start>`");
    }
    Ok((Some(Model { ty, start }), rest))
}

/// Temporal operators may stand only inside a term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    InTerm,
}

struct Parser<'t> {
    tokens: Tokens<'t>,
    at: usize,
    depth: usize,
    place: Place,
    /// An error points here if the tokens run out.
    end: Span,
    /// The formula begins with `<M>`.
    has_model: bool,
    /// A first reading found either a `Guess` or only plain Rust. No released formula has that, so whatever
    /// looks like a `Guess` is one.
    takes_any_guess: bool,
    /// These are the patterns of the quantifiers around the current position.
    quantified: Vec<Rc<Pattern>>,
}

impl<'t> Parser<'t> {
    fn rest(&self) -> Tokens<'t> {
        &self.tokens[self.at..]
    }

    fn peek(&self, ahead: usize) -> Option<&'t Token> {
        self.tokens.get(self.at + ahead)
    }

    fn operator(&self) -> &'static str {
        tokens::operator(self.rest())
    }

    fn eat(&mut self, operator: &str) -> bool {
        let is_there = self.operator() == operator;
        if is_there {
            self.at += operator.len();
        }
        is_there
    }

    fn since(&self, start: usize) -> Tokens<'t> {
        &self.tokens[start..self.at]
    }

    fn node(&self, form: Form<'t>, start: usize) -> Node<'t> {
        Node::new(form, self.since(start))
    }

    /// Makes a parser for `tokens`, which are some or all of those in `group`.
    fn within(&self, group: &Token, tokens: Tokens<'t>) -> syn::Result<Parser<'t>> {
        let parser = Parser {
            tokens,
            at: 0,
            depth: self.depth + 1,
            end: group.span(),
            quantified: self.quantified.clone(),
            ..*self
        };
        parser.check_depth()?;
        Ok(parser)
    }

    fn deeper(&mut self, parse: fn(&mut Self) -> syn::Result<Node<'t>>) -> syn::Result<Node<'t>> {
        self.depth += 1;
        self.check_depth()?;
        let node = parse(self)?;
        self.depth -= 1;
        Ok(node)
    }

    fn check_depth(&self) -> syn::Result<()> {
        if self.depth <= MAX_DEPTH {
            return Ok(());
        }
        let message = format!(
            "the formula nests more than {MAX_DEPTH} deep here: use a bound such as `X[n]`, a quantifier, or a plain function"
        );
        Err(syn::Error::new(self.peek(0).map_or(self.end, Token::span), message))
    }

    fn whole(mut self) -> syn::Result<Node<'t>> {
        let node = self.equivalence()?;
        self.finish()?;
        Ok(node)
    }

    fn finish(&self) -> syn::Result<()> {
        if self.rest().is_empty() {
            Ok(())
        } else {
            mistakes::after_operand(self.since(0), self.rest())
        }
    }

    fn equivalence(&mut self) -> syn::Result<Node<'t>> {
        self.arrow("<=>", Self::implication, Self::equivalence, Form::Iff)
    }

    fn implication(&mut self) -> syn::Result<Node<'t>> {
        self.arrow("=>", Self::disjunction, Self::implication, Form::Implies)
    }

    fn disjunction(&mut self) -> syn::Result<Node<'t>> {
        self.junction("||", Junction::Or, Self::conjunction)
    }

    fn conjunction(&mut self) -> syn::Result<Node<'t>> {
        self.junction("&&", Junction::And, Self::infix)
    }

    /// Reads a connective that groups to the right.
    fn arrow(
        &mut self,
        sign: &str,
        left: fn(&mut Self) -> syn::Result<Node<'t>>,
        right: fn(&mut Self) -> syn::Result<Node<'t>>,
        form: fn(Box<[Node<'t>; 2]>) -> Form<'t>,
    ) -> syn::Result<Node<'t>> {
        let start = self.at;
        let left = left(self)?;
        if !self.eat(sign) {
            return Ok(left);
        }
        let right = self.deeper(right)?;
        mistakes::around_connective(&left, sign, &right)?;
        Ok(self.node(form(Box::new([left, right])), start))
    }

    fn junction(
        &mut self,
        sign: &str,
        junction: Junction,
        part: fn(&mut Self) -> syn::Result<Node<'t>>,
    ) -> syn::Result<Node<'t>> {
        let start = self.at;
        let mut parts = vec![part(self)?];
        while self.eat(sign) {
            let next = part(self)?;
            mistakes::around_connective(&parts[parts.len() - 1], sign, &next)?;
            parts.push(next);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            self.node(Form::Junction(junction, parts), start)
        })
    }

    fn prefixed(&mut self) -> syn::Result<Node<'t>> {
        let start = self.at;
        let form = if self.eat("!") {
            Form::Not(Box::new(self.deeper(Self::prefixed)?))
        } else if let Some(layers) = quantifier::layers(self.rest())? {
            return self.quantified(layers);
        } else if let Some(form) = self.temporal_prefix()? {
            form
        } else {
            return self.chain();
        };
        Ok(self.node(form, start))
    }

    /// Reads the body of a quantifier, and puts its `layers` around it.
    fn quantified(&mut self, layers: Vec<Layer<'t>>) -> syn::Result<Node<'t>> {
        let start = self.at;
        let outer = self.quantified.len();
        self.at += 2;
        self.quantified.extend(layers.iter().flat_map(Layer::patterns));
        self.depth += layers.len() - 1;
        let body = self.deeper(Self::equivalence)?;
        self.depth -= layers.len() - 1;
        self.quantified.truncate(outer);
        Ok(layers.into_iter().rfold(body, |body, layer| {
            let form = match layer {
                Layer::Each(quantifier) => Form::Quantified(quantifier, Box::new(body)),
                Layer::Inputs(inputs) => Form::Inputs(inputs, Box::new(body)),
            };
            self.node(form, start)
        }))
    }
}
