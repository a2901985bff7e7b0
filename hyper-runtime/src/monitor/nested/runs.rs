//! Stores sets of positions as *runs*, which are ranges of consecutive members.

use std::collections::VecDeque;

use super::span::Span;
use crate::monitor::Position;

#[derive(Clone, Copy)]
struct SpanRun {
    span: Span,
    /// The difference of two runs' ranks is the number of members from the start of one to the
    /// start of the other. Only a ranked set keeps this up to date.
    rank: Position,
}

/// Describes what an insertion changed.
#[derive(Clone, Copy)]
pub(super) struct Growth {
    /// This span covers all the new members, and may cover old ones between them.
    pub fresh: Span,
    /// This whole run now holds the new members.
    pub run: Span,
}

/// The runs are sorted, and no two of them touch.
#[derive(Default)]
pub(super) struct Runs {
    runs: VecDeque<SpanRun>,
    ranked: bool,
}

impl Runs {
    /// Makes [`Self::rank`] and [`Self::select`] available.
    pub fn keep_ranks(&mut self) {
        self.ranked = true;
    }

    pub fn clear(&mut self) {
        self.runs.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    #[inline]
    pub fn insert(&mut self, span: Span) -> Option<Growth> {
        let rank = match self.runs.back_mut() {
            None => 0,
            Some(last) if span.start > last.span.end => last.rank + last.span.len(),
            Some(last) if span.start >= last.span.start => {
                let fresh = Span::new(last.span.end, span.end);
                last.span.end = last.span.end.max(span.end);
                return (fresh.len() > 0).then_some(Growth { fresh, run: last.span });
            }
            Some(_) => return self.insert_inside(span),
        };
        self.runs.push_back(SpanRun { span, rank });
        Some(Growth { fresh: span, run: span })
    }

    fn insert_inside(&mut self, span: Span) -> Option<Growth> {
        // Late facts usually come oldest first, and so extend the first run.
        let first = if self.runs[0].span.end >= span.start {
            0
        } else {
            self.runs.partition_point(|run| run.span.end < span.start)
        };
        let rank = self.runs[first].rank;
        let mut fresh = span;
        let mut merged = span;
        let mut known = 0;
        let mut after = first;
        while let Some(run) = self.runs.get(after).filter(|run| run.span.start <= span.end) {
            if run.span.start <= span.start {
                fresh.start = run.span.end;
                merged.start = run.span.start;
            }
            if run.span.end >= span.end {
                fresh.end = run.span.start;
                merged.end = run.span.end;
            }
            known += run.span.len();
            after += 1;
        }
        if fresh.len() <= 0 {
            return None;
        }
        let run = SpanRun { span: merged, rank };
        if after == first {
            self.runs.insert(first, run);
        } else {
            self.runs[first] = run;
            self.runs.drain(first + 1..after);
        }
        if self.ranked {
            // Only differences of ranks matter, so it is enough to update the side with fewer runs.
            let added = merged.len() - known;
            if first < self.runs.len() / 2 {
                for run in self.runs.range_mut(..=first) {
                    run.rank -= added;
                }
            } else {
                for run in self.runs.range_mut(first + 1..) {
                    run.rank += added;
                }
            }
        }
        Some(Growth { fresh, run: merged })
    }

    /// Counts the runs that start at or before `position`.
    #[inline]
    fn runs_up_to(&self, position: Position) -> usize {
        match self.runs.back() {
            Some(last) if last.span.start > position => {
                self.runs.partition_point(|run| run.span.start <= position)
            }
            _ => self.runs.len(),
        }
    }

    /// Returns the last run that starts at or before `position`.
    #[inline]
    pub fn last_run_up_to(&self, position: Position) -> Option<Span> {
        Some(self.runs[self.runs_up_to(position).checked_sub(1)?].span)
    }

    #[inline]
    pub fn run_at(&self, position: Position) -> Option<Span> {
        self.last_run_up_to(position).filter(|run| run.contains(position))
    }

    /// Returns the parts of the runs that lie within `span`.
    #[inline]
    pub fn within(&self, span: Span) -> impl Iterator<Item = Span> {
        let first = self.runs_up_to(span.start).saturating_sub(1);
        self.runs
            .range(first..)
            .take_while(move |run| run.span.start < span.end)
            .map(move |run| run.span.intersection(span))
            .filter(|part| part.len() > 0)
    }

    /// Returns the range of the ranks of all members.
    pub fn ranks(&self) -> Span {
        match (self.runs.front(), self.runs.back()) {
            (Some(first), Some(last)) => Span::new(first.rank, last.rank + last.span.len()),
            _ => Span::default(),
        }
    }

    pub fn rank(&self, member: Position) -> Position {
        let run = self.runs[self.runs_up_to(member) - 1];
        run.rank + member - run.span.start
    }

    /// Finds the member with this rank, and returns the span from it to the end of its run.
    pub fn select(&self, rank: Position) -> Span {
        let run = self.runs[self.runs.partition_point(|run| run.rank <= rank) - 1];
        Span::new(run.span.start + rank - run.rank, run.span.end)
    }

    /// Drops the runs that end before `floor`.
    #[inline]
    pub fn forget(&mut self, floor: Position) {
        while self.runs.front().is_some_and(|run| run.span.end <= floor) {
            self.runs.pop_front();
        }
    }
}

/// Holds the positions at which a formula is known to be false, and those at which it is true.
#[derive(Default)]
pub(super) struct KnownPositions {
    sets: [Runs; 2],
}

impl KnownPositions {
    #[inline]
    pub fn at(&self, value: bool) -> &Runs {
        &self.sets[usize::from(value)]
    }

    #[inline]
    pub fn at_mut(&mut self, value: bool) -> &mut Runs {
        &mut self.sets[usize::from(value)]
    }

    pub fn clear(&mut self) {
        for set in &mut self.sets {
            set.clear();
        }
    }

    #[inline]
    pub fn forget(&mut self, floor: Position) {
        for set in &mut self.sets {
            set.forget(floor);
        }
    }
}
