//! Makes up the formulas. The macro must compile them, so their text is kept in `terms.in`.

use crate::dice::Dice;
use crate::formula::{
    Binary, Formula, Integer, Label, PARAMETERS, PATHS, Relation, Term, Unary, Value, Window,
};

/// How many formulas there are of each depth, from 1.
const OF_DEPTH: [usize; 4] = [50, 115, 75, 40];
/// How many more have the shape `G(p => F q)` or a related one, which have monitors of their own.
const PATTERNS: usize = 90;

pub fn terms() -> Vec<Term> {
    let mut generator = Generator { dice: Dice(1), paths: 1, variables: 0 };
    let mut terms = Vec::new();
    for (depth, count) in (1..).zip(OF_DEPTH) {
        terms.extend((0..count).map(|_| generator.term(|this| this.formula(depth))));
    }
    terms.extend((0..PATTERNS).map(|_| generator.term(Generator::pattern)));
    terms
}

/// The contents of `terms.in`.
pub fn source() -> String {
    let inputs = format!("t [{}]", PARAMETERS.join(", "));
    let lines = terms().into_iter().map(|term| format!("    compiled!({inputs} {term}),\n"));
    format!("// Written by generator.rs.\n&[\n{}]\n", String::from_iter(lines))
}

pub fn values() -> Vec<Value> {
    let mut generator = Generator { dice: Dice(2), paths: 1, variables: 0 };
    let this = &mut generator;
    let mut values = vec![Value::Now];
    for round in 0..5 {
        values.extend([
            Value::Ahead(this.integer()),
            Value::When(this.atom()),
            Value::SumUntil(this.atom()),
        ]);
        values.push(Value::Sum(this.range(round)));
        values.extend((0..3).map(|depth| Value::Count(this.range(round), this.formula(depth))));
    }
    values
}

/// The contents of `values.in`.
pub fn values_source() -> String {
    let inputs = format!("t [{}] a", PARAMETERS.join(", "));
    let lines = values().into_iter().map(|value| format!("    compiled!({inputs} {value}),\n"));
    format!("// Written by generator.rs.\n&[\n{}]\n", String::from_iter(lines))
}

struct Generator {
    dice: Dice,
    paths: usize,
    /// How many quantifiers are around the formula being made.
    variables: usize,
}

impl Generator {
    fn term(&mut self, event: impl Fn(&mut Self) -> Formula) -> Term {
        self.paths = 1 + self.dice.below(PATHS.len());
        let (event, depth) = (event(self), self.dice.below(3));
        Term { event, condition: self.dice.one_in(10).then(|| self.formula(depth)) }
    }

    fn formula(&mut self, depth: usize) -> Formula {
        let Some(below) = depth.checked_sub(1) else { return self.atom() };
        let operator = match self.dice.below(20) {
            0 => Unary::Not,
            1..=2 => self.next(),
            3..=6 => self.prefix(),
            7..=8 => Unary::Count(self.window(), self.relation(), self.integer()),
            9..=10 => return self.quantified(below),
            kind => {
                let operator = match kind {
                    11..=14 => {
                        self.dice.pick(&[Binary::And, Binary::Or, Binary::Implies, Binary::Iff])
                    }
                    _ => self.infix(),
                };
                let mut depths = [below, self.dice.below(depth)];
                depths.rotate_left(self.dice.below(2));
                let [left, right] = depths.map(|depth| Box::new(self.formula(depth)));
                return Formula::Binary(operator, left, right);
            }
        };
        Formula::Unary(operator, Box::new(self.formula(below)))
    }

    fn quantified(&mut self, depth: usize) -> Formula {
        let quantifier = if self.dice.one_in(2) { Unary::Forall } else { Unary::Exists };
        // A parameter may be astronomical.
        let limit =
            self.variable().unwrap_or_else(|| Integer::Literal(self.dice.pick(&[0, 2, 3, 3, 4])));
        let operator = quantifier(self.variables, limit);
        self.variables += 1;
        let body = self.formula(depth);
        self.variables -= 1;
        Formula::Unary(operator, Box::new(body))
    }

    fn pattern(&mut self) -> Formula {
        let mut body = match self.dice.below(5) {
            0 => Formula::Unary(self.next(), Box::new(self.atom())),
            1..=2 => Formula::Unary(self.prefix(), Box::new(self.atom())),
            _ => Formula::Binary(self.infix(), Box::new(self.atom()), Box::new(self.atom())),
        };
        body = self.perhaps_under(Self::next, body);
        body = self.perhaps_under(|_| Unary::Not, body);
        if !self.dice.one_in(4) {
            let connective = self.dice.pick(&[Binary::And, Binary::Or, Binary::Implies]);
            body = Formula::Binary(connective, Box::new(self.atom()), Box::new(body));
            body = self.perhaps_under(|_| Unary::Not, body);
        }
        let whole = Formula::Unary(self.prefix(), Box::new(body));
        self.perhaps_under(Self::next, whole)
    }

    fn perhaps_under(&mut self, operator: fn(&mut Self) -> Unary, operand: Formula) -> Formula {
        if self.dice.one_in(5) {
            Formula::Unary(operator(self), Box::new(operand))
        } else {
            operand
        }
    }

    fn next(&mut self) -> Unary {
        if self.dice.one_in(2) { Unary::Next } else { Unary::Ahead(self.integer()) }
    }

    fn prefix(&mut self) -> Unary {
        let window = self.window();
        self.dice.pick(&[Unary::Finally(window), Unary::Globally(window)])
    }

    fn infix(&mut self) -> Binary {
        let window = self.window();
        self.dice.pick(&[Binary::Until(window), Binary::WeakUntil(window), Binary::Release(window)])
    }

    fn relation(&mut self) -> Relation {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        self.dice.pick(&[Less, AtMost, Greater, AtLeast, Equal, Unequal])
    }

    fn window(&mut self) -> Window {
        let (low, high) = (self.integer(), self.integer());
        self.dice.pick(&[
            Window::Unbounded,
            Window::Unbounded,
            Window::AtMost(high),
            Window::Below(high),
            Window::UpTo(high),
            Window::Through(high),
            Window::From(low),
            Window::Exclusive(low, high),
            Window::Inclusive(low, high),
        ])
    }

    /// One of the five windows that are written in brackets.
    fn range(&mut self, form: usize) -> Window {
        let (low, high) = (self.integer(), self.integer());
        [
            Window::UpTo(high),
            Window::Through(high),
            Window::From(low),
            Window::Exclusive(low, high),
            Window::Inclusive(low, high),
        ][form]
    }

    fn variable(&mut self) -> Option<Integer> {
        (self.variables > 0 && self.dice.one_in(2))
            .then(|| Integer::Variable(self.dice.below(self.variables)))
    }

    fn integer(&mut self) -> Integer {
        self.variable().unwrap_or_else(|| match self.dice.below(8) {
            0 => Integer::Literal(self.dice.below(5) as u64),
            _ => Integer::Parameter(self.dice.below(PARAMETERS.len())),
        })
    }

    fn atom(&mut self) -> Formula {
        if self.dice.one_in(8) {
            Formula::Agree(self.label(), self.label())
        } else {
            Formula::Holds(self.label())
        }
    }

    fn label(&mut self) -> Label {
        let bit = self.variable().unwrap_or_else(|| Integer::Literal(self.dice.below(8) as u64));
        Label { path: self.dice.below(self.paths), bit }
    }
}
