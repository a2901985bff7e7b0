//! The search: looks for a witness at the corners, among many draws, and among changed copies of the
//! worst ones.
//!
//! Each generation is screened with a few samples of each input, on common random numbers. The
//! better part gets more samples, and so on. Screening only picks inputs. An input becomes a witness
//! by a check on fresh samples, and one that does not counts for nothing.

use std::collections::BTreeSet;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::mutate::{self, Corner};
use super::runner::{Runner, Stage, Stop};
use super::source::Input;
use super::tally::{Candidate, InputTally, PARENTS};
use super::trial::{Job, JobGoal, JobOutcome};
use crate::check::{Gap, SampleLimit};
use crate::level::Level;
use crate::model::Stream;

/// A corner or a finalist that is a witness is missed with at most this probability.
const WRONGLY_CLEARED: f64 = 0.1;
/// The check of one corner takes at most this part of the runs.
const CORNER_PART: f64 = 1.0 / 12.0;
/// Moving choices to a corner may bring in new ones, as in a longer list. They follow this many times.
const CORNER_STEPS: usize = 3;

const GENERATION: usize = 64;
/// Each round of screening has this many inputs, and this many times the samples of the first.
const ROUNDS: [(usize, u64); 2] = [(GENERATION, 1), (2 * PARENTS, 4)];
/// The corners and the first generations, which have only fresh draws, take this part of the runs.
const EXPLORING_PART: f64 = 0.2;
/// Each generation takes this part of the runs so far, so that they see ever finer differences.
const EXPLORING_GROWTH: f64 = 1.0 / 32.0;
const CLIMBING_GROWTH: f64 = 1.0 / 64.0;
/// The first generation takes at least this part of the budget.
const FIRST_PART: f64 = EXPLORING_PART / 256.0;
const FEWEST_SAMPLES: u64 = 4;
/// An input is tried again only with this many times the samples that it has had.
const RETRY_FACTOR: u64 = 8;
/// The checks of finalists take at most this part of the runs, apart from the last ones.
const CHECKING_PART: f64 = 0.15;
/// This part of the runs is kept for the last finalists.
const FINAL_PART: f64 = 0.15;

pub(super) struct Search<'r, 'a> {
    pub runner: &'r mut Runner<'a>,
    pub tally: &'r mut InputTally,
    /// The runs so far, and those of them that went to finalists.
    spent: u64,
    checking: u64,
    /// What one sample of one input costs, by the latest screening.
    runs_per_sample: Option<f64>,
    /// This grows when nearly all inputs have been tried with so many samples.
    fewest_samples: u64,
    corners: &'static [Corner],
    stream: Stream,
    /// How many streams have been taken from `stream`.
    taken: u64,
    rng: Pcg64Mcg,
}

impl<'r, 'a> Search<'r, 'a> {
    pub fn new(runner: &'r mut Runner<'a>, tally: &'r mut InputTally) -> Self {
        let stream = runner.stream(Stage::Search);
        Search {
            runner,
            tally,
            spent: 0,
            checking: 0,
            runs_per_sample: None,
            fewest_samples: FEWEST_SAMPLES,
            corners: Corner::ALL,
            stream,
            taken: 0,
            rng: Pcg64Mcg::new(stream.state(0, 0)),
        }
    }

    /// Goes on with the cheap part of a search of `budget` runs, until `allowed` runs are spent in all.
    pub fn explore(&mut self, budget: u64, allowed: u64) -> Result<(), Stop> {
        let budget = budget as f64;
        let corner_runs = (CORNER_PART * budget) as u64;
        while let [corner, others @ ..] = self.corners {
            if corner_runs == 0 || self.spent + corner_runs > allowed {
                return Ok(());
            }
            self.corners = others;
            self.check_corner(*corner, corner_runs)?;
        }
        let allowed = (EXPLORING_PART * budget).min(allowed as f64);
        loop {
            let runs = (EXPLORING_GROWTH * self.spent as f64).max(FIRST_PART * budget);
            let Some(samples) = self.samples_within(runs, 0, allowed) else {
                return Ok(());
            };
            self.breed(samples, false)?;
        }
    }

