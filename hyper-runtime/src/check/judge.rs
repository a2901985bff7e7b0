//! Runs the tests of a whole property side by side, and knows which terms they still need.

use super::numbers::NumbersEngine;
use super::plan::{BuiltPlan, Node};
use super::{Depth, Driver, Engine, Gap, SamplesSoFar, StartContext, Started, Warning};
use crate::config::{Config, Method};
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::sampler::{Marks, Seeding, TermId};
use crate::stats::{
    Accumulator, Expr, Logic, Obstacle, Rounds, Sequential, Status, TestProgress, TruthValues,
    next_beat,
};

/// After this many rounds, the tests are asked again whether they want common random numbers.
const FIRST_CHECKPOINT: u64 = 16;

/// What the samples of a plan are for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// A verdict. A summary "holds" once it has enough samples.
    Decide,
    /// A narrow interval for the distance in the plan's only comparison, which is written `~[_]`.
    EstimateDistance,
    /// A rough gap from a fixed number of samples. No test looks at them, since a look costs more than a few samples do.
    Screen,
}

/// How the comparisons of one plan are to be tested.
#[derive(Clone, Copy)]
pub(super) struct PlanSettings<'a> {
    pub config: &'a Config,
    pub depth: Depth,
    pub goal: Goal,
    pub levels: Levels,
    /// The values of the plan that could make a drawn input a witness.
    pub witnessing: TruthValues,
}

struct TestState {
    terms: Vec<TermId>,
    levels: Levels,
    status: Status,
    /// The count of rounds at its next look.
    due: u64,
}

struct NodeState<'a> {
    /// A node that is no comparison has no engine, and no tests.
    started: Option<Started<'a>>,
    tests: Vec<TestState>,
    levels: Levels,
    value: Option<bool>,
}

impl<'a> NodeState<'a> {
    fn new(node: &Node<'_>, started: Option<Started<'a>>, levels: Levels) -> Self {
        let mut state = NodeState { started: None, tests: Vec::new(), levels, value: node.known() };
        if let Some(started) = &started {
            let test = |number| {
                let terms = started.engine.test(number).terms();
                TestState { terms, levels, status: Status::Open, due: 1 }
            };
            state.tests = (0..started.test_count()).map(test).collect();
            state.value = started.logic.value(&|_| None);
        }
        NodeState { started, ..state }
    }

    fn answer(&self, test: usize) -> Option<bool> {
        if let Status::Settled(value) = self.tests[test].status { Some(value) } else { None }
    }

    /// Returns the parts of a node that has a running test.
    fn running(&mut self) -> (&mut Started<'a>, &mut [TestState]) {
        (self.started.as_mut().expect("only a comparison has tests"), &mut self.tests)
    }
}

pub(super) struct Judge<'a> {
    pub built: &'a BuiltPlan<'a>,
    pub logic: &'a Logic,
    config: &'a Config,
    pub goal: Goal,
    /// Each reported interval may miss with this probability.
    pub interval_level: Level,
    states: Vec<NodeState<'a>>,
    pub accumulators: Vec<Box<dyn Accumulator>>,
    /// The comparison and number of each test that can still change the verdict.
    running: Vec<(usize, usize)>,
    wanted: Vec<TermId>,
    next_look: u64,
    /// A nested test skips the looks that only show progress. That changes no verdict and no sample count.
    is_watched: bool,
    /// For each term, the samples before this number use common random numbers.
    shared_until: Vec<u64>,
    /// For each term, the [`Test::opening`] that one of its tests asked for.
    openings: Vec<Option<(Seeding, u64)>>,
    /// At this count of rounds, the tests are next asked whether they still want common random numbers,
    /// or an opening ends.
    checkpoint: u64,
}

