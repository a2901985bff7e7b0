//! Connectives over numbered claims, and how they divide the error bounds.

use crate::level::Levels;
use crate::monitor::Connective;

#[derive(Clone, Debug)]
pub enum Logic {
    Claim(usize),
    Not(Box<Logic>),
    /// `And` or `Or`, over any number of parts.
    Junction(Connective, Vec<Logic>),
    Iff(Box<[Logic; 2]>),
}

/// Gives the truth value of a claim, or `None` while it is open.
pub(crate) type Answers<'a> = &'a dyn Fn(usize) -> Option<bool>;

/// A set of truth values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct TruthValues([bool; 2]);

impl TruthValues {
    pub const NONE: Self = TruthValues([false; 2]);
    pub const BOTH: Self = TruthValues([true; 2]);

    pub fn with(mut self, value: bool) -> Self {
        self.0[usize::from(value)] = true;
        self
    }

    pub fn contains(self, value: bool) -> bool {
        self.0[usize::from(value)]
    }
}

impl Logic {
    pub(crate) fn constant(value: bool) -> Logic {
        Logic::Junction(if value { Connective::And } else { Connective::Or }, Vec::new())
    }

    pub fn negated(self) -> Logic {
        Logic::Not(Box::new(self))
    }

    pub fn iff(self, other: Logic) -> Logic {
        Logic::Iff(Box::new([self, other]))
    }

    pub(crate) fn value(&self, answers: Answers<'_>) -> Option<bool> {
        match self {
            Logic::Claim(claim) => answers(*claim),
            Logic::Not(operand) => Some(!operand.value(answers)?),
            Logic::Junction(connective, parts) => {
                let start = Some(connective.of_nothing());
                parts
                    .iter()
                    .fold(start, |so_far, part| connective.lazily(so_far, || part.value(answers)))
            }
            Logic::Iff(sides) => Some(sides[0].value(answers)? == sides[1].value(answers)?),
        }
    }

    pub(crate) fn parts(&self) -> &[Logic] {
        match self {
            Logic::Claim(_) => &[],
            Logic::Not(operand) => std::slice::from_ref(operand),
            Logic::Junction(_, parts) => parts,
            Logic::Iff(sides) => &sides[..],
        }
    }

    /// Gives each open claim its levels, such that the whole errs within `levels`.
    ///
    /// A false conjunction has some false part, which must be wrongly proved for the whole to be:
    /// so each part is proved at the full level. A true one is wrongly refuted if any part is: so
    /// the parts divide that level. Negation swaps the two, and a disjunction is the dual.
    pub(crate) fn share(
        &self,
        levels: Levels,
        answers: Answers<'_>,
        assign: &mut dyn FnMut(usize, Levels),
    ) {
        let open: Vec<&Logic> =
            self.parts().iter().filter(|part| part.value(answers).is_none()).collect();
        let Levels { prove, refute } = levels;
        let each = match self {
            Logic::Claim(claim) => return assign(*claim, levels),
            Logic::Not(_) => Levels { prove: refute, refute: prove },
            Logic::Junction(Connective::And, _) => {
                Levels { prove, refute: refute.split(open.len()) }
            }
            Logic::Junction(..) => Levels { prove: prove.split(open.len()), refute },
            Logic::Iff(_) => Levels::both(prove.stricter(refute).split(open.len())),
        };
        open.into_iter().for_each(|part| part.share(each, answers, assign));
    }

    /// Returns the fewest samples that could give it `value`. `of_claim` answers that for one claim.
    pub(crate) fn fewest_samples(&self, value: bool, of_claim: &dyn Fn(usize, bool) -> f64) -> f64 {
        let each =
            |value| self.parts().iter().map(move |part| part.fewest_samples(value, of_claim));
        match self {
            Logic::Claim(claim) => of_claim(*claim, value),
            Logic::Not(operand) => operand.fewest_samples(!value, of_claim),
            Logic::Junction(connective, _) if connective.of_nothing() == value => {
                each(value).fold(0.0, f64::max)
            }
            Logic::Junction(..) => each(value).fold(f64::INFINITY, f64::min),
            Logic::Iff(_) => each(true).zip(each(false)).map(|(x, y)| x.min(y)).fold(0.0, f64::max),
        }
    }

    /// Visits each claim, with the truth value of that claim which helps this formula to have `value`.
    pub(crate) fn polarities(&self, value: bool, visit: &mut dyn FnMut(usize, bool)) {
        match self {
            Logic::Claim(claim) => visit(*claim, value),
            Logic::Not(operand) => operand.polarities(!value, visit),
            _ => self.parts().iter().for_each(|part| part.polarities(value, visit)),
        }
    }

    /// Returns the values of its parts that could help this formula to one of `values`.
    pub(crate) fn influence_of_parts(&self, values: TruthValues) -> TruthValues {
        match self {
            Logic::Not(_) => TruthValues([values.contains(true), values.contains(false)]),
            Logic::Iff(_) if values != TruthValues::NONE => TruthValues::BOTH,
            _ => values,
        }
    }

    /// Visits each claim, with those of its values that could help this formula to one of `values`.
    pub(crate) fn influences(
        &self,
        values: TruthValues,
        visit: &mut dyn FnMut(usize, TruthValues),
    ) {
        if let Logic::Claim(claim) = self {
            visit(*claim, values);
        }
        self.parts()
            .iter()
            .for_each(|part| part.influences(self.influence_of_parts(values), visit));
    }

    /// Visits the settled claims that decided this formula or, if it is open, those it waits for.
    pub(crate) fn causes(&self, answers: Answers<'_>, visit: &mut dyn FnMut(usize)) {
        let value = self.value(answers);
        match self {
            Logic::Claim(claim) => visit(*claim),
            Logic::Not(operand) => operand.causes(answers, visit),
            Logic::Iff(sides) if value.is_some() => {
                sides.iter().for_each(|side| side.causes(answers, visit));
            }
            _ => (self.parts().iter())
                .filter(|part| part.value(answers) == value)
                .for_each(|part| part.causes(answers, visit)),
        }
    }
}
