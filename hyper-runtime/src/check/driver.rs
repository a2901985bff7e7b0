//! Feeds a sequential test from a source of samples.
//!
//! Samples are drawn in batches called waves, whose size depends on the machine's speed. The test
//! still sees the samples in order, and looks at its evidence only at counts of its own choice.
//! Whatever a wave holds past the last look, even a panic, is never read.

use std::ops::Range;

use super::shared_runs::SharedRuns;
use crate::error::Error;
use crate::sampler::{
    Chunk, Column, Marks, SampleAddress, Source, TermGroup, TermId, TermState, Use,
};
use crate::stats::{
    Accumulator, Expr, IndependenceTest, PILOT_BUDGET, Pilot, Rounds, Sequential, TESTED_TERMS,
};

/// Why sampling ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StopReason {
    /// The test wants no more: it has its answer, or more would not help.
    Finished,
    MaxSamples,
    Timeout,
    /// The time `budget` has ended.
    Budget,
}

pub(crate) struct Driver<'s> {
    source: &'s mut dyn Source,
    states: &'s [TermState],
    pub(super) shared_runs: SharedRuns,
    /// How many rounds the test has had.
    pub rounds: u64,
    /// How many paths were run for those rounds and for any pilot run.
    pub runs: u64,
    /// Each term has the marks of those of its samples that the test used.
    pub marks: Vec<Marks>,
    /// Each term has a count of its used samples that had [`Use::NestedNearBand`].
    pub near_band: Vec<u64>,
    /// The tests of the first terms. There are none unless [`Self::test_independence`] was called.
    independence: Vec<IndependenceTest>,
    /// The sample whose fault ended the test.
    pub(super) failed_sample: Option<SampleAddress>,
}

impl<'s> Driver<'s> {
    pub fn new(source: &'s mut dyn Source, states: &'s [TermState]) -> Self {
        let marks = vec![Marks::default(); states.len()];
        let near_band = vec![0; states.len()];
        Driver {
            source,
            states,
            shared_runs: SharedRuns::default(),
            rounds: 0,
            runs: 0,
            marks,
            near_band,
            independence: Vec::new(),
            failed_sample: None,
        }
    }

    pub(super) fn test_independence(&mut self) {
        self.independence.resize_with(self.states.len().min(TESTED_TERMS), Default::default);
    }

    /// Returns the first term whose samples were shown not to be independent.
    pub(super) fn dependent_term(&self) -> Option<TermId> {
        self.independence.iter().position(IndependenceTest::is_refuted).map(TermId)
    }

    /// Makes the driver ready for another test, which starts at sample 0.
    pub fn start_again(&mut self) {
        self.rounds = 0;
        self.marks.fill(Marks::default());
        self.near_band.fill(0);
        self.shared_runs.start_again();
    }

    /// Goes on until the test has had `budget` rounds in all. `watch` is called after each look.
    pub fn run<T: Sequential>(
        &mut self,
        test: &mut T,
        budget: u64,
        watch: &mut dyn FnMut(&T, u64),
    ) -> Result<StopReason, Error> {
        let mut columns: Vec<_> = self.marks.iter().map(|_| Column::default()).collect();
        let mut chunks: Vec<_> = columns.iter().map(|_| Chunk::default()).collect();
        let mut wave = self.rounds..self.rounds;
        let mut groups = Vec::new();
        let mut grouped_for = None;
        while !test.wanted().is_empty() {
            if self.rounds == budget {
                return Ok(StopReason::MaxSamples);
            }
            self.shared_runs.await_conditions(test.wanted(), self.states, self.rounds);
            // The set of wanted terms only shrinks, and their generators change only at a horizon.
            let horizon = test.horizon().min(self.shared_runs.horizon(self.rounds));
            let situation = Some((test.wanted().len(), horizon));
            if grouped_for != situation {
                grouped_for = situation;
                groups = self.shared_runs.groups(test, self.states, self.rounds);
            }
            let due = test.next_look().clamp(self.rounds + 1, budget);
            if self.rounds == wave.end {
                let length = self.source.wave_length(&groups, self.rounds, due - self.rounds);
                wave = self.rounds..self.rounds.saturating_add(length).min(budget).min(horizon);
                // The next wave can then reuse this memory, which is still mapped and in the cache.
                columns.fill_with(Column::default);
                let drawn = self.shared_runs.draw(self.source, self.states, &groups, wave.clone());
                for (term, mut chunk) in TermGroup::terms_of(&groups).zip(drawn) {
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
                let term = TermId(shortest);
                let seeding = test.seeding(term, reached);
                self.failed_sample = Some(SampleAddress { sample: reached, term, seeding });
                return Err(fault.with_outer_input(&self.states[shortest].bindings));
            }
            let within = (self.rounds - wave.start) as usize..(reached - wave.start) as usize;
            for &term in test.wanted() {
                self.note_marks(term, &chunks[term.0], self.rounds..reached);
                if let Some(independence) = self.independence.get_mut(term.0) {
                    for index in within.clone().take(independence.wanted()) {
                        independence.feed(columns[term.0].fingerprint(index));
                    }
                }
            }
            let paths: u64 = groups.iter().map(|group| self.states[group.terms[0].0].paths).sum();
            self.runs = self.runs.saturating_add(paths.saturating_mul(reached - self.rounds));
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

    /// Feeds a pilot run of the terms in `subjects` to `accumulators`, and returns them.
    pub(super) fn pilot(
        &mut self,
        subjects: Vec<Expr>,
        accumulators: Vec<Box<dyn Accumulator>>,
        max_samples: u64,
    ) -> Result<Vec<Box<dyn Accumulator>>, Error> {
        let mut pilot = Pilot::new(subjects, accumulators);
        self.run(&mut pilot, max_samples.min(PILOT_BUDGET), &mut |_, _| {})?;
        self.start_again();
        Ok(pilot.accumulators)
    }

    pub fn pause(&mut self) {
        self.source.pause();
    }

    fn note_marks(&mut self, term: TermId, chunk: &Chunk, samples: Range<u64>) {
        for &(_, marks) in chunk.marks.iter().filter(|(sample, _)| samples.contains(sample)) {
            self.marks[term.0] = self.marks[term.0].with(marks);
            self.near_band[term.0] += u64::from(marks.shows(Use::NestedNearBand));
        }
    }
}