/// Starts the engine of each comparison, after a pilot run on `driver` if any needs one.
fn start_engines<'a>(
    (built, logic): (&'a BuiltPlan<'_>, &Logic),
    settings: PlanSettings<'_>,
    accumulators: &[Box<dyn Accumulator>],
    pilot: &mut dyn FnMut(Vec<Expr>) -> Result<Vec<Box<dyn Accumulator>>, Error>,
) -> Result<Vec<Option<Started<'a>>>, Error> {
    let PlanSettings { config, depth, goal, witnessing, .. } = settings;
    let nodes = &built.nodes;
    let mut influences = vec![TruthValues::NONE; nodes.len()];
    logic.influences(witnessing, &mut |index, values| influences[index] = values);
    let comparisons = nodes.iter().filter(|node| node.known().is_none()).count();
    let context = |index: usize| StartContext {
        depth,
        comparisons,
        scale: depth.scale(config),
        witnessing: influences[index],
        ..StartContext::outermost(&built.labels[index], config, &built.terms, accumulators)
    };
    let subject = |(index, node): (usize, &Node<'_>)| match node {
        Node::Numbers(numbers) => numbers.pilot_subject(&context(index)),
        _ => None,
    };
    let subjects: Vec<_> = nodes.iter().enumerate().filter_map(subject).collect();
    let pilot = &if subjects.is_empty() { Vec::new() } else { pilot(subjects)? };

    let start = |(index, node): (usize, &'a Node<'_>)| {
        let context = StartContext { pilot, ..context(index) };
        match (config.method, node, goal) {
            (Method::Sprt, Node::Inputs(claim), _) => {
                Err(context.refusal(&format!("the paper's algorithms have no {}", claim.form())))
            }
            (Method::Sprt, _, Goal::EstimateDistance) => {
                Err(context.refusal("the paper's algorithms cannot estimate the ε of `~[_]`"))
            }
            _ => node.comparison().map(|comparison| comparison.start(&context)).transpose(),
        }
    };
    nodes.iter().enumerate().map(start).collect()
}

impl<'a> Judge<'a> {
    /// The claims of `logic` are the numbers of the plan's nodes. `fresh` makes empty accumulators.
    pub fn start(
        (built, logic): (&'a BuiltPlan<'a>, &'a Logic),
        settings: PlanSettings<'a>,
        fresh: &dyn Fn() -> Result<Vec<Box<dyn Accumulator>>, Error>,
        driver: &mut Driver<'_>,
    ) -> Result<Self, Error> {
        let PlanSettings { config, goal, levels, .. } = settings;
        let accumulators = fresh()?;
        let pilot = &mut |subjects| driver.pilot(subjects, fresh()?, config.max_samples);
        let mut engines = start_engines((built, logic), settings, &accumulators, pilot)?;
        if goal == Goal::EstimateDistance {
            engines.iter_mut().flatten().for_each(|started| started.logic = Logic::Claim(0));
        }
        let nodes = built.nodes.iter().zip(engines);
        let mut states: Vec<_> =
            nodes.map(|(node, started)| NodeState::new(node, started, levels)).collect();
        let known: Vec<_> = states.iter().map(|state| state.value).collect();
        logic.share(levels, &|index| known[index], &mut |index, levels| {
            let NodeState { started, tests, levels: own, .. } = &mut states[index];
            *own = levels;
            if let Some(started) = started {
                started
                    .logic
                    .share(levels, &|_| None, &mut |test, levels| tests[test].levels = levels);
            }
        });
        let mut openings = vec![None; accumulators.len()];
        for state in &states {
            for (number, test) in state.tests.iter().enumerate() {
                let opening =
                    state.started.as_ref().and_then(|it| it.engine.test(number).opening());
                for term in &test.terms {
                    openings[term.0] = opening.max(openings[term.0]);
                }
            }
        }
        let mut judge = Judge {
            openings,
            built,
            logic,
            config,
            goal,
            interval_level: levels.prove.stricter(config.levels().prove),
            states,
            shared_until: vec![u64::MAX; accumulators.len()],
            checkpoint: 0,
            accumulators,
            running: Vec::new(),
            wanted: Vec::new(),
            next_look: 1,
            is_watched: settings.depth == Depth::Outermost,
        };
        judge.regroup();
        judge.review_sharing(0);
        Ok(judge)
    }

    pub fn value(&self) -> Option<bool> {
        self.value_of(self.logic)
    }

    pub fn value_of(&self, logic: &Logic) -> Option<bool> {
        logic.value(&|index| self.states[index].value)
    }

    /// Returns the comparisons that decided the verdict or, if there is none, that it waits for.
    pub fn causes(&self) -> Vec<usize> {
        let mut causes = Vec::new();
        self.logic.causes(&|index| self.states[index].value, &mut |index| causes.push(index));
        causes
    }

    pub fn obstacle(&self, comparison: usize) -> Option<Obstacle> {
        self.states[comparison].tests.iter().find_map(|test| match test.status {
            Status::Stuck(obstacle) => Some(obstacle),
            _ => None,
        })
    }

    pub fn levels(&self, index: usize) -> Levels {
        self.states[index].levels
    }

    /// Records the value of a subclaim. The caller must have decided it within its [`Self::levels`].
    pub fn settle(&mut self, index: usize, value: bool) {
        self.states[index].value = Some(value);
    }

    pub fn delta(&self, index: usize) -> Option<f64> {
        self.states[index].started.as_ref()?.delta
    }

    pub fn numbers(&self, index: usize) -> Option<&NumbersEngine<'_>> {
        self.states[index].started.as_ref()?.engine.as_numbers()
    }

