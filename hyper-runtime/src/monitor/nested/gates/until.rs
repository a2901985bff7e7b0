//! This gate computes `U` and `W`.

use super::counter::Counter;
use super::pair::Pair;
use super::{Fact, Gate, GateInput, Wake};
use crate::monitor::nested::recent::Recent;
use crate::monitor::nested::runs::{Growth, KnownPositions, Runs};
use crate::monitor::nested::span::Span;
use crate::monitor::window::narrow;
use crate::monitor::{Connective, Position, Window};

/// Computes the unbounded `left U right`. It is true where `right` holds, and that spreads to
/// earlier positions while `left` holds. It is false where both fail, and that spreads to earlier
/// positions while `right` fails. The positions that a value can spread through are its *carrier*.
#[derive(Default)]
struct Recurrence {
    left: KnownPositions,
    right: KnownPositions,
    result: KnownPositions,
}

impl Recurrence {
    fn feed(&mut self, side: GateInput, input: &[Fact], output: &mut Vec<Fact>) {
        let Recurrence { left, right, result } = self;
        for &Fact { span, value } in input {
            let operand = if let GateInput::Left = side { &mut *left } else { &mut *right };
            let Some(Growth { fresh, run }) = operand.at_mut(value).insert(span) else { continue };
            let carrier = if value { left.at(true) } else { right.at(false) };
            let reached = result.at_mut(value);
            let mut start = |reached: &mut Runs, span: Span| {
                let from = carrier.run_at(span.start - 1).map_or(span.start, |run| run.start);
                if let Some(growth) = reached.insert(Span::new(from, span.end)) {
                    Fact::push(output, growth.fresh, value);
                }
            };
            match (side, value) {
                (GateInput::Left, true) => {}
                (GateInput::Right, true) => start(reached, fresh),
                (GateInput::Left, false) => {
                    for part in carrier.within(fresh) {
                        start(reached, part);
                    }
                }
                (GateInput::Right, false) => {
                    for part in left.at(false).within(fresh) {
                        start(reached, part);
                    }
                }
            }
            let carrier_grew =
                matches!((side, value), (GateInput::Left, true) | (GateInput::Right, false));
            if carrier_grew
                && let Some(last) =
                    reached.last_run_up_to(run.end).filter(|last| last.start > run.start)
            {
                start(reached, Span::new(run.start, last.start));
            }
        }
    }
}

/// Computes `left U[low..end] right` as
/// `G[..low] left && X[low](left U right) && F[low..end] right`.
pub(super) struct BoundedUntil {
    window: Window,
    recurrence: Recurrence,
    in_time: (Counter, Pair),
    /// These add `&& G[..low] left` if `low` is above 0, and `|| G[low..end] left` for a `W`.
    extras: Vec<(Counter, Pair)>,
    scratch: [Vec<Fact>; 3],
}

impl BoundedUntil {
    pub fn strong(window: Window) -> Self {
        let mut extras = Vec::new();
        if window.low > 0 {
            let before = Window::new(0, Some(window.low));
            extras.push((Counter::all(before), Pair::new(Connective::And)));
        }
        BoundedUntil {
            window,
            recurrence: Recurrence::default(),
            in_time: (Counter::any(window), Pair::new(Connective::And)),
            extras,
            scratch: Default::default(),
        }
    }

    pub fn weak(window: Window) -> Self {
        let mut until = Self::strong(window);
        until.extras.push((Counter::all(window), Pair::new(Connective::Or)));
        until
    }
}

impl Gate for BoundedUntil {
    fn is_constant(&self) -> bool {
        self.window.len() == 0
    }

    fn clear(&mut self) {
        self.recurrence.left.clear();
        self.recurrence.right.clear();
        self.recurrence.result.clear();
        for (counter, pair) in self.extras.iter_mut().chain([&mut self.in_time]) {
            counter.clear();
            pair.clear();
        }
    }

    fn feed(&mut self, is_first: bool, [left, right]: [&[Fact]; 2], output: &mut Vec<Fact>) {
        let [so_far, counted, joined] = &mut self.scratch;
        self.recurrence.feed(GateInput::Left, left, so_far);
        self.recurrence.feed(GateInput::Right, right, so_far);
        for fact in so_far.iter_mut() {
            fact.span = fact.span.shifted(-self.window.low);
        }
        let extras = self.extras.iter_mut().map(|extra| (extra, left));
        for ((counter, pair), operand) in [(&mut self.in_time, right)].into_iter().chain(extras) {
            counter.feed(is_first, [operand, &[]], counted);
            pair.feed(is_first, [so_far, counted], joined);
            counted.clear();
            so_far.clear();
            std::mem::swap(so_far, joined);
        }
        output.append(so_far);
    }

    fn forget(&mut self, floor: Position) {
        for (counter, pair) in self.extras.iter_mut().chain([&mut self.in_time]) {
            counter.forget(floor);
            pair.forget(floor);
        }
        let Recurrence { left, right, result } = &mut self.recurrence;
        left.forget(floor);
        right.forget(floor + self.window.low);
        result.forget(floor + self.window.low);
    }

    /// Before its window ends, a position is settled only if `left` fails or `right` holds
    /// somewhere. Once either has happened, any new value may settle it.
    fn wake(&self, _: u64, floor: Position) -> Wake {
        let Recurrence { left, right, .. } = &self.recurrence;
        if !left.at(false).is_empty() || !right.at(true).is_empty() {
            return Wake::at(0);
        }
        Wake::on([Recent::constant(false), Recent::constant(true)])
            .or(Wake::at(narrow(floor + self.window.end - 1)))
    }
}
