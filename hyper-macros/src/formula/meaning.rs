//! A formula with every part sorted by kind and every path variable resolved. Nothing in it can be
//! wrong in a way that the macro could know of.

use proc_macro2::{Ident, TokenStream};

use super::syntax::{End, Infix, Junction, Operation, Prefix, Relation, Tokens};

pub struct Formula<'t> {
    /// The type of `<M>`, and where its paths start.
    pub model: Option<(Tokens<'t>, Option<Rust<'t>>)>,
    pub body: Body<'t>,
}

pub enum Body<'t> {
    Property(Claim<'t>),
    Query(Number<'t>),
}

/// A path, numbered within the whole formula.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PathId(pub usize);

/// A path, and a name that stands for it.
#[derive(Clone)]
pub struct Named {
    pub path: PathId,
    pub name: Ident,
}

/// Plain Rust, and the path variables in it.
#[derive(Clone)]
pub struct Rust<'t> {
    pub tokens: Tokens<'t>,
    pub reads: Vec<Named>,
}

pub struct Quantifier<'t> {
    pub junction: Junction,
    pub text: String,
    /// How many quantifiers are around it.
    pub depth: usize,
    pub pattern: Tokens<'t>,
    pub values: Rust<'t>,
}

/// What a test decides: connectives over comparisons.
pub enum Claim<'t> {
    Known(String, Condition<'t>),
    Not(Box<Claim<'t>>),
    Junction(Junction, Vec<Claim<'t>>),
    /// With what to say if the premise never holds.
    Implies(String, Box<[Claim<'t>; 2]>),
    Iff(Box<[Claim<'t>; 2]>),
    /// With what to say if there are no values.
    Quantified(String, Quantifier<'t>, Box<Claim<'t>>),
    Numbers(Vec<Number<'t>>, Vec<Link<'t>>),
    /// Each term comes with a short name for what it observes.
    Laws(Vec<(String, Term<'t>)>, Vec<Link<'t>>),
}

pub struct Link<'t> {
    pub text: String,
    pub relation: Relation,
    pub epsilon: Option<Number<'t>>,
    pub ratio: Option<Number<'t>>,
}

pub enum Number<'t> {
    Integer(TokenStream),
    Rust(Rust<'t>),
    Term(Box<Term<'t>>),
    /// By the function's name in the runtime.
    Apply(&'static str, Box<Number<'t>>),
    Fold(Box<Number<'t>>, Vec<(Operation, Number<'t>)>),
}

pub struct Term<'t> {
    pub text: String,
    pub own: Vec<(Named, Start<'t>)>,
    /// The paths that are read under a temporal operator. Those of outer terms are replayed.
    pub moving: Vec<Named>,
    pub sample: Sample<'t>,
    pub nests: bool,
    /// What to say of each premise if it never holds.
    pub premises: Vec<String>,
}

pub enum Start<'t> {
    /// Where `<M>` says.
    Model,
    Rust(Rust<'t>),
    From(Named),
}

pub enum Sample<'t> {
    Event { event: Event<'t>, given: Option<Event<'t>> },
    Amount(Number<'t>),
    Value { value: Rust<'t>, when: Option<Condition<'t>> },
}

/// A premise, numbered within its term.
#[derive(Clone, Copy)]
pub struct Premise(pub usize);

/// A formula about the current states alone.
pub enum Condition<'t> {
    Atom(Rust<'t>),
    /// `x ~[ε] y`, with no term in it.
    Close(Box<[Number<'t>; 3]>),
    /// One link of a chain of plain values.
    Compare(Rust<'t>, Tokens<'t>, Rust<'t>),
    Not(Box<Condition<'t>>),
    Junction(Junction, Vec<Condition<'t>>),
    Implies(Premise, Box<[Condition<'t>; 2]>),
    Iff(Box<[Condition<'t>; 2]>),
    Quantified(Premise, Quantifier<'t>, Box<Condition<'t>>),
    Test(Box<Test<'t>>),
}

/// A claim inside a term.
pub struct Test<'t> {
    /// Numbered within the whole formula.
    pub site: u64,
    pub claim: Claim<'t>,
    /// The paths from outside it that it reads.
    pub reads: Vec<PathId>,
    pub inputs: Inputs,
}

/// What a nested test's answer depends on.
pub enum Inputs {
    Nothing,
    /// Nothing that differs between two samples of the term around it.
    Fixed,
    /// The paths' starts.
    Starts,
    /// The current states of all that it reads.
    States,
}

/// A formula about paths.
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

impl Condition<'_> {
    /// Whether it is always true or false. One with a nested test may be undecided.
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
