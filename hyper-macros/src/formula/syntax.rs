//! Defines the syntax tree. Every node keeps its tokens, so that a part with no formula operator in
//! it can be handed to Rust unchanged. A type whose name begins with `Parsed` has a resolved twin in
//! `meaning`.

use std::rc::Rc;

use proc_macro2::Ident;

use super::kind::Kind;
use super::rust::Pattern;
use super::tokens::Token;

pub type Tokens<'t> = &'t [Token];

pub struct ParsedFormula<'t> {
    pub model: Option<Model<'t>>,
    pub body: Node<'t>,
}

/// Represents `<M>` or `<M = start>`.
pub struct Model<'t> {
    pub ty: Tokens<'t>,
    pub start: Option<Tokens<'t>>,
}

pub struct Node<'t> {
    pub form: Form<'t>,
    pub tokens: Tokens<'t>,
    pub has: Has,
}

/// Records what a node contains, at any depth.
#[derive(Clone, Copy, Default)]
pub struct Has {
    /// The node contains something that is not plain Rust.
    pub syntax: bool,
    pub term: bool,
    /// The node contains a temporal operator or a `count`, outside any term.
    pub time: bool,
}

pub enum Form<'t> {
    Rust,
    Parens(Box<Node<'t>>),
    Not(Box<Node<'t>>),
    Negative(Box<Node<'t>>),
    /// The operators have one precedence, and apply from the left.
    Arithmetic(Box<Node<'t>>, Vec<(Operation, Node<'t>)>),
    Call(MathFunction, Vec<Node<'t>>),
    /// There is one link between each two neighbouring nodes.
    Chain(Vec<Node<'t>>, Vec<ParsedLink<'t>>),
    Junction(Junction, Vec<Node<'t>>),
    Implies(Box<[Node<'t>; 2]>),
    Iff(Box<[Node<'t>; 2]>),
    Next(Bound<'t>, Box<Node<'t>>),
    Prefix(Prefix, Bound<'t>, Box<Node<'t>>),
    Infix(Infix, Bound<'t>, Box<[Node<'t>; 2]>),
    Count(Bound<'t>, Box<Node<'t>>),
    Quantified(ParsedQuantifier<'t>, Box<Node<'t>>),
    Inputs(ParsedInputs<'t>, Box<Node<'t>>),
    At(Box<Node<'t>>, Ident),
    Term(Box<ParsedTerm<'t>>),
    /// This is `@baseline`. It counts as a term, since it is not a constant of Rust.
    Baseline,
}

pub struct ParsedTerm<'t> {
    pub kind: Kind,
    pub paths: Vec<Binder<'t>>,
    pub observed: ParsedObserved<'t>,
}

/// Represents what stands in a term's parentheses.
pub enum ParsedObserved<'t> {
    /// This is the inside of a `P`.
    Event { event: Node<'t>, given: Option<Node<'t>> },
    /// This is the inside of an `E`.
    Mean { value: ParsedValue<'t>, range: Option<Tokens<'t>>, given: Option<Node<'t>> },
    /// A sample is these values, in their own types. A `D` has one.
    Values(Vec<ParsedValue<'t>>),
    /// This Rust is run and timed.
    Work(Tokens<'t>),
}

pub enum ParsedValue<'t> {
    Now(Tokens<'t>),
    Next(Bound<'t>, Tokens<'t>),
    When(Tokens<'t>, Node<'t>),
    Trace(Bound<'t>, Tokens<'t>),
    Sum(Bound<'t>, Tokens<'t>),
    SumUntil(Tokens<'t>, Node<'t>),
    Count(Bound<'t>, Node<'t>),
}

/// The variants must have the same names as those of the runtime's `Binary`.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Pow,
}

#[derive(Clone, Copy)]
pub enum MathFunction {
    /// The string names a variant of the runtime's `Unary`.
    Unary(&'static str),
    Fold(Operation),
    Entropy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

#[derive(Clone, Copy)]
pub enum Prefix {
    Finally,
    Globally,
}

#[derive(Clone, Copy)]
pub enum Infix {
    Until,
    WeakUntil,
    Release,
}

/// The variants must have the same names as those of the runtime's `Relation`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Within,
}

pub struct ParsedLink<'t> {
    pub relation: Relation,
    pub sign: Tokens<'t>,
    /// These tokens cover the sign and both of its operands.
    pub whole: Tokens<'t>,
    pub epsilon: Option<Node<'t>>,
    pub ratio: Option<Node<'t>>,
    pub shift: Option<Tokens<'t>>,
    pub is_over_ranges: bool,
    pub says_low_bits: bool,
    pub says_items: bool,
}

/// Represents the window of an operator. For `X[n]`, `low` is n.
#[derive(Clone, Copy)]
pub struct Bound<'t> {
    /// These tokens include the operator's name.
    pub tokens: Tokens<'t>,
    pub low: Option<Tokens<'t>>,
    pub high: Option<(End, Tokens<'t>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Inclusive,
    Exclusive,
}

pub struct ParsedQuantifier<'t> {
    pub junction: Junction,
    pub tokens: Tokens<'t>,
    pub pattern: Rc<Pattern>,
    pub values: Tokens<'t>,
}

/// A quantifier whose binders are all `from` or `let`.
pub struct ParsedInputs<'t> {
    pub junction: Junction,
    pub tokens: Tokens<'t>,
    pub binders: Vec<Input<'t>>,
}

/// `Code` is tokens here, and resolved Rust in the formula's meaning.
pub struct Input<'t, Code = Tokens<'t>> {
    pub kind: InputKind,
    pub pattern: Rc<Pattern>,
    pub ty: Option<Tokens<'t>>,
    pub code: Code,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InputKind {
    /// The binder is `x from source`.
    Drawn,
    /// The binder is `let y = value`.
    SetUp,
}

pub struct Binder<'t> {
    pub role: Role,
    pub pattern: Rc<Pattern>,
    pub ty: Option<Tokens<'t>>,
    pub start: ParsedStart<'t>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Path,
    /// The binder begins with `let`, so its value is never stepped.
    Value,
}

pub enum ParsedStart<'t> {
    Unnamed,
    Rust(Tokens<'t>),
    From(Ident),
}

impl<'t> Node<'t> {
    pub fn new(form: Form<'t>, tokens: Tokens<'t>) -> Self {
        let mut has = Has::default();
        for part in form.parts() {
            has = Has {
                syntax: has.syntax | part.has.syntax,
                term: has.term | part.has.term,
                time: has.time | part.has.time,
            };
        }
        match &form {
            Form::Chain(_, links) => {
                has.syntax |= links.len() > 1 || links[0].relation == Relation::Within
            }
            Form::Implies(_)
            | Form::Iff(_)
            | Form::Quantified(..)
            | Form::Inputs(..)
            | Form::At(..) => has.syntax = true,
            Form::Next(..) | Form::Prefix(..) | Form::Infix(..) | Form::Count(..) => {
                has = Has { syntax: true, time: true, ..has }
            }
            Form::Term(_) | Form::Baseline => has = Has { syntax: true, term: true, time: false },
            _ => {}
        }
        Node { form, tokens, has }
    }

    /// Looks through any parentheses around the node.
    pub fn bare(&self) -> &Self {
        if let Form::Parens(inner) = &self.form { inner.bare() } else { self }
    }

    /// Returns the node's kind, if it is a term.
    pub fn kind(&self) -> Option<Kind> {
        if let Form::Term(term) = &self.bare().form { Some(term.kind) } else { None }
    }

    /// Says how to compare the node, if it is a term whose value is a whole distribution.
    pub fn usage(&self) -> Option<&'static str> {
        self.kind()?.row().usage
    }

    /// Returns whether the node is a term, or arithmetic with one.
    pub fn is_number(&self) -> bool {
        match &self.form {
            Form::Parens(inner) | Form::At(inner, _) => inner.is_number(),
            Form::Negative(_) | Form::Arithmetic(..) | Form::Call(..) | Form::Term(_) => {
                self.has.term
            }
            _ => false,
        }
    }
}

impl ParsedLink<'_> {
    /// Returns whether the sign is `~[_]`, with any options.
    pub fn has_open_epsilon(&self) -> bool {
        self.epsilon
            .as_ref()
            .is_some_and(|epsilon| matches!(epsilon.tokens, [only] if only.is("_")))
    }
}

impl<'t> Form<'t> {
    pub fn parts(&self) -> Vec<&Node<'t>> {
        match self {
            Form::Rust | Form::Baseline => Vec::new(),
            Form::Parens(part)
            | Form::Not(part)
            | Form::Negative(part)
            | Form::Next(_, part)
            | Form::Prefix(_, _, part)
            | Form::Count(_, part)
            | Form::Quantified(_, part)
            | Form::Inputs(_, part)
            | Form::At(part, _) => vec![part],
            Form::Arithmetic(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|(_, part)| part)).collect()
            }
            Form::Call(_, parts) | Form::Chain(parts, _) | Form::Junction(_, parts) => {
                parts.iter().collect()
            }
            Form::Implies(sides) | Form::Iff(sides) | Form::Infix(_, _, sides) => {
                sides.iter().collect()
            }
            Form::Term(term) => match &term.observed {
                ParsedObserved::Event { event, given } => {
                    [event].into_iter().chain(given).collect()
                }
                ParsedObserved::Mean { value, given, .. } => {
                    value.formula().into_iter().chain(given).collect()
                }
                ParsedObserved::Values(values) => {
                    values.iter().filter_map(ParsedValue::formula).collect()
                }
                ParsedObserved::Work(_) => Vec::new(),
            },
        }
    }
}

impl<'t> ParsedValue<'t> {
    /// Returns the part of the value that is a formula, and not plain Rust.
    fn formula(&self) -> Option<&Node<'t>> {
        match self {
            ParsedValue::When(_, node)
            | ParsedValue::SumUntil(_, node)
            | ParsedValue::Count(_, node) => Some(node),
            ParsedValue::Now(_)
            | ParsedValue::Next(..)
            | ParsedValue::Trace(..)
            | ParsedValue::Sum(..) => None,
        }
    }
}