    /// Does all that is left of a search of `budget` runs.
    pub fn finish(&mut self, budget: u64) -> Result<(), Stop> {
        self.explore(budget, budget)?;
        let allowed = (1.0 - FINAL_PART) * budget as f64;
        // What is too little for a generation that can see the threshold may still show a gross fault.
        for least in [self.tally.samples_to_see.unwrap_or(0), 0] {
            while let Some(samples) =
                self.samples_within(CLIMBING_GROWTH * self.spent as f64, least, allowed)
            {
                self.breed(samples, true)?;
            }
        }
        (0..PARENTS)
            .try_for_each(|rank| self.check_finalist(rank, budget.saturating_sub(self.spent)))
    }

    fn next_stream(&mut self) -> Stream {
        self.taken += 1;
        self.stream.child(self.taken)
    }

    fn runs_per_sample(&self) -> f64 {
        let so_far = self.runner.runs as f64 / self.runner.samples.max(1) as f64;
        self.runs_per_sample.unwrap_or(so_far.max(1.0))
    }

    /// Returns the samples of each input in a generation of about `runs` runs, if that is `allowed`.
    fn samples_within(&self, runs: f64, least: u64, allowed: f64) -> Option<u64> {
        let weight: u64 = ROUNDS.iter().map(|&(inputs, factor)| inputs as u64 * factor).sum();
        let cost = weight as f64 * self.runs_per_sample();
        let most = (self.runner.run.scope.budget.most / ROUNDS[1].1).max(1);
        let samples = ((runs / cost) as u64).max(least).max(self.fewest_samples).min(most);
        let is_affordable = self.spent as f64 + cost * samples as f64 <= allowed;
        let has_new_inputs = self.fewest_samples <= most.max(FEWEST_SAMPLES);
        (is_affordable && has_new_inputs && !self.runner.run.timed_out()).then_some(samples)
    }

    /// Screens one generation, and checks its worst input.
    fn breed(&mut self, samples: u64, has_parents: bool) -> Result<(), Stop> {
        let mut inputs: Vec<Input> =
            self.tally.leaders.iter().map(|it| it.drawn.input.clone()).collect();
        let leaders = inputs.len();
        let mut identities: BTreeSet<_> =
            self.tally.leaders.iter().map(|it| it.drawn.identity()).collect();
        for attempt in 0..4 * GENERATION {
            let mut input = Input::random(self.next_stream());
            // Fresh draws fill up a generation whose parents have no new children.
            let is_child = has_parents && leaders > 0 && attempt < 3 * GENERATION;
            if is_child && !self.rng.random_ratio(1, 16) {
                let [parent, other] = [(); 2].map(|()| self.rng.random_range(0..leaders));
                input.script =
                    mutate::child(&inputs[parent].script, &inputs[other].script, &mut self.rng);
            }
            let drawn = self.runner.draw(input.clone()).drawn;
            if self.tally.samples_of(&drawn) <= samples / RETRY_FACTOR
                && identities.insert(drawn.identity())
            {
                inputs.push(input);
            }
            if inputs.len() == GENERATION {
                break;
            }
        }
        if inputs.len() < ROUNDS[1].0 {
            self.fewest_samples = samples.saturating_mul(RETRY_FACTOR);
        }
        self.screen(inputs, samples)?;
        let runs = (CHECKING_PART * self.spent as f64) as u64;
        if self.checking <= runs {
            let before = self.spent;
            self.check_finalist(0, runs)?;
            self.checking += self.spent - before;
        }
        let InputTally { drawn, searched, .. } = *self.tally;
        let activity = || format!("{drawn} inputs drawn, {searched} more searched");
        self.runner.show(activity, self.tally.worst());
        Ok(())
    }

