//! Parses comparisons and arithmetic, of terms and of plain Rust alike.

use super::{Parser, mistakes};
use crate::formula::syntax::{Form, Node, Operation, ParsedLink, Relation};
use crate::formula::tokens::{Token, error, operator, split_commas};

/// Lists Rust's operators of one precedence, each with its meaning for terms if it has one.
type Level = [(&'static str, Option<Operation>)];

/// The operators that bind looser than `+` have no meaning for terms, so they can share its level.
const SUM: &Level = &[
    ("+", Some(Operation::Add)),
    ("-", Some(Operation::Sub)),
    ("<<", None),
    (">>", None),
    ("&", None),
    ("|", None),
    ("^", None),
    ("..", None),
    ("..=", None),
];
const PRODUCT: &Level = &[("*", Some(Operation::Mul)), ("/", Some(Operation::Div)), ("%", None)];

impl<'t> Parser<'t> {
    pub(super) fn chain(&mut self) -> syn::Result<Node<'t>> {
        let start = self.at;
        let mut sides = vec![self.sum()?];
        let mut links = Vec::new();
        let mut left = start;
        while let Some(link) = self.link()? {
            let right = self.at;
            sides.push(self.sum()?);
            links.push(ParsedLink { whole: self.since(left), ..link });
            left = right;
        }
        Ok(if links.is_empty() {
            sides.remove(0)
        } else {
            self.node(Form::Chain(sides, links), start)
        })
    }

    fn link(&mut self) -> syn::Result<Option<ParsedLink<'t>>> {
        let start = self.at;
        let sign = self.operator();
        let relation = match sign {
            "<" => Relation::Less,
            "<=" => Relation::AtMost,
            ">" => Relation::Greater,
            ">=" => Relation::AtLeast,
            "==" => Relation::Equal,
            "!=" => Relation::Unequal,
            "~" => Relation::Within,
            _ => return Ok(None),
        };
        self.at += sign.len();
        let mut epsilon = None;
        let mut ratio = None;
        let mut shift = None;
        let mut is_over_ranges = false;
        let mut says_low_bits = false;
        let mut says_items = false;
        if relation == Relation::Within {
            let Some(brackets) =
                self.peek(0).filter(|next| next.is_brackets() && !next.inner.is_empty())
            else {
                return error(self.since(start), "`~` needs a tolerance: write `~[0.01]`");
            };
            self.at += 1;
            for (index, part) in split_commas(&brackets.inner).into_iter().enumerate() {
                let is_named = part.len() > 1 && operator(&part[1..]) == "=";
                match index {
                    0 if !is_named => epsilon = Some(self.within(brackets, part)?.whole()?),
                    1.. if is_named && part[0].is("shift") && shift.is_none() && part.len() > 2 => {
                        shift = Some(&part[2..])
                    }
                    1.. if matches!(part, [word] if word.is("ranges")) && !is_over_ranges => {
                        is_over_ranges = true
                    }
                    1.. if matches!(part, [word] if word.is("low_bits")) && !says_low_bits => {
                        says_low_bits = true
                    }
                    1.. if matches!(part, [word] if word.is("items")) && !says_items => {
                        says_items = true
                    }
                    1.. if is_named && part[0].is("ratio") && ratio.is_none() => {
                        ratio = Some(self.within(brackets, &part[2..])?.whole()?)
                    }
                    _ => {
                        return error(
                            self.since(start),
                            "write `~[ε]`, between distributions `~[ε, ratio = r]`, `~[ε, \
                             ranges]` or `~[ε, items]`, or between times `~[ε, shift = duration]`",
                        );
                    }
                }
            }
        }
        let sign = self.since(start);
        if says_items && (is_over_ranges || says_low_bits) {
            return error(
                sign,
                "`items` covers the ranges and the bits of each item: write `~[ε, items]`, without `ranges` or `low_bits`",
            );
        }
        if says_low_bits && !is_over_ranges {
            return error(
                sign,
                "`low_bits` adds to `ranges`: between two distributions, write `~[ε, ranges, low_bits]`",
            );
        }
        Ok(Some(ParsedLink {
            relation,
            sign,
            whole: sign,
            epsilon,
            ratio,
            shift,
            is_over_ranges,
            says_low_bits,
            says_items,
        }))
    }

    fn sum(&mut self) -> syn::Result<Node<'t>> {
        self.arithmetic(SUM, Self::product)
    }

    fn product(&mut self) -> syn::Result<Node<'t>> {
        self.arithmetic(PRODUCT, Self::signed)
    }

    fn arithmetic(
        &mut self,
        level: &Level,
        part: fn(&mut Self) -> syn::Result<Node<'t>>,
    ) -> syn::Result<Node<'t>> {
        let start = self.at;
        let first = part(self)?;
        let mut rest = Vec::new();
        let mut foreign: Option<&[Token]> = None;
        let mut has_syntax = first.has.syntax;
        while let Some(&(sign, operation)) = level.iter().find(|(sign, _)| self.operator() == *sign)
        {
            let sign = &self.rest()[..sign.len()];
            self.at += sign.len();
            let operand = part(self)?;
            has_syntax |= operand.has.syntax;
            match operation {
                Some(operation) => rest.push((operation, operand)),
                None => foreign = foreign.or(Some(sign)),
            }
        }
        match foreign {
            Some(sign) if has_syntax => mistakes::foreign_operator(sign),
            Some(_) => Ok(self.node(Form::Rust, start)),
            None if rest.is_empty() => Ok(first),
            None => Ok(self.node(Form::Arithmetic(Box::new(first), rest), start)),
        }
    }

    fn signed(&mut self) -> syn::Result<Node<'t>> {
        let start = self.at;
        if !self.eat("-") {
            return self.operand();
        }
        let operand = self.deeper(Self::signed)?;
        Ok(self.node(Form::Negative(Box::new(operand)), start))
    }
}
