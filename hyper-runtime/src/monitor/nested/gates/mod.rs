//! A gate turns facts about operands, which may come in any order, into facts about their operator.

mod counter;
mod pair;
mod until;
mod wake;

pub(super) use wake::Wake;

use super::span::Fact;
use crate::monitor::{Connective, Position, Quota, Window};

pub(super) trait Gate {
    /// Tells whether the operator's bounds alone settle it.
    fn is_constant(&self) -> bool;

    fn clear(&mut self);

    /// Adds to `output` what the operands' facts settle. `is_first` marks the first call after
    /// `clear`.
    fn feed(&mut self, is_first: bool, operands: [&[Fact]; 2], output: &mut Vec<Fact>);

    /// Frees what only positions before `floor` would need.
    fn forget(&mut self, floor: Position);

    /// Returns when the gate must next be fed. Until then, no new value in the operands' words can
    /// settle a position of the backlog, which begins at `floor`. It is called after
    /// `forget(floor)`.
    fn wake(&self, at: u64, floor: Position) -> Wake;
}

#[derive(Clone, Copy)]
enum GateInput {
    Left,
    Right,
}

pub(super) fn connective(connective: Connective) -> Box<dyn Gate> {
    Box::new(pair::Pair::new(connective))
}

pub(super) fn count(window: Window, quota: Quota) -> Box<dyn Gate> {
    Box::new(counter::Counter::new(window, quota))
}

pub(super) fn until(window: Window) -> Box<dyn Gate> {
    Box::new(until::BoundedUntil::strong(window))
}

pub(super) fn weak_until(window: Window) -> Box<dyn Gate> {
    Box::new(until::BoundedUntil::weak(window))
}
