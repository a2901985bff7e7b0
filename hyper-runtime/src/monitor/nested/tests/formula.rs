//! Generates random formulas and traces, and evaluates them straight from the definitions.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use crate::monitor::nested::*;
use crate::monitor::{Connective, Not, Quota, Window};

pub type Truth = Option<bool>;

/// A letter holds the value of each atom at one position.
pub type Letter = [Truth; 3];

#[derive(Debug)]
pub enum Formula {
    Atom(usize),
    Not(Box<Formula>),
    Binary(Connective, Box<[Formula; 2]>),
    Every(Connective, Vec<Formula>),
    Finally(Window, Box<Formula>),
    Count(Window, Quota, Box<Formula>),
    Until(Window, Box<[Formula; 2]>),
    WeakUntil(Window, Box<[Formula; 2]>),
}

pub type Boxed = Box<dyn Signal<Letter>>;

impl Signal<Letter> for Boxed {
    fn prepare(&mut self, wanted: Span) -> Reach {
        (**self).prepare(wanted)
    }

    fn has_constant(&self) -> bool {
        (**self).has_constant()
    }

    fn reset(&mut self) {
        (**self).reset();
    }

    fn observe(&mut self, paths: &Letter, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        (**self).observe(paths, at, needed, facts)
    }

    fn absorb(&mut self, paths: &Letter, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        (**self).absorb(paths, at, needed, facts)
    }
}

pub fn pick<T: Copy>(rng: &mut Pcg64Mcg, items: &[T]) -> T {
    items[rng.random_range(0..items.len())]
}

pub fn random_window(rng: &mut Pcg64Mcg) -> Window {
    let length = |rng: &mut Pcg64Mcg| match rng.random_range(0..4) {
        0 => rng.random_range(1..5),
        1 => rng.random_range(1..40),
        2 => rng.random_range(60..68),
        _ => rng.random_range(0..200),
    };
    let low = if rng.random_ratio(1, 4) { length(rng) } else { 0 };
    Window::new(low, rng.random_ratio(7, 8).then(|| low + length(rng)))
}

pub fn random_quota(rng: &mut Pcg64Mcg, window: Window) -> Quota {
    let [low, high] = [(); 2].map(|()| rng.random_range(0..=window.len().min(150)));
    let least = Quota::ANY.at_least(low);
    pick(rng, &[least, Quota::ANY.at_most(high), least.at_most(low + high)])
}

impl Formula {
    pub fn random(rng: &mut Pcg64Mcg, depth: u32) -> Formula {
        use Connective::{And, Iff, Implies, Or};
        if depth == 0 {
            return Formula::Atom(rng.random_range(0..3));
        }
        let part = |rng: &mut Pcg64Mcg| {
            let depth = if rng.random_ratio(1, 4) { 0 } else { depth - 1 };
            Formula::random(rng, depth)
        };
        let window = random_window(rng);
        let left = part(rng);
        let right = part(rng);
        let negated = |formula| Formula::Not(Box::new(formula));
        match rng.random_range(0..12) {
            0..3 => Formula::Binary(pick(rng, &[And, Or, Implies, Iff]), Box::new([left, right])),
            3 => {
                let parts = [left, right, part(rng)].into_iter().take(pick(rng, &[0, 1, 2, 3, 3]));
                Formula::Every(pick(rng, &[And, Or]), parts.collect())
            }
            4 | 5 => Formula::Finally(window, Box::new(left)),
            6 | 7 => negated(Formula::Finally(window, Box::new(negated(left)))),
            8 | 9 => Formula::Count(window, random_quota(rng, window), Box::new(left)),
            10 => Formula::Until(window, Box::new([left, right])),
            _ => Formula::WeakUntil(window, Box::new([left, right])),
        }
    }

    pub fn signal(&self) -> Boxed {
        match self {
            &Formula::Atom(index) => Box::new(Atom::new(move |letter: &Letter| letter[index])),
            Formula::Not(operand) => Box::new(Not(operand.signal())),
            Formula::Binary(connective, sides) => {
                Box::new(BinarySignal::new(*connective, sides[0].signal(), sides[1].signal()))
            }
            Formula::Every(connective, parts) => {
                Box::new(EverySignal::new(*connective, parts.iter().map(Self::signal).collect()))
            }
            Formula::Finally(window, operand) => Box::new(finally(*window, operand.signal())),
            Formula::Count(window, quota, operand) => {
                Box::new(count(*window, *quota, operand.signal()))
            }
            Formula::Until(window, sides) => {
                Box::new(until(*window, sides[0].signal(), sides[1].signal()))
            }
            Formula::WeakUntil(window, sides) => {
                Box::new(weak_until(*window, sides[0].signal(), sides[1].signal()))
            }
        }
    }

