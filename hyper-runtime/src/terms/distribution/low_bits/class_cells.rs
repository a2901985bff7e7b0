//! Builds the histograms of all residue classes in one pass.
//!
//! A class has only a part of the samples. So its histogram merges more values than the whole one
//! does, until its own gaps are as large, and all 48 together have about seven times the cells.

use super::classes;
use super::tally::Tally;
use crate::terms::distribution::histogram::{Cell, Counts, Histogram};
use crate::terms::distribution::value_counts::Slot;
use crate::terms::distribution::witness::ResidueClass;

/// In the cells of each class, gaps and values take turns, and a gap comes first and last.
pub(super) struct ClassCells<'a> {
    whole: &'a Histogram,
    parts: Vec<ClassPart>,
    /// The latest value, and its residue by the period. Whether it keeps a cell depends on the gap
    /// after it.
    waiting: Option<(&'a Cell, u32)>,
}

struct ClassPart {
    class: ResidueClass,
    cells: Vec<Cell>,
    /// The samples in the gap before the value that is waiting.
    gap: Counts,
}

impl<'a> ClassCells<'a> {
    pub fn new(whole: &'a Histogram) -> Self {
        let part = |class: ResidueClass| ClassPart {
            class,
            cells: Vec::with_capacity(2 * whole.cells.len() / class.modulus as usize),
            gap: Counts::default(),
        };
        ClassCells { whole, parts: classes().map(part).collect(), waiting: None }
    }

    /// Adds a `gap`, and the `value` after it.
    pub fn push(&mut self, gap: &Tally, value: &'a Cell, residue: u32) {
        self.push_gap(gap);
        self.waiting = Some((value, residue));
    }

    fn push_gap(&mut self, tally: &Tally) {
        for ClassPart { class, cells, gap } in &mut self.parts {
            let next_gap = tally.of(*class);
            let Some((value, residue)) = self.waiting else {
                *gap = next_gap;
                continue;
            };
            let is_in_class = class.holds(residue % class.modulus);
            let counts = if is_in_class { value.counts } else { Counts::default() };
            let all = *gap + counts + next_gap;
            if all.pooled() <= self.whole.most_in_gap {
                *gap = all;
            } else {
                cells.push(cell(value.slot, true, *gap));
                cells.push(cell(value.slot, false, counts));
                *gap = next_gap;
            }
        }
    }

    pub fn finish(mut self, last_gap: &Tally) -> Vec<(ResidueClass, Histogram)> {
        self.push_gap(last_gap);
        let special = &self.whole.cells[self.whole.ordinary..];
        let finish = |ClassPart { class, mut cells, gap }| {
            cells.push(cell(special[0].slot, true, gap));
            let ordinary = cells.len();
            cells.extend(special.iter().map(|it| cell(it.slot, it.is_gap, Counts::default())));
            (class, Histogram { cells, ordinary, ..*self.whole })
        };
        self.parts.into_iter().map(finish).collect()
    }
}

/// Only equal values are known to be in the same class, and those pairs span no cells.
#[inline]
fn cell(slot: Slot, is_gap: bool, counts: Counts) -> Cell {
    Cell { slot, is_gap, counts, ending: counts.both, entering: 0.0 }
}