    /// Whether a side of the comparison is undefined at the observed values of its terms.
    pub fn is_undefined(&self, index: usize) -> bool {
        self.numbers(index).is_some_and(|numbers| numbers.is_undefined(&self.accumulators))
    }

    /// Puts a `question` to the engine of node number `index`, if it has one. `marks` may be empty.
    pub fn ask<T>(
        &self,
        index: usize,
        marks: &[Marks],
        question: impl FnOnce(&dyn Engine, &SamplesSoFar<'_>) -> T,
    ) -> Option<T> {
        let sampled = SamplesSoFar {
            label: &self.built.labels[index],
            value: self.states[index].value,
            obstacle: self.obstacle(index),
            config: self.config,
            terms: &self.built.terms,
            accumulators: &self.accumulators,
            marks,
            shared_until: &self.shared_until,
            level: self.interval_level,
        };
        Some(question(&*self.states[index].started.as_ref()?.engine, &sampled))
    }

    /// Fails if the samples have shown a mistake in the formula.
    pub fn require_no_fault(&self) -> Result<(), Error> {
        let mut nodes = self.states.iter().zip(&self.built.labels);
        nodes
            .find_map(|(state, label)| state.started.as_ref()?.engine.fault(label))
            .map_or(Ok(()), Err)
    }

    /// Returns the first [`Started::warning`].
    pub fn standing_warning(&self) -> Option<Warning> {
        self.states.iter().find_map(|state| state.started.as_ref()?.warning.clone())
    }

    /// Returns the gap of the whole plan. `subclaims` has the index and the gap of each that was tested.
    pub fn gap(
        &mut self,
        subclaims: impl IntoIterator<Item = (usize, Option<Gap>)>,
    ) -> Option<Gap> {
        let own = |(state, node): (&mut NodeState<'_>, &Node<'_>)| match &mut state.started {
            Some(started) => started.engine.gap(&self.accumulators),
            None => node.known().map(Gap::of_known),
        };
        let mut gaps: Vec<_> = self.states.iter_mut().zip(&self.built.nodes).map(own).collect();
        subclaims.into_iter().for_each(|(index, gap)| gaps[index] = gap);
        Gap::of_logic(self.logic, &gaps)
    }

    /// Returns the evidence of each test of a comparison. In each pair, the second entry is for the
    /// truth value that helps the comparison to hold.
    pub fn progress(&self, index: usize) -> Vec<TestProgress> {
        let NodeState { started: Some(started), tests, .. } = &self.states[index] else {
            return Vec::new();
        };
        let mut progress = Vec::new();
        started.logic.polarities(true, &mut |number, helps| {
            let test = started.engine.test(number);
            progress.push(TestProgress {
                evidence: [!helps, helps].map(|value| test.evidence(value, &self.accumulators)),
                thresholds: [!helps, helps].map(|value| tests[number].levels.to_show(value).nats()),
            });
        });
        progress
    }

    /// Returns a lower bound on the samples that it takes for the property to hold.
    pub fn fewest_samples_to_hold(&self) -> f64 {
        self.logic.fewest_samples(true, &|index, value| match &self.states[index] {
            NodeState { started: Some(started), tests, .. } if self.goal == Goal::Decide => {
                started.logic.fewest_samples(value, &|test, value| {
                    started.engine.test(test).fewest_samples(value, tests[test].levels)
                })
            }
            state if state.value == Some(!value) => f64::INFINITY,
            _ => 0.0,
        })
    }

    /// Stops giving common random numbers to the terms of each test that no longer wants them. That
    /// depends only on earlier rounds, and each term's samples have the same distribution either way.
    fn review_sharing(&mut self, rounds: u64) {
        for &(index, number) in &self.running {
            let (started, tests) = self.states[index].running();
            let terms = &tests[number].terms;
            if terms.iter().any(|term| self.shared_until[term.0] > rounds)
                && !started.engine.test_mut(number).uses_common_numbers(&self.accumulators)
            {
                for term in terms {
                    self.shared_until[term.0] = self.shared_until[term.0].min(rounds);
                }
            }
        }
        let is_any_shared = self.wanted.iter().any(|term| self.shared_until[term.0] > rounds);
        self.checkpoint =
            if is_any_shared { rounds.saturating_mul(2).max(FIRST_CHECKPOINT) } else { u64::MAX };
        let ends = self.wanted.iter().filter_map(|term| Some(self.openings[term.0]?.1));
        self.checkpoint = ends.filter(|&end| end > rounds).fold(self.checkpoint, u64::min);
    }

    fn regroup(&mut self) {
        self.running.clear();
        if self.value().is_none() {
            for index in self.causes() {
                let state = &self.states[index];
                let Some(started) = &state.started else { continue };
                started.logic.causes(&|test| state.answer(test), &mut |test| {
                    if state.tests[test].status == Status::Open {
                        self.running.push((index, test));
                    }
                });
            }
        }
        let terms =
            self.running.iter().flat_map(|&(index, test)| &self.states[index].tests[test].terms);
        self.wanted = terms.copied().collect();
        self.wanted.sort_unstable();
        self.wanted.dedup();
    }
}

impl Sequential for Judge<'_> {
    fn wanted(&self) -> &[TermId] {
        &self.wanted
    }

