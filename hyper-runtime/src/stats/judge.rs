//! Runs the tests of a whole property side by side, and knows which terms they still need.

use super::comparison::Parts;
use super::pace::next_beat;
use super::test::{Obstacle, Status, Test};
use super::{Comparison, LawSummary, Logic, Rounds, Tally};
use crate::config::Config;
use crate::level::{Level, Levels};
use crate::sampler::TermId;

/// Takes rounds of samples until it has its answer.
///
/// Its looks are at sample counts that follow from the outcomes alone, so the answer does not
/// depend on how the rounds are cut into waves.
pub(crate) trait Sequential {
    /// The terms that it still needs, in ascending order; none once it is done.
    fn wanted(&self) -> &[TermId];

    /// How many rounds it will have had at its next look.
    fn next_look(&self) -> u64;

    fn feed(&mut self, rounds: &Rounds<'_>);

    /// Looks at the first `rounds` rounds: because a look is due, or because they are the last.
    fn look(&mut self, rounds: u64, is_last: bool);
}

struct RunningTest<'a> {
    test: Box<dyn Test + 'a>,
    terms: Vec<TermId>,
    levels: Levels,
    status: Status,
    due: u64,
}

struct ComparisonTests<'a> {
    logic: Logic,
    trials: Vec<RunningTest<'a>>,
    value: Option<bool>,
}

impl ComparisonTests<'_> {
    fn answer(&self, trial: usize) -> Option<bool> {
        if let Status::Settled(value) = self.trials[trial].status { Some(value) } else { None }
    }
}

/// How near one test is to each of its two thresholds, in nats.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Evidence {
    /// For the inequality being false, and true.
    pub evidence: [f64; 2],
    pub thresholds: [f64; 2],
}

pub(crate) struct Judge<'a> {
    logic: &'a Logic,
    cases: Vec<ComparisonTests<'a>>,
    pub tallies: Vec<Tally>,
    /// The comparison and number of each trial that can still change the verdict.
    running: Vec<(usize, usize)>,
    wanted: Vec<TermId>,
    next_look: u64,
    is_watched: bool,
}

impl<'a> Judge<'a> {
    /// Fails with a comparison that the chosen method cannot test, and the reason.
    pub fn new(
        logic: &'a Logic,
        comparisons: &'a [Comparison<'_>],
        tallies: Vec<Tally>,
        levels: Levels,
        config: &Config,
    ) -> Result<Self, (usize, String)> {
        let law_count =
            comparisons.iter().filter(|each| matches!(each, Comparison::Laws(_))).count();
        let mut cases = Vec::with_capacity(comparisons.len());
        for (index, comparison) in comparisons.iter().enumerate() {
            let Parts { logic, tests } =
                comparison.parts(config, &tallies, law_count).map_err(|why| (index, why))?;
            let trial =
                |(test, terms)| RunningTest { test, terms, levels, status: Status::Open, due: 1 };
            cases.push(ComparisonTests {
                logic,
                trials: tests.into_iter().map(trial).collect(),
                value: comparison.known(),
            });
        }
        logic.share(levels, &|index| comparisons[index].known(), &mut |index, levels| {
            let ComparisonTests { logic, trials, .. } = &mut cases[index];
            logic.share(levels, &|_| None, &mut |trial, levels| trials[trial].levels = levels);
        });
        let mut judge = Judge {
            logic,
            cases,
            tallies,
            running: Vec::new(),
            wanted: Vec::new(),
            next_look: 1,
            is_watched: true,
        };
        judge.regroup();
        Ok(judge)
    }

    /// Asks for no pauses but those at which a test is due, as nobody follows its progress. The
    /// verdict and the sample count stay the same.
    pub fn unwatched(self) -> Self {
        Judge { is_watched: false, ..self }
    }

    pub fn value(&self) -> Option<bool> {
        self.value_of(self.logic)
    }

    pub fn value_of(&self, logic: &Logic) -> Option<bool> {
        logic.value(&|index| self.cases[index].value)
    }

    /// The comparisons that decided the verdict or, if there is none, that it waits for.
    pub fn causes(&self) -> Vec<usize> {
        let mut causes = Vec::new();
        self.logic.causes(&|index| self.cases[index].value, &mut |index| causes.push(index));
        causes
    }

    pub fn obstacle(&self, comparison: usize) -> Option<Obstacle> {
        self.cases[comparison].trials.iter().find_map(|trial| match trial.status {
            Status::Stuck(obstacle) => Some(obstacle),
            _ => None,
        })
    }

    pub fn laws(&self, comparison: usize, level: Level) -> Option<LawSummary> {
        self.cases[comparison].trials.first()?.test.laws(level)
    }

    /// For each inequality of a comparison, with the sides turned so that "true" is the one that
    /// helps the comparison hold.
    pub fn progress(&self, comparison: usize) -> Vec<Evidence> {
        let case = &self.cases[comparison];
        let mut progress = Vec::new();
        case.logic.polarities(true, &mut |trial, helps| {
            let RunningTest { test, levels, .. } = &case.trials[trial];
            progress.push(Evidence {
                evidence: [!helps, helps].map(|value| test.evidence(value, &self.tallies)),
                thresholds: [!helps, helps].map(|value| levels.to_show(value).nats()),
            });
        });
        progress
    }

    fn regroup(&mut self) {
        self.running.clear();
        if self.value().is_none() {
            for index in self.causes() {
                let case = &self.cases[index];
                case.logic.causes(&|trial| case.answer(trial), &mut |trial| {
                    if case.trials[trial].status == Status::Open {
                        self.running.push((index, trial));
                    }
                });
            }
        }
        let terms =
            self.running.iter().flat_map(|&(index, trial)| &self.cases[index].trials[trial].terms);
        self.wanted = terms.copied().collect();
        self.wanted.sort_unstable();
        self.wanted.dedup();
    }
}

impl Sequential for Judge<'_> {
    fn wanted(&self) -> &[TermId] {
        &self.wanted
    }

    fn next_look(&self) -> u64 {
        self.next_look
    }

    fn feed(&mut self, rounds: &Rounds<'_>) {
        for &term in &self.wanted {
            self.tallies[term.0].feed(term, rounds);
        }
        for &(index, trial) in &self.running {
            self.cases[index].trials[trial].test.feed(rounds);
        }
    }

    fn look(&mut self, rounds: u64, is_last: bool) {
        let mut changed = false;
        for &(index, number) in &self.running {
            let case = &mut self.cases[index];
            let trial = &mut case.trials[number];
            if trial.due > rounds && !is_last {
                continue;
            }
            trial.status = trial.test.look(&self.tallies, trial.levels);
            if trial.status == Status::Open
                && trial.terms.iter().any(|term| self.tallies[term.0].is_hopeless())
            {
                trial.status = Status::Stuck(Obstacle::Undecided);
            }
            if trial.status == Status::Open {
                trial.due = trial.test.next_look(rounds, &self.tallies, trial.levels);
            } else {
                case.value = case.logic.value(&|trial| case.answer(trial));
                changed = true;
            }
        }
        if changed {
            self.regroup();
        }
        let dues = self.running.iter().map(|&(index, trial)| self.cases[index].trials[trial].due);
        let due = dues.min().unwrap_or(rounds);
        self.next_look = if self.is_watched { due.min(next_beat(rounds)) } else { due };
    }
}
