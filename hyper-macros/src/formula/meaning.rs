//! Defines a checked formula, in which every part is sorted by kind and every path variable is
//! resolved. `emit` can turn any such value into code without an error.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use syn::Expr;

use super::kind::Kind;
use super::rust::{self, Pattern};
use super::syntax::{End, Infix, Input, Junction, Operation, Prefix, Relation, Role, Tokens};

pub struct Formula<'t> {
    /// This holds the type in `<M>`, and its start if it has one.
    pub model: Option<(Tokens<'t>, Option<Initial<'t>>)>,
    pub body: Body<'t>,
}

pub enum Body<'t> {
    Property(Claim<'t>),
    Query(Number<'t>),
    /// The claim is one comparison by `~[_]`, whose ε is given as 0.
    Distance(Claim<'t>),
    /// The claim is a chain of one term that is no number, with no link.
    Summary(Claim<'t>),
}

/// Paths are numbered within the whole formula.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PathId(pub usize);

/// Pairs a path with a name that stands for it.
#[derive(Clone)]
pub struct Named {
    pub path: PathId,
    pub name: Ident,
    /// If `name` stands for only a part of the state, this pattern binds it.
    pub pattern: Option<Rc<Pattern>>,
}

/// Holds a Rust expression, and the path variables that it reads.
#[derive(Clone)]
pub struct Rust<'t> {
    pub tokens: Tokens<'t>,
    pub expr: Rc<Expr>,
    pub reads: Vec<Named>,
}

pub struct Quantifier<'t> {
    pub junction: Junction,
    pub text: String,
    /// This counts the quantifiers around this one.
    pub depth: usize,
    pub pattern: Rc<Pattern>,
    pub values: Rust<'t>,
}

/// A claim is what a test decides: connectives over comparisons.
pub enum Claim<'t> {
    Known(String, Condition<'t>),
    Not(Box<Claim<'t>>),
    Junction(Junction, Vec<Claim<'t>>),
    /// The string is the warning for a premise that never holds.
    Implies(String, Box<[Claim<'t>; 2]>),
    Iff(Box<[Claim<'t>; 2]>),
    /// The string is the warning for an empty range.
    Quantified(String, Quantifier<'t>, Box<Claim<'t>>),
    Inputs(InputQuantifier<'t>, Box<Claim<'t>>),
    Numbers(Vec<Number<'t>>, Vec<Link<'t>>),
    /// Of each two neighbours, at least one is sampled.
    Distributions(Vec<Distribution<'t>>, Vec<Link<'t>>),
    Times(Vec<Term<'t>>, Vec<Link<'t>>),
}

/// A quantifier whose binders are all `from` or `let`.
pub struct InputQuantifier<'t> {
    pub junction: Junction,
    /// `text` includes the body, and `head` does not.
    pub text: String,
    pub head: String,
    pub binders: Vec<Input<'t, Rust<'t>>>,
    /// These variables are named only once after their binders, so a later binder may move them.
    pub used_once: Vec<Ident>,
}

pub enum Distribution<'t> {
    /// The string is a short name for what the `D` observes.
    Sampled(String, Box<Term<'t>>),
    Stated(StatedDistribution<'t>),
    Baseline,
}

/// Represents `uniform(…)`, `weights(…)` or `cdf(…)`.
pub struct StatedDistribution<'t> {
    pub text: String,
    pub form: DistributionForm,
    pub argument: Rust<'t>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DistributionForm {
    Uniform,
    Weights,
    Cdf,
}

pub struct Link<'t> {
    pub text: String,
    pub relation: Relation,
    pub epsilon: Option<Number<'t>>,
    pub ratio: Option<Number<'t>>,
    pub shift: Option<Rust<'t>>,
    pub is_over_ranges: bool,
    pub says_low_bits: bool,
    pub says_items: bool,
}

pub enum Number<'t> {
    Integer(TokenStream),
    Rust(Rust<'t>),
    /// The operands are plain Rust, and may be integers or have operators of their own.
    Arithmetic(Rust<'t>, Arithmetic<'t>),
    Term(Box<Term<'t>>),
    Baseline,
    /// The string names a variant of the runtime's `Unary`.
    Apply(&'static str, Box<Number<'t>>),
    Fold(Box<Number<'t>>, Vec<(Operation, Number<'t>)>),
}

pub enum Arithmetic<'t> {
    Operand(Tokens<'t>),
    Negative(Box<Arithmetic<'t>>),
    Fold(Box<Arithmetic<'t>>, Vec<(Operation, Arithmetic<'t>)>),
}

pub struct Term<'t> {
    pub kind: Kind,
    pub text: String,
    /// These are the tokens in the term's parentheses.
    pub body: Tokens<'t>,
    /// These are the Rust expressions in the term's parentheses.
    pub body_code: Vec<Rc<Expr>>,
    pub own: Vec<OwnPath<'t>>,
    /// These paths are read under a temporal operator. Those of outer terms are cloned and stepped
    /// again.
    pub moving: Vec<Named>,
    pub observed: Observed<'t>,
    pub nests: bool,
    /// Each premise has a warning here, for the case that it never holds.
    pub premises: Vec<String>,
}

/// A path that a term binds.
pub struct OwnPath<'t> {
    /// A path with a pattern is named after the pattern's first variable.
    pub named: Named,
    /// This is the name or pattern as it was written.
    pub text: String,
    pub role: Role,
    pub ty: Option<Tokens<'t>>,
    pub start: Start<'t>,
}

pub enum Start<'t> {
    /// The path starts where `<M>` says.
    Model,
    Rust(Initial<'t>),
    From(Named),
}

/// Holds the Rust after the `=` of a path or of `<M>`.
pub struct Initial<'t> {
    pub code: Rust<'t>,
    pub form: InitialForm,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InitialForm {
    /// The code is the first state.
    Value,
    /// The code is a closure, which is called with the generator.
    Closure,
    /// The code is a name or a place, which is called if it is a function of a generator.
    ValueOrFunction,
}

pub enum Observed<'t> {
    Event {
        event: Event<'t>,
        given: Option<Event<'t>>,
    },
    /// This is the inside of `P[a](term)`, which is the expected value of the inner term.
    InnerTerm(Number<'t>),
    /// Only a `count` may lack a range.
    Mean {
        value: Value<'t>,
        range: Option<ValueRange<'t>>,
        given: Option<Event<'t>>,
    },
    /// A sample is these values, in their own types.
    Values(Vec<Value<'t>>),
    Work(Rust<'t>),
}

pub enum Value<'t> {
    /// The value is read at position 0, or at the position that an `X` names.
    At(Option<Window<'t>>, Rust<'t>),
    /// The value is the `Vec` of the expression at each position of the window.
    Trace(Window<'t>, Rust<'t>),
    When(Rust<'t>, Condition<'t>),
    Sum(Window<'t>, Rust<'t>),
    SumUntil(Rust<'t>, Condition<'t>),
    Count(Window<'t>, Event<'t>),
}

pub enum ValueRange<'t> {
    Ends(Box<[Rust<'t>; 2]>),
    /// The range is not written with `..`, but is an expression such as a constant.
    Whole(Rust<'t>),
}

/// Premises are numbered within their term.
#[derive(Clone, Copy)]
pub struct Premise(pub usize);

/// A condition is a formula about the current states alone.
pub enum Condition<'t> {
    Atom(Rust<'t>),
    /// This is `x ~[ε] y` with no term in it.
    Close(Box<[Number<'t>; 3]>),
    /// This is one link of a chain of plain values, such as `0 < a.x < 9`.
    Compare(Rust<'t>, Tokens<'t>, Rust<'t>),
    Not(Box<Condition<'t>>),
    Junction(Junction, Vec<Condition<'t>>),
    Implies(Premise, Box<[Condition<'t>; 2]>),
    Iff(Box<[Condition<'t>; 2]>),
    Quantified(Premise, Quantifier<'t>, Box<Condition<'t>>),
    Test(Box<Test<'t>>),
}

/// A nested test is a claim inside a term.
pub struct Test<'t> {
    /// Nested tests are numbered within the whole formula.
    pub site: u64,
    pub claim: Claim<'t>,
    /// The test reads these paths of the terms around it.
    pub reads: Vec<PathId>,
    pub dependence: Dependence,
}

/// Says what a nested test's answer depends on, and so when it can be reused.
pub enum Dependence {
    Nothing,
    /// The answer is the same in every sample of the outer term, unless the start of one of these
    /// paths drew from its generator.
    Fixed(Vec<PathId>),
    /// The answer depends on a quantifier whose values may come in another order each time.
    Unordered,
    /// The answer depends on the paths' first states.
    Starts,
    /// The answer depends on the paths' current states.
    States,
}

/// An event is a formula about whole paths.
pub enum Event<'t> {
    Now(Condition<'t>),
    Not(Box<Event<'t>>),
    Junction(Junction, Vec<Event<'t>>),
    Implies(Premise, Box<[Event<'t>; 2]>),
    Iff(Box<[Event<'t>; 2]>),
    Quantified(Premise, Quantifier<'t>, Box<Event<'t>>),
    Next(Window<'t>, Box<Event<'t>>),
    Prefix(Prefix, Window<'t>, Box<Event<'t>>),
    Infix(Infix, Window<'t>, Box<[Event<'t>; 2]>),
    /// Each relation has the count on its left.
    Count(Window<'t>, Vec<(Relation, Rust<'t>)>, Box<Event<'t>>),
}

pub struct Window<'t> {
    pub text: String,
    pub low: Option<Rust<'t>>,
    pub high: Option<(End, Rust<'t>)>,
}

impl Term<'_> {
    /// Returns false only if the Rust in the term's parentheses surely does not read `variable`.
    pub fn may_mention(&self, variable: &Ident) -> bool {
        self.body_code.iter().any(|expr| rust::may_mention(expr, variable))
    }
}

impl Condition<'_> {
    /// Returns whether the condition is always decided. One with a nested test may not be.
    pub fn is_sure(&self) -> bool {
        match self {
            Condition::Test(_) => false,
            Condition::Not(operand) => operand.is_sure(),
            Condition::Junction(_, parts) => parts.iter().all(Self::is_sure),
            Condition::Implies(_, sides) | Condition::Iff(sides) => sides.iter().all(Self::is_sure),
            Condition::Atom(_)
            | Condition::Close(_)
            | Condition::Compare(..)
            | Condition::Quantified(..) => true,
        }
    }
}