    fn seeding(&self, term: TermId, sample: u64) -> Seeding {
        match self.openings[term.0] {
            Some((seeding, end)) if sample < end => seeding,
            _ if sample < self.shared_until[term.0] => Seeding::Shared,
            _ => Seeding::Own,
        }
    }

    fn horizon(&self) -> u64 {
        if self.goal == Goal::Screen { u64::MAX } else { self.checkpoint }
    }

    fn next_look(&self) -> u64 {
        if self.goal == Goal::Screen { u64::MAX } else { self.next_look.min(self.checkpoint) }
    }

    fn feed(&mut self, rounds: &Rounds<'_>) {
        for &term in &self.wanted {
            self.accumulators[term.0].feed(term, rounds);
        }
        for &(index, test) in &self.running {
            self.states[index].running().0.engine.feed(test, rounds, &self.accumulators);
        }
    }

    fn look(&mut self, rounds: u64, is_last: bool) {
        if self.goal == Goal::Screen {
            return;
        }
        let mut changed = false;
        for &(index, number) in &self.running {
            let state = &mut self.states[index];
            let (Started { engine, delta, .. }, tests) = state.running();
            let TestState { levels, status, due, .. } = &mut tests[number];
            if *due > rounds && !is_last {
                continue;
            }
            let test = engine.test_mut(number);
            *status = match (self.goal, *delta) {
                (Goal::EstimateDistance, Some(delta)) => {
                    test.look_at_distance(levels.prove, 2.0 * delta)
                }
                _ => match test.look(&self.accumulators, *levels) {
                    Status::Open if is_last => test.conclude(),
                    status => status,
                },
            };
            if *status == Status::Open {
                *due = test.next_look(rounds, &self.accumulators, *levels);
            } else {
                state.value = state
                    .started
                    .as_ref()
                    .and_then(|it| it.logic.value(&|test| state.answer(test)));
                changed = true;
            }
        }
        if changed {
            self.regroup();
        }
        if rounds == self.checkpoint {
            self.review_sharing(rounds);
        }
        let dues = self.running.iter().map(|&(index, test)| self.states[index].tests[test].due);
        let due = dues.min().unwrap_or(rounds);
        self.next_look = if self.is_watched { due.min(next_beat(rounds)) } else { due };
    }
}
