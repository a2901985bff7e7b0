//! This gate computes a connective of two operands.

use super::{Fact, Gate, GateInput, Wake};
use crate::monitor::nested::runs::{Growth, KnownPositions};
use crate::monitor::{Connective, Position};

pub(super) struct Pair {
    connective: Connective,
    operands: [KnownPositions; 2],
}

impl Pair {
    pub fn new(connective: Connective) -> Self {
        Pair { connective, operands: Default::default() }
    }

    fn feed_side(&mut self, side: GateInput, input: &[Fact], output: &mut Vec<Fact>) {
        let connective = self.connective;
        let table = |this, other| match side {
            GateInput::Left => connective.of(this, other),
            GateInput::Right => connective.of(other, this),
        };
        for fact in input {
            let this = self.operands[side as usize].at_mut(fact.value);
            let Some(Growth { fresh, .. }) = this.insert(fact.span) else { continue };
            if let Some(value) = table(Some(fact.value), None) {
                Fact::push(output, fresh, value);
                continue;
            }
            for other in [false, true] {
                if table(None, Some(other)).is_none()
                    && let Some(value) = table(Some(fact.value), Some(other))
                {
                    for part in self.operands[1 - side as usize].at(other).within(fresh) {
                        Fact::push(output, part, value);
                    }
                }
            }
        }
    }
}

impl Gate for Pair {
    fn is_constant(&self) -> bool {
        false
    }

    fn clear(&mut self) {
        for operand in &mut self.operands {
            operand.clear();
        }
    }

    fn feed(&mut self, _: bool, [left, right]: [&[Fact]; 2], output: &mut Vec<Fact>) {
        self.feed_side(GateInput::Left, left, output);
        self.feed_side(GateInput::Right, right, output);
    }

    fn forget(&mut self, floor: Position) {
        for operand in &mut self.operands {
            operand.forget(floor);
        }
    }

    fn wake(&self, _: u64, _: Position) -> Wake {
        Wake::NEVER
    }
}
