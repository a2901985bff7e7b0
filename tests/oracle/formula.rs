//! Path formulas as trees, and their text in the macro's syntax.

use std::fmt;

pub const PATHS: [&str; 3] = ["a", "b", "c"];
pub const PARAMETERS: [&str; 4] = ["j", "k", "m", "n"];

#[derive(Clone, Copy, Debug)]
pub enum Integer {
    Literal(u64),
    /// Known only at run time.
    Parameter(usize),
    /// Bound by a quantifier; the outermost is 0.
    Variable(usize),
}

/// One bit of a path's current state.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub path: usize,
    pub bit: Integer,
}

#[derive(Clone, Copy, Debug)]
pub enum Window {
    Unbounded,
    AtMost(Integer),
    Below(Integer),
    UpTo(Integer),
    Through(Integer),
    From(Integer),
    Exclusive(Integer, Integer),
    Inclusive(Integer, Integer),
}

#[derive(Clone, Copy, Debug)]
pub enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Not,
    Next,
    Ahead(Integer),
    Finally(Window),
    Globally(Window),
    Count(Window, Relation, Integer),
    /// Binds this variable to each integer below the limit.
    Forall(usize, Integer),
    Exists(usize, Integer),
}

#[derive(Clone, Copy, Debug)]
pub enum Binary {
    And,
    Or,
    Implies,
    Iff,
    Until(Window),
    WeakUntil(Window),
    Release(Window),
}

#[derive(Clone, Debug)]
pub enum Formula {
    Holds(Label),
    Agree(Label, Label),
    Unary(Unary, Box<Formula>),
    Binary(Binary, Box<Formula>, Box<Formula>),
}

/// `P[…](event given condition)`.
#[derive(Clone, Debug)]
pub struct Term {
    pub event: Formula,
    pub condition: Option<Formula>,
}

impl Formula {
    fn operands(&self) -> Vec<&Formula> {
        match self {
            Formula::Holds(_) | Formula::Agree(..) => Vec::new(),
            Formula::Unary(_, operand) => vec![operand],
            Formula::Binary(_, left, right) => vec![left, right],
        }
    }

    fn is_temporal(&self) -> bool {
        match self {
            Formula::Holds(_) | Formula::Agree(..) => false,
            Formula::Unary(operator, _) => {
                !matches!(operator, Unary::Not | Unary::Forall(..) | Unary::Exists(..))
            }
            Formula::Binary(operator, ..) => {
                matches!(operator, Binary::Until(_) | Binary::WeakUntil(_) | Binary::Release(_))
            }
        }
    }

    pub fn has_time(&self) -> bool {
        self.is_temporal() || self.operands().into_iter().any(Formula::has_time)
    }

    /// Whether it reads the path at any position but the first.
    pub fn follows(&self, path: usize) -> bool {
        (self.is_temporal() && self.reads(path))
            || self.operands().into_iter().any(|operand| operand.follows(path))
    }

    pub fn reads(&self, path: usize) -> bool {
        match self {
            Formula::Holds(label) => label.path == path,
            Formula::Agree(left, right) => left.path == path || right.path == path,
            _ => self.operands().into_iter().any(|operand| operand.reads(path)),
        }
    }
}

impl Term {
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        std::iter::once(&self.event).chain(&self.condition)
    }

    pub fn paths(&self) -> impl Iterator<Item = usize> {
        (0..PATHS.len()).filter(|&path| self.formulas().any(|formula| formula.reads(path)))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Integer::Literal(value) => write!(f, "{value}"),
            Integer::Parameter(index) => f.write_str(PARAMETERS[index]),
            Integer::Variable(index) => write!(f, "v{index}"),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.bit({})", PATHS[self.path], self.bit)
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Window::Unbounded => Ok(()),
            Window::AtMost(high) => write!(f, "<={high}"),
            Window::Below(high) => write!(f, "<{high}"),
            Window::UpTo(high) => write!(f, "[..{high}]"),
            Window::Through(high) => write!(f, "[..={high}]"),
            Window::From(low) => write!(f, "[{low}..]"),
            Window::Exclusive(low, high) => write!(f, "[{low}..{high}]"),
            Window::Inclusive(low, high) => write!(f, "[{low}..={high}]"),
        }
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["<", "<=", ">", ">=", "==", "!="][*self as usize])
    }
}

impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Binary::And => f.write_str("&&"),
            Binary::Or => f.write_str("||"),
            Binary::Implies => f.write_str("=>"),
            Binary::Iff => f.write_str("<=>"),
            Binary::Until(window) => write!(f, "U{window}"),
            Binary::WeakUntil(window) => write!(f, "W{window}"),
            Binary::Release(window) => write!(f, "R{window}"),
        }
    }
}

/// A formula in parentheses, unless it is a single label.
struct Operand<'a>(&'a Formula);

impl fmt::Display for Operand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Formula::Holds(label) => write!(f, "{label}"),
            formula => write!(f, "({formula})"),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Holds(label) => write!(f, "{label}"),
            Formula::Agree(left, right) => write!(f, "{left} == {right}"),
            Formula::Binary(operator, left, right) => {
                write!(f, "{} {operator} {}", Operand(left), Operand(right))
            }
            Formula::Unary(operator, bare) => {
                let operand = Operand(bare);
                match operator {
                    Unary::Not => write!(f, "!{operand}"),
                    Unary::Next => write!(f, "X {operand}"),
                    Unary::Ahead(steps) => write!(f, "X[{steps}] {operand}"),
                    Unary::Finally(window) => write!(f, "F{window} {operand}"),
                    Unary::Globally(window) => write!(f, "G{window} {operand}"),
                    Unary::Count(window, relation, number) => {
                        // `count < k` would be a comparison, so a count's window has brackets.
                        let window = match *window {
                            Window::Unbounded => Window::From(Integer::Literal(0)),
                            Window::AtMost(high) => Window::Through(high),
                            Window::Below(high) => Window::UpTo(high),
                            window => window,
                        };
                        write!(f, "count{window}({bare}) {relation} {number}")
                    }
                    Unary::Forall(index, limit) => {
                        write!(f, "forall(v{index} in 0..{limit}) {bare}")
                    }
                    Unary::Exists(index, limit) => {
                        write!(f, "exists(v{index} in 0..{limit}) {bare}")
                    }
                }
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let paths: Vec<_> =
            self.paths().map(|path| format!("{} = t.start({path})", PATHS[path])).collect();
        write!(f, "P[{}](", paths.join(", "))?;
        match &self.condition {
            Some(condition) => write!(f, "{} given {condition})", self.event),
            None => write!(f, "{})", self.event),
        }
    }
}

/// What an `E` or a `D` reads. The number in it is that of path `a`, and it reads no other path.
pub enum Value {
    Now,
    Ahead(Integer),
    When(Formula),
    Sum(Window),
    SumUntil(Formula),
    Count(Window, Formula),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Now => write!(f, "a.number()"),
            Value::Ahead(steps) => write!(f, "X[{steps}] a.number()"),
            Value::When(condition) => write!(f, "a.number() when {condition}"),
            Value::Sum(window) => write!(f, "sum{window}(a.number())"),
            Value::SumUntil(condition) => write!(f, "sum(a.number()) until {condition}"),
            Value::Count(window, event) => write!(f, "count{window}({event})"),
        }
    }
}