    /// Makes the worst of `inputs` the leaders.
    fn screen(&mut self, inputs: Vec<Input>, samples: u64) -> Result<(), Stop> {
        let mut inputs: Vec<(Input, Gap)> = inputs.into_iter().map(|it| (it, Gap::ZERO)).collect();
        let mut ranked = Vec::new();
        let mut weight = 0;
        for (count, factor) in ROUNDS {
            inputs.truncate(count);
            weight += factor;
            let goal = JobGoal::Screen(samples * factor);
            let stream = self.next_stream();
            let jobs: Vec<Job> =
                inputs.iter().map(|(input, _)| Job::new(input.clone(), stream, goal)).collect();
            let outcomes = self.runner.all(&jobs);
            if self.runner.run.timed_out() {
                return Ok(());
            }
            let mut dearest = samples * factor;
            ranked.clear();
            for ((job, outcome), (_, earlier)) in jobs.into_iter().zip(outcomes).zip(&inputs) {
                // An input that needs no sample takes time all the same.
                let runs = outcome.result.as_ref().map_or(0, |it| it.runs).max(samples * factor);
                self.spent += runs;
                dearest = dearest.max(runs);
                self.tally.add_searched(&outcome.drawn, samples * weight);
                if outcome.error.is_some() {
                    return Err(self.found(job, outcome));
                }
                let gap = earlier.blend(self.runner.gap(&outcome), factor as f64 / weight as f64);
                ranked.push(Candidate { drawn: outcome.drawn, gap });
            }
            self.runs_per_sample = Some(dearest as f64 / (samples * factor) as f64);
            Candidate::rank(&mut ranked);
            inputs = ranked.iter().map(|it| (it.drawn.input.clone(), it.gap)).collect();
        }
        ranked.truncate(PARENTS);
        self.tally.leaders = ranked;
        Ok(())
    }

    fn check_corner(&mut self, corner: Corner, runs: u64) -> Result<(), Stop> {
        let input = Input::random(self.next_stream());
        let mut drawn = self.runner.draw(input).drawn;
        for _ in 0..CORNER_STEPS {
            corner.move_to(&mut drawn.input.script);
            drawn = self.runner.draw(drawn.input).drawn;
        }
        if self.tally.samples_of(&drawn) == 0
            && let Some(outcome) = self.check(drawn.input, runs)?
        {
            let samples = outcome.result.as_ref().map_or(0, |result| result.samples);
            self.tally.add_searched(&outcome.drawn, samples.max(1));
            self.tally
                .add_leader(Candidate { gap: self.runner.gap(&outcome), drawn: outcome.drawn });
        }
        Ok(())
    }

    /// Checks one of the leaders in at most `runs` runs, if its gap suggests that it is a witness.
    fn check_finalist(&mut self, rank: usize, runs: u64) -> Result<(), Stop> {
        if let Some(leader) = self.tally.leaders.get(rank).filter(|leader| leader.gap.score > 0.0) {
            self.check(leader.drawn.input.clone(), runs)?;
        }
        Ok(())
    }

    /// Checks an input on fresh samples, unless `runs` is too few for one.
    fn check(&mut self, input: Input, runs: u64) -> Result<Option<JobOutcome>, Stop> {
        let samples = (runs as f64 / self.runs_per_sample()) as u64;
        if samples == 0 || self.runner.run.timed_out() {
            return Ok(None);
        }
        let witness = self.runner.next_witness_level();
        let levels = self.runner.levels(witness, Level::new(WRONGLY_CLEARED));
        let budget = SampleLimit::of(samples.min(self.runner.run.scope.budget.most));
        let job = Job::new(input, self.next_stream(), JobGoal::Decide(levels, budget));
        let outcome = self.runner.one(job.clone());
        self.spent += outcome.result.as_ref().map_or(0, |result| result.runs);
        if self.runner.is_find(&outcome) {
            Err(self.found(job, outcome))
        } else {
            Ok(Some(outcome))
        }
    }

    fn found(&mut self, job: Job, outcome: JobOutcome) -> Stop {
        self.tally.is_found_by_search = true;
        Stop::found(job, outcome)
    }
}