    /// Returns the value at each position of `letters`. The last letter repeats for ever.
    pub fn values(&self, letters: &[Letter]) -> Vec<Truth> {
        let last = letters.len() - 1;
        let each = |value: &dyn Fn(usize) -> Truth| (0..=last).map(value).collect::<Vec<_>>();
        let both = |sides: &[Formula; 2]| sides.each_ref().map(|side| side.values(letters));
        let counted = |window: Window, quota: Quota, operand: &[Truth], at: usize| {
            let span = Span::new(window.low, window.end).shifted(at as Position);
            let near = span.intersection(Span::new(0, last as Position));
            let number = |value: Truth| {
                let far = if operand[last] == value { span.len() - near.len().max(0) } else { 0 };
                let near = (near.start..near.end).filter(|&at| operand[at as usize] == value);
                far + near.count() as Position
            };
            quota.judge(number(Some(true)), span.len() - number(Some(false)))
        };
        let until = |window: Window, [left, right]: &[Vec<Truth>; 2], at: usize| {
            let mut before = Some(true);
            let mut found = Some(false);
            for offset in 0..window.end.min(window.low + (last - at) as Position + 1) {
                let position = last.min(at + offset as usize);
                if offset >= window.low {
                    found = Connective::Or.of(found, Connective::And.of(before, right[position]));
                }
                before = Connective::And.of(before, left[position]);
            }
            found
        };
        match self {
            Formula::Atom(index) => each(&|at| letters[at][*index]),
            Formula::Not(operand) => {
                operand.values(letters).into_iter().map(|value| Some(!value?)).collect()
            }
            Formula::Binary(connective, sides) => {
                let [left, right] = both(sides);
                each(&|at| connective.of(left[at], right[at]))
            }
            Formula::Every(connective, parts) => {
                let parts: Vec<_> = parts.iter().map(|part| part.values(letters)).collect();
                let none = Some(*connective == Connective::And);
                each(&|at| parts.iter().fold(none, |so_far, part| connective.of(so_far, part[at])))
            }
            Formula::Finally(window, operand) => {
                let operand = operand.values(letters);
                each(&|at| counted(*window, Quota::ANY.at_least(1), &operand, at))
            }
            Formula::Count(window, quota, operand) => {
                let operand = operand.values(letters);
                each(&|at| counted(*window, *quota, &operand, at))
            }
            Formula::Until(window, sides) => {
                let sides = both(sides);
                each(&|at| until(*window, &sides, at))
            }
            Formula::WeakUntil(window, sides) => {
                let sides = both(sides);
                let all = Quota::ANY.at_least(window.len());
                let always = |at| counted(*window, all, &sides[0], at);
                each(&|at| Connective::Or.of(until(*window, &sides, at), always(at)))
            }
        }
    }

    /// Returns the value at `start`, if `seen` is followed by `rest` for ever.
    pub fn value(&self, start: usize, seen: &[Letter], rest: Letter) -> Truth {
        self.values(&[seen, &[rest]].concat())[start.min(seen.len())]
    }
}

/// Each atom flips with its own probabilities. In some traces an atom is sometimes undecided.
pub fn random_trace(rng: &mut Pcg64Mcg) -> Vec<Letter> {
    let rates = [(); 3].map(|()| [(); 2].map(|()| pick(rng, &[0.003, 0.015, 0.1, 0.5, 0.95])));
    let undecided = pick(rng, &[0.0, 0.0, 0.0, 0.01]);
    let mut values: [bool; 3] = rng.random();
    let letters = (0..rng.random_range(1..400)).map(|_| {
        [0, 1, 2].map(|atom| {
            values[atom] ^= rng.random_bool(rates[atom][usize::from(values[atom])]);
            (!rng.random_bool(undecided)).then_some(values[atom])
        })
    });
    letters.collect()
}
