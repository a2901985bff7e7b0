//! Resolves the inside of a `P`: events over time, and conditions on the current states.

use super::inputs::inputs_inside_term;
use super::scope::{OuterReads, Resolver, never_held, no_values, not_compared};
use crate::formula::meaning::{Condition, Dependence, Event, Test, Window};
use crate::formula::syntax::{Bound, Form, Junction, Node, ParsedLink, Relation};
use crate::formula::text::quoted;
use crate::formula::tokens::error;

pub(super) const COUNT_USAGE: &str = "a `count` can only be compared with integers, as in `count[0..10](a.hit) >= 8` or `2 <= count[0..10](a.hit) <= 4`";
const NOT_A_VALUE: &str =
    "a formula is not a Rust value: combine formulas with `!`, `&&`, `||`, `=>` or `<=>`";

impl Resolver {
    pub(super) fn event<'t>(&mut self, node: &Node<'t>) -> syn::Result<Event<'t>> {
        Ok(match &node.form {
            _ if !node.has.time => Event::Now(self.condition(node)?),
            Form::Parens(inner) => self.event(inner)?,
            Form::At(inner, name) => self.anchored(name, |this| this.event(inner))?,
            Form::Not(operand) => Event::Not(Box::new(self.event(operand)?)),
            Form::Junction(junction, parts) => {
                // Neighbours with no temporal operator are merged into one condition, and so one
                // closure.
                let part = |run: &[Node<'t>]| match run {
                    [only] => self.event(only),
                    _ => self.junction(*junction, run).map(Event::Now),
                };
                Event::Junction(
                    *junction,
                    parts
                        .chunk_by(|x, y| !x.has.time && !y.has.time)
                        .map(part)
                        .collect::<syn::Result<_>>()?,
                )
            }
            Form::Implies(sides) => {
                Event::Implies(self.premise(never_held(&sides[0])), self.both(sides, Self::event)?)
            }
            Form::Iff(sides) => Event::Iff(self.both(sides, Self::event)?),
            Form::Quantified(quantifier, body) => {
                let premise = self.premise(no_values(quantifier));
                let values = self.constant_code(
                    quantifier.values,
                    "the range of a quantifier over a temporal formula",
                )?;
                let (quantifier, body) =
                    self.quantify(quantifier, values, |this| this.event(body))?;
                Event::Quantified(premise, quantifier, body)
            }
            Form::Inputs(inputs, _) => return inputs_inside_term(inputs),
            Form::Next(bound, operand) => Event::Next(self.window(bound)?, self.operand(operand)?),
            Form::Prefix(prefix, bound, operand) => {
                Event::Prefix(*prefix, self.window(bound)?, self.operand(operand)?)
            }
            Form::Infix(infix, bound, sides) => Event::Infix(
                *infix,
                self.window(bound)?,
                self.later(|this| this.both(sides, Self::event))?,
            ),
            Form::Chain(sides, links) => self.count(node, sides, links)?,
            _ => return misplaced(node),
        })
    }

    fn operand<'t>(&mut self, node: &Node<'t>) -> syn::Result<Box<Event<'t>>> {
        self.later(|this| this.event(node)).map(Box::new)
    }

    pub(super) fn window<'t>(&mut self, bound: &Bound<'t>) -> syn::Result<Window<'t>> {
        let low = bound.low.map(|low| self.constant_code(low, "a bound")).transpose()?;
        let high = bound
            .high
            .map(|(end, high)| self.constant_code(high, "a bound").map(|high| (end, high)))
            .transpose()?;
        Ok(Window { text: quoted(bound.tokens), low, high })
    }

    fn count<'t>(
        &mut self,
        node: &Node<'t>,
        sides: &[Node<'t>],
        links: &[ParsedLink<'t>],
    ) -> syn::Result<Event<'t>> {
        let place = sides.iter().position(|side| side.has.syntax).unwrap_or(0);
        let Form::Count(bound, operand) = &sides[place].bare().form else {
            return misplaced(&sides[place]);
        };
        let is_neighbour =
            |at: usize| at == place || (at.abs_diff(place) == 1 && !sides[at].has.syntax);
        let is_allowed = |link: &ParsedLink<'t>| {
            link.relation != Relation::Within
                && (link.relation != Relation::Unequal || links.len() == 1)
        };
        if !(0..sides.len()).all(is_neighbour) || !links.iter().all(is_allowed) {
            return error(node.tokens, COUNT_USAGE);
        }
        let mut limits = Vec::new();
        for (at, link) in links.iter().enumerate() {
            let (relation, limit) = if at < place {
                (mirrored(link.relation), &sides[at])
            } else {
                (link.relation, &sides[at + 1])
            };
            limits.push((
                relation,
                self.constant_code(limit.tokens, "the number that a `count` is compared with")?,
            ));
        }
        let window = self.window(bound)?;
        let operand = self.operand(operand)?;
        if let [(relation @ Relation::Unequal, _)] = &mut limits[..] {
            *relation = Relation::Equal;
            return Ok(Event::Not(Box::new(Event::Count(window, limits, operand))));
        }
        Ok(Event::Count(window, limits, operand))
    }

    pub(super) fn condition<'t>(&mut self, node: &Node<'t>) -> syn::Result<Condition<'t>> {
        Ok(match &node.form {
            _ if !node.has.syntax => Condition::Atom(self.code(node.bare().tokens)?),
            _ if node.is_number() => return not_compared(node),
            Form::Inputs(inputs, _) => return inputs_inside_term(inputs),
            Form::Chain(..) | Form::Quantified(..) if node.has.term => {
                Condition::Test(Box::new(self.test(node)?))
            }
            Form::Parens(inner) => self.condition(inner)?,
            Form::At(inner, name) => self.anchored(name, |this| this.condition(inner))?,
            Form::Not(operand) => Condition::Not(Box::new(self.condition(operand)?)),
            Form::Junction(junction, parts) => self.junction(*junction, parts)?,
            Form::Implies(sides) => Condition::Implies(
                self.premise(never_held(&sides[0])),
                self.both(sides, Self::condition)?,
            ),
            Form::Iff(sides) => Condition::Iff(self.both(sides, Self::condition)?),
            Form::Quantified(quantifier, body) => {
                let premise = self.premise(no_values(quantifier));
                let values = self.code(quantifier.values)?;
                let (quantifier, body) =
                    self.quantify(quantifier, values, |this| this.condition(body))?;
                Condition::Quantified(premise, quantifier, body)
            }
            Form::Chain(sides, links) => {
                let pairs = sides
                    .windows(2)
                    .zip(links)
                    .map(|(pair, link)| self.plain_link(&pair[0], link, &pair[1]));
                Condition::Junction(Junction::And, pairs.collect::<syn::Result<_>>()?)
            }
            _ => return misplaced(node),
        })
    }

    fn junction<'t>(
        &mut self,
        junction: Junction,
        parts: &[Node<'t>],
    ) -> syn::Result<Condition<'t>> {
        Ok(Condition::Junction(
            junction,
            parts.iter().map(|part| self.condition(part)).collect::<syn::Result<_>>()?,
        ))
    }

    fn plain_link<'t>(
        &mut self,
        left: &Node<'t>,
        link: &ParsedLink<'t>,
        right: &Node<'t>,
    ) -> syn::Result<Condition<'t>> {
        if let Some(formula) = [left, right].into_iter().find(|side| side.has.syntax) {
            return misplaced(formula);
        }
        Ok(match self.numeric_link(link)?.epsilon {
            Some(epsilon) => {
                Condition::Close(Box::new([self.number(left)?, epsilon, self.number(right)?]))
            }
            None => {
                Condition::Compare(self.code(left.tokens)?, link.sign, self.code(right.tokens)?)
            }
        })
    }

    fn test<'t>(&mut self, node: &Node<'t>) -> syn::Result<Test<'t>> {
        let frame = self.frames.len() - 1;
        let site = self.sites;
        self.sites += 1;
        self.outer_reads.push(OuterReads { frame, ..OuterReads::default() });
        let claim = self.claim(node)?;
        let OuterReads { states, futures, .. } = self.outer_reads.pop().unwrap_or_default();

        // This is `None` if one of the paths may start differently in each sample.
        let own = states.iter().filter(|path| self.paths[path.0].frame == frame);
        let fixed_starts: Option<Vec<Vec<_>>> =
            own.map(|path| {
                if futures.contains(path) { None } else { self.paths[path.0].fixed_start.clone() }
            })
            .collect();
        let around = &self.quantified[self.frames[frame].quantifiers..];
        let dependence = match fixed_starts {
            _ if states.is_empty() && self.quantified.len() == self.frames[0].quantifiers => {
                Dependence::Nothing
            }
            _ if !states.is_empty() && self.frames[frame].time > 0 => Dependence::States,
            None => Dependence::Starts,
            _ if !around.iter().all(|quantifier| quantifier.has_fixed_order) => {
                Dependence::Unordered
            }
            Some(unless_drawn) => Dependence::Fixed(unless_drawn.concat()),
        };
        Ok(Test { site, claim, reads: states.into_iter().collect(), dependence })
    }
}

fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::Greater,
        Relation::AtMost => Relation::AtLeast,
        Relation::Greater => Relation::Less,
        Relation::AtLeast => Relation::AtMost,
        symmetric => symmetric,
    }
}

/// Refuses a formula or a `count` that is used as a value.
fn misplaced<T>(node: &Node<'_>) -> syn::Result<T> {
    let is_arithmetic = |form: &Form<'_>| {
        matches!(form, Form::Parens(_) | Form::Negative(_) | Form::Arithmetic(..) | Form::Call(..))
    };
    let culprit = super::first(node, &|form| !is_arithmetic(form) && !matches!(form, Form::Rust))
        .unwrap_or(node);
    match &culprit.form {
        Form::Count(bound, _) => error(bound.tokens, COUNT_USAGE),
        Form::Term(_) => error(
            node.tokens,
            "a term cannot be compared with a `count` or a temporal formula: put that inside a `P`",
        ),
        _ => error(culprit.tokens, NOT_A_VALUE),
    }
}
