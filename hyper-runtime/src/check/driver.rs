//! Feeds a sequential test from a source of samples.
//!
//! Waves follow the clock, but the test sees only samples in order, and looks only where it asks
//! to. What a wave holds past the last look, be it a panic, is never read.

use crate::error::Error;
use crate::sampler::{Chunk, Column, Marks, Source, TermGroup};
use crate::stats::{Rounds, Sequential};

/// Why sampling ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StopReason {
    /// The test wants no more: it has its answer, or more would not help.
    Finished,
    Budget,
    Timeout,
}

pub(crate) struct Driver<'s> {
    source: &'s mut dyn Source,
    /// How many rounds the test has had.
    pub rounds: u64,
    /// For each term, what was seen in the samples that were used.
    pub marks: Vec<Marks>,
}

impl<'s> Driver<'s> {
    pub fn new(source: &'s mut dyn Source, terms: usize) -> Self {
        Driver { source, rounds: 0, marks: vec![Marks::default(); terms] }
    }

    /// Goes on until the test has had `budget` rounds in all. `watch` is called after each look.
    pub fn run<T: Sequential>(
        &mut self,
        test: &mut T,
        budget: u64,
        watch: &mut dyn FnMut(&T, u64),
    ) -> Result<StopReason, Error> {
        let mut columns = Vec::from_iter(self.marks.iter().map(|_| Column::default()));
        let mut chunks = Vec::from_iter(columns.iter().map(|_| Chunk::default()));
        let mut wave = self.rounds..self.rounds;
        while !test.wanted().is_empty() {
            if self.rounds == budget {
                return Ok(StopReason::Budget);
            }
            let due = test.next_look().clamp(self.rounds + 1, budget);
            if self.rounds == wave.end {
                let groups = Vec::from_iter(test.wanted().iter().copied().map(TermGroup::single));
                let length = self.source.wave_length(&groups, self.rounds, due - self.rounds);
                wave = self.rounds..self.rounds.saturating_add(length).min(budget);
                for (term, mut chunk) in
                    TermGroup::terms_of(&groups).zip(self.source.draw(&groups, wave.clone()))
                {
                    columns[term.0] = std::mem::take(&mut chunk.column);
                    chunks[term.0] = chunk;
                }
            }

            let goal = due.min(wave.end);
            let ends = test
                .wanted()
                .iter()
                .map(|term| (wave.start + columns[term.0].len() as u64, term.0));
            let (reached, shortest) = ends.fold((goal, 0), Ord::min);
            if reached < goal
                && let Some(fault) = chunks[shortest].fault.take()
            {
                return Err(fault);
            }
            for term in test.wanted() {
                let seen = chunks[term.0].marks.iter().filter(|&&(sample, _)| sample < reached);
                self.marks[term.0] =
                    seen.fold(self.marks[term.0], |all, &(_, marks)| all.with(marks));
            }
            let within = (self.rounds - wave.start) as usize..(reached - wave.start) as usize;
            test.feed(&Rounds { columns: &columns, within });
            self.rounds = reached;

            let timed_out = reached < goal;
            if reached == due || (timed_out && reached > 0) {
                test.look(reached, timed_out || reached == budget);
                watch(test, reached);
            }
            if timed_out && !test.wanted().is_empty() {
                return Ok(StopReason::Timeout);
            }
        }
        Ok(StopReason::Finished)
    }
}
