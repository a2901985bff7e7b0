//! The search: looks for a witness among many draws, and among changed copies of the worst ones.
//!
//! Each generation is screened with a few samples of each input, on common random numbers. The
//! better part gets more samples, and so on. Screening only picks inputs. An input becomes a witness
//! by a check on fresh samples, and one that does not counts for nothing.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::mutate;
use super::runner::{Runner, Stage};
use super::source::Input;
use super::tally::{Candidate, InputTally, PARENTS};
use super::trial::{Job, JobGoal, JobOutcome};
use crate::check::{Gap, SampleLimit};
use crate::level::Level;
use crate::model::Stream;

/// This part of the bound on a false witness belongs to the search.
const WITNESS_PART: f64 = 0.25;
/// A finalist that is a witness is missed with at most this probability.
const WRONGLY_CLEARED: f64 = 0.1;

const GENERATION: usize = 64;
/// Each round of screening has this many inputs, and this many times the samples of the first.
const ROUNDS: [(usize, u64); 2] = [(GENERATION, 1), (2 * PARENTS, 4)];
/// The first generations have only fresh draws, and take this part of the runs.
const EXPLORING_PART: f64 = 0.15;
/// They have few samples of each input, so that this many generations fit.
const EXPLORING_GENERATIONS: f64 = 32.0;
/// The later ones each take this part of the runs so far, so that they see ever finer differences.
const CLIMBING_PART: f64 = 1.0 / 64.0;
const FEWEST_SAMPLES: u64 = 4;
/// The checks of finalists take at most this part of the runs, apart from the last ones.
const CHECKING_PART: f64 = 0.15;
/// This part of the runs is kept for the last finalists.
const FINAL_PART: f64 = 0.15;

type Find = (Job, JobOutcome);

pub(super) struct Search<'r, 'a> {
    runner: &'r mut Runner<'a>,
    tally: &'r mut InputTally,
    budget: u64,
    spent: u64,
    /// What one sample of one input costs, by the latest screening.
    runs_per_sample: f64,
    stream: Stream,
    /// How many streams have been taken from `stream`.
    taken: u64,
    finalists: u64,
    rng: Pcg64Mcg,
}

impl<'r, 'a> Search<'r, 'a> {
    pub fn new(runner: &'r mut Runner<'a>, tally: &'r mut InputTally, budget: u64) -> Self {
        let stream = runner.stream(Stage::Search);
        Search {
            runs_per_sample: (runner.runs as f64 / runner.samples.max(1) as f64).max(1.0),
            runner,
            tally,
            budget,
            spent: 0,
            stream,
            taken: 0,
            finalists: 0,
            rng: Pcg64Mcg::new(stream.state(0, 0)),
        }
    }

    /// Returns a witness or an input with an error, if it finds one within its budget.
    pub fn run(mut self) -> Option<Find> {
        self.find().err().map(|find| *find)
    }

    /// A find comes back as the `Err`, since it ends all that is going on.
    fn find(&mut self) -> Result<(), Box<Find>> {
        let budget = self.budget as f64;
        let mut checking = 0;
        loop {
            let is_exploring = (self.spent as f64) < EXPLORING_PART * budget;
            let runs = match is_exploring {
                true => EXPLORING_PART * budget / EXPLORING_GENERATIONS,
                false => CLIMBING_PART * self.spent as f64,
            };
            let weight: u64 = ROUNDS.iter().map(|&(inputs, factor)| inputs as u64 * factor).sum();
            let cost = weight as f64 * self.runs_per_sample;
            let most = self.runner.run.scope.budget.most / ROUNDS[1].1;
            let samples = ((runs / cost) as u64).max(FEWEST_SAMPLES).min(most.max(1));
            let is_affordable =
                self.spent as f64 + cost * samples as f64 <= (1.0 - FINAL_PART) * budget;
            if !is_affordable || self.runner.run.timed_out() {
                break;
            }
            let inputs = self.generation(is_exploring);
            self.screen(inputs, samples)?;
            if checking as f64 <= CHECKING_PART * self.spent as f64 {
                let before = self.spent;
                self.check_finalist(0, (CHECKING_PART * self.spent as f64) as u64)?;
                checking += self.spent - before;
            }
            let activity = || format!("searching, {} inputs tried", self.tally.tried());
            self.runner.show(activity, self.tally.worst());
        }
        (0..PARENTS).try_for_each(|rank| self.check_finalist(rank, u64::MAX))
    }

    fn next_stream(&mut self) -> Stream {
        self.taken += 1;
        self.stream.child(self.taken)
    }

    /// Returns the worst inputs so far, followed by new ones.
    fn generation(&mut self, is_exploring: bool) -> Vec<Input> {
        let mut inputs: Vec<Input> =
            self.tally.leaders.iter().map(|leader| leader.drawn.input.clone()).collect();
        let parents = inputs.len();
        self.tally.searched += (GENERATION - parents) as u64;
        while inputs.len() < GENERATION {
            let mut input = Input::random(self.next_stream());
            if !is_exploring && parents > 0 && !self.rng.random_ratio(1, 16) {
                let [parent, other] = [(); 2].map(|()| self.rng.random_range(0..parents));
                input.script =
                    mutate::child(&inputs[parent].script, &inputs[other].script, &mut self.rng);
            }
            inputs.push(input);
        }
        inputs
    }

    /// Makes the worst of `inputs` the leaders.
    fn screen(&mut self, inputs: Vec<Input>, samples: u64) -> Result<(), Box<Find>> {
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
            let mut dearest = 1;
            ranked.clear();
            for ((job, outcome), (_, earlier)) in jobs.into_iter().zip(outcomes).zip(&inputs) {
                // An input that needs no sample takes time all the same.
                let runs = outcome.result.as_ref().map_or(0, |it| it.runs).max(samples * factor);
                self.spent += runs;
                dearest = dearest.max(runs);
                if outcome.error.is_some() {
                    return Err(Box::new((job, outcome)));
                }
                let gap = earlier.blend(self.runner.gap(&outcome), factor as f64 / weight as f64);
                ranked.push(Candidate { drawn: outcome.drawn, gap });
            }
            self.runs_per_sample = dearest as f64 / (samples * factor) as f64;
            Candidate::rank(&mut ranked);
            inputs = ranked.iter().map(|it| (it.drawn.input.clone(), it.gap)).collect();
        }
        ranked.truncate(PARENTS);
        self.tally.leaders = ranked;
        Ok(())
    }

    /// Checks one of the leaders in at most `runs` runs, if its gap suggests that it is a witness.
    fn check_finalist(&mut self, rank: usize, runs: u64) -> Result<(), Box<Find>> {
        let runs = runs.min(self.budget.saturating_sub(self.spent));
        let samples = (runs as f64 / self.runs_per_sample) as u64;
        let input = match self.tally.leaders.get(rank) {
            Some(leader) if leader.gap.score > 0.0 && samples > 0 => leader.drawn.input.clone(),
            _ => return Ok(()),
        };
        let witness = self.runner.witness_level().part(WITNESS_PART).nth(self.finalists);
        self.finalists += 1;
        let levels = self.runner.levels(witness, Level::new(WRONGLY_CLEARED));
        let budget = SampleLimit::of(samples.min(self.runner.run.scope.budget.most));
        let job = Job::new(input, self.next_stream(), JobGoal::Decide(levels, budget));
        let outcome = self.runner.one(job.clone());
        self.spent += outcome.result.as_ref().map_or(0, |result| result.runs);
        if self.runner.is_find(&outcome) { Err(Box::new((job, outcome))) } else { Ok(()) }
    }
}
