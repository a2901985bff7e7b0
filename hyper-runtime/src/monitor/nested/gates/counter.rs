//! This gate computes `count`, of which `F`, `G` and `X` are special cases.

use super::pair::Pair;
use super::{Fact, Gate, Wake};
use crate::monitor::nested::recent::{OLDEST, Recent};
use crate::monitor::nested::runs::{Growth, KnownPositions};
use crate::monitor::nested::span::Span;
use crate::monitor::window::narrow;
use crate::monitor::{Connective, Position, Quota, Window};

/// Decides whether at least `need` positions of the window hold. `F` needs one, and `G` needs all.
struct AtLeast {
    window: Window,
    /// It takes `needs[0]` false positions to refute the claim, and `needs[1]` true ones to prove
    /// it.
    needs: [Position; 2],
    operand: KnownPositions,
}

impl AtLeast {
    fn new(window: Window, need: Position) -> Self {
        let needs = [window.len() - need + 1, need];
        let mut operand = KnownPositions::default();
        if 1 < need && need < window.len() {
            operand.at_mut(false).keep_ranks();
            operand.at_mut(true).keep_ranks();
        }
        AtLeast { window, needs, operand }
    }

    /// Returns the value if the window's length alone settles it.
    fn constant(&self) -> Option<bool> {
        self.needs.iter().position(|&need| need <= 0).map(|index| index == 1)
    }

    fn feed(&mut self, is_first: bool, input: &[Fact], output: &mut Vec<Fact>) {
        if let Some(value) = self.constant() {
            if is_first {
                Fact::push(output, Span::ALL, value);
            }
            return;
        }
        let Window { low, end } = self.window;
        for &Fact { span, value } in input {
            let Some(Growth { fresh, run }) = self.operand.at_mut(value).insert(span) else {
                continue;
            };
            // This settles every position whose window contains both `first` and `last`.
            let mut settle_around = |first, last: Position| {
                Fact::push(output, Span::new(last - end + 1, first - low + 1), value);
            };
            match self.needs[usize::from(value)] {
                1 => settle_around(fresh.end - 1, fresh.start),
                need if need == end - low => settle_around(run.end - need, run.start + need - 1),
                need => {
                    // A position is settled if its window contains `need` consecutive members of
                    // the set. Only groups with a fresh member are new. Groups whose first members
                    // lie in one run, and whose last members do too, are handled together.
                    let members = self.operand.at(value);
                    let all = members.ranks();
                    let from = members.rank(fresh.start);
                    let mut rank = (from - need + 1).max(all.start);
                    let stop = (from + fresh.len()).min(all.end - need + 1);
                    while rank < stop {
                        let head = members.select(rank);
                        let tail = members.select(rank + need - 1);
                        let groups = head.len().min(tail.len()).min(stop - rank);
                        if tail.start - head.start < end - low {
                            settle_around(head.start + groups - 1, tail.start);
                        }
                        rank += groups;
                    }
                }
            }
        }
    }

    fn forget(&mut self, floor: Position) {
        self.operand.forget(floor + self.window.low);
    }

    fn wake(&self, at: u64, floor: Position) -> Wake {
        if self.constant().is_some() {
            return Wake::NEVER;
        }
        let on = |value| Wake::on([Recent::constant(value), Recent::UNKNOWN]);
        let for_value = |value: bool| match self.needs[usize::from(value)] {
            1 => on(value),
            need if need == self.window.len() => Wake::at(narrow(floor + self.window.end - 1)),
            // The count can grow by at most one a step, plus the positions still in the words.
            need => match need - self.operand.at(value).ranks().len() - Position::from(OLDEST) {
                ..=1 => on(value),
                steps => Wake::at(at.saturating_add(narrow(steps))),
            },
        };
        for_value(false).or(for_value(true))
    }
}

/// A count meets its quota if it is at least `least`, and is not at least `most + 1`.
pub(super) struct Counter {
    is_constant: bool,
    enough: AtLeast,
    too_many: Option<(AtLeast, Pair)>,
    scratch: Vec<Fact>,
}

impl Counter {
    pub fn new(window: Window, quota: Quota) -> Self {
        let need = if quota.least > quota.most { window.len() + 1 } else { quota.least };
        let too_many = (quota.most < window.len())
            .then(|| (AtLeast::new(window, quota.most + 1), Pair::new(Connective::And)));
        let is_constant = quota.judge(0, window.len()).is_some();
        Counter { is_constant, enough: AtLeast::new(window, need), too_many, scratch: Vec::new() }
    }

    pub fn any(window: Window) -> Self {
        Self::new(window, Quota::ANY.at_least(1))
    }

    pub fn all(window: Window) -> Self {
        Self::new(window, Quota::ANY.at_least(window.len()))
    }
}

impl Gate for Counter {
    fn is_constant(&self) -> bool {
        self.is_constant
    }

    fn clear(&mut self) {
        self.enough.operand.clear();
        if let Some((too_many, both)) = &mut self.too_many {
            too_many.operand.clear();
            both.clear();
        }
    }

    fn feed(&mut self, is_first: bool, [input, _]: [&[Fact]; 2], output: &mut Vec<Fact>) {
        let Some((too_many, both)) = &mut self.too_many else {
            return self.enough.feed(is_first, input, output);
        };
        self.enough.feed(is_first, input, &mut self.scratch);
        let split = self.scratch.len();
        too_many.feed(is_first, input, &mut self.scratch);
        Fact::negate(&mut self.scratch, split);
        both.feed(is_first, self.scratch.split_at(split).into(), output);
        self.scratch.clear();
    }

    fn forget(&mut self, floor: Position) {
        self.enough.forget(floor);
        if let Some((too_many, both)) = &mut self.too_many {
            too_many.forget(floor);
            both.forget(floor);
        }
    }

    fn wake(&self, at: u64, floor: Position) -> Wake {
        let wake = self.enough.wake(at, floor);
        self.too_many.as_ref().map_or(wake, |(too_many, _)| wake.or(too_many.wake(at, floor)))
    }
}
